// A height field as an exact NURBS surface. Each cell gives polynomial coordinates, and their blossoms at the
// surface's knots are its poles, so nothing is fitted and no knot stands more often than the continuity asks.
import type { NurbsSurface, Rect } from '../../../geometry/nurbs/nurbs.js';
import { directionToWorld, pointToWorld, type Placement } from '../../../geometry/placement.js';
import { findInterval } from '../../../math/basis.js';
import * as bernstein from '../../../math/bernstein.js';
import { clampedKnots } from '../../../math/knots.js';
import { setVector } from '../../../math/vec3.js';
import { breaksIn, type HeightField } from './height-field.js';

const { combine, differentiate, elevate, fromBernstein, multiply, toBernstein, ONE } = bernstein;
type Polynomial = bernstein.Polynomial;

/** True weights are at least 1. Smaller coefficients throw poles far out, and knots are added until they are gone. */
const LEAST_WEIGHT = 0.05;
/** Each round adds a row or a column of poles for every bad weight's span. Past them the field is given up. */
const MAX_KNOT_ROUNDS = 5;

/** The factors of the coefficients of one span, the first of which is `span - degree`, in its blossom at `at`. */
function blossom(knots: readonly number[], span: number, at: readonly number[]): number[] {
  const factors = [1];
  for (let p = 1; p <= at.length; p++) {
    let carry = 0;
    for (let r = 0; r < p; r++) {
      const [low, high] = [knots[span + r + 1 - p], knots[span + r + 1]];
      const share = factors[r] / (high - low);
      factors[r] = carry + (high - at[p - 1]) * share;
      carry = (at[p - 1] - low) * share;
    }
    factors.push(carry);
  }
  return factors;
}

function weigh(values: Float64Array, first: number, stride: number, inS: number[], inT: number[]): number {
  let sum = 0;
  for (let i = 0; i < inS.length; i++) {
    for (let j = 0; j < inT.length; j++) sum += inS[i] * inT[j] * values[first + i * stride + j];
  }
  return sum;
}

/** The field, its gradient and `W = 1 + |∇f|²` on a rectangle that lies within one cell. */
export function cellPolynomials(field: HeightField, rect: Rect): Record<'f' | 'fs' | 'ft' | 'w', Polynomial> {
  const { degree, knotsS, knotsT, coefficients } = field;
  const bezierRows = (knots: readonly number[], from: number, to: number): [number, number[][]] => {
    const span = findInterval(knots, (from + to) / 2, degree, knots.length - degree - 2);
    const at = (k: number): number[] => Array.from({ length: degree }, (_, r) => (r < k ? to : from));
    return [span - degree, Array.from({ length: degree + 1 }, (_, k) => blossom(knots, span, at(k)))];
  };
  const [[row, inS], [column, inT]] = [bezierRows(knotsS, rect.u0, rect.u1), bezierRows(knotsT, rect.v0, rect.v1)];
  const columns = knotsT.length - degree - 1;
  const f = fromBernstein(degree, degree, (k) =>
    weigh(coefficients, row * columns + column, columns, inS[Math.floor(k / (degree + 1))], inT[k % (degree + 1)]),
  );
  const fs = multiply(differentiate(f, 'u'), ONE, 1 / (rect.u1 - rect.u0));
  const ft = multiply(differentiate(f, 'v'), ONE, 1 / (rect.v1 - rect.v0));
  return { f, fs, ft, w: combine(1, ONE, 1, combine(1, multiply(fs, fs), 1, multiply(ft, ft))) };
}

/** The ends of `domain`, and the field's inner breaks between them. */
export function breaksOver({ degree, knotsS, knotsT }: HeightField, { u0, u1, v0, v1 }: Rect): number[][] {
  const along = (knots: readonly number[], from: number, to: number): number[] => [
    from,
    ...breaksIn(knots, degree + 1).filter((at) => at > from && at < to),
    to,
  ];
  return [along(knotsS, u0, u1), along(knotsT, v0, v1)];
}

