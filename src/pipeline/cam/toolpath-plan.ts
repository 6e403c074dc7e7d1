// Paths on the separate sheets of a model, with the faces that were not chosen as obstacles.
import { GeometryError } from '../../base/errors.js';
import { unitFactor } from '../../base/units.js';
import type { Vec3 } from '../../math/vec3.js';
import { toolpath } from '../../cam/sheet/toolpath.js';
import type { ToolpathOptions } from '../../cam/settings.js';
import { pointToLocal } from '../../geometry/placement.js';
import type { Motion, Toolpath } from '../../cam/path.js';
import { centreOffset, resolveSettings, type Settings } from '../../cam/settings.js';
import type { Sheet } from '../../pn/sheet.js';
import { buildModel, type Model } from '../build/build.js';
import type { InputFile } from '../formats.js';
import type { JobOptions } from '../options.js';
import type { Observer } from '../progress.js';

export interface PathRequest {
  /** How the surface is read and built. */
  readonly options?: JobOptions;
  readonly cutting: Omit<ToolpathOptions, 'unit' | 'obstacles'>;
  /** The input's point that is the work zero. */
  readonly origin?: Vec3;
  /** Lets LinuxCNC round corners by this much. */
  readonly blend?: number;
  /** Leaves the faces of a CAD file that are not cut out of the collision check. */
  readonly ignoreOtherFaces?: boolean;
  /** For a whole part: the diameter of the ball that has already run, and the lowest z of the tip. */
  readonly after?: number;
  readonly floor?: number;
}

export interface SheetPlan {
  readonly model: Model;
  readonly paths: Toolpath[];
  readonly warnings: string[];
}

const sheetsOf = ({ sheets }: Model): Record<string, Sheet> =>
  Object.fromEntries(sheets.map(({ name, sheet }) => [name, sheet]));

/** The faces of a CAD file that were not chosen are still there for the tool to hit. */
async function otherFaces(
  file: InputFile,
  chosen: Model,
  { options = {}, ignoreOtherFaces }: PathRequest,
  observer: Observer,
): Promise<{ obstacles?: Record<string, Sheet>; warnings: string[] }> {
  if (!options.faces) return { warnings: [] };
  if (ignoreOtherFaces) return { warnings: ['The tool is not checked against the faces that were not chosen.'] };
  const whole = await buildModel(file, { ...options, faces: undefined, skipFailedFaces: true }, observer);
  const cut = sheetsOf(chosen);
  const failed = whole.report.faces?.filter(({ error }) => error).map(({ number }) => number) ?? [];
  if (failed.length > 0) {
    throw new GeometryError(
      'face-failed',
      `The tool cannot be checked against these faces, which could not be fitted: ${failed.join(', ')}. ` +
        `"pnsurf inspect" says why. To cut without a check against the faces not chosen, add --ignore-other-faces.`,
      failed.map((face) => ({ face })),
    );
  }
  const others = Object.entries(sheetsOf(whole)).filter(([name]) => !Object.hasOwn(cut, name));
  return { obstacles: Object.fromEntries(others), warnings: [] };
}

/** The options that close the seams on the ball's offset, if they gape there. */
function seamOptions({ sheets, report }: Model, settings: Settings, options: JobOptions): JobOptions | undefined {
  const offset = centreOffset(settings);
  const allowed = report.tolerance ?? options.seamTolerance ?? settings.chordTolerance / 2;
  const fits = offset < (report.safeOffset.max ?? Infinity);
  if (report.method === 'read' || !fits || sheets.every(({ sheet }) => sheet.offset(offset).seamGap <= allowed)) return;
  return { ...options, offsets: [offset], ...(report.method === 'interpolate' && { seamTolerance: allowed }) };
}

/** GRBL holds coordinates in single precision, which at this distance has steps of 0.001 mm. */
const FAR_MM = 10_000;

export function farWarnings({ moves, settings, placement }: Motion, zero: Vec3 = [0, 0, 0]): string[] {
  const origin = placement ? pointToLocal(placement, zero) : zero;
  const far = FAR_MM * unitFactor('mm', settings.unit);
  if (!moves.some(({ points }) => points.some((x, k) => Math.abs(x - origin[k % 3]) > far))) return [];
  return ['The path runs more than 10 m from the work zero, where GRBL loses digits. Check the unit, or set --origin.'];
}

function unlessGeometric(error: unknown): undefined {
  if (!(error instanceof GeometryError)) throw error;
}

/** Plans a path on the sheets of a model for each number of `axes`. Where their seams gape, they are built again. */
export async function planToolpaths(
  file: InputFile,
  first: Model,
  request: PathRequest,
  axes: readonly (3 | 5)[],
  observer: Observer,
): Promise<SheetPlan> {
  const { cutting, options = {}, origin } = request;
  const { unit } = first;
  const { obstacles, warnings } = await otherFaces(file, first, request, observer);
  const planOn = (model: Model): { model: Model; paths: Toolpath[] } => {
    observer.onProgress?.({ stage: 'Planning and checking the passes' });
    return { model, paths: axes.map((axes) => toolpath(sheetsOf(model), { ...cutting, axes, unit, obstacles })) };
  };
  const finer = seamOptions(first, resolveSettings({ ...cutting, unit }), options);
  // The first build has the last word, so that a ball which one run names as fitting is accepted by the next.
  const onFiner = finer && (await buildModel(file, finer, observer).then(planOn).catch(unlessGeometric));
  const { model, paths } = onFiner ?? planOn(first);

  const ofPaths = paths.flatMap((path) => [
    ...path.report.warnings,
    ...(path.settings.axes === 3 ? farWarnings(path, origin) : []),
  ]);
  return { model, paths, warnings: [...new Set([...model.report.warnings, ...warnings, ...ofPaths])] };
}
