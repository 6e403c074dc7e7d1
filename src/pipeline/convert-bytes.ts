// One conversion from bytes to bytes: read, build, check, write. The command line adds only the file system.
import { GeometryError } from '../base/errors.js';
import { joinBytes } from '../io/exchange/exchange-text.js';
import { buildModel } from './build/build.js';
import type { BuildContext } from './build/model.js';
import { outputFormatOf, type InputFile } from './formats.js';
import type { JobOptions } from './options.js';
import type { Observer } from './progress.js';
import { failureIn, type Report } from './report/report.js';
import { prepareOutputs, writeOutputs, type ChunkedFile } from './write/outputs.js';

export interface Conversion {
  /** One for each output, in their order. */
  readonly files: { readonly path: string; readonly bytes: Uint8Array }[];
  readonly report: Report;
}

/** A conversion whose files go to `save`, so that they need not be in memory. It is not called without outputs. */
export async function convertInto(
  input: InputFile,
  outputs: readonly string[],
  options: JobOptions,
  observer: Observer & Pick<BuildContext, 'readBeside'>,
  save: (files: ChunkedFile[]) => void,
): Promise<Report> {
  // A patch file holds a grid's parameters, and IFC's GlobalIds are made from them.
  const shapeOnly =
    outputs.length > 0 && outputs.map(outputFormatOf).every((format) => format === 'step' || format === 'iges');
  const model = await buildModel(input, options, {
    ...observer,
    shapeOnly,
    ...(await prepareOutputs(outputs, options)),
  });
  if (outputs.length === 0) return model.report;
  const failure = failureIn(model.report);
  if (failure && model.sheets.length === 0) throw new GeometryError('face-failed', failure.message, failure.places);
  return writeOutputs(model, outputs, options, observer, save);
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
  const files: Conversion['files'] = [];
  const report = await convertInto(input, outputs, options, observer, (made) => {
    for (const { path, chunks } of made) files.push({ path, bytes: joinBytes(chunks) });
  });
  return { files, report };
}
