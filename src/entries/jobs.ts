export { batch, type BatchOptions, type BatchSummary, type JobResult } from '../jobs/batch/batch.js';
export { convert } from '../jobs/convert.js';
export type { Job } from '../jobs/job.js';
export type { JobOptions } from '../pipeline/options.js';
export type { Report } from '../pipeline/report/report.js';
export { serve, type ServeOptions } from '../jobs/queue/serve.js';
