// One least-squares fit of a height field to samples on given knots, and its errors.
import type { Rect } from '../../../geometry/nurbs/nurbs.js';
import { clamp, evenly } from '../../../geometry/parameters.js';
import type { Placement } from '../../../geometry/placement.js';
import { toLocal } from '../axes.js';
import { allowedAngle, allowedDistance, sampleCount, type FormOptions, type Samples } from '../samples.js';
import { rectAround } from './coverage.js';
import { HeightEquations } from './height-equations.js';
import { poleCount, type Breaks, type HeightField } from './height-field.js';
import { FieldFoot } from './height-foot.js';

/** Third differences may be this many tolerances before they cost. Less tames the margin more, and needs more poles. */
const ROUGHNESS = 3000;
/** Bounds on how much more a slope counts where it turns the normal more. A poor field would mislead wider ones. */
const [LEAST_GAIN, MOST_GAIN] = [0.1, 30];
/** Evaluations in the search for a true foot. */
const FOOT_STEPS = 6;

/** The share of their limits that the fitted samples are held to, so that those between them pass too. */
export const AIM = 0.95;

/** Samples as a field over a frame sees them. */
export interface Pushed {
  readonly samples: Samples;
  readonly frame: Placement;
  /** In the frame's coordinates. */
  readonly points: Float64Array;
  /** s and t of each. */
  readonly places: Float64Array;
  /** f and its two slopes. */
  readonly values: Float64Array;
  /** The allowed distance and angle. */
  readonly limits: Float64Array;
  readonly rect: Rect;
  /** Third differences may be this many tolerances before they cost. */
  readonly roughness: number;
}

export interface Trial {
  readonly field: HeightField;
  readonly breaks: Breaks;
  readonly poles: number;
  /** Each sample's errors of distance and of angle, as shares of their limits. */
  readonly errors: Float64Array;
  /** Each sample's `gainS` and `gainT`. */
  readonly gains: Float64Array;
  /** By how much the slopes in s and in t are missed at each. */
  readonly misses: Float64Array;
  readonly worst: number;
  /** A mean that leans to the large errors, and is steadier than the worst. */
  readonly typical: number;
}

export function pushSamples(samples: Samples, frame: Placement, options: FormOptions): Pushed {
  const count = sampleCount(samples);
  const { points, normals: values } = toLocal(samples, frame);
  const [places, limits] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  for (let k = 0; k < count; k++) {
    const z = points[3 * k + 2];
    const lift = 1 + values[3 * k + 2];
    const fs = -values[3 * k] / lift;
    const ft = -values[3 * k + 1] / lift;
    values[3 * k] = z / lift;
    values[3 * k + 1] = fs;
    values[3 * k + 2] = ft;
    places[2 * k] = points[3 * k] + z * fs;
    places[2 * k + 1] = points[3 * k + 1] + z * ft;
    limits[2 * k] = allowedDistance(samples, k, options);
    limits[2 * k + 1] = allowedAngle(samples, k, options);
  }
  return { samples, frame, points, places, values, limits, rect: rectAround(places), roughness: ROUGHNESS };
}

export const evenBreaks = ({ rect }: Pushed, spansS: number, spansT: number): Breaks => [
  evenly(rect.u0, rect.u1, spansS),
  evenly(rect.v0, rect.v1, spansT),
];

const foot = new FieldFoot();

const footOf = ({ points, places }: Pushed, field: HeightField, k: number, steps: number): FieldFoot =>
  foot.find(field, points[3 * k], points[3 * k + 1], points[3 * k + 2], places[2 * k], places[2 * k + 1], steps);

