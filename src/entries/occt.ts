export type { CadBodies, CadBody, Curves } from '../io/exchange/bodies.js';
export { loadKernel, type KernelOptions } from '../io/occt/kernel/host.js';
export { estimateFileSize } from '../io/occt/write/limits.js';
export { fromShape } from '../io/occt/read/brep/from-shape.js';
export { readCad, type CadFace, type CadModel, type ReadOptions } from '../io/occt/read/read-cad.js';
export { toShape } from '../io/occt/write/to-shape.js';
export { writeIges, writeStep, type WriteOptions } from '../io/occt/write/write.js';
export { offsetShape, thickenShape, type ThickenShapeOptions } from '../io/occt/offset-shape.js';
