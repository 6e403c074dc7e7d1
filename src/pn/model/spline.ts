// The bicubic spline in a model space, which is all that a surface stores. It gives each cell's polynomials and values.
import { divideOut, mapVector, zero, type PolynomialVector } from '../../math/bernstein.js';
import type { Side } from '../sheet.js';

/** Where the value, the two first derivatives and the twist stand among a node's numbers. */
export const VALUE = 0;
export const DU = 3;
export const DV = 6;
export const TWIST = 9;
export const NODE_LENGTH = 12;

/** A C1 bicubic spline in a model space, in Hermite form. */
export interface ModelSpline {
  readonly knotsU: readonly number[];
  readonly knotsV: readonly number[];
  /** Node (i, j) starts at `NODE_LENGTH * (i * knotsV.length + j)`. Derivatives are with respect to the knots. */
  readonly nodes: Float64Array;
  /** Along these sides the value is constant and the cross derivatives lie in one plane. */
  readonly pinched: readonly Side[];
}

/** One bicubic piece `a` of a model spline. */
export interface Cell {
  readonly a: PolynomialVector;
  /** Where a side is pinched, the derivative along that side has its vanishing factor divided out. */
  readonly du: PolynomialVector;
  readonly dv: PolynomialVector;
  readonly pinched?: Side;
}

export function pinchedSideOf(spline: ModelSpline, i: number, j: number): Side | undefined {
  if (spline.pinched.length === 0) return undefined;
  const touches = { u0: i === 0, u1: i === spline.knotsU.length - 2, v0: j === 0, v1: j === spline.knotsV.length - 2 };
  return spline.pinched.find((side) => touches[side]);
}

/** One coordinate of a cell's Hermite data in its own unit square. Both indices run: start, end, slope, end slope. */
const hermite = new Float64Array(16);

export function loadHermite({ knotsU, knotsV, nodes }: ModelSpline, i: number, j: number, axis: number): Float64Array {
  const hu = knotsU[i + 1] - knotsU[i];
  const hv = knotsV[j + 1] - knotsV[j];
  for (let p = 0; p < 2; p++) {
    for (let q = 0; q < 2; q++) {
      const node = NODE_LENGTH * ((i + p) * knotsV.length + j + q) + axis;
      const k = 4 * p + q;
      hermite[k] = nodes[node + VALUE];
      hermite[k + 8] = nodes[node + DU] * hu;
      hermite[k + 2] = nodes[node + DV] * hv;
      hermite[k + 10] = nodes[node + TWIST] * hu * hv;
    }
  }
  return hermite;
}

/** Writes the scaled Bernstein coefficients of a Hermite cubic (degree 3) or of its derivative (degree 2). */
function convert(from: Float64Array, at: number, out: Float64Array, to: number, step: number, degree: number): void {
  const start = from[at];
  const end = from[at + step];
  const slope = from[at + 2 * step];
  const endSlope = from[at + 3 * step];
  if (degree === 3) {
    out[to] = start;
    out[to + step] = 3 * start + slope;
    out[to + 2 * step] = 3 * end - endSlope;
    out[to + 3 * step] = end;
  } else {
    out[to] = slope;
    out[to + step] = 6 * (end - start) - 2 * (slope + endSlope);
    out[to + 2 * step] = endSlope;
  }
}

const halfway = new Float64Array(16);

/**
 * The polynomials of cell (i, j). Derivatives come straight from the Hermite data, not from differences of poles, so
 * neighbours share their tangent planes to the last digits however fine the grid.
 */
