import { distance, dot, normalize, vectorAt } from '../../math/vec3.js';
import { shortestStep } from '../grids/order/grid-lines.js';
import { NONE } from './mesh.js';

/** Any direction will do along which the vertices of real meshes do not line up. */
const SWEEP = normalize([1, Math.SQRT2, Math.PI]);

/** For each vertex, the first one at the same position. */
export function firstAtPosition(points: Float64Array): Int32Array {
  const tolerance = shortestStep(points) / 2;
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

/** The faces on the merged vertices. A quad that loses an edge becomes a triangle, and a triangle that does goes. */
export function mergeCorners(corners: Int32Array, merged: (vertex: number) => number): Int32Array {
  const result = new Int32Array(corners.length).fill(NONE);
  let end = 0;
  for (let start = 0; start < corners.length; start += 4) {
    let size = 0;
    for (let k = start; k < start + 4 && corners[k] !== NONE; k++) {
      const vertex = merged(corners[k]);
      let repeated = false;
      for (let earlier = 0; earlier < size; earlier++) repeated ||= result[end + earlier] === vertex;
      if (!repeated) result[end + size++] = vertex;
    }
    if (size >= 3) end += 4;
  }
  return result.subarray(0, end);
}
