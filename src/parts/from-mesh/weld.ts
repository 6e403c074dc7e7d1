import { distance, dot, normalize, vectorAt } from '../../math/vec3.js';

/** Any direction will do along which the vertices of real meshes do not line up. */
const SWEEP = normalize([1, Math.SQRT2, Math.PI]);

/** For each vertex, the first one within `tolerance` of it. */
export function firstWithin(points: Float64Array, tolerance: number): Int32Array {
  const first = new Int32Array(points.length / 3).map((_, vertex) => vertex);
  const depth = new Float64Array(first.length).map((_, vertex) => dot(vectorAt(points, vertex), SWEEP));
  const sorted = first.slice().sort((a, b) => depth[a] - depth[b]);
  sorted.forEach((vertex, rank) => {
    for (let k = rank - 1; k >= 0 && depth[vertex] - depth[sorted[k]] <= tolerance; k--) {
      if (distance(vectorAt(points, vertex), vectorAt(points, sorted[k])) > tolerance) continue;
      first[vertex] = first[sorted[k]];
      break;
    }
  });
  const lowest = first.slice();
  first.forEach((group, vertex) => (lowest[group] = Math.min(lowest[group], vertex)));
  return first.map((group) => lowest[group]);
}
