// Picks between passes on the exact offsets of separate surfaces, and the path of a whole part. Surfaces that can be cut
// one by one are, unless the part is asked for whole.
import { InputError, PnsurfError } from '../../base/errors.js';
import { isSolid } from '../../cam/part/model/part-mesh.js';
import { isMeshFile } from '../../io/meshes/read-mesh.js';
import type { BuildContext } from '../build/model.js';
import { isNoGrid } from '../build/read-whole.js';
import { inputKindOf, type InputFile } from '../formats.js';
import { planPart, readPart, type PartPlan, type ReadPart } from './part-plan.js';
import { axesFor, type PathFormat } from './path-formats.js';
import { planToolpaths, type PathRequest, type SheetPlan } from './toolpath-plan.js';

/** The refusals of a CAD file's separate faces that a whole part does not have. */
const MENDED_WHOLE = ['faces-down', 'gouge', 'ball-too-large', 'undercut', 'face-failed'];

const isCad = (file: InputFile): boolean => ['step', 'iges'].includes(inputKindOf(file));

const asksForWhole = ({ options = {}, after, floor }: PathRequest): boolean =>
  options.whole === true || [options.up, after, floor].some((value) => value !== undefined);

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
  if (asksForWhole(request)) {
    if (isGcode) return asWhole();
    throw new InputError('bad-option', 'The path of a whole part is written as three-axis G-code (.nc, .gcode, .ngc).');
  }
  const mayBeWhole = isGcode && request.options?.whole !== false && !request.options?.flip;
  const solid = mayBeWhole && (await solidIn(file, request, context));
  if (solid) return asWhole(solid);
  try {
    return await planToolpaths(file, request, axes, context);
  } catch (error) {
    const mayHelp = isCad(file)
      ? MENDED_WHOLE.includes((error as PnsurfError).code)
      : isMeshFile(file.name, file.bytes) && isNoGrid(error);
    if (!(mayBeWhole && mayHelp)) throw error;
  }
  return asWhole();
}
