export { area, volume } from './measure.js';
export { readPatches, type PatchFile } from './read-patches.js';
export { writePatches, type WritePatchesOptions } from './write-patches.js';
export { findCollision, type Collision, type CollisionOptions } from '../surface/collision.js';
