export type { Bodies, Body, Solid } from './body.js';
export { thicken } from './thicken.js';
export { area, volume } from './measure.js';
export { readPatches, type PatchFile } from './read-patches.js';
export { writePatches, type WritePatchesOptions } from './write-patches.js';
