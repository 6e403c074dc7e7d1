// One least-squares fit of a height field to samples on given knots, and what its errors say about better knots.
import type { Rect } from '../../../geometry/nurbs/nurbs.js';
import { directionToLocal, pointToLocal, type Placement } from '../../../geometry/placement.js';
import { findInterval } from '../../../math/basis.js';
import { addScaled, distance, dot, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { parameterStep } from '../../../pn/contact.js';
import { allowedAngle, sampleCount, type FormOptions, type Samples } from '../samples.js';
import { rectAround } from './coverage.js';
import { HeightEquations } from './height-equations.js';
import { contactAt, poleCount, push, type Breaks, type HeightField } from './height-field.js';

/** Third differences may be this many tolerances before they cost. Less tames the margin more, and needs more poles. */
const ROUGHNESS = 2000;
/** A span keeps at least this share of the knot density of the worst one, since errors of 0 say little. */
const LEAST_DENSITY = 0.3;

/** The share of their limits that the fitted samples are held to, so that those between them pass too. */
export const AIM = 0.95;

/** Samples that may each have limits of their own, which then stand in for those of the options. */
export interface GradedSamples extends Samples {
  readonly tolerances?: Float64Array;
  readonly angles?: Float64Array;
  readonly denser?: () => GradedSamples;
}

/** Samples in a frame's coordinates. */
export interface Pushed {
  readonly samples: GradedSamples;
  readonly frame: Placement;
  readonly items: readonly { point: Vec3; normal: Vec3; image: Vec3; tolerance: number; angle: number }[];
  readonly rect: Rect;
}

export interface Trial {
  readonly field: HeightField;
  readonly breaks: Breaks;
  readonly poles: number;
  /** Each sample's error as a share of its limit, in distance or angle, whichever is worse. */
  readonly errors: Float64Array;
  readonly worst: number;
  /** A mean that leans to the large errors, and is steadier than the worst. */
  readonly typical: number;
}

export function pushSamples(samples: GradedSamples, frame: Placement, options: FormOptions): Pushed {
  const places = new Float64Array(2 * sampleCount(samples));
  const items = Array.from({ length: sampleCount(samples) }, (_, k) => {
    const point = pointToLocal(frame, vectorAt(samples.points, k));
    const normal = directionToLocal(frame, vectorAt(samples.normals, k));
    const image = push(point, normal);
    places.set([image[0], image[1]], 2 * k);
    const tolerance = samples.tolerances?.[k] ?? options.tolerance;
    return { point, normal, image, tolerance, angle: samples.angles?.[k] ?? allowedAngle(samples, k, options) };
  });
  return { samples, frame, items, rect: rectAround(places) };
}

/** The errors at the samples' feet, to first order. */
export function measure({ items }: Pushed, field: HeightField, breaks: Breaks): Trial {
  const errors = new Float64Array(items.length);
  let [worst, sum] = [0, 0];
  items.forEach(({ point, normal, image, tolerance, angle }, k) => {
    const at = contactAt(field, image[0], image[1]);
    const miss = subtract(point, at.point);
    const [s, t] = parameterStep(at, miss);
    const turn = distance(normal, addScaled(addScaled(at.normal, at.normalDu, s), at.normalDv, t));
    errors[k] = Math.max(Math.abs(dot(miss, at.normal) + dot(miss, normal)) / 2 / tolerance, turn / angle);
    worst = Math.max(worst, errors[k]);
    sum += (errors[k] * errors[k]) ** 2;
  });
  const poles = poleCount(field.degree, breaks[0].length - 1, breaks[1].length - 1);
  return { field, breaks, poles, errors, worst, typical: (sum / items.length) ** 0.25 };
}

/** @param emphasis How much each sample counts, about 1. */
export function tryBreaks(pushed: Pushed, degree: number, breaks: Breaks, emphasis?: Float64Array): Trial {
  const equations = new HeightEquations(degree, breaks);
  let tightest = Infinity;
  pushed.items.forEach(({ normal, image, tolerance, angle }, k) => {
    const lift = 1 + normal[2];
    const ease = 1 / (lift * Math.sqrt(emphasis?.[k] ?? 1));
    equations.moveTo(image[0], image[1]);
    equations.wish(0, 0, image[2], tolerance * ease);
    equations.wish(1, 0, -normal[0] / lift, angle * ease);
    equations.wish(0, 1, -normal[1] / lift, angle * ease);
    tightest = Math.min(tightest, tolerance);
  });
  return measure(pushed, equations.solve(ROUGHNESS * tightest), breaks);
}

/** Lawson's iteration, which moves a least-squares fit toward the one with the least worst error. */
export function levelled(pushed: Pushed, trial: Trial, rounds: number): Trial {
  let [best, last] = [trial, trial];
  let emphasis = trial.errors.map(() => 1);
  for (let round = 0; round < rounds && best.worst > AIM; round++) {
    const { errors, typical } = last;
    emphasis = emphasis.map((old, k) => old * (0.3 + (errors[k] / typical) ** 1.5));
    const mean = emphasis.reduce((a, b) => a + b) / emphasis.length;
    emphasis = emphasis.map((x) => x / mean);
    last = tryBreaks(pushed, trial.field.degree, trial.breaks, emphasis);
    if (last.worst < best.worst) best = last;
  }
  return best;
}

/** `spans` spans along one axis that share a trial's error evenly. */
export function spreadBreaks(
  { items }: Pushed,
  { breaks, errors, field }: Trial,
  axis: number,
  spans: number,
): number[] {
  const old = breaks[axis];
  const worst = new Float64Array(old.length - 1);
  items.forEach(({ image }, k) => {
    const span = findInterval(old, image[axis]);
    worst[span] = Math.max(worst[span], errors[k]);
  });
  const most = Math.max(...worst) || 1;
  const sums = [0];
  worst.forEach((error, k) => sums.push(sums[k] + Math.max(LEAST_DENSITY, (error / most) ** (1 / field.degree))));
  return Array.from({ length: spans + 1 }, (_, k) => {
    const share = (sums[worst.length] * k) / spans;
    const i = findInterval(sums, share);
    return old[i] + ((old[i + 1] - old[i]) * (share - sums[i])) / (sums[i + 1] - sums[i]);
  });
}
