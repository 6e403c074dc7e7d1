// Lays a face's loops out in (u, v) as they are: each edge is moved by whole periods to where the last one ended, and
// each hole into an outer loop. Where that fails, the face needs a seam.
import { AXES, gapBetween, type UV } from '../../geometry/trim/pcurve.js';
import { crossing } from '../../geometry/trim/trim.js';
import type { Coedge } from '../brep.js';
import { polygonArea } from '../face-region.js';
import { otherAxis, type Apex, type Chart } from './chart.js';
import { pcurveOf, shifted, straightPcurve, traceEdge, type Trace } from './trace.js';
import type { DraftCoedge, Workspace } from './workspace.js';

/** Two edges that leave an apex within this share of its side of each other leave it in one direction. */
export const SAME_DIRECTION = 1e-5;

/** An edge on a face, counter-clockwise in (u, v). */
export interface Step {
  readonly edge: number;
  readonly reversed: boolean;
  readonly trace: Trace;
}

/** A piece of a loop that has its place in (u, v). */
export interface Laid {
  readonly path: readonly UV[];
  /** Makes the coedge, moved on by whole periods. */
  readonly finish: (shift: UV) => Coedge;
}

export interface LaidLoop {
  readonly pieces: readonly Laid[];
  readonly shift: UV;
}

export const stepOf = (space: Workspace, chart: Chart, { edge, reversed, pcurve, near }: DraftCoedge): Step => ({
  edge,
  reversed,
  trace: traceEdge(chart, space.edges[edge].curve!, space.tolerance, pcurve, near),
});

export const pathOf = ({ trace, reversed }: Step): readonly UV[] =>
  reversed ? trace.places.toReversed() : trace.places;

export const lay = (space: Workspace, chart: Chart, step: Step, by: UV): Laid => ({
  path: pathOf(step).map((place) => shifted(place, by)),
  finish: (shift) => ({
    edge: step.edge,
    reversed: step.reversed,
    pcurve: pcurveOf(chart, step.trace, shifted(by, shift), space.tolerance),
  }),
});

export const layCollapsed = (space: Workspace, vertex: number, a: UV, b: UV): Laid => ({
  path: [a, b],
  finish: (shift) => ({
    edge: space.addEdge({ start: vertex, end: vertex }),
    reversed: false,
    pcurve: straightPcurve(shifted(a, shift), shifted(b, shift), [0, gapBetween(a, b)]),
  }),
});

export const sideLength = ({ periods, ranges }: Chart, { axis }: Apex): number =>
  periods[otherAxis(axis)] || ranges[otherAxis(axis)][1] - ranges[otherAxis(axis)][0];

/** A loop head to tail, with a collapsed edge at each apex. Nothing if it runs round the surface. */
function layLoop(space: Workspace, chart: Chart, steps: readonly Step[]): Laid[] | undefined {
  const pieces: Laid[] = [];
  let by: UV = [0, 0];
  for (const [k, step] of steps.entries()) {
    const piece = lay(space, chart, step, by);
    const next = steps[(k + 1) % steps.length];
    const [head, tail] = [piece.path[piece.path.length - 1], pathOf(next)[0]];
    const shift = chart.shift(tail, head);
    const apex = step.trace.apexes[step.reversed ? 0 : 1] ?? next.trace.apexes[next.reversed ? 1 : 0];
    pieces.push(piece);
    if (apex) {
      const along = otherAxis(apex.axis);
      const [period, slack] = [chart.periods[along], SAME_DIRECTION * sideLength(chart, apex)];
      const turn = apex.sense * (tail[along] + shift[along] - head[along]);
      if (turn < -slack || (next.edge === step.edge && turn <= slack)) shift[along] += apex.sense * period;
      if (Math.abs(tail[along] + shift[along] - head[along]) > slack) {
        const { start, end } = space.edges[step.edge];
        pieces.push(layCollapsed(space, step.reversed ? start : end, head, shifted(tail, shift)));
      }
    }
    by = shift;
  }
  return AXES.every((axis) => Math.abs(by[axis]) <= chart.periods[axis] / 2) ? pieces : undefined;
}

const polygonOf = (pieces: readonly Laid[]): UV[] => pieces.flatMap(({ path }) => path);

