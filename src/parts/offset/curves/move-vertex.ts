// Where a vertex of the input goes: to the point that the tracks of its edges have in common, if they have one.
import { footOnCurve } from '../../../geometry/project.js';
import { add, cross, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Scales } from '../scales.js';
import { march } from './march.js';
import { SHALLOW, stepOnto, type Level } from './meet.js';
import type { TrackEnd } from './track.js';

/** About three are needed. Tracks that have not met at the bound are left to the search for new edges. */
const MAX_STEPS = 8;
/** How firmly a track on tangent supports holds a vertex sideways, against 1 for any other. */
const FIRMNESS = 0.04;
/** A vertex may slide this many distances. */
const FURTHEST = 80;

interface MovedVertex {
  readonly point: Vec3;
  /** Its parameter on each track. */
  readonly places: readonly number[];
  /** Its distance from the furthest support, or from a track that cannot be bent. */
  readonly miss: number;
}

/** @param gap How far the vertex was from its faces. */
export function moveVertex(ends: readonly TrackEnd[], gap: number, scales: Scales): MovedVertex | undefined {
  const places = ends.map(({ track, end }) => track.inherited![end]);
  const start = scale(ends.map(({ track }, k) => track.at(places[k]).point).reduce(add), 1 / ends.length);
  let point = start;
  let [best, least] = [undefined as MovedVertex | undefined, Infinity];
  for (let step = 0; step < MAX_STEPS && distance(point, start) < FURTHEST * scales.distance; step++) {
    const feet = ends.map(({ track }, k) => {
      let foot = footOnCurve(track.at, point, places[k], track.extent);
      const end = track.extent.indexOf(foot.t);
      const isAhead = ({ point: last, tangent }: { point: Vec3; tangent: Vec3 }): boolean =>
        (2 * end - 1) * dot(subtract(point, last), tangent) > scales.accuracy / 1000;
      if (end >= 0 && isAhead(foot.at)) {
        march(track, end, scales, isAhead);
        foot = footOnCurve(track.at, point, foot.t, track.extent);
      }
      places[k] = foot.t;
      return foot;
    });
    const sines = ends.map(({ track }, k) => track.sineAt(places[k]));
    const heights = ends.flatMap(({ track }, k) =>
      track.supports.map((support, side) => support.foot(point, track.stationNear(places[k]).feet[side].uv)?.height),
    );
    // A track on tangent supports can be bent to the vertex, which need then only lie on those.
    const miss = Math.max(
      ...heights.map((height) => Math.abs(height ?? Infinity)),
      ...feet.map((foot, k) => (sines[k] < SHALLOW && foot.distance < scales.play ? 0 : foot.distance)),
    );
    const spread = Math.max(...feet.map((foot) => foot.distance));
    if (miss + FIRMNESS ** 2 * spread < least) {
      [best, least] = [{ point, places: [...places], miss }, miss + FIRMNESS ** 2 * spread];
    }
    const levels = feet.flatMap(({ at }, k): Level[] => {
      const normal = ends[k].track.footAt(places[k], 0).normal;
      const aside = scale(normalize(cross(normal, at.tangent)), sines[k] < SHALLOW ? FIRMNESS : 1);
      return [normal, aside].map((each) => ({ normal: each, height: dot(subtract(point, at.point), each) }));
    });
    const move = stepOnto(levels);
    if (length(move) < scales.accuracy / 1000) break;
    point = add(point, move);
  }
  return best && best.miss <= scales.snap + gap ? best : undefined;
}
