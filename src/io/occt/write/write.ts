import type { CadBodies } from '../../exchange/bodies.js';
import { toTask, type WriteOptions } from '../../exchange/write-options.js';
import { perform } from '../kernel/perform.js';
import { requireWithinLimits } from './limits.js';

export type { WriteOptions };

/**
 * Writes bodies as a STEP file, each as a named and coloured product. Every number reads back exactly.
 *
 * @example
 * const bytes = await writeStep({ surface, tool: surface.offset(3), wall: thicken(surface, 2) });
 */
export async function writeStep(bodies: CadBodies, options: WriteOptions = {}): Promise<Uint8Array> {
  return perform('step', toTask(bodies, options, requireWithinLimits), options.onProgress);
}

/**
 * Writes bodies as an IGES 5.3 file: sheets as groups of trimmed surfaces, and solids as B-rep solids.
 *
 * @example
 * const bytes = await writeIges(surface.offset(0.1), { unit: 'in' });
 */
export async function writeIges(bodies: CadBodies, options: WriteOptions = {}): Promise<Uint8Array> {
  return perform('iges', toTask(bodies, options, requireWithinLimits), options.onProgress);
}
