// A short fill pass is cut on the way, as a detour from the pass beside it. On its own it would cost a long link.
import { distance, type Vec3 } from '../../../math/vec3.js';
import { MoveTree, nearestOn } from '../passes/cover.js';
import type { Track, Work } from '../passes/work.js';
import { bentWay, lengthThrough } from './links.js';

/** A detour goes there and back, so it pays for a fill of up to about this many diameters. */
const LONGEST_DETOUR = 2;
/** It starts no further than this many steps from its pass. */
const FURTHEST_START = 3;

/** From a place on a move, out along a fill pass and back. */
function detourOf(work: Work, from: Vec3, points: readonly Vec3[]): Vec3[] | undefined {
  const via = bentWay(work, from, points[0]);
  if (!via) return undefined;
  const out = [from, ...via, ...points.filter((point, k) => k === 0 || distance(point, points[k - 1]) > 0)];
  const isNear = distance(points.at(-1)!, from) <= FURTHEST_START * work.step;
  return [...out, ...(isNear && work.isClear(points.at(-1)!, from) ? [from] : out.slice(0, -1).reverse())];
}

/** The passes, with the short fills worked into the others. */
export function withDetours(work: Work): Track[] {
  const centresOf = ({ corners }: Track): Vec3[] => corners.map(({ centre }) => centre);
  const isShort = (track: Track): boolean =>
    track.kind === 'fill' && lengthThrough(centresOf(track)) <= LONGEST_DETOUR * work.settings.ball;
  const hosts = work.tracks.filter((track) => !isShort(track));
  const moves = new MoveTree(hosts);
  /** By the corner at which their move starts. */
  const detours = new Map<Track['corners'][number], Vec3[][]>();
  const alone = work.tracks.filter(isShort).filter((fill) =>
    [centresOf(fill), centresOf(fill).reverse()].every((points) => {
      const move = moves.nearest(points[0], FURTHEST_START * work.step);
      const detour = move && detourOf(work, nearestOn(move.from.centre, move.to.centre, points[0]), points);
      if (detour && !detours.get(move.from)?.push(detour)) detours.set(move.from, [detour]);
      return !detour;
    }),
  );
  const spliced = hosts.map((track) => ({
    ...track,
    corners: track.corners.flatMap((corner, k) => {
      // A loop ends on the corner that it starts from.
      const own = k < track.corners.length - 1 && detours.get(corner);
      if (!own) return [corner];
      detours.delete(corner);
      own.sort((a, b) => distance(a[0], corner.centre) - distance(b[0], corner.centre));
      return [corner, ...own.flat().map((centre) => ({ ...corner, centre }))];
    }),
  }));
  return [...spliced, ...alone];
}
