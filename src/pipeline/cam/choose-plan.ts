// Picks between passes on the exact offsets of separate surfaces, and the path of a whole part. Surfaces that can be cut
// one by one are, unless the part is asked for whole.
import { InputError, PnsurfError } from '../../base/errors.js';
import { isSolid } from '../../cam/part/model/part-mesh.js';
import { isMeshFile } from '../../io/meshes/read-mesh.js';
import { buildModel } from '../build/build.js';
import type { BuildContext, Model } from '../build/model.js';
import { isNoGrid } from '../build/read-whole.js';
import { inputKindOf, type InputFile } from '../formats.js';
import { reword } from '../report/failure.js';
import { partOf, planPart, readPart, type PartPlan, type ReadPart } from './part-plan.js';
import { axesFor, type PathFormat } from './path-formats.js';
import { planToolpaths, type PathRequest, type SheetPlan } from './toolpath-plan.js';

/** The refusals of separate surfaces that a whole part does not have. */
const MENDED_WHOLE = ['faces-down', 'gouge', 'ball-too-large', 'undercut', 'face-failed'];

const isCad = (file: InputFile): boolean => ['step', 'iges'].includes(inputKindOf(file));

const asksForWhole = ({ options = {}, after, floor }: PathRequest): boolean =>
  options.whole === true || [options.up, after, floor].some((value) => value !== undefined);

const onlyGcode = (): InputError =>
  new InputError('bad-option', 'The path of a whole part is written as three-axis G-code (.nc, .gcode, .ngc).');

const withAdvice = (error: PnsurfError): Error =>
  error.code === 'faces-down'
    ? error
    : reword(error, `${error.message} With --whole, the ball cuts what it can reach and the rest is reported.`);

/** A solid has faces that look down, so it would be refused as separate surfaces, and only after they were all fitted. */
async function solidIn(file: InputFile, request: PathRequest, context: BuildContext): Promise<ReadPart | undefined> {
  if (request.options?.faces || request.options?.skipFailedFaces || !isCad(file)) return undefined;
  try {
    const read = await readPart(file, request, context);
    return isSolid(read.part) ? read : undefined;
  } catch (error) {
    if (!(error instanceof PnsurfError)) throw error;
  }
}

/**
 * A fit that stays close to a fillet can still bend more tightly than it, and so refuse a ball that fits. The compact
 * forms have the file's own radii, though other passes. So they are tried only after such a `refusal`.
 */
async function onTrueRadii(
  file: InputFile,
  { options, ...rest }: PathRequest,
  axes: readonly (3 | 5)[],
  context: BuildContext,
  refusal: PnsurfError,
): Promise<SheetPlan> {
  if (refusal.code !== 'ball-too-large' || !isCad(file) || options?.compact !== undefined) throw refusal;
  const compact = { ...options, compact: true, whole: false };
  try {
    const model = await buildModel(file, compact, context);
    return await planToolpaths(file, model, { ...rest, options: compact }, axes, context);
  } catch (error) {
    throw error instanceof PnsurfError && error.code !== refusal.code ? refusal : error;
  }
}

/** Plans the path that is to be written in `formats`. It touches no file system, so a browser can run it. */
export async function choosePlan(
  file: InputFile,
  request: PathRequest,
  formats: readonly PathFormat[],
  context: BuildContext = {},
): Promise<PartPlan | SheetPlan> {
  const axes = axesFor(formats, request.cutting.axes);
  const isGcode = axes[0] === 3 && formats.every((format) => format === 'gcode');
  const asWhole = async (read?: ReadPart): Promise<PartPlan> =>
    planPart(read ?? (await readPart(file, request, context)), request, context);
  if (asksForWhole(request) || /\.(stl|glb|gltf)$/i.test(file.name)) {
    if (isGcode) return asWhole();
    throw onlyGcode();
  }
  const mayBeWhole = isGcode && request.options?.whole !== false && !request.options?.flip;
  const solid = mayBeWhole && (await solidIn(file, request, context));
  if (solid) return asWhole(solid);
  let model: Model | undefined;
  try {
    // A mesh that is no sheet is refused here, and then cut as it is drawn.
    model = await buildModel(file, { ...request.options, whole: false }, context);
    if (!model.part) return await planToolpaths(file, model, request, axes, context);
    if (!isGcode) throw onlyGcode();
  } catch (error) {
    if (!(error instanceof PnsurfError)) throw error;
    if (!mayBeWhole) return onTrueRadii(file, request, axes, context, error);
    const mayHelp = MENDED_WHOLE.includes(error.code);
    // A grid is one surface that was drawn to be cut all over, so a ball that does not fit it is likely a mistake.
    if (mayHelp && (model?.grid || model?.report.method === 'read')) throw withAdvice(error);
    if (!mayHelp && !(isMeshFile(file.name, file.bytes) && isNoGrid(error))) throw error;
  }
  return asWhole(model && !isCad(file) ? partOf(model) : undefined);
}
