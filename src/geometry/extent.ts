import { addScaled, distance, subtract, vectorAt, type Vec3 } from '../math/vec3.js';

/** The centroid of flat points, and the diameter of the ball about it that holds them. Both turn with the points. */
export function enclosingBall(points: ArrayLike<number>): { centre: Vec3; size: number } {
  const count = points.length / 3;
  const first = vectorAt(points, 0);
  let sum: Vec3 = [0, 0, 0];
  for (let k = 1; k < count; k++) sum = addScaled(sum, subtract(vectorAt(points, k), first), 1);
  const centre = addScaled(first, sum, 1 / count);
  let radius = 0;
  for (let k = 0; k < count; k++) radius = Math.max(radius, distance(vectorAt(points, k), centre));
  return { centre, size: 2 * radius };
}
