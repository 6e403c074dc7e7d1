// Picks the route from an input to a model. Each kind of input has one; a route that refuses may hand over to another.
import { GeometryError, PnsurfError } from '../../base/errors.js';
import { isMeshFile } from '../../io/meshes/read-mesh.js';
import { inputKindOf, type InputFile } from '../formats.js';
import { checkOptions, refuseOptions, type BuildOptions } from '../options.js';
import { reword } from '../report/failure.js';
import { plannedBodies } from './bodies.js';
import { buildGrid } from './build-grid.js';
import type { BuildContext, Model } from './model.js';
import { isNoGrid } from './read-whole.js';

export type { Model } from './model.js';

type Route = (input: InputFile, options: BuildOptions, context: BuildContext) => Promise<Model>;

const asksForWhole = ({ whole, open, join }: BuildOptions): boolean =>
  whole ?? (open !== undefined || join !== undefined);

const refuseWholeOptions = (options: BuildOptions): void =>
  refuseOptions(options, ['open', 'join', 'up'], 'only a mesh or a whole CAD part has that');

function withinDegree(model: Model, { maxDegree = Infinity }: BuildOptions): Model {
  for (const { name, sheet } of maxDegree === Infinity ? [] : model.sheets) {
    const degree = sheet.faces().reduce((most, face) => Math.max(most, face.degreeU, face.degreeV), 0);
    if (degree > maxDegree) {
      throw new GeometryError('degree-too-high', `"${name}" has degree ${degree}, and --max-degree is ${maxDegree}.`);
    }
  }
  return model;
}

/** Face by face, unless the part is asked for whole or can be had only so. */
const fromCad =
  (format: 'step' | 'iges'): Route =>
  async (input, options, context) => {
    const whole = async (): Promise<Model> =>
      (await import('./build-part.js')).buildPart(input, format, options, context);
    if (asksForWhole(options)) return whole();
    refuseWholeOptions(options);
    try {
      return withinDegree(await (await import('./build-cad.js')).buildCad(input, format, options, context), options);
    } catch (refusal) {
      const mayHelp = refusal instanceof GeometryError && ['face-failed', 'degree-too-high'].includes(refusal.code);
      if (!mayHelp || options.whole === false) throw refusal;
      const model = await whole().catch((error: unknown) => {
        if (!(error instanceof PnsurfError)) throw error;
        if (error.code === 'bad-option') throw refusal;
        throw reword(refusal, `${refusal.message}\nAs a whole part it is refused too: ${error.message}`);
      });
      const reason = refusal.message.replace(/\nPass .*$/, '');
      const warnings = [
        `The part is converted whole, as with --whole. Face by face, ${reason}`,
        ...model.report.warnings,
      ];
      return { ...model, report: { ...model.report, warnings } };
    }
  };

/** A smooth grid if the points form one, and otherwise a mesh as one body. */
const fromPoints: Route = async (input, options, context) => {
  const mayBeMesh = options.whole !== false && isMeshFile(input.name, input.bytes);
  const asMesh = async (refusal?: Error): Promise<Model> =>
    (await import('./build-mesh.js')).buildMesh(input, options, context, refusal);
  if (mayBeMesh && (asksForWhole(options) || options.up || /\.(stl|glb|gltf)$/i.test(input.name))) return asMesh();
  refuseWholeOptions(options);
  try {
    return withinDegree(await buildGrid(input, options, context), options);
  } catch (error) {
    if (!mayBeMesh || options.grid || !isNoGrid(error)) throw error;
    return asMesh(error);
  }
};

const fromPatches: Route = async (input, options, context) =>
  withinDegree((await import('./build-patches.js')).buildFromPatches(input, options, context), options);

const ROUTES: Record<ReturnType<typeof inputKindOf>, Route> = {
  step: fromCad('step'),
  iges: fromCad('iges'),
  grid: fromPoints,
  patches: fromPatches,
};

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
  return ROUTES[kind](input, options, context);
}
