// What the errors of a trial say about better knots. An error that swings from span to span along s shows in the slope
// along s, so the slopes tell which direction is to blame in each cell.
import { clamp } from '../../../geometry/parameters.js';
import { findInterval } from '../../../math/basis.js';
import { spreadBreaks } from '../spread-breaks.js';
import { poleCount, type Breaks } from './height-field.js';
import { tryBreaks, type Pushed, type Trial } from './height-trial.js';

/** In one step a span becomes at least and at most so many. Errors far from their aim say little. */
const [LEAST_LOAD, MOST_LOAD] = [0.7, 2.5];
/** The order with which the error is taken to fall. Below the true one, since curvature often jumps. */
const ORDER = 3;
/** A step aims to lower the error by at most this factor. More takes fewer steps, and overshoots. */
const STRIDE = 10;
/** A step needs no second rival, and no third, if the error falls as this power of the poles. */
const GOOD_GAINS = [0, 1.5, 0.8];

/** For each span along s, and each along t, the worst error that it is to blame for. */
export function blameSpans({ places }: Pushed, { breaks, errors, misses }: Trial): Float64Array[] {
  const [ss, ts] = breaks;
  const columns = ts.length - 1;
  const cells = new Float64Array(3 * (ss.length - 1) * columns);
  for (let k = 0; k < places.length; k += 2) {
    const i = findInterval(ss, places[k]);
    const j = findInterval(ts, places[k + 1]);
    const at = 3 * (i * columns + j);
    cells[at] = Math.max(cells[at], errors[k], errors[k + 1]);
    cells[at + 1] += (misses[k] * (ss[i + 1] - ss[i])) ** 2;
    cells[at + 2] += (misses[k + 1] * (ts[j + 1] - ts[j])) ** 2;
  }
  const [inS, inT] = [new Float64Array(ss.length - 1), new Float64Array(columns)];
  for (let at = 0; at < cells.length; at += 3) {
    const i = Math.floor(at / 3 / columns);
    const j = at / 3 - i * columns;
    const ratio = cells[at + 1] / cells[at + 2] || 1;
    inS[i] = Math.max(inS[i], cells[at] * Math.min(1, ratio));
    inT[j] = Math.max(inT[j], cells[at] * Math.min(1, 1 / ratio));
  }
  return [inS, inT];
}

/** Into how many spans each would have to be cut for its error to be `aim`. */
export const loadsOf = (blame: Float64Array, aim: number): number[] =>
  Array.from(blame, (error) => clamp((error / aim) ** (1 / ORDER), LEAST_LOAD, MOST_LOAD));

/**
 * The best next trial with more spans. The direction that is more to blame goes first, and is taken if it pays well.
 *
 * @param aim The error that the new spans should leave.
 */
export function finerTrial(pushed: Pushed, trial: Trial, aim: number, maxPoles: number): Trial | undefined {
  const { degree } = trial.field;
  const blame = blameSpans(pushed, trial);
  const worst = blame.map((errors) => Math.max(...errors));
  const finer = trial.breaks.map((old, axis) => {
    const loads = loadsOf(blame[axis], Math.max(worst[axis] / STRIDE, (aim * worst[axis]) / trial.worst));
    return spreadBreaks(old, loads, Math.max(old.length, Math.round(loads.reduce((a, b) => a + b))));
  });
  const gain = (next: Trial): number => Math.log(trial.typical / next.typical) / Math.log(next.poles / trial.poles);
  const [inS, inT, inBoth]: Breaks[] = [
    [finer[0], trial.breaks[1]],
    [trial.breaks[0], finer[1]],
    [finer[0], finer[1]],
  ];
  let best: Trial | undefined;
  for (const [k, breaks] of (worst[0] >= worst[1] ? [inS, inT, inBoth] : [inT, inS, inBoth]).entries()) {
    if (best && (gain(best) > GOOD_GAINS[k] || best.worst <= aim)) break;
    if (poleCount(degree, breaks[0].length - 1, breaks[1].length - 1) > maxPoles) continue;
    const next = tryBreaks(pushed, degree, breaks, trial.gains);
    if (Number.isFinite(next.worst) && (!best || gain(next) > gain(best))) best = next;
  }
  return best;
}
