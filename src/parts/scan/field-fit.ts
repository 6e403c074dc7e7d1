// A spline field fitted to points without normals, with as many spans as their noise lets show. It is either their plain
// height over a plane, which is linear and always works, or a height form, for which each round finds the points' feet anew.
import { rectAround } from '../../construct/forms/height/coverage.js';
import { HeightEquations } from '../../construct/forms/height/height-equations.js';
import { breaksIn, HEIGHT_DEGREE, jetAt, type HeightField } from '../../construct/forms/height/height-field.js';
import { FieldFoot } from '../../construct/forms/height/height-foot.js';
import { spreadBreaks } from '../../construct/forms/spread-breaks.js';
import { clamp, evenly } from '../../geometry/parameters.js';
import { findInterval } from '../../math/basis.js';
import { indicesWhere, pick, shadowsOf, type Cells } from './cloud.js';
import { judge, type Verdict } from './judge.js';

/** The points as a field sees them. */
export interface Pose {
  /** The (s, t) of each point. */
  readonly places: Float64Array;
  /** The value there that would bring the surface to the point, and how far the surface moves for a change of 1. */
  readonly targets: Float64Array;
  readonly gains: Float64Array;
  /** How far the surface lies above each point, along its normal. */
  readonly residuals: Float64Array;
}

/** Measures points against a field, from where they were last. */
export type Settle = (field: HeightField, points: Float64Array, from: Pose) => Pose;

/** The ends of the spans along s and t, as shares of the points' range. */
type Grid = readonly (readonly number[])[];

export interface FieldFit extends Pose {
  readonly field: HeightField;
  readonly grid: Grid;
  readonly verdict: Verdict;
  /** Of the points that are kept. */
  readonly rms: number;
}

export interface Problem {
  readonly points: Float64Array;
  readonly cells: Cells;
  readonly lonely: Uint8Array;
  readonly degree: number;
  readonly settle: Settle;
  /** Distances below this mean nothing. */
  readonly floor: number;
  /** No point this near to the fit is a stray. */
  readonly near: number;
}

/** The cells grow in number by this factor. Smaller steps cost time. */
const GROWTH = 2;
/** The search ends after so many steps in vain, unless the distances are still so many times the noise. */
const [PATIENCE, UNRESOLVED] = [2, 1.25];
/** The shares of the spans along each side that are then tried, for a shape that is plainer one way. */
const PRUNINGS = [0.3, 0.75];
/** A height form that is this many times further from the points than their graph gives no good normals. */
const POOR = 3;
/** More spans must lower the predicted error to this share. Less leaves small features out, and saves poles. */
const GAIN = 0.985;
/** A height form over so many cells has about 50,000 poles, or 6 MB of STEP for each side of a solid. */
const MAX_CELLS = 1024;
/** More spans along one side would only ring at an edge or a step. */
const MAX_SPANS = 64;
/** New spans are shared out by this power of the missed shape's square. More follows a lone feature, and unsettles the rest. */
const UNEVENNESS = 0.5;
/** A field is given at least so many points for each coefficient, or it would follow their noise. */
const POINTS_PER_COEFFICIENT = 3;
/** Mirror planes are compared with so many spans each way. */
const TRIAL_SPANS = 4;
/** Evaluations in the search for a foot. */
const FOOT_STEPS = 4;
/** Where a change of the field's slopes turns the normal this many times more than on a plane, a foot is not trusted. */
const NEAR_FOLD = 40;

const emptyPose = (places: Float64Array): Pose => {
  const [targets, gains, residuals] = [0, 1, 2].map(() => new Float64Array(places.length / 2));
  return { places, targets, gains, residuals };
};

export const settleOnGraph: Settle = (field, points, { places }) => {
  const pose = emptyPose(places);
  for (let k = 0; k < pose.gains.length; k++) {
    const { 0: f, 1: fs, 2: ft } = jetAt(field, places[2 * k], places[2 * k + 1]);
    pose.targets[k] = points[3 * k + 2];
    pose.gains[k] = 1 / Math.sqrt(1 + fs * fs + ft * ft);
    pose.residuals[k] = (f - points[3 * k + 2]) * pose.gains[k];
  }
  return pose;
};

/** For a height form whose mirror plane is z = `level`. */
export function settleOnForm(level: number): Settle {
  const foot = new FieldFoot();
  return (field, points, from) => {
    const pose = { places: from.places.slice(), targets: from.targets.slice(), gains: from.gains.slice(), residuals: from.residuals.slice() };
    const { places, targets, gains, residuals } = pose;
    for (let k = 0; k < gains.length; k++) {
      const z = points[3 * k + 2] - level;
      const { s, t, fs, ft, height, aside, gainS, gainT } = foot.find(field, points[3 * k], points[3 * k + 1], z, places[2 * k], places[2 * k + 1], FOOT_STEPS);
      if (!(aside < Math.abs(height) + 1e-3 * (Math.abs(places[2 * k]) + Math.abs(places[2 * k + 1]) + Math.abs(z)) && gainS + gainT < NEAR_FOLD)) {
        // A field that is still coarse may fold. The point then keeps its last normal, and is measured along that.
        residuals[k] = gains[k] * (jetAt(field, places[2 * k], places[2 * k + 1])[0] - targets[k]);
        continue;
      }
      residuals[k] = height;
      places[2 * k] = s;
      places[2 * k + 1] = t;
      gains[k] = 2 / (1 + fs * fs + ft * ft);
      targets[k] = (z + height * (gains[k] - 2)) / gains[k];
    }
    return pose;
  };
}

