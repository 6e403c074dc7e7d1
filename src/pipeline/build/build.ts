import { plannedBodies } from './bodies.js';
import { buildGrid } from './build-grid.js';
import { inputKindOf, type InputFile } from '../formats.js';
import type { BuildContext, Model } from './model.js';
import { checkOptions, type BuildOptions } from '../options.js';

export type { Model } from './model.js';

/**
 * Reads any input and builds its surfaces, offsets and solids. It touches no file system, so a browser can run it,
 * and it loads the kernel only for CAD input.
 */
export async function buildModel(
  input: InputFile,
  options: BuildOptions = {},
  context: BuildContext = {},
): Promise<Model> {
  plannedBodies(checkOptions(options));
  const kind = inputKindOf(input);
  context.onProgress?.({ stage: `Reading ${input.name}` });
  if (kind === 'grid') return buildGrid(input, options, context);
  if (kind === 'patches') return (await import('./build-patches.js')).buildFromPatches(input, options);
  return (await import('./build-cad.js')).buildCad(input, kind, options, context);
}
