// One conversion from bytes to bytes: read, build, check, write. The command line adds only the file system.
import { GeometryError } from '../base/errors.js';
import { requireFaceCounts } from '../io/occt/write/limits.js';
import { buildModel } from './build/build.js';
import type { BuildContext } from './build/model.js';
import { outputFormatOf, type InputFile } from './formats.js';
import type { JobOptions } from './options.js';
import type { Observer } from './progress.js';
import { failureIn, type OutputReport, type Report } from './report/report.js';
import { encode } from './write/encode.js';
import { checkOutputSize, holdsPatches } from './write/output-size.js';

export interface Conversion {
  /** One for each output, in their order. */
  readonly files: { readonly path: string; readonly bytes: Uint8Array }[];
  readonly report: Report;
}

/**
 * Does what `pnsurf convert` does, in memory. The name of each output says its format; with none it only reports.
 *
 * @example
 * const { files, report } = await convertBytes({ name: 'part.step', bytes }, ['grown.step'], { whole: true, offsets: [0.2] });
 */
export async function convertBytes(
  input: InputFile,
  outputs: readonly string[],
  options: JobOptions = {},
  observer: Observer & Pick<BuildContext, 'readBeside'> = {},
): Promise<Conversion> {
  const formats = outputs.map(outputFormatOf);
  const checkFaceCounts = formats.some((format) => holdsPatches(format, options)) ? requireFaceCounts : undefined;
  const model = await buildModel(input, options, { ...observer, checkFaceCounts });
  if (outputs.length === 0) return { files: [], report: model.report };
  const failure = failureIn(model.report);
  if (failure && model.sheets.length === 0) throw new GeometryError('face-failed', failure.message, failure.places);

  const notices = outputs.flatMap((path, k) => checkOutputSize(model, path, formats[k], options) ?? []);
  for (const notice of notices) observer.onNotice?.(notice);

  const files: Conversion['files'] = [];
  const written: OutputReport[] = [];
  for (const [k, path] of outputs.entries()) {
    const bytes = await encode(model, formats[k], options, observer);
    files.push({ path, bytes });
    written.push({ path, format: formats[k], bytes: bytes.length });
  }

  const { report } = model;
  const outputUnit = options.outputUnit ?? report.unit;
  return { files, report: { ...report, outputs: written, outputUnit, warnings: [...report.warnings, ...notices] } };
}