function centreOf(polygon: readonly UV[]): UV {
  const [u, v] = AXES.map((axis) => {
    const values = polygon.map((place) => place[axis]);
    return (values.reduce((a, b) => Math.min(a, b)) + values.reduce((a, b) => Math.max(a, b))) / 2;
  });
  return [u, v];
}

const holds = (polygon: readonly UV[], [u, v]: UV): boolean =>
  polygon.reduce((sum, a, k) => sum + crossing(u, v, a, polygon[(k + 1) % polygon.length]), 0) > 0;

/**
 * Sorts loops into faces, each an outer loop and then its holes. `held` is the least share of a hole's samples that lie
 * in its outer loop, and 0 if no loop is counter-clockwise.
 */
export function nest(
  chart: Chart,
  loops: readonly (readonly Laid[])[],
  mayShift: boolean,
): { faces: LaidLoop[][]; held: number } {
  const all = loops
    .map((pieces) => ({ pieces, polygon: polygonOf(pieces), area: polygonArea(polygonOf(pieces)) }))
    .sort((a, b) => Math.abs(a.area) - Math.abs(b.area));
  const isOutward = all[all.length - 1].area > 0;
  const outers = isOutward ? all.filter(({ area }) => area > 0) : all.slice(-1);
  const home = chart.ranges.map((range, axis) =>
    chart.surface.kind ? chart.periods[axis] / 2 : (range[0] + range[1]) / 2,
  );
  const faces = outers.map(({ pieces, polygon }): LaidLoop[] => [
    { pieces, shift: mayShift ? chart.shift(centreOf(polygon), [home[0], home[1]]) : [0, 0] },
  ]);
  let held = isOutward ? 1 : 0;
  const isPlain = outers.length === 1 && !(mayShift && (chart.periods[0] || chart.periods[1]));
  for (const hole of all.filter((loop) => !outers.includes(loop))) {
    let best = { outer: outers.length - 1, by: [0, 0] as UV, share: isPlain ? 1 : 0 };
    outers.forEach(({ polygon, area }, outer) => {
      if (isPlain || area < -hole.area) return;
      const nearest = chart.shift(centreOf(hole.polygon), centreOf(polygon));
      const tries = mayShift
        ? [0, 1, -1].map((turns) => shifted(nearest, [turns * chart.periods[0], 0]))
        : [[0, 0] as const];
      for (const by of tries) {
        if (best.share > 0.5) break;
        const share = hole.polygon.filter((place) => holds(polygon, shifted(place, by))).length / hole.polygon.length;
        if (share > best.share) best = { outer, by, share };
      }
    });
    held = Math.min(held, best.share);
    faces[best.outer].push({ pieces: hole.pieces, shift: shifted(best.by, faces[best.outer][0].shift) });
  }
  return { faces, held };
}

/** How near a place must be to a seam, in space, to lie on it. */
export function reachOf(space: Workspace, steps: readonly Step[]): number {
  return steps.reduce((reach, { trace }) => Math.max(reach, 2 * trace.gap), space.tolerance);
}

/** The faces that the loops bound without a new seam, and whether they may stand so. Nothing if a loop does not close. */
export function layOut(
  space: Workspace,
  chart: Chart,
  loops: readonly (readonly Step[])[],
): { faces: LaidLoop[][]; fits: boolean } | undefined {
  const laid = loops.map((loop) => layLoop(space, chart, loop));
  if (laid.length === 0 || laid.includes(undefined)) return undefined;
  const { faces, held } = nest(chart, laid as Laid[][], true);
  const steps = loops.flat();
  const hasSeam = new Set(steps.map(({ edge }) => edge)).size < steps.length;
  const reach = reachOf(space, steps);
  const inDomain = (place: UV): boolean =>
    AXES.every((axis) => {
      const beyond = Math.max(chart.ranges[axis][0] - place[axis], place[axis] - chart.ranges[axis][1]);
      return !chart.periods[axis] || beyond <= 0 || beyond * chart.speed(place, axis) <= reach;
    });
  const isWithin = faces
    .flat()
    .every(({ pieces, shift }) => polygonOf(pieces).every((place) => inDomain(shifted(place, shift))));
  // A cylinder or a cone has no outside for a lone clockwise loop to bound: it is a sliver, or the validator's to name.
  const isLone = laid.length === 1 && (chart.surface.kind === 'cylinder' || chart.surface.kind === 'cone');
  return { faces, fits: isWithin && (isLone || (hasSeam ? held === 1 : held > 0.5)) };
}
