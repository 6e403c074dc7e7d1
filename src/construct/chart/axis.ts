// The axes of a frame, taken from the data so that turning the input turns the result.
import {
  add,
  addScaled,
  cross,
  dot,
  length,
  normalize,
  reject,
  subtract,
  vectorAt,
  type Vec3,
} from '../../math/vec3.js';
import type { ShapeSamples } from './shape-samples.js';

/** A fixed count, so that the axis is smooth in the data. Fewer leave it further from the middle. */
const NEWTON_STEPS = 12;

/**
 * A direction near the centre of the smallest cap that holds the normals. It minimises the sum of `(1 - n·e)⁴`, which
 * unlike the true centre is smooth in the data, so that rounding cannot tip it.
 */
export function middleOfNormals({ count, normals }: ShapeSamples): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  for (let k = 0; k < count; k++) sum = add(sum, vectorAt(normals, k));
  if (length(sum) < 1e-3 * count) return vectorAt(normals, 0);
  let axis = normalize(sum);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    let pull: Vec3 = [0, 0, 0];
    let stiffness = 0;
    for (let k = 0; k < count; k++) {
      const n = vectorAt(normals, k);
      const cosine = dot(n, axis);
      const s = Math.max(1 - cosine, 0);
      pull = addScaled(pull, reject(n, axis), s * s * s);
      stiffness += s * s * s * (3 * (1 + cosine) + Math.abs(cosine));
    }
    if (!(stiffness > 0)) break;
    axis = normalize(addScaled(axis, pull, 1 / stiffness));
  }
  return axis;
}

/** Two unit vectors across `axis`, taken from the data so that they turn with it. */
export function acrossAxis({ count, points }: ShapeSamples, axis: Vec3, size: number): [Vec3, Vec3] {
  let x: Vec3 = reject(Math.abs(axis[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0], axis);
  for (let k = 1; k < count; k++) {
    const chord = reject(subtract(vectorAt(points, k), vectorAt(points, 0)), axis);
    if (length(chord) < 1e-3 * size) continue;
    x = chord;
    break;
  }
  x = normalize(x);
  return [x, cross(axis, x)];
}
