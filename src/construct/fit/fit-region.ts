// Fits one region: knots are moved and counted until the fewest spans pass a coarse check. Then spans are halved until
// a fine check and the proof pass too.
import { lazy } from '../../base/lazy.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { cellCount, type Chart, type Region } from '../../pn/model/region.js';
import { halveIntervals } from '../../pn/model/spline.js';
import { evenly } from '../../geometry/parameters.js';
import { layoutOf } from '../source/source.js';
import type { Knots } from '../surface.js';
import { blameSpans, demandOf, redistribute, sharesOfU } from './adapt-knots.js';
import { FOLD_EXCESS, measure, measureGiven, proveCells, type Check, type Errors } from './measure.js';
import { fitSpline, type SplineFit } from './spline-fit.js';
import type { Target } from './target.js';

export interface RegionFit {
  readonly region: Region;
  /** From the given points if there are any, else from the source. */
  readonly deviation: number;
  /** The sum of the squared distances of the given points. */
  readonly squares: number;
  /** `'limit'` if more patches would have helped, `'stuck'` if refining stopped helping. */
  readonly outcome: 'met' | 'limit' | 'stuck';
  /** At the limit, the cells that the next refinement would have taken. */
  readonly wanted?: number;
}

/** The search's coarse check misses some of each peak, so it aims below the tolerance. Lower costs patches. */
const SEARCH_AIM = 0.98;
/** A quick fit aims lower, so that its first plan passes. */
const QUICK_AIM = 0.6;
/** Rounds of moving knots. Each takes a whole trial, and the late ones seldom save more than a row of patches. */
const SEARCH_ROUNDS = 14;
/**
 * Cells tried in all, after which a fit that passed is kept. More makes large fits a little smaller, and much slower.
 */
const SEARCH_EFFORT = 4000;
/** Rounds of halving, after which a region is better split. More grow a hopeless fit for longer. */
const REFINE_ROUNDS = 12;
/** Rounds in which the offsets that were asked for may call for halving. More serve tighter ones, with more patches. */
const OFFSET_ROUNDS = 4;

interface Trial {
  readonly fit: SplineFit;
  readonly errors: Errors;
}

const knotsOf = ({ fit }: Trial): Knots => ({ u: fit.region.breaksU, v: fit.region.breaksV });
const sizeOf = ({ fit }: Trial): number => cellCount(fit.region);

/** A fit that is nearly close enough and still folds has a chart that magnifies its errors. More spans seldom help. */
const isStrained = ({ errors }: Trial): boolean => errors.folded && errors.worst <= 2 * FOLD_EXCESS;
/** Such trials after which a region is split. Fewer split regions that a few more spans would have saved. */
const STRAINED_TRIALS = 3;

/** Up to this excess the next knots are planned from a miss. A worse one teaches little, so the best fit is used. */
const NEAR_MISS = 2.5;
/** Each miss makes the next plan aim lower by this factor. Lower passes sooner, with more patches. */
const CAUTION = 0.88;

/** A smaller fit is not tried if it is predicted to miss by this much. More tries plans that seldom pass. */
const HOPELESS = 1.4;

/** Knots that should even out a trial's errors at `aim`, in at most `most` cells, and the excess to expect of them. */
function planKnots(
  trial: Trial,
  aim: number,
  fewest: Knots,
  most: number,
): { knots: Knots; excess: number } | undefined {
  const knots = knotsOf(trial);
  const blame = blameSpans(trial.errors.excess, sharesOfU(trial.fit), knots.v.length - 1);
  // The worst errors due to u and to v need not meet in one cell, so each may have more than half.
  const overlap = trial.errors.worst / (Math.max(...blame.u) + Math.max(...blame.v)) || 1;
  const demand = { u: demandOf(blame.u, aim / 2 / overlap), v: demandOf(blame.v, aim / 2 / overlap) };
  const [wantU, wantV] = [demand.u, demand.v].map((parts) => parts.reduce((a, b) => a + b));
  const shrink = Math.min(1, Math.sqrt(most / (wantU * wantV)));
  const nearby = (want: number, least: readonly number[]): number[] =>
    [-1, 0, 1, 2].map((more) => Math.max(least.length - 1, Math.floor(shrink * want) + more));
  // Of the nearby counts, the smallest that is predicted to pass, or else the one that comes nearest.
  const [counts] = nearby(wantU, fewest.u)
    .flatMap((u) =>
      nearby(wantV, fewest.v).map((v) => ({ u, v, excess: Math.max(1, ((wantU / u) ** 4 + (wantV / v) ** 4) / 2) })),
    )
    .filter(({ u, v }) => u * v <= most)
    .sort((a, b) => a.excess - b.excess || a.u * a.v - b.u * b.v);
  if (!counts) return undefined;
  return {
    knots: { u: redistribute(knots.u, demand.u, counts.u), v: redistribute(knots.v, demand.v, counts.v) },
    excess: counts.excess,
  };
}

