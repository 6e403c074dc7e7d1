// The quick fit of a clean grid: its interpolant, less the rows and columns that the tolerance does not need. The lines
// that stay keep the tangents that the whole grid gave them, so there is nothing to solve and nothing to search.
import { dot, setVector, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import type { Contact } from '../../pn/model/model.js';
import { pointsOnLine, type Region } from '../../pn/model/region.js';
import { DU, DV, hermiteBasis, NODE_LENGTH } from '../../pn/model/spline.js';
import { isRegular } from '../../pn/proof/proof.js';
import { proveRegions } from '../../pn/proof/prove-regions.js';
import { sampleGrid } from '../chart/shape-samples.js';
import { isNoisy } from '../grid/noisy.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { chartsOfSamples, LEAST_MARGIN } from '../interpolate/interpolate.js';
import { regionThrough } from '../interpolate/one-region.js';
import { thinned } from '../knots.js';
import { distanceToRegion } from '../source/deviation.js';
import type { Construction } from '../surface.js';
import type { FitOptions } from './options.js';

/** The chart is chosen on this many nodes. Fewer may miss a tight bend, which the proof then finds. */
const CHART_SAMPLES = 600;
/** A span is judged on this many lines across it. Fewer are quicker, and leave more for the last check to mend. */
const TRIAL_LINES = 16;
/** And at about this many places along it. */
const TRIAL_PLACES = 8;
/** The share of the tolerance for each parameter. Their errors add up in the middle of a cell. */
const SHARE = 0.48;

const basis = new Float64Array(12);

/** The lines along one parameter to keep. Each is the furthest from the last that leaves those between within `allowed`. */
function linesToKeep({ spline, model, frame }: Region, along: 'u' | 'v', allowed: number): number[] {
  const { nodes } = spline;
  const row = NODE_LENGTH * spline.knotsV.length;
  const [knots, step, slope] = along === 'u' ? [spline.knotsU, row, DU] : [spline.knotsV, NODE_LENGTH, DV];
  const starts = thinned(nodes.length / NODE_LENGTH / knots.length, TRIAL_LINES).map(
    (line) => line * (along === 'u' ? NODE_LENGTH : row),
  );
  const gauges = new Float64Array(3 * knots.length * starts.length);
  for (let at = 0, k = 0; at < knots.length; at++) {
    for (const start of starts) {
      const node = (start + at * step) / 3;
      setVector(
        gauges,
        k++,
        model.gauge(vectorAt(nodes, node), vectorAt(nodes, node + DU / 3), vectorAt(nodes, node + DV / 3)),
      );
    }
  }
  const serves = (first: number, last: number): boolean => {
    const width = knots[last] - knots[first];
    for (let at = first + 1, stride = Math.ceil((last - first) / TRIAL_PLACES); at < last; at += stride) {
      hermiteBasis((knots[at] - knots[first]) / width, basis);
      for (let line = 0, k = 3 * at * starts.length; line < starts.length; line++) {
        let rise = 0;
        for (let c = starts[line]; c < starts[line] + 3; c++) {
          const from = c + first * step;
          const to = c + last * step;
          const slopes = basis[2] * nodes[from + slope] + basis[3] * nodes[to + slope];
          rise += gauges[k++] * (basis[0] * nodes[from] + basis[1] * nodes[to] + width * slopes - nodes[c + at * step]);
        }
        if (Math.abs(frame.scale * rise) > allowed) return false;
      }
    }
    return true;
  };
  const kept = [0];
  for (let first = 0, end = knots.length - 1; first < end; kept.push(first)) {
    // The reach doubles until it fails, and is then bisected.
    let [good, bad] = [first + 1, end + 1];
    while (bad > good + 1) {
      const at = bad > end ? Math.min(end, 2 * good - first) : (good + bad) >> 1;
      if (serves(first, at)) good = at;
      else bad = at;
    }
    first = good;
  }
  return kept;
}

function keepLines(whole: Region, rows: readonly number[], columns: readonly number[]): Region {
  const { spline } = whole;
  const nodes = new Float64Array(NODE_LENGTH * rows.length * columns.length);
  let to = 0;
  for (const i of rows) {
    for (const j of columns) {
      const from = NODE_LENGTH * (i * spline.knotsV.length + j);
      for (let k = 0; k < NODE_LENGTH; k++) nodes[to++] = spline.nodes[from + k];
    }
  }
  const [knotsU, knotsV] = [rows.map((i) => spline.knotsU[i]), columns.map((j) => spline.knotsV[j])];
  return { ...whole, spline: { ...spline, knotsU, knotsV, nodes }, breaksU: knotsU, breaksV: knotsV };
}

/**
 * A bound of the distance from a surface that bends no tighter than `radius`, to a target that `contact` has only slid
 * away from along it. Nothing if the bound could be more than `slack` too large.
 */
function boundDistance(
  target: Vec3,
  { point, normal }: Pick<Contact, 'point' | 'normal'>,
  radius: number,
  slack: number,
): number | undefined {
  const miss = subtract(target, point);
  const sag = dot(miss, miss) / radius;
  return sag < slack ? Math.abs(dot(miss, normal)) + sag : undefined;
}

/** Puts the middle line back into each of the chosen spans that has one. */
const restoreLines = (lines: readonly number[], spans: ReadonlySet<number>): number[] =>
  lines.flatMap((line, k) => (spans.has(k) && lines[k + 1] > line + 1 ? [line, (line + lines[k + 1]) >> 1] : [line]));

/** Nothing if the grid is noisy, needs more than one chart, or folds. */
export function thinInterpolant(grid: OrientedGrid, { tolerance, model }: FitOptions): Construction | undefined {
  const { layout, size, moved, warnings } = grid;
  if (isNoisy(grid) || (model === 'isotropic' && layout.pinched.length > 0)) return undefined;
  const [chart] = chartsOfSamples(sampleGrid(grid, CHART_SAMPLES), layout.pinched.length > 0, model);
  if (!(chart.margin >= LEAST_MARGIN)) return undefined;
  const whole = regionThrough(grid, chart, {});
  const { knotsU, knotsV } = whole.spline;
  const nodeAt = (i: number, j: number): Vec3 => vectorAt(grid.points, i * grid.columns + j);
  const allowed = tolerance - moved;
  let [rows, columns] = [linesToKeep(whole, 'u', SHARE * allowed), linesToKeep(whole, 'v', SHARE * allowed)];
  for (;;) {
    const region = keepLines(whole, rows, columns);
    const failing = { u: new Set<number>(), v: new Set<number>() };
    let largest = 0;
    const note = (distance: number, i: number, j: number): void => {
      largest = Math.max(largest, distance);
      if (distance <= allowed) return;
      // Along a line that is kept, only the other parameter's lines can help.
      if (!rows.includes(i)) failing.u.add(findInterval(rows, i));
      if (!columns.includes(j)) failing.v.add(findInterval(columns, j));
    };
    // The borders come first: they fail most often, by moving sideways, which the choice of lines does not see.
    const distanceTo = distanceToRegion(region, layout);
    const project = (i: number, j: number): number => distanceTo(nodeAt(i, j), knotsU[i], knotsV[j]);
    const [lastRow, lastColumn] = [grid.rows - 1, grid.columns - 1];
    for (let i = 0; i <= lastRow; i++) {
      for (let j = 0; j <= lastColumn; j += i % lastRow === 0 ? 1 : lastColumn) note(project(i, j), i, j);
    }
    if (largest <= allowed) {
      const proof = proveRegions([region], layout.orientation, size);
      if (!isRegular(proof)) return undefined;
      const [below, above] = proof.surelySafe!;
      const [radius, slack] = [Math.min(-below, above), (1 - 2 * SHARE) * allowed];
      for (let i = 1; i < lastRow; i++) {
        const contactAt = pointsOnLine(region, knotsU[i]);
        for (let j = 1; j < lastColumn; j++) {
          note(boundDistance(nodeAt(i, j), contactAt(knotsV[j]), radius, slack) ?? project(i, j), i, j);
        }
      }
      if (largest <= allowed) {
        return { regions: [region], layout, size, proof, maxDeviation: largest + moved, warnings, allowFolds: false };
      }
    }
    const before = rows.length + columns.length;
    [rows, columns] = [restoreLines(rows, failing.u), restoreLines(columns, failing.v)];
    if (rows.length + columns.length === before) return undefined;
  }
}
