import { evenly } from '../../geometry/parameters.js';
import { findInterval } from '../../math/basis.js';

/** The ends of `count` spans that share out evenly the `loads` of the intervals between `breaks`. */
export function spreadBreaks(breaks: readonly number[], loads: readonly number[], count: number): number[] {
  const sums = [0];
  for (const load of loads) sums.push(sums[sums.length - 1] + load);
  return evenly(0, sums[loads.length], count).map((sum, i) => {
    const k = findInterval(sums, sum);
    return i === count ? breaks[loads.length] : breaks[k] + ((breaks[k + 1] - breaks[k]) * (sum - sums[k])) / loads[k];
  });
}
