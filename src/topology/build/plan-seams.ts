// Where a closed surface is cut open. A spline has its seam; on an analytic surface the cut that splits the fewest edges
// is taken. Edges are then split where they cross it, and where they pass through an apex.
import { curveAt, curveRange } from '../../geometry/curve.js';
import { evenly } from '../../geometry/parameters.js';
import { projectToCurve } from '../../geometry/project.js';
import { AXES, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { distance } from '../../math/vec3.js';
import { modulo, otherAxis, type Chart } from './chart.js';
import { pathOf, reachOf, type Step } from './lay-out.js';
import type { Trace } from './trace.js';
import type { DraftCoedge, Workspace } from './workspace.js';

/** Cuts that are tried evenly round a surface, and the most that are tried at vertices. More cost time. */
const EVEN_TRIALS = 16;
const VERTEX_TRIALS = 32;
/** A cut that passes within this share of a period of a corner or a bend, and misses it, would leave a sliver. */
const NEAR_MISS = 0.004;
const BISECTIONS = 48;

/** The first value of each parameter that repeats. */
export type Cut = UV;

export function splitAtApexes(space: Workspace, chart: Chart, coedges: readonly DraftCoedge[]): void {
  for (const { point } of chart.apexes) {
    for (const edge of new Set(space.current(coedges).map((coedge) => coedge.edge))) {
      const curve = space.edges[edge].curve!;
      const foot = projectToCurve(curve, point);
      const reach = space.tolerance + 2 * chart.foot(foot.at.point).distance;
      if (foot.distance > reach) continue;
      const toEnds = curveRange(curve).map((t) => distance(curveAt(curve, t).point, point));
      if (Math.min(...toEnds) > 4 * reach) space.split(edge, [foot.t]);
    }
  }
}

/** The period in which a place lies, counted from the cut. Nothing if it lies on the cut. */
export function cellOf(chart: Chart, axis: Axis, level: number, place: UV, reach: number): number | undefined {
  const turns = (place[axis] - level) / chart.periods[axis];
  const miss = Math.abs(turns - Math.round(turns));
  return miss < 0.25 && miss * chart.periods[axis] * chart.speed(place, axis) <= reach ? undefined : Math.floor(turns);
}

/** The pairs of samples between which a trace crosses the cut, with the value that it crosses. */
function crossingsOf(
  chart: Chart,
  axis: Axis,
  level: number,
  { places }: Trace,
  reach: number,
): [number, number, number][] {
  const found: [number, number, number][] = [];
  let last: { k: number; cell: number } | undefined;
  places.forEach((place, k) => {
    const cell = cellOf(chart, axis, level, place, reach);
    if (cell === undefined) return;
    if (last && last.cell !== cell) found.push([last.k, k, level + chart.periods[axis] * Math.max(cell, last.cell)]);
    last = { k, cell };
  });
  return found;
}

/** Whether a line that no edge crosses lies on the face, going by the nearest edge beyond it. */
function liesOnFace({ periods }: Chart, axis: Axis, level: number, steps: readonly Step[]): boolean {
  const along = otherAxis(axis);
  const segments = steps.flatMap((step) => pathOf(step).flatMap((b, k, path) => (k > 0 ? [[path[k - 1], b]] : [])));
  const run = ([a, b]: UV[]): number => b[along] - a[along];
  const longest = segments.reduce((best, one) => (Math.abs(run(one)) > Math.abs(run(best)) ? one : best));
  const ray = longest[0][along] + 0.382 * run(longest);
  let [least, rises] = [Infinity, false];
  for (const [a, b] of segments) {
    const ahead = Math.sign(run([a, b])) * (ray - a[along]);
    const share = (periods[along] ? modulo(ahead, periods[along]) : ahead) / Math.abs(run([a, b]));
    const height = modulo(a[axis] + share * (b[axis] - a[axis]) - level, periods[axis]);
    if (share >= 0 && share < 1 && height < least) [least, rises] = [height, run([a, b]) > 0];
  }
  return rises === (axis === 0);
}

function chooseLevel(space: Workspace, chart: Chart, axis: Axis, steps: readonly Step[], reach: number): number {
  const period = chart.periods[axis];
  if (!period || !chart.surface.kind) return chart.ranges[axis][0];
  if (steps.length === 0) return 0;
  const corners = steps.flatMap((step) => (step.trace.apexes[step.reversed ? 1 : 0] ? [] : [pathOf(step)[0]]));
  const costOf = (level: number): number => {
    let [cost, meets] = [0, false];
    for (const { edge, trace } of steps) {
      const { places } = trace;
      const crossings = crossingsOf(chart, axis, level, trace, reach).length;
      const isFree = space.canTurn(edge);
      cost += crossings * (isFree ? 0.1 : 1);
      meets ||= crossings > 0;
      places.forEach((place, k) => {
        const isEnd = k === 0 || k === places.length - 1;
        if (!isEnd && (place[axis] - places[k - 1][axis]) * (places[k + 1][axis] - place[axis]) > 0) return;
        if (Math.abs(modulo(place[axis] - level + period / 2, period) - period / 2) > NEAR_MISS * period) return;
        const isOn = cellOf(chart, axis, level, place, reach) === undefined;
        meets ||= isOn;
        // A hole that only touches the cut would be joined to the outer loop by it.
        if (!(isEnd && (isOn || isFree))) cost += 3;
        else if (isOn) cost += 0.01;
      });
    }
    return cost + (meets || liesOnFace(chart, axis, level, steps) ? 1 : 0);
  };
  const stride = Math.ceil(corners.length / VERTEX_TRIALS);
  const sorted = corners.map((place) => modulo(place[axis], period)).sort((a, b) => a - b);
  const picked = sorted.filter((_, k) => k % stride === 0);
  const gaps = picked.map((level, k) => (level + (picked[k + 1] ?? picked[0] + period)) / 2);
  const trials = [...picked, ...gaps, ...evenly(0, period, EVEN_TRIALS).slice(0, -1)];
  const costs = trials.map(costOf);
  return trials[costs.indexOf(Math.min(...costs))];
}

/** Chooses the cut of a face, and splits its edges there. `stepsNow` gives them as they are after each split. */
export function planSeams(space: Workspace, chart: Chart, stepsNow: () => Step[]): Cut {
  const [u, v] = AXES.map((axis) => {
    if (!chart.periods[axis]) return chart.ranges[axis][0];
    const steps = stepsNow();
    const reach = reachOf(space, steps);
    const level = chooseLevel(space, chart, axis, steps, reach);
    for (const { edge, trace } of steps) {
      const ts = crossingsOf(chart, axis, level, trace, reach).map(([before, after, value]) => {
        let [low, high] = [trace.ts[before], trace.ts[after]];
        const rises = trace.places[before][axis] < value;
        for (let k = 0; k < BISECTIONS; k++) {
          const t = (low + high) / 2;
          if (trace.at(t)[axis] < value === rises) low = t;
          else high = t;
        }
        return (low + high) / 2;
      });
      // A conic keeps a vertex that already lies on the cut.
      if (cellOf(chart, axis, level, trace.places[0], reach) === undefined) space.pinned.add(space.edges[edge].start);
      space.split(edge, ts);
    }
    return level;
  });
  return [u, v];
}
