// What the page's workers do. Each task runs the pipeline on the input's bytes, and gives back what there is to draw.
import { PnsurfError } from '../base/errors.js';
import { vectorAt, type Vec3 } from '../math/vec3.js';
import type { ToolpathOptions } from '../cam/settings.js';
import { writeGcode } from '../cam/gcode.js';
import { readGrid } from '../io/grids/read-grid.js';
import { offsetsOf } from '../pipeline/build/bodies.js';
import { buildModel, type Model } from '../pipeline/build/build.js';
import { convertBytes } from '../pipeline/convert-bytes.js';
import { toFailure, type Failure } from '../pipeline/report/failure.js';
import { inputKindOf, type InputFile } from '../pipeline/formats.js';
import type { BuildOptions, JobOptions } from '../pipeline/options.js';
import type { Observer } from '../pipeline/progress.js';
import type { Report } from '../pipeline/report/report.js';
import { choosePlan } from '../pipeline/cam/choose-plan.js';
import type { PathRequest } from '../pipeline/cam/toolpath-plan.js';
import { describePath, describeRest } from '../pipeline/cam/toolpath-summary.js';
import type { FlatGrid } from '../construct/inputs.js';
import { draw } from './drawing/draw.js';
import { drawPartPath, drawPath } from './drawing/draw-path.js';
import { drawBody, drawPart } from './drawing/draw-part.js';
import type { BodyDrawing, Drawing, PathDrawing, Placement } from './drawing/drawing.js';

/** What there is to see of an input. After a failure that is as much as could be made. */
export interface Preview {
  readonly drawing?: Drawing;
  readonly report?: Report;
  readonly failure?: Failure;
  /** The places that the failure names, and the folds. */
  readonly faults: readonly Vec3[];
}

/** The verdict on the offsets and solids, with those of a whole part drawn. */
export interface Checked extends Omit<Preview, 'drawing'> {
  readonly bodies: readonly BodyDrawing[];
}

/** The controls of a tool path. */
export interface ToolSettings extends ToolpathOptions, Pick<PathRequest, 'after' | 'floor'>, Pick<JobOptions, 'up'> {
  readonly cut?: readonly number[];
}

export interface PlannedPath {
  readonly drawing: PathDrawing;
  readonly summary: readonly string[];
  readonly warnings: readonly string[];
  readonly gcode: Blob;
}

function previewOf({ sheets, part, grid, unit, report }: Model, failure?: Failure): Preview {
  const drawing = part
    ? drawPart(part, unit)
    : draw(
        sheets.map(({ sheet }) => sheet),
        grid,
        unit,
      );
  return { drawing, report, failure, faults: [...report.folds, ...report.undecided].map(({ position }) => position) };
}

function faultsOf({ places }: Failure, grid?: FlatGrid): Vec3[] {
  return places.flatMap(({ position, node }) => {
    const fault = position ?? (node && grid && vectorAt(grid.points, node[0] * grid.columns + node[1]));
    return fault?.every(Number.isFinite) ? [fault] : [];
  });
}

function bodiesOf({ parts = {}, part }: Model, options: BuildOptions, placement: Placement): BodyDrawing[] {
  // The model lists the offsets in the order of the options, and then the walls.
  const offsets = offsetsOf(options);
  return Object.values(parts)
    .filter((body) => body !== part)
    .map((body, k) => ({
      role: k >= offsets.length ? 'wall' : offsets[k] > 0 ? 'grown' : 'shrunk',
      mesh: drawBody(body, placement),
    }));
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
  return { drawing: Number.isFinite(drawing.size) ? drawing : undefined, failure, faults: faultsOf(failure, grid) };
}

/** The work that a page hands to a worker. Each starts from the input's bytes, as a command does. */
export const TASKS = {
  async preview(input: InputFile, options: BuildOptions, observer: Observer): Promise<Preview> {
    let model: Model;
    try {
      model = await buildModel(input, options, observer);
    } catch (error) {
      if (!(error instanceof PnsurfError)) throw error;
      const failure = toFailure(error);
      // The first refusal is the one to tell.
      return salvage(input, options, failure, observer).catch(() => ({ failure, faults: [] }));
    }
    observer.onProgress?.({ stage: 'Drawing' });
    return previewOf(model);
  },

  async inspect(
    input: InputFile,
    { options, placement }: { options: BuildOptions; placement: Placement },
    observer: Observer,
  ): Promise<Checked> {
    try {
      const model = await buildModel(input, options, observer);
      return { report: model.report, bodies: bodiesOf(model, options, placement), faults: [] };
    } catch (error) {
      if (!(error instanceof PnsurfError)) throw error;
      const failure = toFailure(error);
      return { failure, bodies: [], faults: faultsOf(failure) };
    }
  },

  async convert(input: InputFile, request: { options: JobOptions; name: string }, observer: Observer): Promise<Blob> {
    const { files } = await convertBytes(input, [request.name], request.options, observer);
    return new Blob([files[0].bytes as Uint8Array<ArrayBuffer>]);
  },

  async plan(
    input: InputFile,
    {
      options,
      tool,
      placement,
      whole,
    }: { options: JobOptions; tool: ToolSettings; placement: Placement; whole: boolean },
    observer: Observer,
  ): Promise<PlannedPath> {
    const { cut, up, after, floor, ...cutting } = tool;
    const request = {
      cutting,
      after,
      floor,
      options: { ...options, faces: cut ?? options.faces, up, whole: whole || undefined },
    };
    const plan = await choosePlan(input, request, ['gcode'], observer);
    const path = 'path' in plan ? plan.path : plan.paths[0];
    const program = { name: input.name.replace(/^.*[/\\]/s, ''), outputUnit: options.outputUnit };
    const rest = 'path' in plan ? describeRest(plan.path.report, path.settings.unit) : [];
    return {
      drawing: 'path' in plan ? drawPartPath(plan, placement) : drawPath(path.moves, placement),
      summary: [...describePath(path.report, path.settings), ...rest],
      warnings: plan.warnings,
      gcode: new Blob([writeGcode(path, program)]),
    };
  },
};

export type TaskName = keyof typeof TASKS;
export type TaskRequest<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
