// A right-handed orthonormal frame. It places analytic curves and surfaces, and moves the parts of an assembly.
import { addScaled, cross, dot, normalize, reject, subtract, type Vec3 } from '../math/vec3.js';

/** As STEP's `AXIS2_PLACEMENT_3D`. Both directions are unit vectors at right angles, and y is `axis × reference`. */
export interface Placement {
  readonly origin: Vec3;
  /** The local z. */
  readonly axis: Vec3;
  /** The local x. */
  readonly reference: Vec3;
}

export const WORLD: Placement = { origin: [0, 0, 0], axis: [0, 0, 1], reference: [1, 0, 0] };

/** A placement about `axis`, with its x as near to `hint` as can be. Neither need be a unit vector. */
export function placementAbout(origin: Vec3, axis: Vec3, hint?: Vec3): Placement {
  const z = normalize(axis);
  const usable = hint && dot(reject(hint, z), reject(hint, z)) > 1e-12 * dot(hint, hint);
  const x = usable ? hint : Math.abs(z[0]) < 0.9 ? WORLD.reference : ([0, 1, 0] as const);
  return { origin, axis: z, reference: normalize(reject(x, z)) };
}

export function directionToWorld({ axis, reference }: Placement, local: Vec3): Vec3 {
  const side = cross(axis, reference);
  return [
    reference[0] * local[0] + local[1] * side[0] + local[2] * axis[0],
    reference[1] * local[0] + local[1] * side[1] + local[2] * axis[1],
    reference[2] * local[0] + local[1] * side[2] + local[2] * axis[2],
  ];
}

export const pointToWorld = (placement: Placement, local: Vec3): Vec3 =>
  addScaled(placement.origin, directionToWorld(placement, local), 1);

export const directionToLocal = ({ axis, reference }: Placement, direction: Vec3): Vec3 => [
  dot(direction, reference),
  dot(direction, cross(axis, reference)),
  dot(direction, axis),
];

export const pointToLocal = (placement: Placement, point: Vec3): Vec3 =>
  directionToLocal(placement, subtract(point, placement.origin));

/** Where `inner`, which is given in the coordinates of `outer`, lies in the world. */
export const compose = (outer: Placement, inner: Placement): Placement => ({
  origin: pointToWorld(outer, inner.origin),
  axis: directionToWorld(outer, inner.axis),
  reference: directionToWorld(outer, inner.reference),
});
