import { GeometryError } from '../base/errors.js';
import { requireFaceCounts } from '../io/occt/write/limits.js';
import { buildModel } from '../pipeline/build/build.js';
import { encode } from '../pipeline/write/encode.js';
import { checkOutputs, readInput, writeFiles, type OutputFile } from './files.js';
import { outputFormatOf } from '../pipeline/formats.js';
import type { Job } from './job.js';
import { checkOptions } from '../pipeline/options.js';
import { checkOutputSize, holdsPatches } from '../pipeline/write/output-size.js';
import { SAVING, type Observer } from '../pipeline/progress.js';
import { failureIn, type OutputReport, type Report } from '../pipeline/report/report.js';

/**
 * Runs one job in this thread: reads the input, builds, and writes every output or none.
 * With `skipFailedFaces` it resolves even though faces are missing; they have an `error` in the report's `faces`.
 *
 * @example
 * const report = await convert({ input: 'wave.json', outputs: ['wave.step'], options: { offsets: [3] } });
 */
export async function convert({ input, outputs, options = {} }: Job, observer: Observer = {}): Promise<Report> {
  checkOptions(options);
  const formats = outputs.map(outputFormatOf);
  const file = readInput(input);
  checkOutputs(input, outputs);

  const checkFaceCounts = formats.some((format) => holdsPatches(format, options)) ? requireFaceCounts : undefined;
  const model = await buildModel(file, options, { ...observer, checkFaceCounts });
  if (outputs.length === 0) return model.report;
  const failure = failureIn(model.report);
  if (failure && model.sheets.length === 0) throw new GeometryError('face-failed', failure.message, failure.places);

  const notices = outputs.flatMap((path, k) => checkOutputSize(model, path, formats[k], options) ?? []);
  for (const notice of notices) observer.onNotice?.(notice);

  const files: OutputFile[] = [];
  const written: OutputReport[] = [];
  for (const [k, path] of outputs.entries()) {
    const bytes = await encode(model, formats[k], options, observer);
    files.push({ path, bytes });
    written.push({ path, format: formats[k], bytes: bytes.length });
  }
  observer.onProgress?.({ stage: SAVING });
  writeFiles(files);

  const { report } = model;
  const outputUnit = options.outputUnit ?? report.unit;
  return { ...report, outputs: written, outputUnit, warnings: [...report.warnings, ...notices] };
}