/** The Bernstein coefficients of W, of the point times W and of the normal times W. */
function cellCoordinates(field: HeightField, rect: Rect): Float64Array[] {
  const { f, fs, ft, w } = cellPolynomials(field, rect);
  const s = fromBernstein(1, 0, (k) => (k ? rect.u1 : rect.u0));
  const t = fromBernstein(0, 1, (k) => (k ? rect.v1 : rect.v0));
  const degree = 2 * field.degree + 1;
  return [
    w,
    combine(1, multiply(s, w), -2, multiply(f, fs)),
    combine(1, multiply(t, w), -2, multiply(f, ft)),
    multiply(f, ONE, 2),
    multiply(fs, ONE, -2),
    multiply(ft, ONE, -2),
    combine(2, ONE, -1, w),
  ].map((part) => toBernstein(elevate(part, degree, degree)));
}

/** For each pole along one direction, the cell that gives it and the factors of that cell's Bernstein coefficients. */
function poleRows(knots: number[], degree: number, breaks: number[]): { cell: number; factors: number[] }[] {
  return Array.from({ length: knots.length - degree - 1 }, (_, i) => {
    const at = knots.slice(i + 1, i + degree + 1);
    // Any cell under the pole's support gives the same value, and the one that extrapolates least loses fewest digits.
    const cell = findInterval(breaks, (at[0] + at[degree - 1]) / 2);
    return { cell, factors: blossom(clampedKnots(breaks.slice(cell, cell + 2), degree), degree, at) };
  });
}

/**
 * The surface of a field over `domain`, with the poles of its unit normal. Gives nothing if the field is too steep
 * somewhere for positive weights.
 */
export function heightToNurbs(
  field: HeightField,
  frame: Placement,
  domain: Rect,
): (NurbsSurface & { readonly normals: Float64Array }) | undefined {
  const degree = 2 * field.degree + 1;
  const breaks = breaksOver(field, domain);
  const [ss, ts] = breaks;
  const cells = ss
    .slice(1)
    .map((u1, i) => ts.slice(1).map((v1, j) => cellCoordinates(field, { u0: ss[i], u1, v0: ts[j], v1 })));
  let knots = breaks.map((along) => clampedKnots(along, degree, field.degree + 3));
  for (let round = 0; round <= MAX_KNOT_ROUNDS; round++) {
    const [rows, columns] = knots.map((along, axis) => poleRows(along, degree, breaks[axis]));
    const coordinate = (k: number, part: number): number => {
      const [row, column] = [rows[Math.floor(k / columns.length)], columns[k % columns.length]];
      return weigh(cells[row.cell][column.cell][part], 0, degree + 1, row.factors, column.factors);
    };
    const weights = Float64Array.from({ length: rows.length * columns.length }, (_, k) => coordinate(k, 0));
    const bad = [...weights.keys()].filter((k) => !(weights[k] > LEAST_WEIGHT));
    if (bad.length === 0) {
      const [poles, normals] = [new Float64Array(3 * weights.length), new Float64Array(3 * weights.length)];
      weights.forEach((weight, k) => {
        const part = (index: number): number => coordinate(k, index) / weight;
        setVector(poles, k, pointToWorld(frame, [part(1), part(2), part(3)]));
        setVector(normals, k, directionToWorld(frame, [part(4), part(5), part(6)]));
      });
      return { degreeU: degree, degreeV: degree, knotsU: knots[0], knotsV: knots[1], poles, weights, normals };
    }
    knots = knots.map((along, axis) => {
      const added = new Set<number>();
      for (const k of bad) {
        let [widest, middle] = [0, 0];
        const i = axis === 0 ? Math.floor(k / columns.length) : k % columns.length;
        for (let r = i + 1; r < i + degree; r++) {
          if (along[r + 1] - along[r] > widest)
            [widest, middle] = [along[r + 1] - along[r], (along[r] + along[r + 1]) / 2];
        }
        if (widest > 0) added.add(middle);
      }
      return [...along, ...added].sort((a, b) => a - b);
    });
  }
  return undefined;
}
