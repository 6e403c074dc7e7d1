import { firstWithin } from '../../parts/from-mesh/weld.js';
import { shortestStep } from '../grids/order/grid-lines.js';
import { NONE } from './mesh.js';

/** For each vertex, the first one at the same position. */
export const firstAtPosition = (points: Float64Array): Int32Array => firstWithin(points, shortestStep(points) / 2);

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
