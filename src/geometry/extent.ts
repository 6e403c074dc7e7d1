import type { Vec3 } from '../math/vec3.js';

/** The centroid of flat points, and the diameter of the ball about it that holds them. Both turn with the points. */
export function enclosingBall(points: ArrayLike<number>): { centre: Vec3; size: number } {
  const mean = (c: number): number => {
    let sum = 0;
    for (let k = c; k < points.length; k += 3) sum += points[k] - points[c];
    return points[c] + (1 / (points.length / 3)) * sum;
  };
  const [x, y, z] = [mean(0), mean(1), mean(2)];
  let squared = 0;
  for (let k = 0; k < points.length; k += 3) {
    squared = Math.max(squared, (points[k] - x) ** 2 + (points[k + 1] - y) ** 2 + (points[k + 2] - z) ** 2);
  }
  return { centre: [x, y, z], size: 2 * Math.sqrt(squared) };
}
