export type { CadBodies, CadBody, Curves } from './bodies.js';
export { loadKernel, type KernelOptions } from './host.js';
export { estimateFileSize } from './limits.js';
export { readCad, type CadFace, type CadModel } from './read-cad.js';
export { toShape } from './to-shape.js';
export { writeIges, writeStep, type WriteOptions } from './write.js';
