import type { Patch } from './sheet.js';

/** The exact offsets: the same knots and weights, with each pole moved along its normal pole. */
export function offsetPatches(patches: readonly Patch[], distance: number): readonly Patch[] {
  if (distance === 0) return patches;
  // One allocation for all: it costs more than the arithmetic.
  const buffer = new ArrayBuffer(patches.reduce((bytes, patch) => bytes + patch.poles.byteLength, 0));
  let used = 0;
  return patches.map(({ degreeU, degreeV, knotsU, knotsV, poles, weights, normals, region }) => {
    const moved = new Float64Array(buffer, used, poles.length);
    used += poles.byteLength;
    for (let k = 0; k < moved.length; k++) moved[k] = poles[k] + distance * normals[k];
    return { degreeU, degreeV, knotsU, knotsV, poles: moved, weights, normals, region };
  });
}
