import type { Patch } from './sheet.js';

function move(poles: Float64Array, normals: Float64Array, distance: number, out: Float64Array): void {
  for (let k = 0, end = out.length; k < end; k += 3) {
    out[k] = poles[k] + distance * normals[k];
    out[k + 1] = poles[k + 1] + distance * normals[k + 1];
    out[k + 2] = poles[k + 2] + distance * normals[k + 2];
  }
}

/** The exact offsets: the same knots and weights, with each pole moved along its normal pole. */
export function offsetPatches(patches: readonly Patch[], distance: number): readonly Patch[] {
  if (distance === 0) return patches;
  // One allocation for all: it costs more than the arithmetic.
  const buffer = new ArrayBuffer(patches.reduce((bytes, patch) => bytes + patch.poles.byteLength, 0));
  let used = 0;
  return patches.map(({ degreeU, degreeV, knotsU, knotsV, poles, weights, normals, region }) => {
    const moved = new Float64Array(buffer, used, poles.length);
    used += poles.byteLength;
    move(poles, normals, distance, moved);
    return { degreeU, degreeV, knotsU, knotsV, poles: moved, weights, normals, region };
  });
}
