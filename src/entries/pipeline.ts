export { convertBytes, type Conversion } from '../pipeline/convert-bytes.js';
export type { InputFile } from '../pipeline/formats.js';
export type { JobOptions } from '../pipeline/options.js';
export type { Report } from '../pipeline/report/report.js';
export { toolpathBytes, type ToolpathFiles } from '../pipeline/cam/toolpath-bytes.js';
export type { PathRequest } from '../pipeline/cam/toolpath-plan.js';
