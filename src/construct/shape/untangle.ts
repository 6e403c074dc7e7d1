// Moves tangents and twists until the sampled area element is well above zero.
import type { Region } from '../../pn/model/region.js';
import { isCellRegular } from '../../pn/proof/prove-regions.js';
import { areaElements } from './area-elements.js';
import { areaShare, foldPenalty } from './area-share.js';
import { shapeProblem, type CellTerm } from './cell-integral.js';
import type { Freedom, Index } from './freedom.js';
import { descend } from '../../math/lbfgs.js';

/** Area elements are pushed up to this share of their cell's mean. Less leaves near-ridges; more changes more. */
const MARGIN = 0.2;
/** The mean penalty at which nothing is left to gain. */
const SETTLED = 1e-5;
const MAX_STEPS = 80;
/** The search has stalled if this many steps gain less than this share. */
const STALL_STEPS = 10;
const STALL_GAIN = 0.05;

/** Samples that a search may still evaluate. It bounds the time whatever the grid. */
export interface Budget {
  samples: number;
}

export const faultyAmong = (region: Region, cells: readonly Index[], orientation: number): Index[] =>
  cells.filter(([i, j]) => !isCellRegular(region, i, j, orientation));

/**
 * Lowers a penalty on small and negative area, sampled at `intervals` steps across each of `cells`. These must be all
 * the cells that the freedoms move. The result is not proved.
 */
export function untangle(
  region: Region,
  orientation: number,
  cells: readonly Index[],
  free: readonly Freedom[],
  intervals: number,
  budget: Budget,
): Region {
  const model = region.model.name;
  const terms = cells.map((cell): CellTerm => {
    const share = areaShare(region, cell, orientation);
    return { cell, density: (jet, taper) => foldPenalty(share(areaElements(model, jet), taper), MARGIN) };
  });
  const { objective, regionAt } = shapeProblem(region, free, terms, intervals);
  const values: number[] = [];
  let best: Float64Array = new Float64Array(free.length);
  const counted: typeof objective = (x, gradient) => {
    budget.samples -= cells.length * (intervals + 1) ** 2;
    return objective(x, gradient);
  };
  for (const { x, value } of descend(counted, best)) {
    best = x;
    const stalled = value > (1 - STALL_GAIN) * (values.at(-STALL_STEPS) ?? Infinity);
    if (value < SETTLED || stalled || values.push(value) >= MAX_STEPS || budget.samples <= 0) break;
  }
  return regionAt(best);
}
