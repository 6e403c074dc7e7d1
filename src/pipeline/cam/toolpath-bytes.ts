// One tool path from bytes to bytes: read, plan, check, write. The command line adds only the file system.
import { writeGcode } from '../../cam/gcode.js';
import type { Toolpath } from '../../cam/path.js';
import { resolveSettings } from '../../cam/settings.js';
import { writeApt } from '../../cam/write/apt.js';
import type { Curves } from '../../io/exchange/bodies.js';
import type { BuildContext } from '../build/model.js';
import type { InputFile } from '../formats.js';
import { checkOptions, type JobOptions } from '../options.js';
import type { Observer } from '../progress.js';
import { choosePlan } from './choose-plan.js';
import { pathFormatOf, type PathFormat } from './path-formats.js';
import type { PathRequest } from './toolpath-plan.js';
import type { PartJobReport, ToolpathJobReport } from './toolpath-summary.js';

export interface ToolpathFiles {
  /** One for each output, in their order. */
  readonly files: { readonly path: string; readonly bytes: Uint8Array }[];
  readonly report: ToolpathJobReport | PartJobReport;
}

async function encodeCurves(path: Toolpath, format: PathFormat, options: JobOptions): Promise<Uint8Array> {
  const { writeIges, writeStep } = await import('../../io/occt/write/write.js');
  const bodies: Record<string, Curves> = {};
  for (const exact of [true, false]) {
    const curves = path.passes.filter((pass) => pass.exact === exact).flatMap((pass) => pass.curves());
    if (curves.length > 0) bodies[exact ? 'exact passes' : 'approximate rims'] = { kind: 'curves', curves };
  }
  const { outputUnit, timestamp } = options;
  const shared = { unit: path.settings.unit, outputUnit, timestamp: timestamp ? new Date(timestamp) : undefined };
  return format === 'step' ? writeStep(bodies, shared) : writeIges(bodies, shared);
}

/**
 * Does what `pnsurf toolpath` does, in memory. The name of each output says its format; with none it only reports.
 *
 * @example
 * const request = { cutting: { ball: 6, scallop: 0.01 }, options: { whole: true } };
 * const { files, report } = await toolpathBytes({ name: 'part.step', bytes }, ['part.nc'], request);
 */
export async function toolpathBytes(
  input: InputFile,
  outputs: readonly string[],
  request: PathRequest,
  observer: Observer & Pick<BuildContext, 'readBeside'> = {},
): Promise<ToolpathFiles> {
  const { cutting, options = {}, origin, blend } = request;
  checkOptions(options);
  // A bad option is named before any long work.
  resolveSettings(cutting);
  const formats = outputs.map(pathFormatOf);
  const program = { name: input.name.replace(/^.*[/\\]/s, ''), outputUnit: options.outputUnit, origin, blend };
  const encoder = new TextEncoder();
  const listed = (files: ToolpathFiles['files']): ToolpathJobReport['outputs'] =>
    files.map(({ path, bytes }, k) => ({ path, format: formats[k], bytes: bytes.length }));

  const plan = await choosePlan(input, request, formats, observer);
  if ('path' in plan) {
    const { path, warnings } = plan;
    const bytes = encoder.encode(writeGcode(path, program));
    const files = outputs.map((name) => ({ path: name, bytes }));
    const { settings, report: toolpath } = path;
    const head = { input: input.name, unit: settings.unit, whole: true } as const;
    return { files, report: { ...head, settings, toolpath, outputs: listed(files), warnings } };
  }

  const { model, paths, warnings } = plan;
  const files: ToolpathFiles['files'] = [];
  for (const [k, path] of outputs.entries()) {
    observer.onProgress?.({ stage: `Writing ${path}` });
    if (formats[k] === 'gcode') files.push({ path, bytes: encoder.encode(writeGcode(paths[0], program)) });
    else if (formats[k] === 'apt') files.push({ path, bytes: encoder.encode(writeApt(paths.at(-1)!, program)) });
    else files.push({ path, bytes: await encodeCurves(paths[0], formats[k], options) });
  }
  const [{ settings, report: toolpath }, fiveAxisToolpath] = [paths[0], paths[1]?.report];
  return { files, report: { ...model.report, settings, toolpath, fiveAxisToolpath, outputs: listed(files), warnings } };
}
