// What speaks for a cell and against it. The input's own edges speak for the cells on the sides that their faces were
// on, and so does a new edge where it lies over its face. Any other border costs a little, so that nothing is added
// without need.
import { cross, dot } from '../../../math/vec3.js';
import type { Clearance } from '../clearance.js';
import type { Lane } from './lanes.js';
import { lengthOf, placeOn, rangeOf, type Strand } from './network.js';

/** What a length of border costs along a lengthened edge of the input, a new one, and a bevel. An inherited one gains 1. */
const [LENGTHENED, NEW, BEVEL] = [0.002, 0.01, 0.1];

/** How much of a strand is the image of an edge of the input. */
export function inheritedLength(strand: Strand): number {
  const [[from, to], [low, high] = [0, 0]] = [rangeOf(strand), strand.track.inherited];
  return Math.max(0, Math.min(to, high) - Math.max(from, low));
}

/** Whether the middle of a strand lies over the face for which it was made, on one of its supports. */
function liesOverFace(strand: Strand, side: number, clearance: Clearance): boolean {
  const { track } = strand;
  const s = placeOn(strand, 0.5);
  if (track.supports[side].isBevel) return false;
  return clearance.isOver(track.faces[side], track.at(s).point, track.footAt(s, side).uv);
}

/** Whether a strand is an edge of the true offset, or the mitre of one, so that it should lead somewhere. */
export function isDue(strand: Strand, clearance: Clearance): boolean {
  if (strand.track.inherited) return inheritedLength(strand) > lengthOf(strand) / 2;
  return [0, 1].every((side) => liesOverFace(strand, side, clearance));
}

/** What a lane adds to the weight of its cell. */
export function weightOf(lane: Lane, clearance: Clearance): number {
  const { strand, side, rises } = lane;
  const { track } = strand;
  const [all, inherited] = [lengthOf(strand), inheritedLength(strand)];
  if (lane.support.isBevel) return -BEVEL * all;
  const cost = (all - inherited) * (track.inherited ? LENGTHENED : NEW);
  if (inherited > 0) return (rises === (side === 0) ? inherited : -NEW * inherited) - cost;
  if (track.inherited || !liesOverFace(strand, side, clearance)) return -cost;
  // Of a face that another cuts short, the part is left that is further from the other's face.
  const s = placeOn(strand, 0.5);
  const left = cross(track.footAt(s, side).normal, track.at(s).tangent);
  const rise = track.supports[1 - side].offset * dot(left, track.footAt(s, 1 - side).normal);
  return (rise > 0 === rises && rise !== 0 ? all : 0) - cost;
}
