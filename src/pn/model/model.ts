// What a model is: a space whose polynomial surfaces pull back to surfaces with rational unit normals (Lávička, Šír and
// Vršek). `isotropic.ts` and `mirror.ts` are the two that there are.
import type { Vec3 } from '../../math/vec3.js';
import {
  addProduct,
  crossProduct,
  differentiate,
  divideOut,
  dotProduct,
  mapVector,
  multiply,
  type Polynomial,
  type PolynomialVector,
} from '../../math/bernstein.js';
import type { Interval } from '../../math/interval.js';
import type { QuadraticFamily } from '../../math/positive-range.js';
import type { CellBounds } from './bounds.js';
import type { Cell } from './spline.js';

export type ModelName = 'isotropic' | 'mirror';

/** A point and unit normal of a surface, with the first derivatives of both. */
export interface Contact {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly du: Vec3;
  readonly dv: Vec3;
  readonly normalDu: Vec3;
  readonly normalDv: Vec3;
}

/** A patch `points / weight` whose unit normal is `normals / weight`. */
export interface HomogeneousPatch {
  readonly points: PolynomialVector;
  readonly normals: PolynomialVector;
  readonly weight: Polynomial;
}

/** A space whose polynomial surfaces pull back to rational surfaces with rational unit normals. */
export interface Model {
  readonly name: ModelName;
  readonly degree: number;
  /** The weight is of this degree in each of `a`'s two first derivatives. */
  readonly weightPower: number;
  /** The image of a point and its unit normal. */
  push(point: Vec3, normal: Vec3): Vec3;
  /** The normal of the tangent plane that the model surface must have there. */
  planeNormal(point: Vec3, normal: Vec3): Vec3;
  /** The direction in which the default rule moves a vector into that plane; at right angles if absent. */
  readonly projection?: Vec3;
  /** From the jet of `jetInCell` to six vectors in `out`: the point, the normal, and the derivatives of each by s and t. */
  pullJet(jet: Float64Array, out: Float64Array): void;
  /** Its product with a small change of the model surface at `a` is how far the surface moves along its normal. */
  gauge(a: Vec3, du: Vec3, dv: Vec3): Vec3;
  /** Encloses the Bernstein coefficients of the weight. */
  boundWeight(bounds: CellBounds): Interval;
  /** Encloses the two factors `at + d·slope` of the area element at the offset `d`, whose sign is `sign` times theirs. */
  boundArea(bounds: CellBounds): { sign: number; factors: readonly { at: Interval; slope: Interval }[] };
  pullWeight(cell: Cell): Polynomial;
  pull(cell: Cell): HomogeneousPatch;
  /**
   * The area element of the offset at `d`, up to a positive factor and with the sign `orientation` taken out, and a
   * polynomial that must be positive too if the patch is to have no singularity.
   */
  area(cell: Cell, orientation: number): { family: QuadraticFamily; denominator?: Polynomial };
}

const planes = new Float64Array(9);

/** From a jet, `C = a_s × a_t` and its derivatives by s and t. The next call overwrites them. */
export function planesOf(a: Float64Array): Float64Array {
  for (let c = 0; c < 3; c++) {
    const y = c === 2 ? 0 : c + 1;
    const z = c === 0 ? 2 : c - 1;
    planes[c] = a[3 + y] * a[6 + z] - a[3 + z] * a[6 + y];
    planes[3 + c] = a[9 + y] * a[6 + z] - a[9 + z] * a[6 + y] + (a[3 + y] * a[12 + z] - a[3 + z] * a[12 + y]);
    planes[6 + c] = a[12 + y] * a[6 + z] - a[12 + z] * a[6 + y] + (a[3 + y] * a[15 + z] - a[3 + z] * a[15 + y]);
  }
  return planes;
}

/**
 * With `C = a_u × a_v`, `L = a_ij·C`, and `G` the Gram matrix of the first two coordinates:
 * `det(sG + tL) = s²C₃² + st·mixed + t²·detL`.
 */
export function fundamentalForms(cell: Cell): { c: PolynomialVector; mixed: Polynomial; detL: Polynomial } {
  const { du, dv, pinched } = cell;
  const c = crossProduct(du, dv);
  const second = (first: PolynomialVector, along: 'u' | 'v'): Polynomial =>
    dotProduct(
      mapVector(first, (part) => differentiate(part, along)),
      c,
    );
  const gram = (p: PolynomialVector, q: PolynomialVector): Polynomial => addProduct(multiply(p[0], q[0]), p[1], q[1]);
  // At a pinched side, both forms are written in the divided derivatives, which stay regular.
  const l11 = pinched?.[0] === 'v' ? divideOut(second(du, 'u'), pinched) : second(du, 'u');
  const l12 = pinched?.[0] === 'v' ? second(du, 'v') : second(dv, 'u');
  const l22 = pinched?.[0] === 'u' ? divideOut(second(dv, 'v'), pinched) : second(dv, 'v');
  const mixed = addProduct(addProduct(multiply(gram(du, du), l22), gram(dv, dv), l11), gram(du, dv), l12, -2);
  return { c, mixed, detL: addProduct(multiply(l11, l22), l12, l12, -1) };
}
