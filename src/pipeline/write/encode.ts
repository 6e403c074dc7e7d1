// One output of a model. Each writer is loaded only when it is asked for.
import { partsOf } from '../../topology/assembly.js';
import type { Format } from '../formats.js';
import type { Model } from '../build/model.js';
import type { JobOptions } from '../options.js';
import type { Observer } from '../progress.js';

/** Parts with more faces, as a freeform mesh has, take the kernel minutes and gigabytes. */
const MANY_FACES = 5000;

/** What writes STEP: the kernel, unless the options say otherwise or the parts have very many faces. */
export function stepWriterOf({ parts = {} }: Pick<Model, 'parts'>, { writer }: JobOptions): 'occt' | 'direct' {
  const faces = Object.values(parts)
    .flatMap(partsOf)
    .reduce((sum, part) => sum + part.faces.length, 0);
  return writer ?? (faces > MANY_FACES ? 'direct' : 'occt');
}

/** The bytes in pieces, to be read once. The direct writer makes each when it is asked for, having checked all before. */
export async function encodeInChunks(
  model: Model,
  format: Format,
  options: JobOptions = {},
  observer: Observer = {},
): Promise<Iterable<Uint8Array>> {
  const stage = `Writing ${format.toUpperCase()}`;
  observer.onProgress?.({ stage });
  const bodies = { ...model.bodies, ...model.parts };
  const units = { unit: model.unit, outputUnit: options.outputUnit };
  if (format === 'ifc') return [(await import('./encode-ifc.js')).encodeIfc(model, options)];
  if (format === 'json') {
    const { writePatches } = await import('../../io/patch-json/write-patches.js');
    return [new TextEncoder().encode(writePatches(bodies, units))];
  }
  const settings = {
    ...units,
    timestamp: options.timestamp === undefined ? undefined : new Date(options.timestamp),
    onProgress: (done: number, total: number): void => observer.onProgress?.({ stage, done, total }),
    schema: format === 'step' ? options.schema : undefined,
  };
  if (format === 'step' && stepWriterOf(model, options) === 'direct') {
    return (await import('../../io/step/write-step.js')).streamStep(bodies, settings);
  }
  const { writeIges, writeStep } = await import('../../io/occt/write/write.js');
  return [await (format === 'iges' ? writeIges : writeStep)(bodies, settings)];
}
