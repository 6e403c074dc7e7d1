import { addScaled, dot, type Vec3 } from '../../math/vec3.js';

/** Moves a vector along `direction` into the plane with this normal. */
export const intoPlane = (vector: Vec3, planeNormal: Vec3, direction: Vec3 = planeNormal): Vec3 =>
  addScaled(vector, direction, -dot(vector, planeNormal) / dot(direction, planeNormal));
