import { addScaled, scale, subtract, type Vec3 } from '../../math/vec3.js';
import { evaluateBasis } from '../../math/basis.js';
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
const sums = new Float64Array(24);
const row = new Float64Array(12);
const sumAt = (k: number): Vec3 => [sums[4 * k], sums[4 * k + 1], sums[4 * k + 2]];

/** Weighted sums of `count` poles under `basisV` and its two derivatives, measured from `origin`. */
function sumRow(poles: Float64Array, weights: Float64Array, first: number, count: number, origin: Vec3): void {
  row.fill(0);
  for (let j = 0; j < count; j++) {
    const k = first + j;
    const x = poles[3 * k] - origin[0];
    const y = poles[3 * k + 1] - origin[1];
    const z = poles[3 * k + 2] - origin[2];
    for (let order = 0; order < 3; order++) {
      const b = basisV[order * count + j] * weights[k];
      row[4 * order] += b * x;
      row[4 * order + 1] += b * y;
      row[4 * order + 2] += b * z;
      row[4 * order + 3] += b;
    }
  }
}

export function evaluateNurbs(surface: NurbsSurface, u: number, v: number): Derivatives {
  const { degreeU, degreeV, poles, weights } = surface;
  const columns = poleCountV(surface);
  const first =
    evaluateBasis(surface.knotsU, degreeU, u, basisU) * columns + evaluateBasis(surface.knotsV, degreeV, v, basisV);
  // Summing about a nearby pole keeps derivatives accurate far from the origin.
  const origin: Vec3 = [poles[3 * first], poles[3 * first + 1], poles[3 * first + 2]];
  sums.fill(0);
  for (let i = 0; i <= degreeU; i++) {
    sumRow(poles, weights, first + i * columns, degreeV + 1, origin);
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
  const inverse = 1 / sums[3];
  const wu = sums[7];
  const wv = sums[11];
  const x = scale(sumAt(0), inverse);
  const du = scale(addScaled(sumAt(1), x, -wu), inverse);
  const dv = scale(addScaled(sumAt(2), x, -wv), inverse);
  return {
    point: addScaled(origin, x, 1),
    du,
    dv,
    duu: scale(addScaled(addScaled(sumAt(3), x, -sums[15]), du, -2 * wu), inverse),
    duv: scale(addScaled(addScaled(addScaled(sumAt(4), x, -sums[19]), du, -wv), dv, -wu), inverse),
    dvv: scale(addScaled(addScaled(sumAt(5), x, -sums[23]), dv, -2 * wv), inverse),
  };
}

export function evaluateCurve(curve: NurbsCurve, t: number): { point: Vec3; tangent: Vec3 } {
  const { poles, degree } = curve;
  const first = evaluateBasis(curve.knots, degree, t, basisV);
  const origin: Vec3 = [poles[3 * first], poles[3 * first + 1], poles[3 * first + 2]];
  sumRow(poles, curve.weights, first, degree + 1, origin);
  const x = scale([row[0], row[1], row[2]], 1 / row[3]);
  return {
    point: addScaled(origin, x, 1),
    tangent: scale(subtract([row[4], row[5], row[6]], scale(x, row[7])), 1 / row[3]),
  };
}
