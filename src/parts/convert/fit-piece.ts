// One attempt at a part of a face: its samples, the forms that they call for, and its loops on the form that fits.
import { fitForm, type FormName } from '../../construct/forms/fit-form.js';
import { clamp } from '../../geometry/parameters.js';
import { formOf, type FaceSurface, type Range } from '../../geometry/shapes.js';
import { vectorAt } from '../../math/vec3.js';
import { LOOSE_ANGLE, type FaceTask, type Piece, type Region } from './face-task.js';
import type { RegionSamples } from './sample-region.js';

/**
 * A piece is split if it needs more poles than so many for each of the input's, within these bounds. Halves of a smooth
 * face are cheaper than the whole, but a seam across fine detail costs more than it saves.
 */
const [POLES_PER_POLE, FEWEST_POLES, MOST_POLES] = [4, 2800, 10_000];
/** Offsets are asked of a form up to this share of the source's own least radius. */
const RADIUS_SHARE = 0.7;
/** The digits that the poles and weights of a height form keep. The rest are mostly noise, and an eighth of a file. */
const DIGITS = 13;

function shortened(values: Float64Array): Float64Array {
  const largest = values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const factor = 10 ** Math.max(0, DIGITS - Math.ceil(Math.log10(largest)));
  return values.map((x) => Math.round(x * factor) / factor);
}

const withShortNumbers = (surface: FaceSurface): FaceSurface =>
  !surface.kind && formOf(surface) === 'height'
    ? { ...surface, poles: shortened(surface.poles), weights: shortened(surface.weights) }
    : surface;

/** The curvature that most samples share as one of their two, and the share of it by which they differ. */
export function sharedCurvature({ curvatures }: RegionSamples): { curvature: number; spread: number } {
  const count = curvatures.length / 2;
  const [first, second] = [0, 1].map((side) => {
    const curvature = curvatures.filter((_, k) => k % 2 === side).sort()[count >> 1];
    const misses = new Float64Array(count).map((_, k) =>
      Math.min(Math.abs(curvatures[2 * k] - curvature), Math.abs(curvatures[2 * k + 1] - curvature)),
    );
    return { curvature, spread: misses.sort()[Math.floor(0.8 * count)] / Math.abs(curvature) };
  });
  return second.spread < first.spread || !(first.spread >= 0) ? second : first;
}

/** The offsets that the source allows with room to spare. */
function offsetsWithin({ offsets }: FaceTask, { bends: [least, most] }: RegionSamples): Range | undefined {
  return (
    offsets && [-offsets[0] * most < RADIUS_SHARE ? offsets[0] : 0, -offsets[1] * least < RADIUS_SHARE ? offsets[1] : 0]
  );
}

export interface Attempt {
  readonly forms: readonly FormName[];
  readonly radius?: number;
  readonly maxPoles?: number;
  readonly exactNormals?: boolean;
  /** The task's offsets must be safe, as far as the input's are. */
  readonly keepsOffsets?: boolean;
}

export function fitPiece(task: FaceTask, region: Region, samples: RegionSamples, attempt: Attempt): Piece | undefined {
  const arcs = region.loops.flat();
  const seam = arcs.find(
    ({ edge, reversed }) => reversed && arcs.some((other) => other.edge === edge && !other.reversed),
  );
  const fit = fitForm(samples, {
    forms: attempt.forms,
    radius: attempt.radius,
    exactNormals: attempt.exactNormals,
    tolerance: task.seamTolerance,
    angle: LOOSE_ANGLE,
    maxDegree: task.maxDegree,
    maxPoles: attempt.maxPoles ?? clamp(POLES_PER_POLE * task.surface.weights.length, FEWEST_POLES, MOST_POLES),
    margin: task.margin,
    offsets: attempt.keepsOffsets ? offsetsWithin(task, samples) : undefined,
    seam: vectorAt(samples.points, (seam && samples.arcs.get(seam)?.first) ?? 0),
  });
  if (!fit) return undefined;
  const loops = region.loops.map((loop) =>
    loop.flatMap((arc) => {
      const { first = 0, ts } = samples.arcs.get(arc) ?? {};
      return ts
        ? [{ edge: arc.edge, reversed: arc.reversed, ts, uv: fit.uv.slice(2 * first, 2 * (first + ts.length)) }]
        : [];
    }),
  );
  return {
    surface: withShortNumbers(fit.surface),
    reversed: fit.reversed,
    loops,
    deviation: samples.fromInput(fit.deviation),
  };
}
