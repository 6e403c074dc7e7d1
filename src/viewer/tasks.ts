import { PnsurfError } from '../base/errors.js';
import { vectorAt, type Vec3 } from '../math/vec3.js';
import type { ToolpathOptions } from '../cam/settings.js';
import { writeGcode } from '../cam/gcode.js';
import { readGrid } from '../io/grids/read-grid.js';
import { buildModel, type Model } from '../pipeline/build/build.js';
import { encode } from '../pipeline/write/encode.js';
import { toFailure, type Failure } from '../pipeline/report/failure.js';
import { inputKindOf, type Format, type InputFile } from '../pipeline/formats.js';
import type { BuildOptions, JobOptions } from '../pipeline/options.js';
import type { Observer } from '../pipeline/progress.js';
import type { Report } from '../pipeline/report/report.js';
import { planToolpaths } from '../pipeline/cam/toolpath-plan.js';
import { describePath } from '../pipeline/cam/toolpath-summary.js';
import type { FlatGrid } from '../construct/inputs.js';
import { draw, drawPath } from './drawing/draw.js';
import type { Drawing, PathDrawing, Placement } from './drawing/drawing.js';

/** What there is to see of an input. After a failure that is as much as could be made. */
export interface Preview {
  readonly drawing?: Drawing;
  readonly report?: Report;
  readonly failure?: Failure;
  /** The places that the failure names, and the folds. */
  readonly faults: readonly Vec3[];
}

export interface PlannedPath {
  readonly drawing: PathDrawing;
  readonly summary: readonly string[];
  readonly warnings: readonly string[];
  readonly gcode: Blob;
}

function previewOf({ sheets, grid, unit, report }: Model, failure?: Failure): Preview {
  const drawing = draw(
    sheets.map(({ sheet }) => sheet),
    grid,
    unit,
  );
  return { drawing, report, failure, faults: [...report.folds, ...report.undecided].map(({ position }) => position) };
}

function faultsOn(grid: FlatGrid, { places }: Failure): Vec3[] {
  return places.flatMap(({ position, node }) => {
    const fault = position ?? (node && vectorAt(grid.points, node[0] * grid.columns + node[1]));
    return fault?.every(Number.isFinite) ? [fault] : [];
  });
}

/** What was refused, for the eye: a folded surface, the faces that did work, or else the bare points. */
async function salvage(
  input: InputFile,
  options: BuildOptions,
  failure: Failure,
  observer: Observer,
): Promise<Preview> {
  if (['folded', 'undecided', 'face-failed'].includes(failure.code)) {
    const lenient = { ...options, allowFolds: true, skipFailedFaces: failure.code === 'face-failed' };
    const model = await buildModel(input, lenient, observer);
    if (model.sheets.length > 0) return previewOf(model, failure);
  }
  if (inputKindOf(input) !== 'grid') return { failure, faults: [] };
  const { grid, unit } = readGrid(input.bytes, { name: input.name, grid: options.grid, spacing: options.spacing });
  const drawing = draw([], grid, options.unit ?? unit ?? 'mm');
  return { drawing: Number.isFinite(drawing.size) ? drawing : undefined, failure, faults: faultsOn(grid, failure) };
}

/** The work that a page hands to a worker. Each starts from the input's bytes, as a command does. */
export const TASKS = {
  async preview(input: InputFile, options: BuildOptions, observer: Observer): Promise<Preview> {
    let model: Model;
    try {
      // The page draws sheets only, so a mesh that is no grid is refused here.
      model = await buildModel(input, { ...options, whole: false }, observer);
    } catch (error) {
      if (!(error instanceof PnsurfError)) throw error;
      const failure = toFailure(error);
      // The first refusal is the one to tell.
      return salvage(input, options, failure, observer).catch(() => ({ failure, faults: [] }));
    }
    observer.onProgress?.({ stage: 'Drawing' });
    return previewOf(model);
  },

  async inspect(input: InputFile, options: BuildOptions, observer: Observer): Promise<Report> {
    return (await buildModel(input, options, observer)).report;
  },

  async convert(input: InputFile, request: { options: JobOptions; format: Format }, observer: Observer): Promise<Blob> {
    const model = await buildModel(input, request.options, observer);
    return new Blob([(await encode(model, request.format, request.options, observer)) as Uint8Array<ArrayBuffer>]);
  },

  async plan(
    input: InputFile,
    { options, cutting, placement }: { options: JobOptions; cutting: ToolpathOptions; placement: Placement },
    observer: Observer,
  ): Promise<PlannedPath> {
    const { paths, warnings } = await planToolpaths(input, { cutting, options }, [3], observer);
    const [path] = paths;
    const program = { name: input.name.replace(/^.*[/\\]/s, ''), outputUnit: options.outputUnit };
    return {
      drawing: drawPath(path.moves, placement),
      summary: describePath(path.report, path.settings),
      warnings,
      gcode: new Blob([writeGcode(path, program)]),
    };
  },
};

export type TaskName = keyof typeof TASKS;
export type TaskRequest<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
