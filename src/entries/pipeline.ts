export { convertBytes, type Conversion } from '../pipeline/convert-bytes.js';
export type { InputFile } from '../pipeline/formats.js';
export type { JobOptions } from '../pipeline/options.js';
export type { Report } from '../pipeline/report/report.js';
