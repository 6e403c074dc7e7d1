// Which loops bound the same cell. Where a line across a support's chart passes from one piece of the network to
// another, the two loops that face each other do. Lines are drawn until all the pieces hang together.
import type { UV } from '../../../geometry/trim/pcurve.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { distance, type Vec3 } from '../../../math/vec3.js';
import type { FlatChart, Foot, Support } from '../support.js';
import type { Lane } from './lanes.js';
import { rangeOf } from './network.js';

/** The shares of a chord through which lines are drawn, one in each round. They fall in step with nothing. */
const SHARES = [0.382, 0.707, 0.173, 0.557, 0.911];
const SECANT_STEPS = 4;
/** A point often lies in line with an edge, so lines are drawn this share of the widest step to either side of it. */
const ASIDE = 0.003;

/** A step of a lane that runs the way of its track. */
interface Step {
  readonly lane: Lane;
  readonly from: number;
  readonly to: number;
  readonly x: number;
  readonly width: number;
}

interface Hit {
  readonly y: number;
  readonly point?: Vec3;
  /** The loops on its two sides. */
  readonly below: number;
  readonly above: number;
}

const wrapped = (x: number, period: number): number => (period ? x - period * Math.round(x / period) : x);

function stepsOf(lane: Lane, { place, periods }: FlatChart): Step[] {
  const { track } = lane.strand;
  const places = track.placesIn(rangeOf(lane.strand));
  const xs = places.map((s, k) => {
    const isEnd = k === 0 || k === places.length - 1;
    return place(isEnd ? track.footAt(s, lane.side) : track.stationNear(s).feet[lane.side])[0];
  });
  return places
    .slice(1)
    .map((to, k) => ({ lane, from: places[k], to, x: xs[k], width: wrapped(xs[k + 1] - xs[k], periods[0]) }));
}

function hitOf({ lane, from, to, x, width }: Step, line: number, { place, periods, mirrored }: FlatChart): Hit[] {
  let [low, high] = [wrapped(x + width / 2 - line, periods[0]) - width / 2, 0];
  high = low + width;
  if (low < 0 === high < 0) return [];
  const { track } = lane.strand;
  let [s, at]: [number, UV] = [from, [0, 0]];
  for (let step = 0; step < SECANT_STEPS; step++) {
    s = from + ((to - from) * low) / (low - high);
    at = place(track.footAt(s, lane.side));
    const miss = wrapped(at[0] - line, periods[0]);
    if (miss < 0 === low < 0) [from, low] = [s, miss];
    else [to, high] = [s, miss];
  }
  const [above, below] = width > 0 !== mirrored ? [lane, lane.twin] : [lane.twin, lane];
  return [{ y: wrapped(at[1], periods[1]), point: track.at(s).point, below: below.cell, above: above.cell }];
}

/**
 * Joins in `cells` the loops of one support that bound the same cell, and joins to `outside` those that bound none.
 *
 * @param lanes All that lie on the support.
 */
export function nestLoops(
  support: Support,
  lanes: readonly Lane[],
  cells: DisjointSets,
  outside: number,
  snap: number,
): void {
  const chart = support.flatChart();
  const loops = [...new Set(lanes.map(({ cell }) => cell))];
  // The two ends of the lines stand in as loops of their own.
  const [bottom, top] = [-1, chart.periods[0] && !chart.periods[1] ? -2 : -1];
  const local = new Map([...loops, -1, -2].map((loop, k) => [loop, k]));
  const [pieces, same] = [new DisjointSets(local.size), new DisjointSets(local.size)];
  const pieceOf = (loop: number): number => pieces.find(local.get(loop)!);
  for (const { cell, twin } of lanes) pieces.join(local.get(cell)!, local.get(twin.cell)!);
  const steps = lanes.filter(({ rises }) => rises).flatMap((lane) => stepsOf(lane, chart));
  steps.sort((a, b) => Math.abs(b.width) - Math.abs(a.width));

  const draw = (line: number): void => {
    const hits = steps.flatMap((step) => hitOf(step, line, chart)).sort((a, b) => a.y - b.y);
    // A torus has no ends, so its last hit faces its first.
    if (chart.periods[1]) hits.push(...hits.slice(0, 1));
    else {
      hits.unshift({ y: -Infinity, below: bottom, above: bottom });
      hits.push({ y: Infinity, below: top, above: top });
    }
    const isTied = (a?: Hit, b?: Hit): boolean =>
      Boolean(a?.point && b?.point && a !== b && distance(a.point, b.point) < snap);
    hits.slice(1).forEach((hit, k) => {
      const [a, b] = [hits[k].above, hit.below];
      if (isTied(hits[k - 1], hits[k]) || isTied(hits[k], hit) || isTied(hit, hits[k + 2])) return;
      if (pieceOf(a) === pieceOf(b) && !(chart.periods[1] && k === hits.length - 2)) return;
      for (const sets of [pieces, same]) sets.join(local.get(a)!, local.get(b)!);
    });
  };
  const isDone = (loop: number): boolean =>
    !chart.periods[1] && pieceOf(loop) === pieceOf(bottom) && pieceOf(loop) === pieceOf(top);
  for (const share of SHARES) {
    const tried = new Set<number>();
    for (const { lane, x, width } of steps) {
      if (isDone(lane.cell) || tried.has(pieceOf(lane.cell))) continue;
      draw(x + share * width);
      tried.add(pieceOf(lane.cell));
    }
  }
  for (const group of same.groups()) {
    const isOpen = [bottom, top].some((end, k) => chart.open[k] && group.includes(local.get(end)!));
    const own = group.filter((k) => k < loops.length).map((k) => loops[k]);
    for (const loop of own) cells.join(loop, isOpen ? outside : own[0]);
  }
}

/** The cells that some points of a support lie in, as far as the lanes above and below them agree. */
export function cellsAt(support: Support, lanes: readonly Lane[], feet: readonly Foot[]): number[] {
  const chart = support.flatChart();
  const steps = lanes.filter(({ rises }) => rises).flatMap((lane) => stepsOf(lane, chart));
  const aside = ASIDE * steps.reduce((most, { width }) => Math.max(most, Math.abs(width)), 0);
  return feet.flatMap((foot) => {
    const [x, y] = chart.place(foot);
    const sides = [x - aside, x + aside].flatMap((line) => {
      const hits = steps.flatMap((step) => hitOf(step, line, chart)).sort((a, b) => a.y - b.y);
      const count = hits.filter((hit) => hit.y < wrapped(y, chart.periods[1])).length;
      const own = [hits[count - 1]?.above, hits[count]?.below].filter((cell) => cell !== undefined);
      return own.length > 0 ? own : [-1];
    });
    return sides[0] >= 0 && sides.every((cell) => cell === sides[0]) ? [sides[0]] : [];
  });
}
