// The surface that bends least and still passes near every point of a rough grid, such as terrain. The best guess at
// the true shape keeps every small bend, and each of those calls for regions and patches that the tolerance does not.
import { derivativeRows, SplineFitter } from '../../math/least-squares.js';
import { distance, vectorAt } from '../../math/vec3.js';
import { clamp } from '../../geometry/parameters.js';
import type { Axis } from '../grid/differences.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import {
  fewestSpans,
  fitGridSpline,
  MAX_SPANS,
  sourceOfSpline,
  spaceFor,
  type GridSpline,
  type Smoothing,
} from './grid-spline.js';

/** The share of the tolerance that smoothing may use. More gives a calmer source, which the fit must follow closer. */
const ALLOWANCE = 0.7;
/** The points are pulled to this share of the allowance. Nearer to 1 bends less, and takes more rounds. */
const AIM = 0.85;
/** A stiffness is tried if the points scatter by no more than this share of the allowance: few then need pulling in. */
const SCATTER = 0.4;
/** Rounds at one stiffness. A stiffer spline ends calmer, but needs more of them. */
const ROUNDS = 40;
/** Each smoothing length is this share of the last, down to this share of the nodes' spacing. */
const [SHORTER, SHORTEST] = [0.7, 0.3];

/** A fitter that irons out waves which are not many times longer than `smoothing`, on lines of length `side`. */
function stiffFitter(axis: Axis, side: number, smoothing: number): SplineFitter {
  const nodes = axis.knots.length;
  const space = spaceFor(axis, clamp(Math.ceil(side / smoothing), fewestSpans(axis), Math.min(MAX_SPANS, nodes - 1)));
  const bends = space.degree < 2 ? [] : derivativeRows(space, 2, side);
  const penalties = bends.map((of) => ({ of, weight: nodes * smoothing ** 4 }));
  return new SplineFitter(space, axis.knots, undefined, penalties);
}

/** Pulls a spline to within `allowed` of every point, by the alternating direction method of multipliers. */
function pullIn(start: GridSpline, refit: (lifts: Float64Array) => GridSpline, allowed: number): GridSpline {
  const pulls = new Float64Array(start.misses.length);
  let spline = start;
  for (let round = 0; round < ROUNDS && spline.residual > allowed; round++) {
    spline = refit(
      spline.misses.map((miss, k) => {
        const held = clamp(miss + pulls[k], -AIM * allowed, AIM * allowed);
        pulls[k] += miss - held;
        return held - pulls[k];
      }),
    );
  }
  return spline;
}

/** Nothing if no smoothing brings the points, or with `rms` their root mean square, well within the tolerance. */
export function calmSource(grid: OrientedGrid, tolerance: number, rms = false): Smoothing | undefined {
  const { rows, columns, points, axes } = grid;
  const lineLength = (first: number, step: number, count: number): number => {
    let sum = 0;
    for (let k = first; k < first + (count - 1) * step; k += step) {
      sum += distance(vectorAt(points, k), vectorAt(points, k + step));
    }
    return sum;
  };
  const [sideU, sideV] = [lineLength(columns >> 1, columns, rows), lineLength((rows >> 1) * columns, 1, columns)];
  const spacing = Math.min(sideU / Math.min(rows, MAX_SPANS), sideV / Math.min(columns, MAX_SPANS));
  const allowed = ALLOWANCE * tolerance;
  for (let smoothing = Math.max(sideU, sideV) / 16; smoothing > SHORTEST * spacing; smoothing *= SHORTER) {
    const [inU, inV] = [stiffFitter(axes.u, sideU, smoothing), stiffFitter(axes.v, sideV, smoothing)];
    const plain = fitGridSpline(grid, inU, inV);
    if (plain.scatter > (rms ? 1 : SCATTER) * allowed) continue;
    const spline = rms ? plain : pullIn(plain, (lifts) => fitGridSpline(grid, inU, inV, lifts), allowed);
    if (rms || spline.residual <= allowed) return sourceOfSpline(grid, spline, tolerance);
  }
  return undefined;
}
