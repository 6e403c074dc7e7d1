// The paper's maps between tangent planes, the Blaschke cylinder and the isotropic model.
import { GeometryError, InputError } from '../base/errors.js';
import { formatPoint } from '../base/format.js';
import { dot, length, scale, vectorAt, type Vec3 } from '../math/vec3.js';
import { isotropic } from '../pn/model/isotropic.js';
import { checkedVector, unitNormal } from './checks.js';

/** A point of the Blaschke cylinder: the unit normal `n` and the support `h` of the oriented plane `n·x = h`. */
export type BlaschkePoint = readonly [n1: number, n2: number, n3: number, h: number];

/** A point of a surface with its first derivatives. */
export interface FirstDerivatives {
  readonly point: Vec3;
  readonly du: Vec3;
  readonly dv: Vec3;
}

/**
 * The tangent plane at a point, as a point of the Blaschke cylinder. The normal may have any length.
 *
 * @example
 * toBlaschke([1, 2, 3], [0, 0, -2]); // [0, 0, -1, -3]
 */
export function toBlaschke(point: Vec3, normal: Vec3): BlaschkePoint {
  const n = unitNormal(normal);
  return [...n, dot(checkedVector('point', point), n)];
}

/**
 * The isotropic mapping: stereographic projection from the cylinder's line over (0, 0, 1).
 *
 * @example
 * blaschkeToIsotropic([1, 0, 0, 5]); // [1, 0, 5]
 */
export function blaschkeToIsotropic([n1, n2, n3, h]: BlaschkePoint): Vec3 {
  const [x, y, z] = unitNormal([n1, n2, n3]);
  if (!Number.isFinite(h)) throw new InputError('not-finite', `The support must be a finite number, but is ${h}.`);
  // Near the top of the sphere, 1 - z would lose its digits.
  const below = z > 0 ? (x * x + y * y) / (1 + z) : 1 - z;
  if (below === 0) {
    throw new GeometryError('no-frame', 'The normal (0, 0, 1) has no image in the isotropic model. Turn the data.');
  }
  return scale([x, y, h / length([n1, n2, n3])], 1 / below);
}

/**
 * The inverse of `blaschkeToIsotropic`.
 *
 * @example
 * isotropicToBlaschke([0, 0, 1]); // [0, 0, -1, 2]
 */
export function isotropicToBlaschke(point: Vec3): BlaschkePoint {
  const [x, y, z] = checkedVector('point', point);
  const w = 1 + x * x + y * y;
  return [(2 * x) / w, (2 * y) / w, (w - 2) / w, (2 * z) / w];
}

/**
 * What a point and its normal ask of a surface in the isotropic model: a point, and the normal of its tangent plane.
 *
 * @example
 * const { point, planeNormal } = toIsotropic([1, 2, 3], [0, 0, -1]);
 */
export function toIsotropic(point: Vec3, normal: Vec3): { point: Vec3; planeNormal: Vec3 } {
  return {
    point: blaschkeToIsotropic(toBlaschke(point, normal)),
    planeNormal: isotropic.planeNormal(point, unitNormal(normal)),
  };
}

/**
 * The point and unit normal that a surface in the isotropic model stands for.
 *
 * @example
 * const { point, normal } = fromIsotropic(coonsPatch(boundary)(0.5, 0.5));
 */
export function fromIsotropic({ point, du, dv }: FirstDerivatives): { point: Vec3; normal: Vec3 } {
  const [jet, pulled] = [new Float64Array(18), new Float64Array(18)];
  jet.set([
    ...checkedVector('point', point),
    ...checkedVector('derivative du', du),
    ...checkedVector('derivative dv', dv),
  ]);
  isotropic.pullJet(jet, pulled);
  if (vectorAt(pulled, 0).every(Number.isFinite)) return { point: vectorAt(pulled, 0), normal: vectorAt(pulled, 1) };
  throw new GeometryError(
    'folded',
    `At ${formatPoint(point)} the derivatives span no plane or a vertical one, which stands for a point at infinity.`,
  );
}