export function cellOf(spline: ModelSpline, i: number, j: number): Cell {
  const vector = (m: number, n: number): PolynomialVector => [zero(m, n), zero(m, n), zero(m, n)];
  const a = vector(3, 3);
  let du = vector(2, 3);
  let dv = vector(3, 2);
  for (let axis = 0; axis < 3; axis++) {
    loadHermite(spline, i, j, axis);
    for (let q = 0; q < 4; q++) convert(hermite, q, halfway, q, 4, 3);
    for (let p = 0; p < 4; p++) convert(halfway, 4 * p, a[axis].c, 4 * p, 1, 3);
    for (let q = 0; q < 4; q++) convert(hermite, q, halfway, q, 4, 2);
    for (let p = 0; p < 3; p++) convert(halfway, 4 * p, du[axis].c, 4 * p, 1, 3);
    for (let p = 0; p < 4; p++) convert(hermite, 4 * p, halfway, 3 * p, 1, 2);
    for (let q = 0; q < 3; q++) convert(halfway, q, dv[axis].c, q, 3, 3);
  }
  const pinched = pinchedSideOf(spline, i, j);
  if (pinched?.[0] === 'u') dv = mapVector(dv, (part) => divideOut(part, pinched));
  if (pinched?.[0] === 'v') du = mapVector(du, (part) => divideOut(part, pinched));
  return { a, du, dv, pinched };
}

/** The cubic Hermite basis at `t`, then its first and second derivatives. Factored, to stay accurate near both ends. */
export function hermiteBasis(t: number, out: Float64Array): Float64Array {
  const s = 1 - t;
  out[0] = s * s * (1 + 2 * t);
  out[1] = t * t * (1 + 2 * s);
  out[2] = t * s * s;
  out[3] = -t * t * s;
  out[5] = 6 * t * s;
  out[4] = -out[5];
  out[6] = s * (1 - 3 * t);
  out[7] = t * (1 - 3 * s);
  out[9] = 6 * (s - t);
  out[8] = -out[9];
  out[10] = 6 * t - 4;
  out[11] = 6 * t - 2;
  return out;
}

const basisS = new Float64Array(12);
const basisT = new Float64Array(12);
const jet = new Float64Array(18);

/**
 * Cell (i, j) at (s, t) of its own unit square, as six vectors: the value, and its derivatives by s, t, ss, st and tt.
 * The next call overwrites them.
 */
export function jetInCell(
  { knotsU, knotsV, nodes }: ModelSpline,
  i: number,
  j: number,
  s: number,
  t: number,
): Float64Array {
  hermiteBasis(s, basisS);
  hermiteBasis(t, basisT);
  const hu = knotsU[i + 1] - knotsU[i];
  const hv = knotsV[j + 1] - knotsV[j];
  const row = NODE_LENGTH * knotsV.length;
  // prettier-ignore
  for (let axis = 0, first = i * row + j * NODE_LENGTH; axis < 3; axis++, first++) {
    // Measured from the nearest corner, derivatives keep their digits next to a pinched side.
    const corner = nodes[first + (s < 0.5 ? 0 : row) + (t < 0.5 ? 0 : NODE_LENGTH)];
    let value = 0, du = 0, dv = 0, duu = 0, duv = 0, dvv = 0;
    // The cubics in t through the values at s = 0 and 1, and through the slopes there.
    for (let p = 0; p < 4; p++) {
      const k = first + (p & 1) * row + (p < 2 ? VALUE : DU);
      const shift = p < 2 ? corner : 0, factor = p < 2 ? 1 : hu;
      const h0 = nodes[k] * factor - shift, h1 = nodes[k + NODE_LENGTH] * factor - shift;
      const h2 = nodes[k + DV] * factor * hv, h3 = nodes[k + NODE_LENGTH + DV] * factor * hv;
      const line = basisT[0] * h0 + basisT[1] * h1 + basisT[2] * h2 + basisT[3] * h3;
      const lineDv = basisT[5] * (h1 - h0) + basisT[6] * h2 + basisT[7] * h3;
      value += basisS[p] * line; du += basisS[4 + p] * line; duu += basisS[8 + p] * line;
      dv += basisS[p] * lineDv; duv += basisS[4 + p] * lineDv;
      dvv += basisS[p] * (basisT[9] * (h1 - h0) + basisT[10] * h2 + basisT[11] * h3);
    }
    jet[axis] = corner + value; jet[3 + axis] = du; jet[6 + axis] = dv;
    jet[9 + axis] = duu; jet[12 + axis] = duv; jet[15 + axis] = dvv;
  }
  return jet;
}