/** The errors at the samples' feet, to first order. */
export function measure(pushed: Pushed, field: HeightField, breaks: Breaks): Trial {
  const { values, limits } = pushed;
  const [errors, gains, misses] = [0, 1, 2].map(() => new Float64Array(limits.length));
  let worst = 0;
  let sum = 0;
  for (let k = 0; 2 * k < limits.length; k++) {
    const { height, fs, ft, gainS, gainT } = footOf(pushed, field, k, 1);
    errors[2 * k] = Math.abs(height) / limits[2 * k];
    errors[2 * k + 1] = foot.angleTo(values[3 * k + 1], values[3 * k + 2]) / limits[2 * k + 1];
    gains[2 * k] = clamp(gainS, LEAST_GAIN, MOST_GAIN);
    gains[2 * k + 1] = clamp(gainT, LEAST_GAIN, MOST_GAIN);
    misses[2 * k] = (fs - values[3 * k + 1]) / gainS;
    misses[2 * k + 1] = (ft - values[3 * k + 2]) / gainT;
    const error = Math.max(errors[2 * k], errors[2 * k + 1]);
    worst = Math.max(worst, error);
    sum += error * error * error * error;
  }
  const poles = poleCount(field.degree, breaks[0].length - 1, breaks[1].length - 1);
  return { field, breaks, poles, errors, gains, misses, worst, typical: ((2 * sum) / limits.length) ** 0.25 };
}

export interface Projection {
  /** The true feet of the samples. */
  readonly uv: Float64Array;
  readonly deviation: number;
  readonly angle: number;
  /** The largest share of a limit. */
  readonly worst: number;
  /** The samples that are over their limits, or nearly. */
  readonly missed: readonly number[];
}

export function project(pushed: Pushed, field: HeightField): Projection {
  const { values, limits } = pushed;
  const uv = new Float64Array(limits.length);
  const missed: number[] = [];
  let deviation = 0;
  let angle = 0;
  let worst = 0;
  for (let k = 0; 2 * k < limits.length; k++) {
    const { s, t, height, aside } = footOf(pushed, field, k, FOOT_STEPS);
    const apart = Math.sqrt(height * height + aside * aside);
    const turn = foot.angleTo(values[3 * k + 1], values[3 * k + 2]);
    uv[2 * k] = s;
    uv[2 * k + 1] = t;
    deviation = Math.max(deviation, apart);
    angle = Math.max(angle, turn);
    const share = Math.max(apart / limits[2 * k], turn / limits[2 * k + 1]);
    worst = Math.max(worst, share);
    if (share > 0.8) missed.push(k);
  }
  return { uv, deviation, angle, worst, missed };
}

/**
 * @param gains Those of an earlier trial on the same samples.
 * @param emphasis How much each sample's distance and angle count, about 1.
 */
export function tryBreaks(
  pushed: Pushed,
  degree: number,
  breaks: Breaks,
  gains?: Float64Array,
  emphasis?: Float64Array,
): Trial {
  const { places, values, limits } = pushed;
  const equations = new HeightEquations(degree, breaks);
  let tightest = Infinity;
  for (let k = 0; 2 * k < places.length; k++) {
    const fs = values[3 * k + 1];
    const ft = values[3 * k + 2];
    const lift = 2 / (1 + fs * fs + ft * ft);
    const ofValue = (lift / limits[2 * k]) ** 2 * (emphasis ? emphasis[2 * k] : 1);
    const ofSlope = (lift / limits[2 * k + 1]) ** 2 * (emphasis ? emphasis[2 * k + 1] : 1);
    const weightS = gains ? ofSlope * gains[2 * k] ** 2 : ofSlope;
    const weightT = gains ? ofSlope * gains[2 * k + 1] ** 2 : ofSlope;
    equations.add(places[2 * k], places[2 * k + 1], values[3 * k], ofValue, fs, weightS, ft, weightT);
    tightest = Math.min(tightest, limits[2 * k]);
  }
  return measure(pushed, equations.solve(pushed.roughness * tightest), breaks);
}

/** Lawson's iteration, which moves a least-squares fit toward the one with the least worst error. */
export function levelled(pushed: Pushed, trial: Trial, rounds: number): Trial {
  let [best, last] = [trial, trial];
  const emphasis = new Float64Array(trial.errors.length).fill(1);
  for (let round = 0; round < rounds && best.worst > AIM; round++) {
    const { errors, typical } = last;
    let sum = 0;
    for (let k = 0; k < errors.length; k++) {
      const share = errors[k] / typical;
      sum += emphasis[k] *= 0.3 + share * Math.sqrt(share);
    }
    for (let k = 0; k < errors.length; k++) emphasis[k] *= errors.length / sum;
    last = tryBreaks(pushed, trial.field.degree, trial.breaks, trial.gains, emphasis);
    if (last.worst < best.worst) best = last;
    // Each round gains less than the one before.
    if (best.worst > AIM * 1.2 ** (rounds - round - 1)) break;
  }
  return best;
}
