// What speaks for a cell and against it. The input's own edges speak for the cells on the sides that their faces were
// on, and so does a new edge where it lies over its face. Any other border costs a little, so that nothing is added
// without need.
import { cross, dot } from '../../../math/vec3.js';
import type { Clearance } from '../clearance.js';
import type { Lane } from './lanes.js';
import { lengthOf, placeOn, rangeOf, type Strand } from './network.js';

/** What a length of border costs along a lengthened edge of the input, and along a new one. An inherited one gains 1. */
const [LENGTHENED, NEW] = [0.002, 0.01];

/** How much of a strand is the image of an edge of the input. */
export function inheritedLength(strand: Strand): number {
  const [[from, to], [low, high] = [0, 0]] = [rangeOf(strand), strand.track.inherited];
  return Math.max(0, Math.min(to, high) - Math.max(from, low));
}

/** Whether the middle of a strand lies over the face for which it was made, on one of its supports. */
export function liesOverFace(strand: Strand, side: number, clearance: Clearance): boolean {
  const { track } = strand;
  const s = placeOn(strand, 0.5);
  return clearance.isOver(track.faces[side], track.at(s).point, track.footAt(s, side).uv);
}

/** What a lane adds to the weight of its cell. */
export function weightOf(lane: Lane, clearance: Clearance): number {
  const { strand, side, rises } = lane;
  const { track } = strand;
  const [all, inherited] = [lengthOf(strand), inheritedLength(strand)];
  const cost = (all - inherited) * (track.inherited ? LENGTHENED : NEW);
  if (inherited > 0) return (rises === (side === 0) ? inherited : -NEW * inherited) - cost;
  if (track.inherited || !liesOverFace(strand, side, clearance)) return -cost;
  // Of a face that another cuts short, the part is left that is further from the other's face.
  const s = placeOn(strand, 0.5);
  const left = cross(track.footAt(s, side).normal, track.at(s).tangent);
  const rise = track.supports[1 - side].offset * dot(left, track.footAt(s, 1 - side).normal);
  return (rise > 0 === rises && rise !== 0 ? all : 0) - cost;
}
