// The order of the passes. Walls come first, each from the top down, then rows, and pencil passes last, when the least is
// left beside them. Within a kind, each pass is followed by the one that is quickest to get to.
import { boxAround, BoxTree } from '../../../math/box-tree.js';
import { distance, type Vec3 } from '../../../math/vec3.js';
import type { Stroke, Touch } from '../../motion/moves.js';
import { gapTo, nearestOn } from '../passes/cover.js';
import type { PassKind, Track, Work } from '../passes/work.js';
import { withDetours } from './detours.js';
import { linkBetween, type Link } from './links.js';

const KINDS: readonly PassKind[] = ['level', 'row', 'fill', 'pencil'];
/** The nearest passes whose links are tried, when something is in the way of the first. More cost time. */
const CANDIDATES = 4;
/** A pass looks for the one before it at every so many of its points. */
const PROBE_STRIDE = 6;

const isLoop = ({ corners }: Track): boolean =>
  corners.length > 3 && distance(corners[0].centre, corners.at(-1)!.centre) === 0;

/** The corners of a pass in the order that starts nearest to `here`. */
function entered(track: Track, here: Vec3, mayReverse: boolean): readonly Touch[] {
  const { corners } = track;
  if (!isLoop(track)) {
    const isBackwards = mayReverse && distance(corners.at(-1)!.centre, here) < distance(corners[0].centre, here);
    return isBackwards ? [...corners].reverse() : corners;
  }
  const gaps = corners.slice(1).map((to, k) => gapTo(corners[k].centre, to.centre, here));
  const k = gaps.reduce((best, gap, index) => (gap < gaps[best] ? index : best), 0);
  const start = { ...corners[k], centre: nearestOn(corners[k].centre, corners[k + 1].centre, here) };
  return [start, ...corners.slice(k + 1), ...corners.slice(1, k + 1), start];
}

/** The passes that lie just above a pass by height on the same wall, or just before a row. */
function passesBefore(work: Work, { kind, group, touches }: Track): number[] {
  const before = new Set<number>();
  for (let k = 0; (kind === 'level' || kind === 'row') && k < touches.length; k += PROBE_STRIDE) {
    for (const other of work.cover.tracksBeside(touches[k])) if (work.tracks[other].group < group) before.add(other);
  }
  return [...before];
}

interface Leg {
  readonly kind: PassKind;
  readonly link?: Link;
  readonly touches: readonly Touch[];
}

function inOrder(work: Work, tracks: readonly Track[], start: Touch | undefined): Leg[] {
  const boxes = tracks.map(({ corners }) => boxAround(corners.map(({ centre }) => centre)));
  const before = tracks.map((track) => passesBefore(work, track));
  const waiting = new Set(tracks.map(({ id }) => id));
  const { box } = work.surface.triangles;
  const legs: Leg[] = [];
  let here = start;
  const next = (tree: BoxTree, open: readonly number[]): Leg => {
    const from = here?.centre ?? ([box[0], box[1], box[5]] as const);
    const enter = (k: number): readonly Touch[] =>
      entered(tracks[k], from, work.settings.pattern === 'zigzag' || tracks[k].kind === 'fill');
    const tried: number[] = [];
    const gapFrom = (item: number): number => {
      const k = open[item];
      const isDue = waiting.has(tracks[k].id) && !before[k].some((other) => waiting.has(other));
      return isDue && !tried.includes(k) ? distance(enter(k)[0].centre, from) : Infinity;
    };
    let best: (Leg & Pick<Track, 'id'>) | undefined;
    while (tried.length < CANDIDATES) {
      const found = tree.nearest(from, gapFrom, best && (best.link?.cost ?? 0) / 1.5);
      if (!found) break;
      const k = open[found.item];
      tried.push(k);
      const touches = enter(k);
      const link = here && linkBetween(work, here, touches[0]);
      if (!best || link!.cost < best.link!.cost) best = { kind: tracks[k].kind, id: tracks[k].id, link, touches };
    }
    waiting.delete(best!.id);
    here = best!.touches.at(-1);
    return best!;
  };
  // The tree is rebuilt without the passes that are done whenever half are, so that searches stay short.
  while (waiting.size > 0) {
    const open = tracks.flatMap(({ id }, k) => (waiting.has(id) ? [k] : []));
    const tree = new BoxTree(Float64Array.from(open.flatMap((k) => [...boxes[k]])));
    for (let count = 0; count < open.length / 2; count++) legs.push(next(tree, open));
  }
  return legs;
}

/** All the passes with their links, in chains between which the tool retracts. */
export function chainsOf(work: Work): Stroke[][] {
  const tracks = withDetours(work);
  const chains: Stroke[][] = [];
  let here: Touch | undefined;
  for (const kind of KINDS) {
    const own = tracks.filter((track) => track.kind === kind);
    for (const { link, touches } of inOrder(work, own, here)) {
      const [start] = touches;
      const via = link?.via?.map((centre) => ({ ...start, centre }));
      if (via) chains.at(-1)!.push({ kind: 'link', touches: [here!, ...via, start] });
      else chains.push([]);
      chains.at(-1)!.push({ kind, touches });
      here = touches.at(-1);
    }
  }
  return chains;
}