/** A mirror plane z = `level`, and the graph whose normals take points to it. */
export interface Mirror {
  readonly graph: HeightField;
  readonly level: number;
}

/** The points over z = 0 with their normals along z, or over a mirror plane with the normals of a fitted graph. */
export function firstPose(points: Float64Array, mirror?: Mirror): Pose {
  const pose = emptyPose(shadowsOf(points));
  const { places, targets, gains } = pose;
  for (let k = 0; k < gains.length; k++) {
    targets[k] = points[3 * k + 2];
    gains[k] = 1;
    if (!mirror) continue;
    const { 1: fx, 2: fy } = jetAt(mirror.graph, places[2 * k], places[2 * k + 1]);
    const steepness = Math.sqrt(1 + fx * fx + fy * fy);
    const z = targets[k] - mirror.level;
    gains[k] = 1 + 1 / steepness;
    targets[k] = z / gains[k];
    places[2 * k] += (z * fx) / (1 + steepness);
    places[2 * k + 1] += (z * fy) / (1 + steepness);
  }
  return pose;
}

/** The root mean square of a field's differences of one order, along s and t. */
function differenceSize({ coefficients, knotsT, degree }: HeightField, weights: readonly number[]): number {
  const columns = knotsT.length - degree - 1;
  let [sum, count] = [0, 0];
  for (let k = 0; k < coefficients.length; k++) {
    for (const stride of [1, columns]) {
      const last = k + (weights.length - 1) * stride;
      if (last >= coefficients.length || (stride === 1 && last % columns < k % columns)) continue;
      sum += weights.reduce((total, weight, i) => total + weight * coefficients[k + i * stride], 0) ** 2;
      count++;
    }
  }
  return Math.sqrt(sum / count) || 0;
}

const rmsOf = (residuals: Float64Array, kept: ArrayLike<number>): number => {
  let sum = 0;
  for (let k = 0; k < kept.length; k++) sum += residuals[kept[k]] ** 2;
  return Math.sqrt(sum / kept.length);
};

/** One solution. Where no point holds the field, it bends about as much as `like` does on the whole. */
function solve(degree: number, grid: Grid, { places, targets, gains }: Pose, kept: Int32Array, slack: number, like?: HeightField): HeightField {
  const { u0, u1, v0, v1 } = rectAround(pick(places, kept, 2));
  const equations = new HeightEquations(degree, [grid[0].map((a) => u0 + a * (u1 - u0)), grid[1].map((b) => v0 + b * (v1 - v0))]);
  for (const k of kept) equations.add(places[2 * k], places[2 * k + 1], targets[k], (gains[k] / slack) ** 2);
  if (!like) return equations.solve(100 * slack);
  return equations.solve(Math.max(3 * slack, 2 * differenceSize(like, [1, -3, 3, -1]), 0.05 * differenceSize(like, [1, -2, 1])));
}

export const keptOf = ({ kept }: Verdict): Int32Array => indicesWhere(kept.length, (k) => kept[k]);

export const spansOf = ({ grid }: Pick<FieldFit, 'grid'>): number[] => grid.map(({ length }) => length - 1);

/** The points that a field is fitted to. */
const activeOf = ({ lonely }: Problem, verdict?: Verdict): Int32Array => indicesWhere(lonely.length, (k) => !lonely[k] && (verdict?.kept[k] ?? 1));

export function judged({ cells, near }: Problem, field: HeightField, grid: Grid, pose: Pose): FieldFit {
  const verdict = judge(cells, pose.residuals, near);
  return { ...pose, field, grid, verdict, rms: rmsOf(pose.residuals, keptOf(verdict)) };
}

/** How far a few even spans stay from a pose, with its normals held. It tells which mirror plane needs fewest. */
export function coarseError(pose: Pose, slack: number): number {
  const all = indicesWhere(pose.gains.length, () => true);
  const field = solve(HEIGHT_DEGREE, [0, 1].map(() => evenly(0, 1, TRIAL_SPANS)), pose, all, slack);
  return rmsOf(pose.gains.map((gain, k) => gain * (jetAt(field, pose.places[2 * k], pose.places[2 * k + 1])[0] - pose.targets[k])), all);
}

type Round = Pose & { readonly rms: number; readonly field: HeightField };

/** Solves for the active points, and measures all. */
function improved({ degree, points, settle, floor }: Problem, grid: Grid, last: Pose & Partial<Round>, active: Int32Array): Round {
  const field = solve(degree, grid, last, active, Math.max(last.rms!, floor / 10), last.field);
  const pose = settle(field, points, last);
  return { ...pose, field, rms: rmsOf(pose.residuals, active) };
}

