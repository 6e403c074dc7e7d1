import type { Format } from '../formats.js';
import type { Model } from '../build/model.js';
import type { JobOptions } from '../options.js';
import type { Observer } from '../progress.js';

/** The bytes of one output. Each writer is loaded only when it is asked for. */
export async function encode(
  { bodies, unit }: Pick<Model, 'bodies' | 'unit'>,
  format: Format,
  options: JobOptions = {},
  observer: Observer = {},
): Promise<Uint8Array> {
  const stage = `Writing ${format.toUpperCase()}`;
  observer.onProgress?.({ stage });
  const units = { unit, outputUnit: options.outputUnit };
  const timestamp = options.timestamp === undefined ? undefined : new Date(options.timestamp);

  if (format === 'json') {
    const { writePatches } = await import('../../io/patch-json/write-patches.js');
    return new TextEncoder().encode(writePatches(bodies, units));
  }
  if (format === 'ifc') {
    const { writeIfc } = await import('../../io/ifc/write-ifc.js');
    const { ifcElement: element, ifcBody: body, ifcTolerance: tolerance, ifcId: id } = options;
    return writeIfc(bodies, { ...units, timestamp, element, body, tolerance, id, project: options.name });
  }
  const { writeIges, writeStep } = await import('../../io/occt/write/write.js');
  const onProgress = (done: number, total: number): void => observer.onProgress?.({ stage, done, total });
  return format === 'step'
    ? writeStep(bodies, { ...units, timestamp, onProgress, schema: options.schema })
    : writeIges(bodies, { ...units, timestamp, onProgress });
}
