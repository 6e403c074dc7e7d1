// The writing half of a conversion: what can be done before the model is built, and its files and report after.
import { requireFaceCounts } from '../../io/occt/write/limits.js';
import type { BuildContext, Model } from '../build/model.js';
import { outputFormatOf, type Format } from '../formats.js';
import type { JobOptions } from '../options.js';
import type { Observer } from '../progress.js';
import type { Report } from '../report/report.js';
import { encodeInChunks, stepWriterOf } from './encode.js';
import { checkOutputSize, holdsPatches } from './output-size.js';

/** A file whose bytes may be made only as they are read, which can be done once. */
export interface ChunkedFile {
  readonly path: string;
  readonly chunks: Iterable<Uint8Array>;
}

const DIRECT_NOTE = 'STEP is written without OpenCascade, because of the many faces. --writer occt insists on it.';

/** Starts the kernel beside the build if an output needs it, and gives the check that refuses a grid early. */
export async function prepareOutputs(
  outputs: readonly string[],
  options: JobOptions,
): Promise<Pick<BuildContext, 'checkFaceCounts'>> {
  const isDirect = (format: Format): boolean => format === 'step' && options.writer === 'direct';
  const formats = outputs.map(outputFormatOf).filter((format) => holdsPatches(format, options));
  if (formats.some((format) => format === 'iges' || (format === 'step' && !isDirect(format)))) {
    (await import('../../io/occt/kernel/perform.js')).startKernelAhead();
  }
  if (formats.length === 0) return {};
  return { checkFaceCounts: (counts) => requireFaceCounts(counts, formats.every(isDirect) ? 'direct' : 'occt') };
}

/**
 * Hands the model's files to `save` once every one is known to be sound, and returns the report with them.
 * `save` has read all of each when it returns.
 */
export async function writeOutputs(
  model: Model,
  outputs: readonly string[],
  options: JobOptions,
  observer: Observer,
  save: (files: ChunkedFile[]) => void,
): Promise<Report> {
  const written = outputs.map((path) => ({ path, format: outputFormatOf(path), bytes: 0 }));
  const notices = written.flatMap(({ path, format }) => checkOutputSize(model, path, format, options) ?? []);
  for (const notice of notices) observer.onNotice?.(notice);

  function* counted(chunks: Iterable<Uint8Array>, output: { bytes: number }): Generator<Uint8Array> {
    for (const chunk of chunks) {
      output.bytes += chunk.length;
      yield chunk;
    }
  }
  const files: ChunkedFile[] = [];
  for (const output of written) {
    const chunks = await encodeInChunks(model, output.format, options, observer);
    files.push({ path: output.path, chunks: counted(chunks, output) });
  }
  save(files);

  const { report } = model;
  const switched = !options.writer && stepWriterOf(model, options) === 'direct';
  return {
    ...report,
    outputs: written,
    outputUnit: options.outputUnit ?? report.unit,
    notes: [...report.notes, ...(switched && written.some(({ format }) => format === 'step') ? [DIRECT_NOTE] : [])],
    warnings: [...report.warnings, ...notices],
  };
}
