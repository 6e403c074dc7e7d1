// Closes a face that has been cut open. Its edges are moved into one period of (u, v), a rectangle whose sides are
// seams, apexes or open. From each place where the edges leave, the boundary follows those sides to where they return.
import { chainLoops, type Link } from '../../geometry/chain.js';
import { clamp } from '../../geometry/parameters.js';
import type { Range } from '../../geometry/shapes.js';
import { AXES, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { distance } from '../../math/vec3.js';
import { headOf, tailOf } from '../adjacency.js';
import { polygonArea } from '../face-region.js';
import { otherAxis, placeOn, type Apex, type Chart } from './chart.js';
import { lay, layCollapsed, pathOf, reachOf, SAME_DIRECTION, sideLength, type Laid, type Step } from './lay-out.js';
import { cellOf, type Cut } from './plan-seams.js';
import { straightPcurve } from './trace.js';
import { unbuildable, type Workspace } from './workspace.js';

/** A vertex at one of its places in the rectangle. */
interface Node {
  readonly key: string;
  readonly place: UV;
  vertex?: number;
  /** How many more edges arrive than leave. */
  excess: number;
}

/** The fixed parameter, the end of its range, and the way along, of each side counter-clockwise. */
const SIDES = [
  [1, 0, 1],
  [0, 1, 1],
  [1, 1, -1],
  [0, 0, -1],
] as const;

/** The whole periods that move a step into the rectangle. One along a seam goes to the side that has it on its left. */
function shiftInto(chart: Chart, cut: Cut, step: Step, reach: number): UV {
  const path = pathOf(step);
  const [u, v] = AXES.map((axis) => {
    const period = chart.periods[axis];
    if (!period) return 0;
    const middle = path[path.length >> 1];
    const cell = [middle, ...path]
      .map((place) => cellOf(chart, axis, cut[axis], place, reach))
      .find((k) => k !== undefined);
    if (cell !== undefined) return -cell * period;
    const run = path[path.length - 1][otherAxis(axis)] - path[0][otherAxis(axis)];
    const turns = (middle[axis] - cut[axis]) / period;
    // An edge that is shorter than the reach may stand across the cut.
    const isAlong =
      Math.abs(run) * chart.speed(middle, otherAxis(axis)) >=
      Math.abs(path[path.length - 1][axis] - path[0][axis]) * chart.speed(middle, axis);
    return period * (isAlong ? (run > 0 === (axis === 0) ? 1 : 0) - Math.round(turns) : -Math.floor(turns));
  });
  return [u, v];
}

/** The loops of a face whose edges do not cross the cut. */
export function cutOpen(space: Workspace, chart: Chart, cut: Cut, steps: readonly Step[], face: number): Laid[][] {
  const { periods, apexes } = chart;
  const reach = reachOf(space, steps);
  const apexAt = (axis: Axis, level: number): Apex | undefined =>
    apexes.find((apex) => apex.axis === axis && apex.level === level);
  // An open side bounds the face only if nothing else does.
  const rect = AXES.map((axis): Range => {
    if (periods[axis]) return [cut[axis], cut[axis] + periods[axis]];
    const [low, high] = chart.ranges[axis].map((level, end) =>
      steps.length === 0 || apexAt(axis, level) ? level : (end - 0.5) * Infinity,
    );
    return [low, high];
  });

  const nodes = new Map<string, Node>();
  const nodeAt = (place: UV, vertex?: number): Node => {
    const key = AXES.some((axis) => rect[axis].includes(place[axis])) ? String(place) : `#${vertex}`;
    const node = nodes.get(key) ?? nodes.set(key, { key, place, excess: 0 }).get(key)!;
    node.vertex ??= vertex;
    return node;
  };
  const apexVertices = new Map<Apex, number>();
  const firstPlaces = new Map<number, { place: UV; onCut: boolean[] }>();
  const endNode = (vertex: number, place: UV, apex?: Apex): Node => {
    if (apex) {
      apexVertices.set(apex, vertex);
      const along = otherAxis(apex.axis);
      const known = [
        ...rect[along],
        ...[...nodes.values()].filter((node) => node.vertex === vertex).map((node) => node.place[along]),
      ];
      const same = known.find((value) => Math.abs(value - place[along]) <= SAME_DIRECTION * sideLength(chart, apex));
      return nodeAt(placeOn(apex.axis, apex.level, same ?? clamp(place[along], ...rect[along])), vertex);
    }
    if (!firstPlaces.has(vertex)) {
      const slack = reach + 2 * distance(chart.at(...place).point, space.vertices[vertex]);
      const onCut = AXES.map((axis) => periods[axis] > 0 && cellOf(chart, axis, cut[axis], place, slack) === undefined);
      firstPlaces.set(vertex, { place, onCut });
    }
    const first = firstPlaces.get(vertex)!;
    const [u, v] = AXES.map((axis) =>
      first.onCut[axis] ? rect[axis][place[axis] - cut[axis] > periods[axis] / 2 ? 1 : 0] : first.place[axis],
    );
    return nodeAt([u, v], vertex);
  };

  const links = steps.map((step): Laid & Link => {
    const piece = lay(space, chart, step, shiftInto(chart, cut, step, reach));
    const ends = step.reversed ? step.trace.apexes.toReversed() : step.trace.apexes;
    const tail = endNode(tailOf(space.edges, step), piece.path[0], ends[0]);
    const head = endNode(headOf(space.edges, step), piece.path[piece.path.length - 1], ends[1]);
    tail.excess--;
    head.excess++;
    return { ...piece, tail: tail.key, head: head.key };
  });

  const twinOf = (place: UV, axis: Axis): UV =>
    periods[axis] && rect[axis].includes(place[axis])
      ? placeOn(axis, rect[axis][place[axis] === cut[axis] ? 1 : 0], place[otherAxis(axis)])
      : place;
  for (const u of rect[0]) for (const v of rect[1]) nodeAt([u, v]);
  for (const axis of AXES) for (const { place, vertex } of [...nodes.values()]) nodeAt(twinOf(place, axis), vertex);
  const vertexOf = (node: Node): number => {
    const apex = apexes.find(({ axis, level }) => node.place[axis] === level);
    if (apex && !apexVertices.has(apex)) apexVertices.set(apex, space.addVertex(apex.point));
    if (apex) return apexVertices.get(apex)!;
    const vertex = (node.vertex ??= space.addVertex(chart.at(...node.place).point));
    for (const twin of [twinOf(node.place, 0), twinOf(node.place, 1), twinOf(twinOf(node.place, 0), 1)])
      nodeAt(twin, vertex);
    return vertex;
  };

  let depth = 0;
  const stretches = SIDES.flatMap(([axis, end, sense]) => {
    const along = otherAxis(axis);
    const stops = [...nodes.values()]
      .filter(({ place }) => place[axis] === rect[axis][end])
      .sort((a, b) => sense * (a.place[along] - b.place[along]));
    return stops.slice(1).map((head, k) => ({ axis, sense, tail: stops[k], head, depth: (depth += stops[k].excess) }));
  });
  const open = ({ path }: Link): Error =>
    unbuildable(face, 'has a loop that is open', chart.at(...path[path.length - 1]).point);
  const isBalanced = stretches.every((stretch) => stretch.depth === 0);
  const isWhole =
    isBalanced &&
    chainLoops(links, open).reduce((sum, loop) => sum + polygonArea(loop.flatMap(({ path }) => path)), 0) <= 0;
  const outside = stretches.reduce((least, stretch) => Math.min(least, stretch.depth), 0) - (isWhole ? 1 : 0);

  const seams = new Map<string, number>();
  for (const { axis, sense, tail, head, depth } of stretches) {
    if (depth === outside) continue;
    if (depth > outside + 1 || ![...tail.place, ...head.place].every(Number.isFinite)) {
      const position = steps.length > 0 ? space.vertices[tailOf(space.edges, steps[0])] : chart.at(0, 0).point;
      throw unbuildable(face, 'has loops that bound no part of its surface, or run the wrong way,', position);
    }
    const ends = { tail: tail.key, head: head.key };
    if (apexAt(axis, tail.place[axis])) {
      links.push({ ...layCollapsed(space, vertexOf(tail), tail.place, head.place), ...ends });
      continue;
    }
    const [low, high] = sense > 0 ? [tail, head] : [head, tail];
    const range = [low.place[otherAxis(axis)], high.place[otherAxis(axis)]] as const;
    const level = periods[axis] ? cut[axis] : low.place[axis];
    const key = `${axis} ${level} ${range}`;
    if (!seams.has(key))
      seams.set(
        key,
        space.addEdge({ curve: chart.isoCurve(axis, level, range), start: vertexOf(low), end: vertexOf(high) }),
      );
    const coedge = { edge: seams.get(key)!, reversed: sense < 0, pcurve: straightPcurve(low.place, high.place, range) };
    links.push({ path: [tail.place, head.place], finish: () => coedge, ...ends });
  }
  return chainLoops(links, open);
}
