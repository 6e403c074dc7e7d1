export { batch, type BatchOptions, type BatchSummary, type JobResult } from './batch.js';
export { convert } from './convert.js';
export type { Job } from './job.js';
export type { JobOptions } from './options.js';
export type { Report } from './report.js';
export { serve, type ServeOptions } from './serve.js';
