import { pathFormatOf } from '../pipeline/cam/path-formats.js';
import { toolpathBytes, type ToolpathFiles } from '../pipeline/cam/toolpath-bytes.js';
import type { PathRequest } from '../pipeline/cam/toolpath-plan.js';
import { SAVING, type Observer } from '../pipeline/progress.js';
import { openJob } from './convert.js';
import { writeFiles } from './files.js';
import type { Job } from './job.js';

/** One run of the `toolpath` command, as plain data. */
export interface ToolpathJob extends Job, PathRequest {}

/** Reads the input, plans its finishing path, and writes every output or none. */
export async function runToolpath(job: ToolpathJob, observer: Observer = {}): Promise<ToolpathFiles['report']> {
  job.outputs.forEach(pathFormatOf);
  const { file, readBeside } = openJob(job);
  const { files, report } = await toolpathBytes(file, job.outputs, job, { ...observer, readBeside });
  observer.onProgress?.({ stage: SAVING });
  writeFiles(files);
  return report;
}
