// The order of the passes, and the links between them. Each pass is followed by the nearest one that is due: a wall is
// cut from the top down, and pencil passes come last, when the least is left beside them.
import { addScaled, distance, type Vec3 } from '../../math/vec3.js';
import { boxAround, BoxTree } from '../../math/box-tree.js';
import type { Stroke, Touch } from '../motion/moves.js';
import { UP } from '../motion/triangle-tree.js';
import type { Contact } from './model/ball.js';
import { gapTo, nearestOn } from './passes/cover.js';
import type { Track, Work } from './passes/work.js';

/** A link at feed is at most this many diameters long. Beyond that the tool retracts, as clamps may stand in between. */
const LONGEST_LINK = 5;
/** A link of more than this many steps leaves the surface, so that it draws no line across what is finished. */
const LONGEST_SLIDE = 4;

export interface Cut extends Stroke {
  readonly kind: Track['kind'] | 'link';
  readonly touches: readonly Contact[];
}

const isLoop = ({ corners }: Track): boolean =>
  corners.length > 3 && distance(corners[0].centre, corners.at(-1)!.centre) === 0;

/** The corners of a pass in the order that starts nearest to `here`. */
function entered(track: Track, here: Vec3, mayReverse: boolean): readonly Contact[] {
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

/** For each pass by height, those just above it on the same wall. */
function passesAbove(tracks: readonly Track[], boxes: Float64Array, step: number): number[][] {
  const tree = new BoxTree(boxes);
  return tracks.map(({ kind, group }, k) => {
    const above: number[] = [];
    if (kind !== 'level') return above;
    const box = boxes.slice(6 * k, 6 * k + 6).map((x, c) => x + (c < 3 ? -2 : 2) * step);
    tree.overlapping(box, (other) => {
      if (tracks[other].kind === 'level' && tracks[other].group < group) above.push(other);
    });
    return above;
  });
}

function inOrder(work: Work, tracks: readonly Track[], start: Vec3): Cut[] {
  const boxes = new Float64Array(6 * tracks.length);
  tracks.forEach(({ corners }, k) => boxes.set(boxAround(corners.map(({ centre }) => centre)), 6 * k));
  const above = passesAbove(tracks, boxes, work.step);
  const done = new Uint8Array(tracks.length);
  const cuts: Cut[] = [];
  let here = start;
  const enter = (k: number): readonly Contact[] =>
    entered(tracks[k], here, work.settings.pattern === 'zigzag' || tracks[k].kind === 'fill');
  const gapFrom = (k: number): number => {
    if (done[k] || !above[k].every((other) => done[other])) return Infinity;
    return distance(enter(k)[0].centre, here);
  };
  // The tree is rebuilt without the passes that are done whenever half are, so that searches stay short.
  while (cuts.length < tracks.length) {
    const open = tracks.flatMap((_, k) => (done[k] ? [] : [k]));
    const tree = new BoxTree(Float64Array.from(open.flatMap((k) => [...boxes.subarray(6 * k, 6 * k + 6)])));
    for (let count = 0; count < open.length / 2; count++) {
      const k = open[tree.nearest(here, (item) => gapFrom(open[item]))!.item];
      const touches = enter(k);
      cuts.push({ kind: tracks[k].kind, touches });
      [done[k], here] = [1, touches.at(-1)!.centre];
    }
  }
  return cuts;
}

/** The points between two passes of the lowest clear link that is found, or nothing if the tool is to retract. */
function linkBetween(work: Work, from: Touch, to: Touch): Vec3[] | undefined {
  const { ball, feed, plungeFeed, clearance } = work.settings;
  const span = distance(from.centre, to.centre);
  if (Math.hypot(from.centre[0] - to.centre[0], from.centre[1] - to.centre[1]) > LONGEST_LINK * ball) return undefined;
  const isClear = (via: readonly Vec3[]): boolean =>
    [from.centre, ...via].every((point, k) => work.isClear(point, via[k] ?? to.centre));
  const isShort = span <= LONGEST_SLIDE * work.step;
  if (isShort && isClear([])) return [];
  for (const by of isShort ? [span / 16, span / 4] : [work.step / 2]) {
    const via = [from, to].map(({ centre, normal }) => addScaled(centre, normal, by));
    if (isClear(via)) return via;
  }
  const top = work.surface.triangles.box[5] + Math.max(0, work.settings.allowance) + ball / 2 + work.step;
  const retract = ((top + clearance - to.centre[2]) * feed) / plungeFeed;
  for (let by = work.step, z = -Infinity; z < top; by *= 2) {
    z = Math.min(top, Math.max(from.centre[2], to.centre[2]) + by);
    if (span + 2 * by > 2 * retract) break;
    const via = [from, to].map(({ centre }) => addScaled(centre, UP, z - centre[2]));
    if (isClear(via)) return via;
  }
  return undefined;
}

/** All the passes with their links, in chains between which the tool retracts. */
export function chainsOf(work: Work): Cut[][] {
  const { box } = work.surface.triangles;
  const last = work.tracks.filter(({ kind }) => kind === 'pencil');
  const main = inOrder(
    work,
    work.tracks.filter(({ kind }) => kind !== 'pencil'),
    [box[0], box[1], box[5]],
  );
  const chains: Cut[][] = [];
  let here: Contact | undefined;
  for (const cut of [...main, ...inOrder(work, last, main.at(-1)?.touches.at(-1)!.centre ?? [0, 0, 0])]) {
    const [start] = cut.touches;
    const via = here && linkBetween(work, here, start);
    if (!via) chains.push([]);
    else chains.at(-1)!.push({ kind: 'link', touches: [here!, ...via.map((centre) => ({ ...start, centre })), start] });
    chains.at(-1)!.push(cut);
    here = cut.touches.at(-1);
  }
  return chains;
}
