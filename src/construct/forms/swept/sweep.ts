// Turns a PH spline into a NURBS surface of degree 9 along it, whose unit normal has the same knots and weights, and
// proves how far it can be offset. Each row of poles is a copy of a section: a line, or an arc of a circle.
import type { NurbsCurve } from '../../../geometry/nurbs/nurbs.js';
import type { ExactOffsets, Range, SplineSurface } from '../../../geometry/shapes.js';
import * as poly from '../../../math/bernstein.js';
import { clampedKnots } from '../../../math/knots.js';
import { provePositiveRange, type Reach } from '../../../math/positive-range.js';
import { setVector, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { DEFAULT_MAX_DEGREE, type FormFit, type FormOptions } from '../samples.js';
import type { CurveFit } from './fit-curve.js';
import { breaksOfSpline, holding, overRange, type PhSpan, type PhSpline, type Quaternion } from './ph-spline.js';

const DEGREE = 9;

export const allowsSweeps = ({ maxDegree = DEFAULT_MAX_DEGREE }: FormOptions): boolean => maxDegree >= DEGREE;

/** A span in polynomials. All its vectors are multiplied by the speed. */
export interface SpanPolynomials {
  readonly speed: poly.Polynomial;
  readonly point: poly.PolynomialVector;
  readonly tangent: poly.PolynomialVector;
  readonly normal: poly.PolynomialVector;
  readonly binormal: poly.PolynomialVector;
  /** How fast the unit tangent turns towards the normal and towards the binormal. */
  readonly turning: readonly [poly.Polynomial, poly.Polynomial];
}

function polynomialsOf({ from, to, roots, start }: PhSpan): SpanPolynomials {
  const parts = [0, 1, 2, 3].map((c) => poly.fromBernstein(2, 0, (k) => roots[k][c]));
  const slopes = parts.map((part) => poly.differentiate(part, 'u'));
  const sum = (others: poly.Polynomial[], ...terms: [number, number, number][]): poly.Polynomial =>
    terms.reduce((all, [f, i, j]) => poly.addProduct(all, parts[i], others[j], f), poly.zero(2 + others[0].m, 0));
  const squares = (b: number, c: number, d: number): poly.Polynomial =>
    sum(parts, [1, 0, 0], [b, 1, 1], [c, 2, 2], [d, 3, 3]);
  const mixed = (i: number, j: number, sign: number, k: number, l: number): poly.Polynomial =>
    sum(parts, [2, i, j], [2 * sign, k, l]);
  const speed = squares(1, 1, 1);
  const tangent = [squares(1, -1, -1), mixed(1, 2, 1, 0, 3), mixed(1, 3, -1, 0, 2)] as const;
  const point = poly.mapVector(tangent, (part, axis) => {
    const poles = [start[axis]];
    for (const slope of poly.toBernstein(part)) poles.push(poles[poles.length - 1] + (slope * (to - from)) / 5);
    return poly.multiply(
      poly.fromBernstein(5, 0, (k) => poles[k]),
      speed,
    );
  });
  const f = 2 / (to - from);
  return {
    speed,
    point,
    tangent,
    normal: [mixed(1, 2, -1, 0, 3), squares(-1, 1, -1), mixed(2, 3, 1, 0, 1)],
    binormal: [mixed(1, 3, 1, 0, 2), mixed(2, 3, -1, 0, 1), squares(-1, -1, 1)],
    turning: [
      sum(slopes, [f, 0, 3], [-f, 3, 0], [-f, 1, 2], [f, 2, 1]),
      sum(slopes, [-f, 0, 2], [f, 2, 0], [-f, 1, 3], [f, 3, 1]),
    ],
  };
}

/** The B-spline coefficients of pieces that join with one derivative: the Bézier ones but for those at the joints. */
function joined(pieces: readonly poly.Polynomial[], degree: number): number[] {
  return pieces.flatMap((piece, k) => {
    const all = [...poly.toBernstein(poly.elevate(piece, degree, 0))];
    return all.slice(k > 0 ? 1 : 0, k < pieces.length - 1 ? -1 : undefined);
  });
}

function quotients(pieces: readonly poly.PolynomialVector[], degree: number, weights: readonly number[]): Vec3[] {
  const [x, y, z] = [0, 1, 2].map((axis) =>
    joined(
      pieces.map((piece) => piece[axis]),
      degree,
    ),
  );
  return weights.map((weight, k) => [x[k] / weight, y[k] / weight, z[k] / weight]);
}

/** In radians. A wider arc in one quadratic span has uneven parameters and far poles. */
const WIDEST_QUADRATIC = 2.4;

/** An arc of the unit circle with no knot of full multiplicity: one quadratic span, or two quartics joined C1. */
export function unitArc([from, to]: Range): NurbsCurve {
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  const ray = (angle: number, length = 1): Vec3 => [length * Math.cos(angle), length * Math.sin(angle), 0];
  if (to - from <= WIDEST_QUADRATIC) {
    const poles = Float64Array.of(...ray(from), ...ray(middle, 1 / Math.cos(half)), ...ray(to));
    return { degree: 2, knots: clampedKnots([from, to], 2), poles, weights: Float64Array.of(1, Math.cos(half), 1) };
  }
  // The unit tangent of a planar PH spline runs along the unit circle.
  const root = (angle: number, length = 1): Quaternion => [
    length * Math.cos(angle / 2),
    0,
    0,
    length * Math.sin(angle / 2),
  ];
  const pieces = [from, middle].map((start) => {
    const roots = [root(start), root(start + half / 2, 1 / Math.cos(half / 4)), root(start + half)] as const;
    return polynomialsOf({ from: start, to: start + half, roots, start: [0, 0, 0] });
  });
  const weights = joined(
    pieces.map(({ speed }) => speed),
    4,
  );
  const poles = Float64Array.from(
    quotients(
      pieces.map(({ tangent }) => tangent),
      4,
      weights,
    ).flat(),
  );
  return { degree: 4, knots: clampedKnots([from, middle, to], 4, 3), poles, weights: Float64Array.from(weights) };
}

/** A pole of the curve, and the poles of its unit normal and binormal. */
export type Row = Readonly<Record<'point' | 'normal' | 'binormal', Vec3>>;

/** `constant + d·linear`, which is positive as long as the offset at `d` does not fold. */
export type Condition = readonly [constant: poly.Polynomial, linear: poly.Polynomial];

export interface Sweep {
  readonly form: ExactOffsets['form'];
  readonly section: NurbsCurve;
  /** The surface's pole, and that of its normal along `du × dv`, for a pole of the section. */
  readonly place: (row: Row, pole: Vec3) => readonly [Vec3, Vec3];
  readonly conditions: (span: SpanPolynomials, isFirst: boolean, isLast: boolean) => Condition[];
  /** The v of a given sample. */
  readonly across: (index: number) => number;
  readonly reversed?: boolean;
  /** Ends of the curve that may not move: it is closed, or meets an axis. */
  readonly fixed: readonly [boolean, boolean];
}

/** The speed of the offset of a planar curve. */
export const planarCondition = ({ speed, turning }: SpanPolynomials): Condition => [
  poly.multiply(speed, speed),
  poly.multiply(turning[0], poly.ONE, -1),
];

function proveRange(spans: readonly SpanPolynomials[], sweep: Sweep): Range | undefined {
  const reaches: [Reach, Reach] = [
    { proved: Infinity, seen: Infinity },
    { proved: Infinity, seen: Infinity },
  ];
  const regular = spans
    .flatMap((span, k) => sweep.conditions(span, k === 0, k === spans.length - 1))
    .every(
      ([constant, linear]) =>
        provePositiveRange({ constant, linear, quadratic: poly.zero(0, 0) }, reaches, () => {}).sign === 'positive',
    );
  return regular ? [-reaches[0].proved, reaches[1].proved] : undefined;
}

function surfaceOf(spline: PhSpline, sweep: Sweep, [low, high]: Range): SplineSurface | undefined {
  const spans = spline.map(polynomialsOf);
  const speeds = joined(
    spans.map(({ speed }) => speed),
    DEGREE,
  );
  const safe = speeds.every((speed) => speed > 0) && proveRange(spans, sweep);
  if (!safe || (low < 0 && low <= safe[0]) || (high > 0 && high >= safe[1])) return undefined;
  const [points, normals, binormals] = (['point', 'normal', 'binormal'] as const).map((key) =>
    quotients(
      spans.map((span) => span[key]),
      DEGREE,
      speeds,
    ),
  );
  const { section, form } = sweep;
  const columns = section.weights.length;
  const weights = new Float64Array(speeds.length * columns);
  const [poles, directions] = [new Float64Array(3 * weights.length), new Float64Array(3 * weights.length)];
  for (let k = 0; k < weights.length; k++) {
    const [i, j] = [Math.floor(k / columns), k % columns];
    const row = { point: points[i], normal: normals[i], binormal: binormals[i] };
    const [pole, direction] = sweep.place(row, vectorAt(section.poles, j));
    setVector(poles, k, pole);
    setVector(directions, k, direction);
    weights[k] = speeds[i] * section.weights[j];
  }
  const [min, max] = safe.map((limit) => (Number.isFinite(limit) ? limit : null));
  const knotsU = clampedKnots(breaksOfSpline(spline), DEGREE, DEGREE - 1);
  const exact = { form, normals: directions, safeOffset: { min, max } };
  return { degreeU: DEGREE, degreeV: section.degree, knotsU, knotsV: section.knots, poles, weights, exact };
}

/** The shares of the margin that are tried, until the surface and the offsets asked for do not fold on it. */
const MARGIN_SHARES = [1, 0.5, 0.2, 0.05, 0];

/** The form of a fitted curve. `sweepWith` gives the sweep whose section has a margin. */
export function sweepFit(
  fit: CurveFit,
  options: FormOptions,
  sweepWith: (margin: number) => Sweep,
): FormFit<SplineSurface> | undefined {
  const { margin: wanted = 0, offsets: [low, high] = [0, 0] } = options;
  const breaks = breaksOfSpline(fit.spline);
  // Samples past its ends were measured against the end spans, so the margin may only unbend beyond them.
  const spline = holding(fit.spline, fit.range);
  for (const margin of new Set(MARGIN_SHARES.map((share) => share * wanted))) {
    const sweep = sweepWith(margin);
    const { fixed, reversed = false } = sweep;
    const from = fixed[0] ? breaks[0] : fit.range[0] - margin;
    const to = fixed[1] ? breaks[breaks.length - 1] : fit.range[1] + margin;
    const surface = surfaceOf(overRange(spline, from, to), sweep, reversed ? [-high, -low] : [low, high]);
    if (!surface) continue;
    const uv = new Float64Array(2 * fit.feet.length);
    fit.feet.forEach((t, k) => uv.set([Math.min(to, Math.max(from, t)), sweep.across(k)], 2 * k));
    return { surface, reversed, uv, deviation: fit.deviation, angle: fit.angle, poles: surface.weights.length };
  }
  return undefined;
}
