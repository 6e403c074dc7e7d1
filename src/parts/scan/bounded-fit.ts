// The height form that is nearest to a rough scan among those that do not fold, and whose offsets do not. It is smoother
// than the points only where it has to be.
import { clamp } from '../../geometry/parameters.js';
import type { Range } from '../../geometry/shapes.js';
import { quantile } from '../../math/quantile.js';
import { BoundedSolver } from './bounded-solve.js';
import { evenChoice, pick } from './cloud.js';
import {
  activeOf,
  graphProblem,
  improved,
  judged,
  respread,
  type FieldFit,
  type Grid,
  type Problem,
  type Round,
} from './field-fit.js';
import { firstPose, settleByDescent, type Mirror, type Pose } from './pose.js';

/** The mirror planes that are tried have these shares of the points below them. */
const LEVELS = [0.02, 0.25, 0.5, 0.75, 0.98];
/** They are compared on so many points, and at most so many spans each way. */
const [TRIAL_POINTS, TRIAL_SPANS] = [2500, 12];
/** The penalty of each round. The first rounds find the shape, and the later ones meet the bounds. */
const [TRIAL_PENALTIES, PENALTIES] = [
  [0.1, 0.5],
  [0.03, 0.03, 0.15, 1, 5, 25, 125, 600],
];
/** The rounds end once the bounds, which keep clear of a fold, are exceeded by no more than this factor. */
const NEAR_BOUNDS = 1.06;
/** They do not before so many, since the feet must settle too. */
const FEWEST_ROUNDS = 3;
/** Under a tolerance, a point beyond this share of it pulls harder in each round, by at most this factor. */
const [PRESSING_SHARE, MOST_GROWTH] = [0.7, 2];

/** What a bounded form is to keep. */
export interface Bounds {
  /** The offsets that must not fold, the first below 0 and the second above. */
  readonly offsets: Range;
  /** About how far the points are from their plain height. */
  readonly slack: number;
  /** The largest distance of a point. */
  readonly limit?: number;
}

function inRounds(
  given: Problem,
  grid: Grid,
  mirror: Mirror,
  { offsets, slack, limit = Infinity }: Bounds,
  penalties: readonly number[],
): Round {
  const bounded = new BoundedSolver(offsets);
  const problem = { ...given, settle: settleByDescent(mirror.level), bounded };
  const active = activeOf(problem);
  const pulls = new Float64Array(problem.lonely.length).fill(1);
  let last: Pose & Partial<Round> = { ...firstPose(problem.points, mirror), rms: slack };
  for (const [round, penalty] of penalties.entries()) {
    if (round >= FEWEST_ROUNDS && bounded.excess < NEAR_BOUNDS) break;
    bounded.penalty = penalty;
    const { gains, residuals } = last;
    for (const k of active) pulls[k] *= clamp(Math.abs(residuals[k]) / (PRESSING_SHARE * limit), 1, MOST_GROWTH) ** 2;
    last = improved(problem, grid, { ...last, gains: gains.map((gain, k) => gain * pulls[k]) }, active);
  }
  return last as Round;
}

/** The mirror plane that needs least smoothing. */
export function bestMirror({ points, degree, floor, near }: Problem, graph: FieldFit, bounds: Bounds): Mirror {
  const some = pick(points, evenChoice(points, TRIAL_POINTS));
  const problem = { ...graphProblem(some, floor, near), degree };
  const heights = some.filter((_, k) => k % 3 === 2);
  const grid = graph.grid.map((breaks) => respread(breaks, Math.min(TRIAL_SPANS, breaks.length - 1)));
  return LEVELS.map((share) => {
    const mirror = { graph: graph.field, level: quantile(heights, share) };
    return { mirror, rms: inRounds(problem, grid, mirror, bounds, TRIAL_PENALTIES).rms };
  }).reduce((best, trial) => (trial.rms < best.rms ? trial : best)).mirror;
}

export function fitBounded(problem: Problem, grid: Grid, mirror: Mirror, bounds: Bounds): FieldFit {
  const last = inRounds(problem, grid, mirror, bounds, PENALTIES);
  return judged(problem, last.field, grid, last);
}
