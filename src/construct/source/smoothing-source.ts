// Smooths a grid by least squares, with as many spans as cross-validation supports: the best guess at the true shape.
import { combineRows, SplineFitter } from '../../math/least-squares.js';
import type { Axis } from '../grid/differences.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { thinned } from '../knots.js';
import {
  degreeFor,
  fewestSpans,
  fitGridSpline,
  MAX_SPANS,
  sourceOfSpline,
  spaceFor,
  type GridSpline,
  type Smoothing,
} from './grid-spline.js';

/** A residual below this share of the tolerance is not worth more spans. More takes from the fit's own allowance. */
const NEGLIGIBLE = 0.05;
/** The lines on which the number of spans across them is chosen. More cost time, and fewer miss more features. */
const TRIAL_LINES = 48;
/** Each trial has this many times the spans of the last. Less finds a closer count, in more trials. */
const GROWTH = 1.35;

/** With more than about one coefficient for two nodes, a spline no longer averages. */
function mostSpans(axis: Axis): number {
  const nodes = axis.knots.length - (axis.closed ? 1 : 0);
  const coefficients = Math.max(Math.min(nodes, 8), Math.floor(nodes / 2));
  return Math.max(fewestSpans(axis), Math.min(MAX_SPANS, coefficients - (axis.closed ? 0 : degreeFor(axis))));
}

const grow = (axis: Axis, spans: number): number => Math.min(mostSpans(axis), Math.ceil(spans * GROWTH));

const fitterFor = (axis: Axis, spans: number): SplineFitter => new SplineFitter(spaceFor(axis, spans), axis.knots);

/** The number of spans along one parameter that predicts the points best, by generalised cross-validation. */
function chooseSpans(grid: OrientedGrid, along: 'u' | 'v', tolerance: number): { spans: number; settled: boolean } {
  const axis = grid.axes[along];
  const count = axis.knots.length;
  const lines = thinned(along === 'u' ? grid.columns : grid.rows, TRIAL_LINES);
  const width = 3 * lines.length;
  const samples = new Float64Array(count * width);
  const normals = new Float64Array(count * width);
  for (let at = 0, k = 0; at < count; at++) {
    for (const line of lines) {
      const node = along === 'u' ? at * grid.columns + line : line * grid.columns + at;
      for (let c = 0; c < 3; c++, k++) {
        samples[k] = grid.points[3 * node + c] - grid.points[c];
        normals[k] = grid.normals[3 * node + c];
      }
    }
  }
  let best = { spans: fewestSpans(axis), score: Infinity };
  for (let spans = best.spans; ; spans = grow(axis, spans)) {
    const fitter = fitterFor(axis, spans);
    const fitted = combineRows(fitter.values, fitter.solve(samples, width), width);
    let squares = 0;
    let largest = 0;
    for (let k = 0; k < fitted.length;) {
      let miss = 0;
      for (let c = 0; c < 3; c++, k++) miss += (fitted[k] - samples[k]) * normals[k];
      squares += miss * miss;
      largest = Math.max(largest, Math.abs(miss));
    }
    const freedom = count - (axis.closed ? 1 : 0) - fitter.space.count;
    if (largest < NEGLIGIBLE * tolerance) return { spans, settled: freedom > 0 || count <= 3 };
    const score = squares / freedom ** 2;
    if (score < best.score) best = { spans, score };
    if (spans === mostSpans(axis)) return { spans: best.spans, settled: best.spans < spans };
  }
}

/** It is `settled` if what is left is negligible or noise. Otherwise the grid is too coarse to tell noise from shape. */
export function smoothingSource(grid: OrientedGrid, tolerance: number): Smoothing & { settled: boolean } {
  const { axes } = grid;
  const smooth = (spansU: number, spansV: number): GridSpline =>
    fitGridSpline(grid, fitterFor(axes.u, spansU), fitterFor(axes.v, spansV));
  const u = chooseSpans(grid, 'u', tolerance);
  const v = chooseSpans(grid, 'v', tolerance);
  let best = smooth(u.spans, v.spans);
  // A small feature can hide from the trial lines. More spans count only if they clearly help, as they cannot on noise.
  for (let [spansU, spansV] = [u.spans, v.spans]; best.residual > 0.8 * tolerance;) {
    if (spansU === mostSpans(axes.u) && spansV === mostSpans(axes.v)) break;
    [spansU, spansV] = [grow(axes.u, grow(axes.u, spansU)), grow(axes.v, grow(axes.v, spansV))];
    const finer = smooth(spansU, spansV);
    if (finer.residual < 0.7 * best.residual) best = finer;
  }
  return { ...sourceOfSpline(grid, best, tolerance), settled: u.settled && v.settled };
}
