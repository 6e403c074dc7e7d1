// Picks the route from an input to a model. Each kind of input has one; a route that refuses may hand over to another.
import { GeometryError, PnsurfError } from '../../base/errors.js';
import { isMeshFile } from '../../io/meshes/read-mesh.js';
import { readPoints } from '../../io/points/read-points.js';
import { inputKindOf, type InputFile } from '../formats.js';
import { checkOptions, refuseOptions, type BuildOptions } from '../options.js';
import { reword } from '../report/failure.js';
import { plannedBodies } from './bodies.js';
import { keepsDegree, withinDegree } from './build-compact.js';
import { buildGrid } from './build-grid.js';
import { buildScan } from './build-scan.js';
import type { BuildContext, Model } from './model.js';
import { isNoGrid } from './read-whole.js';

export type { Model } from './model.js';

type Route = (input: InputFile, options: BuildOptions, context: BuildContext) => Promise<Model>;

const asksForWhole = ({ whole, open, join }: BuildOptions): boolean =>
  whole ?? (open !== undefined || join !== undefined);

const refuseWholeOptions = (options: BuildOptions): void =>
  refuseOptions(options, ['open', 'join', 'up'], 'only a mesh or a whole CAD part has that');

/** Face by face, unless the part is asked for whole or can be had only so. */
const fromCad =
  (format: 'step' | 'iges'): Route =>
  async (input, options, context) => {
    const whole = async (): Promise<Model> =>
      (await import('./build-part.js')).buildPart(input, format, options, context);
    if (asksForWhole(options)) return whole();
    refuseWholeOptions(options);
    try {
      const { buildCad } = await import('./build-cad.js');
      const byFace = (own: BuildOptions): Promise<Model> => buildCad(input, format, own, context);
      // A face that needs several forms is cut best together with its neighbours, if those are wanted too.
      if (options.faces || options.whole === false) return await withinDegree(byFace, options, context);
      const model = await byFace(options);
      if (keepsDegree(model, options.maxDegree)) return model;
      throw new GeometryError('degree-too-high', `a face has no one form of degree ${options.maxDegree} or less.`);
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

/** A smooth grid if the points form one, and otherwise a mesh as one body, or a scan. */
const fromPoints: Route = async (input, options, context) => {
  if (options.scan) {
    const file = await readPoints(input.bytes, { name: input.name, spacing: options.spacing });
    return withinDegree((own) => buildScan(input.name, file, own, context), options, context);
  }
  const mayBeMesh = options.whole !== false && isMeshFile(input.name, input.bytes);
  const asMesh = async (refusal?: Error): Promise<Model> =>
    (await import('./build-mesh.js')).buildMesh(input, options, context, refusal);
  if (mayBeMesh && (asksForWhole(options) || options.up || /\.(stl|glb|gltf)$/i.test(input.name))) return asMesh();
  refuseWholeOptions(options);
  try {
    return await withinDegree((own) => buildGrid(input, own, context), options, context);
  } catch (error) {
    if (!mayBeMesh || options.grid || !isNoGrid(error)) throw error;
    return asMesh(error);
  }
};

const fromPatches: Route = async (input, options, context) => {
  refuseOptions(options, ['compact'], 'a patch file holds finished surfaces');
  const { buildFromPatches } = await import('./build-patches.js');
  return withinDegree((own) => buildFromPatches(input, own, context), options, context);
};

const ROUTES: Record<ReturnType<typeof inputKindOf>, Route> = {
  step: fromCad('step'),
  iges: fromCad('iges'),
  ifc: async (...given) => (await import('./build-ifc.js')).buildIfc(...given),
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
  if (kind !== 'grid') refuseOptions(options, ['scan'], 'the file holds surfaces, not points');
  if (kind !== 'ifc') refuseOptions(options, ['elements'], 'only an IFC file has elements');
  context.onProgress?.({ stage: `Reading ${input.name}` });
  return ROUTES[kind](input, options, context);
}
