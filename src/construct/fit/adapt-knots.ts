// Where knots should go. Each cell's error is blamed on u or on v, and spans are resized until all would have the same.
import { findInterval } from '../../math/basis.js';
import { combineRows, transpose, type SplineFitter } from '../../math/least-squares.js';
import { clamp } from '../../geometry/parameters.js';
import type { SplineFit } from './spline-fit.js';

/** An error in the tangent plane only slides the surface, so it counts this little. More spends knots on it. */
const SLIDING = 0.1;

/** At each sample, the error that the knots of one parameter would leave if the other were exact. */
function residuals(fitter: SplineFitter, samples: Float64Array, planes: Float64Array): Float64Array {
  const width = samples.length / fitter.parameters.length;
  const fitted = combineRows(fitter.values, fitter.solve(samples, width), width);
  const out = new Float64Array(samples.length / 3);
  for (let k = 0; k < out.length; k++) {
    let normal = 0;
    let squared = 0;
    for (let c = 3 * k; c < 3 * k + 3; c++) {
      normal += (fitted[c] - samples[c]) * planes[c];
      squared += (fitted[c] - samples[c]) ** 2;
    }
    out[k] = Math.abs(normal) + SLIDING * Math.sqrt(squared);
  }
  return out;
}

/** For each cell, the share of its error that is due to the knots along u. The rest is due to those along v. */
export function sharesOfU({ region, fitters, samples, planes }: SplineFit): Float64Array {
  const rows = fitters.u.parameters.length;
  const columns = fitters.v.parameters.length;
  const inU = residuals(fitters.u, samples, planes);
  const inV = residuals(fitters.v, transpose(samples, rows), transpose(planes, rows));
  const width = region.breaksV.length - 1;
  const dueToU = new Float64Array((region.breaksU.length - 1) * width);
  const dueToV = new Float64Array(dueToU.length);
  const spansV = fitters.v.parameters.map((v) => findInterval(region.breaksV, v));
  fitters.u.parameters.forEach((u, i) => {
    const first = findInterval(region.breaksU, u) * width;
    spansV.forEach((span, j) => {
      dueToU[first + span] = Math.max(dueToU[first + span], inU[i * columns + j]);
      dueToV[first + span] = Math.max(dueToV[first + span], inV[j * rows + i]);
    });
  });
  return dueToU.map((x, k) => (x + dueToV[k] > 0 ? x / (x + dueToV[k]) : 0.5));
}

/** For each span along u and along v, the worst excess that is due to it. */
export function blameSpans(excess: Float64Array, shares: Float64Array, spansV: number): { u: number[]; v: number[] } {
  const u = new Array<number>(excess.length / spansV).fill(0);
  const v = new Array<number>(spansV).fill(0);
  excess.forEach((x, k) => {
    const [i, j] = [Math.floor(k / spansV), k % spansV];
    u[i] = Math.max(u[i], x * shares[k]);
    v[j] = Math.max(v[j], x * (1 - shares[k]));
  });
  return { u, v };
}

/** A span shrinks by at most this factor in a round. More takes fewer rounds, but the error model holds only nearby. */
const MOST_SHRINKAGE = 3;
/** And grows by at most this one. More overshoots where an error vanished by chance. */
const MOST_GROWTH = 1.6;

/** How many new spans each old one is worth, if errors fall at order 4 and each is to come to `aim`. */
export function demandOf(blame: readonly number[], aim: number): number[] {
  // A spline spreads its error over neighbouring spans, and an error can vanish in one span by chance.
  const spread = blame.map((x, k) => 0.6 * x + 0.2 * ((blame[k - 1] ?? x) + (blame[k + 1] ?? x)));
  const scale = Math.max(...blame) / Math.max(...spread) || 1;
  return spread.map((x) => clamp(((scale * x) / aim) ** 0.25, 1 / MOST_GROWTH, MOST_SHRINKAGE));
}

/** `count` spans that share the demand equally. */
export function redistribute(knots: readonly number[], demand: readonly number[], count: number): number[] {
  const running = [0];
  demand.forEach((x, k) => running.push(running[k] + x));
  return Array.from({ length: count + 1 }, (_, k) => {
    if (k === 0 || k === count) return knots[k === 0 ? 0 : knots.length - 1];
    const share = (k / count) * running[demand.length];
    const span = findInterval(running, share);
    return knots[span] + ((share - running[span]) / demand[span]) * (knots[span + 1] - knots[span]);
  });
}
