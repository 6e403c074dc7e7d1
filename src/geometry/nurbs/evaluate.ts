// Points and derivatives of NURBS curves and surfaces. Everything else rests on these loops, so they allocate only their
// results.
import type { Vec3 } from '../../math/vec3.js';
import { evaluateBasis, evaluateBasisValues } from '../../math/basis.js';
import { poleCountV, type NurbsCurve, type NurbsSurface } from './nurbs.js';

/** A point of a surface with its partial derivatives up to the second. */
export interface Derivatives {
  readonly point: Vec3;
  readonly du: Vec3;
  readonly dv: Vec3;
  readonly duu: Vec3;
  readonly duv: Vec3;
  readonly dvv: Vec3;
}

/** Well above the degree 25 at which CAD kernels stop. */
export const MAX_DEGREE = 63;

const basisU = new Float64Array(3 * (MAX_DEGREE + 1));
const basisV = new Float64Array(3 * (MAX_DEGREE + 1));
/** Homogeneous coordinates of a point and of its derivatives, four numbers each. */
const sums = new Float64Array(24);
const row = new Float64Array(12);
const sumAt = (k: number): Vec3 => [sums[4 * k], sums[4 * k + 1], sums[4 * k + 2]];

/**
 * Weighted sums of `count` poles under `basisV` and its two derivatives. They are measured from the nearby pole
 * `origin`, which keeps derivatives accurate far from the world's origin.
 */
function sumRow(poles: Float64Array, weights: Float64Array, first: number, count: number, origin: number): void {
  // prettier-ignore
  let x0 = 0, y0 = 0, z0 = 0, w0 = 0, x1 = 0, y1 = 0, z1 = 0, w1 = 0, x2 = 0, y2 = 0, z2 = 0, w2 = 0;
  // prettier-ignore
  for (let j = 0, k = first; j < count; j++, k++) {
    const x = poles[3 * k] - poles[3 * origin];
    const y = poles[3 * k + 1] - poles[3 * origin + 1];
    const z = poles[3 * k + 2] - poles[3 * origin + 2];
    const b0 = basisV[j] * weights[k], b1 = basisV[count + j] * weights[k], b2 = basisV[2 * count + j] * weights[k];
    x0 += b0 * x; y0 += b0 * y; z0 += b0 * z; w0 += b0;
    x1 += b1 * x; y1 += b1 * y; z1 += b1 * z; w1 += b1;
    x2 += b2 * x; y2 += b2 * y; z2 += b2 * z; w2 += b2;
  }
  // prettier-ignore
  {
    row[0] = x0; row[1] = y0; row[2] = z0; row[3] = w0;
    row[4] = x1; row[5] = y1; row[6] = z1; row[7] = w1;
    row[8] = x2; row[9] = y2; row[10] = z2; row[11] = w2;
  }
}

export function evaluateNurbs(surface: NurbsSurface, u: number, v: number): Derivatives {
  const { degreeU, degreeV, poles, weights } = surface;
  const columns = poleCountV(surface);
  const first =
    evaluateBasis(surface.knotsU, degreeU, u, basisU) * columns + evaluateBasis(surface.knotsV, degreeV, v, basisV);
  for (let k = 0; k < 24; k++) sums[k] = 0;
  for (let i = 0; i <= degreeU; i++) {
    sumRow(poles, weights, first + i * columns, degreeV + 1, first);
    const b0 = basisU[i];
    const b1 = basisU[degreeU + 1 + i];
    const b2 = basisU[2 * degreeU + 2 + i];
    for (let c = 0; c < 4; c++) {
      sums[c] += b0 * row[c];
      sums[4 + c] += b1 * row[c];
      sums[8 + c] += b0 * row[4 + c];
      sums[12 + c] += b2 * row[c];
      sums[16 + c] += b1 * row[4 + c];
      sums[20 + c] += b0 * row[8 + c];
    }
  }
  // The quotient rule, in place.
  const inverse = 1 / sums[3];
  const wu = sums[7];
  const wv = sums[11];
  for (let c = 0; c < 3; c++) {
    const x = sums[c] * inverse;
    const du = (sums[4 + c] = (sums[4 + c] - wu * x) * inverse);
    const dv = (sums[8 + c] = (sums[8 + c] - wv * x) * inverse);
    sums[c] = poles[3 * first + c] + x;
    sums[12 + c] = (sums[12 + c] - sums[15] * x - 2 * wu * du) * inverse;
    sums[16 + c] = (sums[16 + c] - sums[19] * x - wv * du - wu * dv) * inverse;
    sums[20 + c] = (sums[20 + c] - sums[23] * x - 2 * wv * dv) * inverse;
  }
  return { point: sumAt(0), du: sumAt(1), dv: sumAt(2), duu: sumAt(3), duv: sumAt(4), dvv: sumAt(5) };
}

/** The point alone. On a side of the surface, where edges lie, it sums one row of poles. */
export function pointOnNurbs(surface: NurbsSurface, u: number, v: number): Vec3 {
  const { degreeU, degreeV, poles, weights } = surface;
  const columns = poleCountV(surface);
  const first =
    evaluateBasisValues(surface.knotsU, degreeU, u, basisU) * columns +
    evaluateBasisValues(surface.knotsV, degreeV, v, basisV);
  // prettier-ignore
  let x = 0, y = 0, z = 0, w = 0;
  for (let i = 0; i <= degreeU; i++) {
    if (basisU[i] === 0) continue;
    for (let j = 0, k = first + i * columns; j <= degreeV; j++, k++) {
      if (basisV[j] === 0) continue;
      const share = basisU[i] * basisV[j] * weights[k];
      x += share * (poles[3 * k] - poles[3 * first]);
      y += share * (poles[3 * k + 1] - poles[3 * first + 1]);
      z += share * (poles[3 * k + 2] - poles[3 * first + 2]);
      w += share;
    }
  }
  return [poles[3 * first] + x / w, poles[3 * first + 1] + y / w, poles[3 * first + 2] + z / w];
}

export function evaluateCurve(curve: NurbsCurve, t: number): { point: Vec3; tangent: Vec3 } {
  const { poles, degree } = curve;
  const first = evaluateBasis(curve.knots, degree, t, basisV);
  sumRow(poles, curve.weights, first, degree + 1, first);
  const inverse = 1 / row[3];
  for (let c = 0; c < 3; c++) {
    const x = row[c] * inverse;
    sums[c] = poles[3 * first + c] + x;
    sums[4 + c] = (row[4 + c] - x * row[7]) * inverse;
  }
  return { point: sumAt(0), tangent: sumAt(1) };
}
