// STEP written directly from a Brep, with no kernel.
import type { CadBodies } from '../exchange/bodies.js';
import { joinBytes } from '../exchange/exchange-text.js';
import type { ExportTask } from '../exchange/export-task.js';
import { STEP_END, stepHeader } from '../exchange/part21.js';
import { toTask, type WriteOptions } from '../exchange/write-options.js';
import { GeometryEntities } from './geometry.js';
import { Products } from './products.js';

export interface StepOptions extends WriteOptions {
  /** States each part's area, volume and centroid, by which a receiver can check its import. By default only a `Brep` does. */
  readonly validationProperties?: boolean;
}

/** Bytes that gather before they are given out. Fewer make more calls, and more hold memory for longer. */
const CHUNK_BYTES = 1 << 17;

function* chunksOf(task: ExportTask, { validationProperties, onProgress }: StepOptions): Generator<Uint8Array> {
  const file = new GeometryEntities().write(stepHeader(task.schema, task.timestamp, 'pnsurf'));
  const products = new Products(file, task);
  for (const [index, { brep, name, color, isPart }] of task.bodies.entries()) {
    onProgress?.(index, task.bodies.length);
    const steps = products.add(brep, name, color, { isPart, measured: validationProperties ?? isPart });
    while (!steps.next().done) if (file.length >= CHUNK_BYTES) yield* file.takeBlocks();
  }
  yield* file.write(STEP_END).takeBlocks();
  onProgress?.(task.bodies.length, task.bodies.length);
}

/**
 * A STEP file in pieces, each made when it is asked for. Bad input is refused before the first.
 *
 * @example
 * await writeFile('wall.step', streamStep(thicken(surface, 2)));
 */
export const streamStep = (bodies: CadBodies, options: StepOptions = {}): Iterable<Uint8Array> =>
  chunksOf(toTask(bodies, options), options);

/**
 * Writes bodies as a STEP file without OpenCascade. It takes what `writeStep` of `pnsurf/occt` takes.
 *
 * @example
 * const bytes = await writeStep({ face: surface, tool: surface.offset(3) });
 */
export async function writeStep(bodies: CadBodies, options: StepOptions = {}): Promise<Uint8Array> {
  return joinBytes(streamStep(bodies, options));
}
