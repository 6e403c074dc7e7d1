// Where an edge of the input goes. Each of its points moves to its mitre, and from there onto the two moved surfaces.
// A tangent edge thus moves along the normal, and one that is nearly tangent passes smoothly into that case.
import { curveAt, curveBreaks } from '../../../geometry/curve.js';
import { clamp, evenly, subdivide } from '../../../geometry/parameters.js';
import type { Curve } from '../../../geometry/shapes.js';
import { add, addScaled, cross, distance, dot, length, normalize, scale, subtract } from '../../../math/vec3.js';
import type { EdgeUse } from '../../../topology/adjacency.js';
import type { Brep } from '../../../topology/brep.js';
import { uvAt } from '../../../topology/face-region.js';
import type { Scales } from '../scales.js';
import type { Support } from '../support.js';
import { follows, stationOf } from './march.js';
import { meet, SHALLOW, type Meeting, type Pair } from './meet.js';
import { Track, type Station } from './track.js';

/** Up to the first sine an edge keeps the gap that it had, as closing it would throw the edge far aside. From the second on it keeps none. */
const [KEEPS_GAP, CLOSES_GAP] = [0.1, 0.3];
/** A mitre longer than this many distances, as of faces at under 10°, is none. */
const LONGEST_MITRE = 12;
/** Halvings of a piece of an edge. At the bound its track is broken there. */
const MAX_DEPTH = 9;
/** Pieces with which an edge starts, at most. Fewer may miss a wave, and more cost time on an edge of many knots. */
const MOST_PIECES = 24;
/** The share of an edge over which the direction of its track is measured, where the normals do not tell it. */
const NUDGE = 1e-4;
/** The cosine below which a tiny step runs against its edge. A higher one would take the noise of a gap for that. */
const BACKWARDS = -0.9;

interface MovedEdge {
  /** In the edge's order and direction. There are several where the moved surfaces part or fold on the way. */
  readonly tracks: readonly Track[];
  /** One track follows the edge from end to end. */
  readonly isWhole: boolean;
  /** Whether its faces are about tangent at its start, and at its end. */
  readonly isShallow: Pair<boolean>;
}

const sineAt = ({ feet }: Meeting): number => length(cross(feet[0].normal, feet[1].normal));

function firstPieces(curve: Curve): number[] {
  const breaks = curveBreaks(curve);
  if (breaks.length > MOST_PIECES) return evenly(breaks[0], breaks[breaks.length - 1], MOST_PIECES);
  return curve.kind || breaks.length > 2 ? breaks : subdivide(breaks, 2);
}

/** @param uses The edge's use by the face on its left, and by that on its right. */
export function moveEdge(
  part: Brep,
  edge: number,
  uses: Pair<EdgeUse>,
  supports: Pair<Support>,
  scales: Scales,
): MovedEdge {
  const { tolerance } = part.edges[edge];
  const curve = part.edges[edge].curve!;
  const [a, b] = supports;
  const slack = scales.snap + tolerance;
  const meetingAt = (t: number): Meeting | undefined => {
    const { point } = curveAt(curve, t);
    const [p, q] = supports.map((support, side) => support.footBefore(point, uvAt(uses[side].coedge.pcurve, t)));
    const [sum, difference] = [add(p.normal, q.normal), subtract(p.normal, q.normal)];
    let mitre = addScaled(point, sum, (a.offset + b.offset) / dot(sum, sum));
    if (a.offset !== b.offset)
      mitre = addScaled(mitre, difference, (a.offset - b.offset) / dot(difference, difference));
    const reach = distance(mitre, point);
    if (!(reach <= LONGEST_MITRE * scales.distance)) return undefined;
    const sine = length(cross(p.normal, q.normal));
    const kept = dot(p.normal, q.normal) > 0 ? clamp((CLOSES_GAP - sine) / (CLOSES_GAP - KEEPS_GAP), 0, 1) : 0;
    const rests = [kept * p.height, kept * q.height] as const;
    const meeting = meet(supports, mitre, { near: [p.uv, q.uv], rests, range: 2 * reach + scales.distance, slack });
    if (!meeting) return undefined;
    // Two curved surfaces have a second intersection, on which they meet the other way round.
    const [m, n] = meeting.feet.map(({ normal }) => normal);
    const isTurned = sine > SHALLOW && dot(cross(m, n), cross(p.normal, q.normal)) < 0;
    return isTurned || dot(m, p.normal) < 0 || dot(n, q.normal) < 0 ? undefined : meeting;
  };
  const pieces = firstPieces(curve);
  const [from, to] = [pieces[0], pieces[pieces.length - 1]];
  const stationAt = (t: number): Station | undefined => {
    const meeting = meetingAt(t);
    if (!meeting) return undefined;
    if (sineAt(meeting) > CLOSES_GAP || dot(meeting.feet[0].normal, meeting.feet[1].normal) < 0) {
      const station = stationOf(meeting, curveAt(curve, t).tangent, 0);
      return Number.isFinite(station.tangent[0]) ? station : undefined;
    }
    const nudge = NUDGE * (to - from) * (2 * t < from + to ? 1 : -1);
    const [next, last] = [meetingAt(t + nudge), meetingAt(t + 2 * nudge)];
    if (!next || !last) return undefined;
    const slope = addScaled(scale(subtract(next.point, meeting.point), 4), subtract(last.point, meeting.point), -1);
    const tangent = normalize(scale(slope, Math.sign(nudge)));
    return dot(tangent, curveAt(curve, t).tangent) >= 0 ? { ...meeting, tangent } : undefined;
  };

  const runs: Station[][] = [];
  let isWhole = true;
  const accuracy = scales.accuracy + tolerance / 4;
  const extend = (start: Station, ...rest: Station[]): void => {
    if (runs.at(-1)?.at(-1) !== start) runs.push([start]);
    runs.at(-1)!.push(...rest);
  };
  const refine = (
    t0: number,
    t1: number,
    start: Station | undefined,
    end: Station | undefined,
    depth: number,
  ): void => {
    const t = (t0 + t1) / 2;
    const middle = stationAt(t);
    if (start && middle && end) {
      const isTiny = distance(start.point, middle.point) + distance(middle.point, end.point) < slack;
      if (follows(start, middle, end, accuracy)) return extend(start, middle, end);
      // Beside a long mitre the image of an edge may run backwards, and a track must not.
      const chord = normalize(subtract(end.point, start.point));
      const isBack = [start, end].some(({ tangent }) => dot(chord, tangent) < BACKWARDS);
      if (isTiny && !isBack && distance(start.point, end.point) > 0) return extend(start, end);
    }
    // Where stations are missing, marching finds the true end sooner.
    if (depth === MAX_DEPTH || (!(start && end) && depth >= (start || middle || end ? 3 : 1))) isWhole = false;
    else {
      refine(t0, t, start, middle, depth + 1);
      refine(t, t1, middle, end, depth + 1);
    }
  };
  const stations = pieces.map(stationAt);
  pieces.slice(1).forEach((t, k) => refine(pieces[k], t, stations[k], stations[k + 1], 0));

  const tracks = runs.map((run) => {
    const track = new Track(supports, [uses[0].face, uses[1].face], run);
    track.inherited = [...track.range];
    track.slack = slack;
    return track;
  });
  const isShallow = (end?: Station): boolean =>
    end !== undefined && sineAt(end) < SHALLOW && dot(end.feet[0].normal, end.feet[1].normal) > 0;
  return { tracks, isWhole, isShallow: [isShallow(stations[0]), isShallow(stations.at(-1))] };
}