/** Moves and counts knots until all spans have the same error. Returns the smallest fit that passed, or the last. */
function search(attempt: (knots: Knots, from?: Trial) => Trial, fewest: Knots, limit: number, quick = false): Trial {
  let trial = attempt(fewest);
  let best: Trial | undefined;
  let aim = quick ? QUICK_AIM : SEARCH_AIM;
  for (let round = 0, effort = 0, folds = 0; ; round++) {
    const { worst } = trial.errors;
    if (worst <= SEARCH_AIM) [best, aim] = [trial, Math.min(SEARCH_AIM, aim / CAUTION)];
    else if (best && worst > NEAR_MISS) [trial, aim] = [best, aim * CAUTION ** 2];
    else if (round >= 3) aim *= CAUTION;
    effort += sizeOf(trial);
    if (!best && isStrained(trial) && ++folds >= STRAINED_TRIALS) break;
    if (round >= SEARCH_ROUNDS || effort > (best ? SEARCH_EFFORT : 3 * limit) || (best && quick)) break;
    const plan = planKnots(trial, aim, fewest, best ? sizeOf(best) - 1 : limit);
    if (!plan || (best && plan.excess > HOPELESS)) break;
    trial = attempt(plan.knots, trial);
  }
  return best ?? trial;
}

/** Halves the spans that are to blame in every cell that fails. */
function halveFailing(trial: Trial): Knots {
  const knots = knotsOf(trial);
  const width = knots.v.length - 1;
  const shares = sharesOfU(trial.fit);
  const halve = { u: new Set<number>(), v: new Set<number>() };
  const worstFirst = [...shares.keys()].sort((a, b) => trial.errors.excess[b] - trial.errors.excess[a]);
  for (const cell of worstFirst) {
    const [i, j] = [Math.floor(cell / width), cell % width];
    const left = (): number =>
      trial.errors.excess[cell] *
      ((halve.u.has(i) ? 1 / 8 : 1) * shares[cell] + (halve.v.has(j) ? 1 / 8 : 1) * (1 - shares[cell]));
    for (const inU of shares[cell] >= 0.5 ? [true, false] : [false, true]) {
      const share = inU ? shares[cell] : 1 - shares[cell];
      if (left() > 1 && share > 0.1) (inU ? halve.u : halve.v).add(inU ? i : j);
    }
  }
  return { u: halveIntervals(knots.u, halve.u), v: halveIntervals(knots.v, halve.v) };
}

/** A span is at most this many times as far from a tip at one end as at the other. Lower is safer, and adds rows. */
const TIP_RATIO = 20;

/** Adds knots toward each tip. The area element there spans too many digits to be proved positive in one cell. */
function gradeTowardTips({ source }: Target, knots: Knots): Knots {
  const graded = { u: [...knots.u], v: [...knots.v] };
  for (const { side, depth } of source.tips ?? []) {
    const values = side[0] === 'u' ? graded.u : graded.v;
    const end = Number(side[1]);
    if (!values.includes(end)) continue;
    const nearest = Math.abs(values[end === 0 ? 1 : values.length - 2] - end);
    const steps = Math.ceil(Math.log(nearest / depth) / Math.log(TIP_RATIO));
    for (let k = 1; k < steps; k++) values.push(Math.abs(end - depth * (nearest / depth) ** (k / steps)));
    values.sort((a, b) => a - b);
  }
  return graded;
}

/** The smallest spline found, of at most `limit` cells, that fits a rectangle of the target in one chart without folds. */
export function fitRegion(target: Target, rect: Rect, chart: Chart, limit: number): RegionFit {
  const layout = layoutOf(target.source.layout, rect);
  const attempt = (knots: Knots, from?: Trial, check: Check = 'search'): Trial => {
    const fit = fitSpline(target, chart, layout, knots, from?.fit.region);
    return { fit, errors: measure(target, fit.region, check) };
  };
  const fewestSpans = (closed: boolean, along: string): number =>
    closed ? 4 : Math.max(1, layout.pinched.filter((side) => side[0] === along).length);
  const start = {
    u: evenly(rect.u0, rect.u1, fewestSpans(layout.closedU, 'u')),
    v: evenly(rect.v0, rect.v1, fewestSpans(layout.closedV, 'v')),
  };
  const found = search(attempt, start, limit, target.quick);
  let trial: Trial = target.source.tips?.length
    ? attempt(gradeTowardTips(target, knotsOf(found)), found, 'final')
    : { fit: found.fit, errors: measure(target, found.fit.region, 'final') };
  for (let round = 0, folds = 0; ; round++) {
    const { errors } = trial;
    const { region } = trial.fit;
    const measureInput = lazy(() =>
      target.given ? measureGiven(target, target.given, errors) : { deviation: errors.deviation, squares: 0 },
    );
    if (errors.worst <= 1) proveCells(target, errors, round <= OFFSET_ROUNDS ? 'final' : 'last');
    if (errors.worst <= 1) measureInput();
    if (errors.worst <= 1) return { region, ...measureInput(), outcome: 'met' };
    const knots = halveFailing(trial);
    const wanted = (knots.u.length - 1) * (knots.v.length - 1);
    if (wanted > limit) return { region, ...measureInput(), outcome: 'limit', wanted };
    if (round >= REFINE_ROUNDS || (isStrained(trial) && ++folds >= STRAINED_TRIALS)) {
      return { region, ...measureInput(), outcome: 'stuck' };
    }
    trial = attempt(knots, trial, round < OFFSET_ROUNDS ? 'final' : 'last');
  }
}
