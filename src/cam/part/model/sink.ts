// The facets of a hollow lie above it, and a ball on them would leave their height on top of the scallop. So they are
// sunk until they touch it from below, as those of a bulge do. Either way they stay within the mesh's error.
import { addScaled, reject, scale, setVector, vectorAt } from '../../../math/vec3.js';
import { firstWithin } from '../../../parts/from-mesh/weld.js';
import type { PartMesh } from './faced-mesh.js';

/** For each side of each triangle, how far the face lies above its middle, from the normals at its ends. */
export function bulgesOf({ positions, indices, normals, error }: PartMesh): Float64Array {
  const bulges = new Float64Array(indices.length);
  for (let k = 0; normals && k < indices.length; k++) {
    const i = 3 * indices[k];
    const j = 3 * indices[k % 3 === 2 ? k - 2 : k + 1];
    let bulge = 0;
    for (let c = 0; c < 3; c++) bulge += (normals[i + c] - normals[j + c]) * (positions[i + c] - positions[j + c]);
    bulges[k] = Math.max(-error, Math.min(error, bulge / 8));
  }
  return bulges;
}

/** A triangle lies up to 4/3 as far from its face as the middles of its sides do. */
const INSIDE = 4 / 3;

/** The positions of the sunk mesh. */
export function sunk({ positions, indices, normals, error }: PartMesh, bulges: Float64Array): Float64Array {
  if (!normals) return positions;
  const depths = new Float64Array(positions.length / 3);
  const rooms = new Float64Array(depths.length).fill(error);
  for (let k = 0; k < indices.length; k += 3) {
    const above = -Math.min(bulges[k], bulges[k + 1], bulges[k + 2]);
    const room = error - INSIDE * Math.max(0, bulges[k], bulges[k + 1], bulges[k + 2]);
    for (let corner = k; corner < k + 3; corner++) {
      depths[indices[corner]] = Math.max(depths[indices[corner]], above);
      rooms[indices[corner]] = Math.min(rooms[indices[corner]], room);
    }
  }
  const first = firstWithin(positions, error / 10);
  /** Of the faces' vertices at one place, the one that sinks most. */
  const deepest = first.slice();
  first.forEach((place, vertex) => {
    depths[vertex] = Math.max(0, Math.min(depths[vertex], rooms[vertex]));
    if (depths[vertex] > depths[deepest[place]]) deepest[place] = vertex;
  });
  const result = new Float64Array(positions.length);
  first.forEach((place, vertex) => {
    // The rim of the face round a bore slides back with it, or it would hold the shank off.
    const normal = vectorAt(normals, vertex);
    const slide = reject(scale(vectorAt(normals, deepest[place]), -depths[deepest[place]]), normal);
    setVector(result, vertex, addScaled(addScaled(vectorAt(positions, vertex), normal, -depths[vertex]), slide, 1));
  });
  return result;
}
