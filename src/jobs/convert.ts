import { convertInto } from '../pipeline/convert-bytes.js';
import { outputFormatOf, type InputFile } from '../pipeline/formats.js';
import { checkOptions } from '../pipeline/options.js';
import { SAVING, type Observer } from '../pipeline/progress.js';
import type { Report } from '../pipeline/report/report.js';
import { besideInput, checkOutputs, readInput, writeFiles } from './files.js';
import type { Job } from './job.js';

/** Reads a job's input, and refuses outputs that could not be written, before any work is done. */
export function openJob({ input, outputs }: Job): { file: InputFile; readBeside(path: string): Promise<Uint8Array> } {
  const file = readInput(input);
  checkOutputs(input, outputs);
  return { file, readBeside: async (path) => readInput(besideInput(input, path)).bytes };
}

/**
 * Runs one job in this thread: reads the input, builds, and writes every output or none.
 * With `skipFailedFaces` it resolves even though faces are missing; they have an `error` in the report's `faces`.
 *
 * @example
 * const report = await convert({ input: 'wave.json', outputs: ['wave.step'], options: { offsets: [3] } });
 */
export async function convert({ input, outputs, options = {} }: Job, observer: Observer = {}): Promise<Report> {
  checkOptions(options);
  outputs.forEach(outputFormatOf);
  const { file, readBeside } = openJob({ input, outputs });
  return convertInto(file, outputs, options, { ...observer, readBeside }, (files) => {
    observer.onProgress?.({ stage: SAVING });
    writeFiles(files);
  });
}
