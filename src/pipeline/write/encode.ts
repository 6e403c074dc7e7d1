import { InputError } from '../../base/errors.js';
import type { Format } from '../formats.js';
import type { Model } from '../build/model.js';
import type { JobOptions } from '../options.js';
import type { Observer } from '../progress.js';

/** The bytes of one output. Each writer is loaded only when it is asked for. */
export async function encode(
  { bodies, parts, unit }: Pick<Model, 'bodies' | 'parts' | 'unit'>,
  format: Format,
  options: JobOptions = {},
  observer: Observer = {},
): Promise<Uint8Array> {
  const stage = `Writing ${format.toUpperCase()}`;
  observer.onProgress?.({ stage });
  const units = { unit, outputUnit: options.outputUnit };
  const timestamp = options.timestamp === undefined ? undefined : new Date(options.timestamp);

  if (parts && (format === 'json' || format === 'ifc')) {
    throw new InputError(
      'bad-option',
      `A whole part cannot be written as ${format.toUpperCase()} yet. Write STEP or IGES.`,
    );
  }
  if (format === 'json') {
    const { writePatches } = await import('../../io/patch-json/write-patches.js');
    return new TextEncoder().encode(writePatches(bodies, units));
  }
  if (format === 'ifc') {
    const { writeIfc } = await import('../../io/ifc/write-ifc.js');
    const { ifcElement: element, ifcBody: body, ifcTolerance: tolerance, ifcId: id } = options;
    return writeIfc(bodies, { ...units, timestamp, element, body, tolerance, id, project: options.name });
  }
  const onProgress = (done: number, total: number): void => observer.onProgress?.({ stage, done, total });
  const [all, settings] = [parts ?? bodies, { ...units, timestamp, onProgress }];
  if (format === 'iges') return (await import('../../io/occt/write/write.js')).writeIges(all, settings);
  const { writeStep } = await (options.writer === 'direct'
    ? import('../../io/step/write-step.js')
    : import('../../io/occt/write/write.js'));
  return writeStep(all, { ...settings, schema: options.schema });
}
