// Gives a field as many spans as the noise of its points lets show, and no more.
import { rectAround } from '../../construct/forms/height/coverage.js';
import { breaksIn } from '../../construct/forms/height/height-field.js';
import { spreadBreaks } from '../../construct/forms/spread-breaks.js';
import { clamp } from '../../geometry/parameters.js';
import { findInterval } from '../../math/basis.js';
import { pick } from './cloud.js';
import {
  activeOf,
  improved,
  judged,
  refitted,
  respread,
  rmsOf,
  spansOf,
  type FieldFit,
  type Problem,
  type Round,
} from './field-fit.js';
import type { Pose } from './pose.js';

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
export const MAX_CELLS = 1024;
/** More spans along one side would only ring at an edge or a step. */
const MAX_SPANS = 64;
/** New spans are shared out by this power of the missed shape's square. More follows a lone feature, and unsettles the rest. */
const UNEVENNESS = 0.5;
/** A field is given at least so many points for each coefficient, or it would follow their noise. */
const POINTS_PER_COEFFICIENT = 3;

/** So many spans along one axis. The new ones go where shape is missed. */
function breaksAlong(
  { field, grid, places, verdict }: FieldFit,
  active: Int32Array,
  axis: number,
  spans: number,
): readonly number[] {
  const old = grid[axis];
  if (spans < old.length) return respread(old, spans);
  const breaks = breaksIn(axis ? field.knotsT : field.knotsS, field.degree);
  const misses = new Float64Array(old.length - 1);
  for (const k of active) misses[findInterval(breaks, places[2 * k + axis])] += verdict.misfits[k] ** 2;
  const shares = Array.from(
    misses,
    (sum, span) => (sum / (old[span + 1] - old[span])) ** UNEVENNESS || Number.MIN_VALUE,
  );
  const total = shares.reduce((a, b) => a + b);
  return spreadBreaks(
    old,
    shares.map((share) => 1 + (spans - shares.length) * (share / total)),
    spans,
  );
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
  const coefficientsOf = (spans: readonly number[]): number =>
    (spans[0] + problem.degree) * (spans[1] + problem.degree);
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
    let next = improved(
      problem,
      grid,
      best.rms > POOR * slack ? { ...start, rms: best.rms, field: best.field } : best,
      active,
    );
    // That round still had the stiffness of the coarser fit.
    if (next.rms < 0.5 * best.rms)
      next = improved(problem, grid, next.rms > POOR * slack ? { ...next, ...start } : next, active);
    if (!accepts(gainOf(next))) return false;
    const found = judged(problem, next.field, grid, next);
    if (keepsGoal && !goal.met(found)) return false;
    best = found;
    goal.report?.(best);
    return true;
  };

  const { u0, u1, v0, v1 } = rectAround(pick(start.places, activeOf(problem, best.verdict), 2));
  const stretch = Math.sqrt((u1 - u0) / (v1 - v0));
  // Detail shows only once the spans are short enough for it, so a step that gains nothing need not be the last.
  for (let [cells, idle] = [1, 0]; !goal.met(best) && cells < MAX_CELLS;) {
    cells = Math.min(MAX_CELLS, cells * GROWTH + 1);
    const spans = [stretch, 1 / stretch].map((factor) => clamp(Math.round(factor * Math.sqrt(cells)), 1, MAX_SPANS));
    const bar = goal.pressing?.(best) ? 1 / GAIN : GAIN;
    idle = attempt(spans, (gain) => gain < bar) ? 0 : idle + 1;
    if (idle >= PATIENCE && best.rms < UNRESOLVED * Math.min(best.verdict.noise, slack)) break;
  }
  const met = goal.met(best);
  for (const [share, axis] of PRUNINGS.flatMap((each) => [
    [each, 0],
    [each, 1],
  ])) {
    if (goal.pressing?.(best) && !met) break;
    const fewer = (): number[] =>
      spansOf(best).map((count, own) => (own === axis ? Math.max(1, Math.floor(share * count)) : count));
    while (attempt(fewer(), (gain) => met || gain < 1 / Math.sqrt(GAIN), met));
  }
  const last = refitted(problem, best);
  return met && !goal.met(last) ? best : last;
}