/** One more round on the same spans, with the strays that the last one showed left out. */
export function refitted(problem: Problem, fit: FieldFit): FieldFit {
  const next = improved(problem, fit.grid, fit, activeOf(problem, fit.verdict));
  return next.rms < 1.05 * fit.rms ? judged(problem, next.field, fit.grid, next) : fit;
}

/** So many spans along one axis. The new ones go where shape is missed. */
function breaksAlong({ field, grid, places, verdict }: FieldFit, active: Int32Array, axis: number, spans: number): readonly number[] {
  const old = grid[axis];
  if (spans < old.length) return spreadBreaks(old, old.slice(1).map(() => 1), spans);
  const breaks = breaksIn(axis ? field.knotsT : field.knotsS, field.degree);
  const misses = new Float64Array(old.length - 1);
  for (const k of active) misses[findInterval(breaks, places[2 * k + axis])] += verdict.misfits[k] ** 2;
  const shares = Array.from(misses, (sum, span) => (sum / (old[span + 1] - old[span])) ** UNEVENNESS || Number.MIN_VALUE);
  const total = shares.reduce((a, b) => a + b);
  return spreadBreaks(old, shares.map((share) => 1 + (spans - shares.length) * (share / total)), spans);
}

export interface Goal {
  /** The fit need not get better. */
  met(fit: FieldFit): boolean;
  /** It must, though more spans have gained little over all points. */
  pressing?(fit: FieldFit): boolean;
  report?(fit: FieldFit): void;
}

/**
 * Adds spans until the goal is met, or until they stop lowering the error that cross-validation predicts.
 *
 * @param slack About how far the points are from the first pose's surface.
 */
export function searchSpans(problem: Problem, start: Pose, slack: number, goal: Goal): FieldFit {
  const coefficientsOf = (spans: readonly number[]): number => (spans[0] + problem.degree) * (spans[1] + problem.degree);
  const single = [0, 1].map(() => [0, 1]);
  const begun = improved(problem, single, { ...start, rms: slack }, activeOf(problem));
  let best = refitted(problem, refitted(problem, judged(problem, begun.field, single, begun)));
  const attempt = (spans: readonly number[], accepts: (gain: number) => boolean, keepsGoal = false): boolean => {
    const [active, old] = [activeOf(problem, best.verdict), spansOf(best)];
    if (spans.join() === old.join() || POINTS_PER_COEFFICIENT * coefficientsOf(spans) > active.length) return false;
    const grid = spans.map((count, axis) => breaksAlong(best, active, axis, count));
    const predicted = (rms: number, own: readonly number[]): number => rms / (1 - coefficientsOf(own) / active.length);
    const gainOf = ({ rms }: Round): number => predicted(rms, spans) / predicted(rmsOf(best.residuals, active), old);
    // The feet on a poor field are a worse start than the first pose.
    let next = improved(problem, grid, best.rms > POOR * slack ? { ...start, rms: best.rms, field: best.field } : best, active);
    // That round still had the stiffness of the coarser fit.
    if (next.rms < 0.5 * best.rms) next = improved(problem, grid, next.rms > POOR * slack ? { ...next, ...start } : next, active);
    if (!accepts(gainOf(next))) return false;
    const found = judged(problem, next.field, grid, next);
    if (keepsGoal && !goal.met(found)) return false;
    goal.report?.((best = found));
    return true;
  };

  const { u0, u1, v0, v1 } = rectAround(pick(start.places, activeOf(problem, best.verdict), 2));
  const stretch = Math.sqrt((u1 - u0) / (v1 - v0));
  // Detail shows only once the spans are short enough for it, so a step that gains nothing need not be the last.
  for (let [cells, idle] = [1, 0]; !goal.met(best) && cells < MAX_CELLS; ) {
    cells = Math.min(MAX_CELLS, cells * GROWTH + 1);
    const spans = [stretch, 1 / stretch].map((factor) => clamp(Math.round(factor * Math.sqrt(cells)), 1, MAX_SPANS));
    const bar = goal.pressing?.(best) ? 1 / GAIN : GAIN;
    idle = attempt(spans, (gain) => gain < bar) ? 0 : idle + 1;
    if (idle >= PATIENCE && best.rms < UNRESOLVED * Math.min(best.verdict.noise, slack)) break;
  }
  const met = goal.met(best);
  for (const [share, axis] of PRUNINGS.flatMap((each) => [[each, 0], [each, 1]])) {
    if (goal.pressing?.(best) && !met) break;
    const fewer = (): number[] => spansOf(best).map((count, own) => (own === axis ? Math.max(1, Math.floor(share * count)) : count));
    while (attempt(fewer(), (gain) => met || gain < 1 / Math.sqrt(GAIN), met));
  }
  const last = refitted(problem, best);
  return met && !goal.met(last) ? best : last;
}
