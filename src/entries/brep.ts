export { fitFace, type FittedFace } from '../construct/face/fit-face.js';
export { area, volume } from '../analysis/measure.js';
export { readPatches, type PatchFile } from '../io/patch-json/read-patches.js';
export { writePatches, type WritePatchesOptions } from '../io/patch-json/write-patches.js';
export { findCollision, type Collision, type CollisionOptions } from '../analysis/collision/collision.js';
export type { Brep, BrepEdge, BrepFace, BrepVertex, Coedge, Instance } from '../topology/brep.js';
export { toBrep } from '../topology/from-sheet/to-brep.js';
export { findFaults, type Fault } from '../topology/validate.js';
