import { interpolate } from 'pnsurf';
import { sampleGrid } from '../../../samples/shapes.js';
import { add, scale } from '../../../src/math/vec3.js';

/** A piece of a barrel vault of radius 6, 2 radians wide and 10 long, about `centre`. */
export function vault(centre = [0, 0, 0], nodes = 17) {
  const normal = (u) => [Math.sin(2 * u - 1), 0, Math.cos(2 * u - 1)];
  const point = (u, v) => add(centre, add(scale(normal(u), 6), [0, 10 * v, 0]));
  return interpolate(sampleGrid({ point, normal }, nodes, 3));
}
