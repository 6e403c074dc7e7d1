import { GeometryError, InputError } from '../base/errors.js';
import { unitFactor } from '../base/units.js';
import type { Vec3 } from '../base/vec3.js';
import { toolpath, writeApt, writeGcode, type Toolpath, type ToolpathOptions } from '../cam/index.js';
import type { ToolpathReport } from '../cam/path.js';
import { centreOffset, resolveSettings, type Settings } from '../cam/settings.js';
import type { Curves } from '../occt/index.js';
import type { Sheet } from '../surface/sheet.js';
import { buildModel, type Model } from './build.js';
import { checkOutputs, readInput, writeFiles, type OutputFile } from './files.js';
import { extensionOf, type InputFile } from './formats.js';
import type { Job } from './job.js';
import { checkOptions, type JobOptions } from './options.js';
import { SAVING, type Observer } from './progress.js';
import type { Report } from './report.js';

export type PathFormat = 'gcode' | 'apt' | 'step' | 'iges';

/** One tool path, as plain data. `options` say how the surface is read and built. */
export interface ToolpathJob extends Job {
  readonly cutting: Omit<ToolpathOptions, 'unit' | 'obstacles'>;
  readonly origin?: Vec3;
  readonly blend?: number;
  /** Leaves the faces of a CAD file that are not cut out of the collision check. */
  readonly ignoreOtherFaces?: boolean;
}

export interface ToolpathJobReport extends Omit<Report, 'outputs'> {
  readonly settings: Settings;
  readonly toolpath: ToolpathReport;
  /** The path of the APT data, where G-code is written too. */
  readonly fiveAxisToolpath?: ToolpathReport;
  readonly outputs: readonly { readonly path: string; readonly format: PathFormat; readonly bytes: number }[];
}

const EXTENSIONS: Readonly<Record<PathFormat, readonly string[]>> = {
  gcode: ['nc', 'gcode', 'ngc'],
  apt: ['apt', 'cl'],
  step: ['step', 'stp'],
  iges: ['igs', 'iges'],
};

function formatOf(path: string): PathFormat {
  const entry = Object.entries(EXTENSIONS).find(([, extensions]) => extensions.includes(extensionOf(path)));
  if (entry) return entry[0] as PathFormat;
  const endings = Object.values(EXTENSIONS).flat().join(', .');
  throw new InputError('unknown-format', `The name ${path} says no format of a tool path. End it in .${endings}.`, [
    { file: path },
  ]);
}

/** G-code needs a path for three axes, and APT data one for five. The first also gives the curves. */
function axesFor(formats: readonly PathFormat[], asked?: 3 | 5): (3 | 5)[] {
  const needed = ([3, 5] as const).filter((axes) => formats.includes(axes === 3 ? 'gcode' : 'apt'));
  if (asked && needed.some((axes) => axes !== asked)) {
    throw new InputError('bad-option', 'G-code is for three axes and APT data for five. Leave out --axes.');
  }
  return needed.length > 0 ? needed : [asked ?? 3];
}

const sheetsOf = ({ sheets }: Model): Record<string, Sheet> =>
  Object.fromEntries(sheets.map(({ name, sheet }) => [name, sheet]));

/** The faces of a CAD file that were not chosen are still there for the tool to hit. */
async function otherFaces(
  file: InputFile,
  chosen: Model,
  { options = {}, ignoreOtherFaces }: ToolpathJob,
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

function farWarnings({ moves, settings }: Toolpath, origin: Vec3 = [0, 0, 0]): string[] {
  const far = FAR_MM * unitFactor('mm', settings.unit);
  if (!moves.some(({ points }) => points.some((x, k) => Math.abs(x - origin[k % 3]) > far))) return [];
  return ['The path runs more than 10 m from the work zero, where GRBL loses digits. Check the unit, or set --origin.'];
}

async function encodeCurves(path: Toolpath, format: PathFormat, options: JobOptions): Promise<Uint8Array> {
  const { writeIges, writeStep } = await import('../occt/index.js');
  const bodies: Record<string, Curves> = {};
  for (const exact of [true, false]) {
    const curves = path.passes.filter((pass) => pass.exact === exact).flatMap((pass) => pass.curves());
    if (curves.length > 0) bodies[exact ? 'exact passes' : 'approximate rims'] = { kind: 'curves', curves };
  }
  const { outputUnit, timestamp } = options;
  const shared = { unit: path.settings.unit, outputUnit, timestamp: timestamp ? new Date(timestamp) : undefined };
  return format === 'step' ? writeStep(bodies, shared) : writeIges(bodies, shared);
}

/** Reads the input, plans its finishing path, and writes every output or none. */
export async function runToolpath(job: ToolpathJob, observer: Observer = {}): Promise<ToolpathJobReport> {
  const { input, outputs, cutting, options = {}, origin, blend } = job;
  checkOptions(options);
  // A bad option is named before any long work.
  resolveSettings(cutting);
  const formats = outputs.map(formatOf);
  const axes = axesFor(formats, cutting.axes);
  const file = readInput(input);
  checkOutputs(input, outputs);

  const first = await buildModel(file, options, observer);
  const { unit } = first;
  const { obstacles, warnings } = await otherFaces(file, first, job, observer);
  const planOn = (model: Model): { model: Model; paths: Toolpath[] } => {
    observer.onProgress?.({ stage: 'Planning and checking the passes' });
    return { model, paths: axes.map((axes) => toolpath(sheetsOf(model), { ...cutting, axes, unit, obstacles })) };
  };
  const finer = seamOptions(first, resolveSettings({ ...cutting, unit }), options);
  // The first build has the last word, so that a ball which one run names as fitting is accepted by the next.
  const onFiner = finer && (await buildModel(file, finer, observer).then(planOn).catch(unlessGeometric));
  const { model, paths } = onFiner ?? planOn(first);

  if (formats.includes('gcode')) warnings.push(...farWarnings(paths[0], origin));

  const program = { name: input.replace(/^.*[/\\]/s, ''), outputUnit: options.outputUnit, origin };
  const files: OutputFile[] = [];
  for (const [k, path] of outputs.entries()) {
    observer.onProgress?.({ stage: `Writing ${path}` });
    if (formats[k] === 'gcode') files.push({ path, bytes: writeGcode(paths[0], { ...program, blend }) });
    else if (formats[k] === 'apt') files.push({ path, bytes: writeApt(paths.at(-1)!, program) });
    else files.push({ path, bytes: await encodeCurves(paths[0], formats[k], options) });
  }
  observer.onProgress?.({ stage: SAVING });
  writeFiles(files);

  return {
    ...model.report,
    bodies: first.report.bodies,
    settings: paths[0].settings,
    toolpath: paths[0].report,
    fiveAxisToolpath: paths[1]?.report,
    outputs: files.map(({ path, bytes }, k) => ({ path, format: formats[k], bytes: bytes.length })),
    warnings: [...new Set([...model.report.warnings, ...warnings, ...paths.flatMap(({ report }) => report.warnings)])],
  };
}

function unlessGeometric(error: unknown): undefined {
  if (!(error instanceof GeometryError)) throw error;
}
