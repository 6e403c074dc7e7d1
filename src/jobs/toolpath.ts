import { InputError } from '../base/errors.js';
import type { Toolpath } from '../cam/path.js';
import { writeGcode } from '../cam/gcode.js';
import { writeApt } from '../cam/write/apt.js';
import type { PartJobReport, PathFormat, ToolpathJobReport } from '../pipeline/cam/toolpath-summary.js';
import { resolveSettings } from '../cam/settings.js';
import type { Curves } from '../io/exchange/bodies.js';
import { checkOutputs, readInput, writeFiles, type OutputFile } from './files.js';
import { asksForWhole, isWholeInstead, planPart } from '../pipeline/cam/part-plan.js';
import { extensionOf, type InputFile } from '../pipeline/formats.js';
import type { Job } from './job.js';
import { checkOptions, type JobOptions } from '../pipeline/options.js';
import { SAVING, type Observer } from '../pipeline/progress.js';
import { planToolpaths, type PathRequest } from '../pipeline/cam/toolpath-plan.js';

/** One run of the `toolpath` command, as plain data. */
export interface ToolpathJob extends Job, PathRequest {
  readonly blend?: number;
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

async function encodeCurves(path: Toolpath, format: PathFormat, options: JobOptions): Promise<Uint8Array> {
  const { writeIges, writeStep } = await import('../io/occt/write/write.js');
  const bodies: Record<string, Curves> = {};
  for (const exact of [true, false]) {
    const curves = path.passes.filter((pass) => pass.exact === exact).flatMap((pass) => pass.curves());
    if (curves.length > 0) bodies[exact ? 'exact passes' : 'approximate rims'] = { kind: 'curves', curves };
  }
  const { outputUnit, timestamp } = options;
  const shared = { unit: path.settings.unit, outputUnit, timestamp: timestamp ? new Date(timestamp) : undefined };
  return format === 'step' ? writeStep(bodies, shared) : writeIges(bodies, shared);
}

const nameOf = (input: string): string => input.replace(/^.*[/\\]/s, '');

async function runWhole(file: InputFile, job: ToolpathJob, observer: Observer): Promise<PartJobReport> {
  const { input, outputs, options = {}, origin, blend } = job;
  const { path, warnings } = await planPart(file, job, observer);
  const bytes = writeGcode(path, { name: nameOf(input), outputUnit: options.outputUnit, origin, blend });
  observer.onProgress?.({ stage: SAVING });
  writeFiles(outputs.map((path) => ({ path, bytes })));
  const { settings, report } = path;
  const written = outputs.map((path) => ({ path, format: 'gcode' as const, bytes: bytes.length }));
  return { input, unit: settings.unit, whole: true, settings, toolpath: report, outputs: written, warnings };
}

/** Reads the input, plans its finishing path, and writes every output or none. */
export async function runToolpath(
  job: ToolpathJob,
  observer: Observer = {},
): Promise<ToolpathJobReport | PartJobReport> {
  const { input, outputs, cutting, options = {}, origin, blend } = job;
  checkOptions(options);
  // A bad option is named before any long work.
  resolveSettings(cutting);
  const formats = outputs.map(formatOf);
  const axes = axesFor(formats, cutting.axes);
  const file = readInput(input);
  checkOutputs(input, outputs);

  const mayBeWhole = axes[0] === 3 && formats.every((format) => format === 'gcode');
  if (asksForWhole(job) && !mayBeWhole) {
    throw new InputError('bad-option', 'The path of a whole part is written as three-axis G-code (.nc, .gcode, .ngc).');
  }
  const planned = asksForWhole(job)
    ? undefined
    : await planToolpaths(file, job, axes, observer).catch((error: unknown) => {
        if (!(mayBeWhole && isWholeInstead(file, job, error))) throw error;
      });
  if (!planned) return runWhole(file, job, observer);
  const { model, paths, warnings } = planned;

  const program = { name: nameOf(input), outputUnit: options.outputUnit, origin };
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
    settings: paths[0].settings,
    toolpath: paths[0].report,
    fiveAxisToolpath: paths[1]?.report,
    outputs: files.map(({ path, bytes }, k) => ({ path, format: formats[k], bytes: bytes.length })),
    warnings,
  };
}
