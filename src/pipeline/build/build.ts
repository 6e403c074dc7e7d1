import { GeometryError } from '../../base/errors.js';
import { isMeshFile } from '../../io/meshes/read-mesh.js';
import { inputKindOf, type InputFile } from '../formats.js';
import { checkOptions, refuseOptions, type BuildOptions } from '../options.js';
import { plannedBodies } from './bodies.js';
import { buildGrid } from './build-grid.js';
import type { BuildContext, Model } from './model.js';
import { isNoGrid } from './read-whole.js';

export type { Model } from './model.js';

async function buildSheets(input: InputFile, options: BuildOptions, context: BuildContext): Promise<Model> {
  const kind = inputKindOf(input);
  if (kind === 'grid') return buildGrid(input, options, context);
  if (kind === 'patches') return (await import('./build-patches.js')).buildFromPatches(input, options);
  return (await import('./build-cad.js')).buildCad(input, kind, options, context);
}

function requireDegree({ sheets }: Model, maxDegree: number): void {
  for (const { name, sheet } of sheets) {
    const degree = sheet.faces().reduce((most, face) => Math.max(most, face.degreeU, face.degreeV), 0);
    if (degree <= maxDegree) continue;
    throw new GeometryError(
      'degree-too-high',
      `"${name}" has degree ${degree}, and --max-degree is ${maxDegree}. Only whole parts take forms of a lower degree.`,
    );
  }
}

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
  const isMesh = kind === 'grid' && isMeshFile(input.name, input.bytes);
  const asMesh = async (refusal?: Error): Promise<Model> =>
    (await import('./build-mesh.js')).buildMesh(input, options, context, refusal);
  const { whole = options.open !== undefined || options.join !== undefined } = options;
  if (isMesh && options.whole !== false && (whole || options.up || /\.(stl|glb|gltf)$/i.test(input.name)))
    return asMesh();
  if (whole && (kind === 'step' || kind === 'iges')) {
    return (await import('./build-part.js')).buildPart(input, kind, options, context);
  }
  refuseOptions(options, ['open', 'join', 'up'], 'only a mesh or a whole CAD part has that');
  try {
    const model = await buildSheets(input, options, context);
    if (options.maxDegree) requireDegree(model, options.maxDegree);
    return model;
  } catch (error) {
    if (!isMesh || options.whole === false || options.grid || !isNoGrid(error)) throw error;
    return asMesh(error);
  }
}
