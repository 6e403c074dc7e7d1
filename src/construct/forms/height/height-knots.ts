// What the errors of a trial say about better knots. An error that swings from span to span along s shows in the slope
// along s, so the slopes tell which direction is to blame in each cell.
import { clamp } from '../../../geometry/parameters.js';
import { findInterval } from '../../../math/basis.js';
import { spreadBreaks } from '../spread-breaks.js';
import type { Breaks } from './height-field.js';
import type { Pushed, Trial } from './height-trial.js';

/** In one step a span becomes at least and at most so many. Errors far from their aim say little. */
const [LEAST_LOAD, MOST_LOAD] = [0.7, 2];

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
    const ratio = (cells[at + 1] / cells[at + 2] || 1);
    inS[i] = Math.max(inS[i], cells[at] * Math.min(1, ratio));
    inT[j] = Math.max(inT[j], cells[at] * Math.min(1, 1 / ratio));
  }
  return [inS, inT];
}

/** Into how many spans each would have to be cut for its error to be `aim`. */
export const loadsOf = (blame: Float64Array, aim: number, degree: number): number[] =>
  Array.from(blame, (error) => clamp((error / aim) ** (1 / degree), LEAST_LOAD, MOST_LOAD));

/** Breaks on which the error should come down to `aim`. They have at least one more span. */
export function finerBreaks(pushed: Pushed, trial: Trial, aim: number): Breaks {
  const blame = blameSpans(pushed, trial);
  const worse = Math.max(...blame[0]) >= Math.max(...blame[1]) ? 0 : 1;
  const [inS, inT] = trial.breaks.map((old, axis) => {
    const loads = loadsOf(blame[axis], aim, trial.field.degree);
    const wanted = Math.round(loads.reduce((a, b) => a + b));
    return spreadBreaks(old, loads, Math.max(wanted, loads.length + Number(axis === worse)));
  });
  return [inS, inT];
}