/**
 * The spline on the line at `s` of its row `i` of cells, for many evaluations along it. The function gives the first
 * three vectors of `jetInCell`, with less work, and leaves the others as they were.
 */
export function jetsOnLine(
  { knotsU, knotsV, nodes }: ModelSpline,
  i: number,
  s: number,
): (j: number, t: number) => Float64Array {
  const line = new Float64Array(NODE_LENGTH * knotsV.length);
  const hu = knotsU[i + 1] - knotsU[i];
  hermiteBasis(s, basisS);
  for (let node = 0; node < line.length; node += NODE_LENGTH) {
    // The value with its derivative by u, and then the derivative by v with the twist.
    for (let c = 0; c < 6; c++) {
      const to = node + (c < 3 ? VALUE + c : DV + c - 3);
      const start = i * line.length + to;
      const end = start + line.length;
      const rise = nodes[end] - nodes[start];
      line[to] = nodes[start] + basisS[1] * rise + hu * (basisS[2] * nodes[start + DU] + basisS[3] * nodes[end + DU]);
      line[to + DU] = basisS[5] * rise + hu * (basisS[6] * nodes[start + DU] + basisS[7] * nodes[end + DU]);
    }
  }
  return (j, t) => {
    const hv = knotsV[j + 1] - knotsV[j];
    hermiteBasis(t, basisT);
    for (let c = 0, start = NODE_LENGTH * j, end = start + NODE_LENGTH; c < 6; c++, start++, end++) {
      const rise = line[end] - line[start];
      jet[c] = line[start] + basisT[1] * rise + hv * (basisT[2] * line[start + DV] + basisT[3] * line[end + DV]);
      if (c < 3) jet[6 + c] = basisT[5] * rise + hv * (basisT[6] * line[start + DV] + basisT[7] * line[end + DV]);
    }
    return jet;
  };
}

/** Puts a value halfway into each of the chosen intervals. */
export const halveIntervals = (values: readonly number[], chosen: ReadonlySet<number>): number[] =>
  values.flatMap((value, i) => (chosen.has(i) ? [value, (value + values[i + 1]) / 2] : [value]));

/** The same spline, with the chosen rows and columns of cells cut in half. */
export function halveCells(spline: ModelSpline, rows: ReadonlySet<number>, columns: ReadonlySet<number>): ModelSpline {
  const lines = (knots: readonly number[], chosen: ReadonlySet<number>): [number, number, number][] =>
    halveIntervals([...knots.keys()], chosen).map((at) => {
      const cell = Math.min(Math.floor(at), knots.length - 2);
      return [cell, at - cell, knots[cell + 1] - knots[cell]];
    });
  const linesU = lines(spline.knotsU, rows);
  const linesV = lines(spline.knotsV, columns);
  const nodes = new Float64Array(NODE_LENGTH * linesU.length * linesV.length);
  let node = 0;
  for (const [i, s, hu] of linesU) {
    for (const [j, t, hv] of linesV) {
      jetInCell(spline, i, j, s, t);
      for (let axis = 0; axis < 3; axis++) {
        nodes[node + VALUE + axis] = jet[axis];
        nodes[node + DU + axis] = jet[3 + axis] / hu;
        nodes[node + DV + axis] = jet[6 + axis] / hv;
        nodes[node + TWIST + axis] = jet[12 + axis] / (hu * hv);
      }
      node += NODE_LENGTH;
    }
  }
  return {
    ...spline,
    knotsU: halveIntervals(spline.knotsU, rows),
    knotsV: halveIntervals(spline.knotsV, columns),
    nodes,
  };
}
