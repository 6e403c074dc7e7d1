// One job of a batch: surfaces for some outputs, a tool path for others, and all of them saved or none.
import { isProgram } from '../../pipeline/cam/path-formats.js';
import { convertBytes } from '../../pipeline/convert-bytes.js';
import { SAVING, type Observer } from '../../pipeline/progress.js';
import { toPathRequest } from '../batch/cutting.js';
import { convert, openJob } from '../convert.js';
import { writeFiles } from '../files.js';
import type { Reports, TimedJob } from '../job.js';

/** The path is that of the input, so it has no use for the bodies that the other outputs hold. */
const NO_BODIES = Object.fromEntries(
  ['offsets', 'thickness', 'thicknesses', 'open', 'join', 'surface'].map((name) => [name, undefined]),
);

export async function runJob(job: TimedJob, observer: Observer): Promise<Reports> {
  const programs = job.outputs.filter(isProgram);
  if (programs.length === 0) return { report: await convert(job, observer) };
  const others = job.outputs.filter((path) => !isProgram(path));
  const request = toPathRequest(job.cutting, { ...job.options, ...NO_BODIES });
  const { file, readBeside } = openJob(job);
  const context = { ...observer, readBeside };
  const { toolpathBytes } = await import('../../pipeline/cam/toolpath-bytes.js');
  const path = await toolpathBytes(file, programs, request, context);
  const surfaces = others.length > 0 ? await convertBytes(file, others, job.options, context) : undefined;
  observer.onProgress?.({ stage: SAVING });
  writeFiles([...path.files, ...(surfaces?.files ?? [])]);
  return { report: surfaces?.report, toolpath: path.report };
}
