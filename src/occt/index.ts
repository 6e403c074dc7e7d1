export type { CadBodies, CadBody, Curves } from './bodies.js';
export { loadKernel, type KernelOptions } from './host.js';
export { estimateFileSize } from './limits.js';
export { toShape } from './to-shape.js';
export { writeIges, writeStep, type WriteOptions } from './write.js';
