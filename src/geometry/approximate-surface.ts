// A polynomial spline through a surface that is known only by its points, at that surface's own parameters.
// Each span is interpolated at Chebyshev nodes, which reaches rounding in far fewer steps than least squares.
import { addScaled, distance, length, setVector, subtract, vectorAt, type Vec3 } from '../math/vec3.js';
import { evaluateCurve, evaluateNurbs } from './nurbs/evaluate.js';
import type { NurbsSurface } from './nurbs/nurbs.js';
import { clampedKnots } from '../math/knots.js';

/** Holds an arc of 45 degrees to 1e-13 of its radius. Higher degrees lose more to rounding than they gain. */
const DEGREE = 9;
/** As a share of the surface's size: far below any tolerance of a fit, and well above rounding. */
const RELATIVE_TOLERANCE = 1e-10;
/** What interpolation makes of the rounding in a coordinate, as a share of it. */
const ROUNDING = 1e-14;
/** Halvings of one smooth interval. At the bound the span is kept, and shows in the error that is returned. */
const MAX_DEPTH = 6;
/** Where a span is tested: between its nodes. */
const PROBES = [0.07, 0.5, 0.82];

/** One parameter of the surface. */
export interface Direction {
  /** The ends of the range, and between them every value at which the surface is not smooth. */
  readonly breaks: readonly number[];
  /** The surface is a straight line at constant speed this way. */
  readonly straight: boolean;
}

/** Chebyshev-Lobatto nodes, which include both ends. */
const nodesOf = (degree: number): number[] =>
  Array.from({ length: degree + 1 }, (_, k) => (1 - Math.cos((Math.PI * k) / degree)) / 2);

/** The Bernstein coefficients of each node's Lagrange polynomial, as a product of linear factors. */
const lagrangeBasis = (nodes: readonly number[]): number[][] =>
  nodes.map((node) =>
    nodes
      .filter((other) => other !== node)
      .reduce(
        (product, root) =>
          [...product, 0].map((value, i, { length: count }) => {
            const share = i / (count - 1);
            return (share * (product[i - 1] ?? 0) * (1 - root) - (1 - share) * value * root) / (node - root);
          }),
        [1],
      ),
  );

const NODES = nodesOf(DEGREE);
const BASIS = lagrangeBasis(NODES);
const between = (a: number, b: number, share: number): number => (1 - share) * a + share * b;

/** The poles of the piecewise Bézier curve through values that lie at the nodes of its spans. */
function toPoles(values: readonly Vec3[], degree: number): Vec3[] {
  return values.map((value, k) => {
    const i = k % degree;
    if (i === 0) return value;
    const origin = values[k - i];
    return BASIS.reduce((pole, basis, m) => addScaled(pole, subtract(values[k - i + m], origin), basis[i]), origin);
  });
}

function spanError(curve: (t: number) => Vec3, from: number, to: number): number {
  const values = NODES.map((node) => curve(between(from, to, node)));
  const poles = Float64Array.from(toPoles(values, DEGREE).flat());
  const span = {
    degree: DEGREE,
    knots: clampedKnots([0, 1], DEGREE),
    poles,
    weights: new Float64Array(DEGREE + 1).fill(1),
  };
  return Math.max(...PROBES.map((t) => distance(evaluateCurve(span, t).point, curve(between(from, to, t)))));
}

/** Halves spans until each of the `curves` is held within the tolerance. */
function refine({ breaks, straight }: Direction, curves: ((t: number) => Vec3)[], tolerance: number): number[] {
  if (straight) return [breaks[0], breaks[breaks.length - 1]];
  const ends = (from: number, to: number, depth: number): number[] =>
    depth === MAX_DEPTH || curves.every((curve) => spanError(curve, from, to) <= tolerance)
      ? [to]
      : [...ends(from, (from + to) / 2, depth + 1), ...ends((from + to) / 2, to, depth + 1)];
  return [breaks[0], ...breaks.slice(1).flatMap((to, k) => ends(breaks[k], to, 0))];
}

const within = (breaks: readonly number[], shares: readonly number[]): number[] =>
  breaks.slice(1).flatMap((to, k) => shares.map((share) => between(breaks[k], to, share)));

/**
 * A piecewise polynomial that follows `point` at equal parameters, with the largest distance sampled between them.
 * The exact rational form of a circle runs at another speed than its angle, and so would not fit a face's trim.
 */
export function approximateSurface(
  point: (u: number, v: number) => Vec3,
  alongU: Direction,
  alongV: Direction,
): { surface: NurbsSurface; error: number } {
  const [linesU, linesV] = [alongU, alongV].map(({ breaks }) => within([breaks[0], breaks.at(-1)!], [0, ...PROBES, 1]));
  const samples = linesU.flatMap((u) => linesV.map((v) => point(u, v)));
  const size = Math.max(...samples.map((sample) => distance(sample, samples[0])));
  const tolerance = RELATIVE_TOLERANCE * size + ROUNDING * length(samples[0]);
  const curvesU = linesV.map((v) => (u: number) => point(u, v));
  const curvesV = linesU.map((u) => (v: number) => point(u, v));
  const breaksU = refine(alongU, curvesU, tolerance);
  const breaksV = refine(alongV, curvesV, tolerance);

  const [degreeU, degreeV] = [alongU, alongV].map(({ straight }) => (straight ? 1 : DEGREE));
  const us = [breaksU[0], ...within(breaksU, nodesOf(degreeU).slice(1))];
  const vs = [breaksV[0], ...within(breaksV, nodesOf(degreeV).slice(1))];
  const poles = new Float64Array(3 * us.length * vs.length);
  us.forEach((u, i) => {
    const row = vs.map((v) => point(u, v));
    toPoles(row, degreeV).forEach((pole, j) => setVector(poles, i * vs.length + j, pole));
  });
  vs.forEach((_v, j) => {
    const column = us.map((_u, i) => vectorAt(poles, i * vs.length + j));
    toPoles(column, degreeU).forEach((pole, i) => setVector(poles, i * vs.length + j, pole));
  });
  const knotsU = clampedKnots(breaksU, degreeU, degreeU);
  const knotsV = clampedKnots(breaksV, degreeV, degreeV);
  const surface = { degreeU, degreeV, knotsU, knotsV, poles, weights: new Float64Array(poles.length / 3).fill(1) };

  let error = 0;
  for (const u of within(breaksU, PROBES)) {
    for (const v of within(breaksV, PROBES)) {
      error = Math.max(error, distance(evaluateNurbs(surface, u, v).point, point(u, v)));
    }
  }
  return { surface, error };
}
