// The curves of moved and new edges: lines and circles where they are, and else fitted splines.
import { approximateCurve, type Path } from '../../../geometry/approximate.js';
import { curveAt, curveRange, trimCurve } from '../../../geometry/curve.js';
import { clamp, evenly } from '../../../geometry/parameters.js';
import { placementAbout, pointToLocal } from '../../../geometry/placement.js';
import type { Curve, Range } from '../../../geometry/shapes.js';
import { TURN } from '../../../geometry/surface.js';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  length,
  normalize,
  reject,
  subtract,
  type Vec3,
} from '../../../math/vec3.js';
import type { DraftCoedge } from '../../../topology/build-brep.js';
import { footOn, movedPoint, type MovingEdge, type Side } from './edges.js';
import { settle, type Constraint } from './settle.js';

/** Spans of a fitted curve or surface. More follow a wilder edge, and delay the refusal where none does. */
export const MAX_SPANS = 96;
/** Shares of an edge at which it is looked at. They spare its ends, where an apex has no normal. */
const INNER_SHARES = evenly(0.02, 0.98, 9);
/** Points are found to this share of the precision with which they are fitted. */
const RESOLUTION = 1e-3;
/** An edge keeps its pcurve if it passes that within this many precisions. Fewer cost a projection on more edges. */
const MOST_SLIP = 5;

export type Ends = readonly [Vec3, Vec3];

export const lineFrom = ([start, end]: Ends): Curve => ({
  kind: 'line',
  origin: start,
  direction: normalize(subtract(end, start)),
  range: [0, distance(start, end)],
});

/** The point at a share of a curve's range. */
export function pointAtShare(curve: Curve, share: number): Vec3 {
  const [from, to] = curveRange(curve);
  return curveAt(curve, from + share * (to - from)).point;
}

/** The arc that turns about an axis through `centre`, or else the short one about that point. */
export function arcAbout(
  centre: Vec3,
  [start, end]: Ends,
  axis = cross(subtract(start, centre), subtract(end, centre)),
): Curve {
  const arm = reject(subtract(start, centre), normalize(axis));
  const placement = placementAbout(subtract(start, arm), axis, arm);
  const [x, y] = pointToLocal(placement, end);
  const angle = start === end ? 0 : Math.atan2(y, x);
  return { kind: 'circle', placement, radius: length(arm), range: [0, angle > 0 ? angle : angle + TURN] };
}

/** @param like A circle whose axis and parameters the path may have. */
function curveAlong(path: Path, [from, to]: Range, ends: Ends, precision: number, like?: Curve): Curve {
  const ts = INNER_SHARES.map((share) => from + share * (to - from));
  const points = ts.map(path);
  const direction = normalize(subtract(ends[1], ends[0]));
  if (points.every((point) => length(reject(subtract(point, ends[0]), direction)) < precision)) return lineFrom(ends);
  if (like?.kind === 'circle') {
    const { origin, axis } = like.placement;
    const arm = subtract(points[points.length >> 1], origin);
    const placement = { ...like.placement, origin: addScaled(origin, axis, dot(arm, axis)) };
    const circle: Curve = { ...like, placement, radius: length(reject(arm, axis)), range: [from, to] as const };
    if (ts.every((t, k) => distance(curveAt(circle, t).point, points[k]) < precision)) return circle;
  }
  const pinned: Path = (t) => (t === from ? ends[0] : t === to ? ends[1] : path(t));
  return approximateCurve(pinned, [from, to], precision, { maxSpans: MAX_SPANS }).curve;
}

/** A new edge, on one surface or where two meet. */
export function curveOn(surfaces: readonly Constraint[], ends: Ends, precision: number): Curve {
  const chord = subtract(ends[1], ends[0]);
  const normal = normalize(chord);
  const path: Path = (t) => {
    const origin = addScaled(ends[0], chord, t);
    return settle([...surfaces, () => ({ origin, normal })], origin, RESOLUTION * precision);
  };
  return curveAlong(path, [0, 1], ends, precision);
}

interface MovedCurve {
  readonly curve: Curve;
  /** Where it lies on the face of a side of the input's edge. */
  readonly placeOn: (side: Side) => Pick<DraftCoedge, 'pcurve' | 'near'>;
}

/** A side of an edge between its new ends. Nothing if it has vanished. */
export function movedCurve(edge: MovingEdge, side: number, ends: Ends, precision: number): MovedCurve | undefined {
  const { sides, kind, gap } = edge;
  const old = curveRange(edge.curve);
  const free: Path = (t) => movedPoint(edge, side, t, RESOLUTION * precision);
  const stays = old.map((t, end) => distance(free(t), ends[end]) <= precision + gap);
  const [from, to] = old.map((t, end) => (stays[end] ? t : footOn(edge, ends[end], t)));
  if (!(to - from > 1e-9 * (old[1] - old[0]))) return undefined;

  // The ends may lie a little to one side, where tangent faces or a border leave them free to.
  const [first, last] = [from, to].map((t, end) => subtract(ends[end], free(t)));
  const miss = Math.max(length(first), length(last));
  const isAside = miss > precision + gap;
  const blended: Path = (t) => {
    const point = addScaled(add(free(t), first), subtract(last, first), (t - from) / (to - from));
    if (sides.length > 1 || !isAside) return point;
    const near = clamp(t, ...old);
    return settle([sides[side].heldAt(near, curveAt(edge.curve, near).point)], point, RESOLUTION * precision);
  };
  const isStill = sides[side].offset === 0 && (kind === 'riser' || sides.every(({ offset }) => offset === 0));
  const path = miss <= precision / 2 ? free : blended;
  const curve = isStill ? trimCurve(edge.curve, from, to) : curveAlong(path, [from, to], ends, precision, edge.curve);

  // An offset keeps the parameters of its face, so an edge that follows the normals keeps its pcurve. The mitre of
  // faces that are only nearly tangent lies beside it.
  const followsNormals = ({ normalAt, offset }: Side): boolean =>
    evenly(from, to, 2 * INNER_SHARES.length).every(
      (t) => distance(addScaled(curveAt(edge.curve, t).point, normalAt(t), offset), path(t)) <= MOST_SLIP * precision,
    );
  const mayKeep = (kind === 'tangent' || kind === 'pipe') && !isAside && !curve.kind && !edge.curve.kind;
  const [start, end] = curveRange(curve);
  const placeOn: MovedCurve['placeOn'] = (own) =>
    from >= old[0] && to <= old[1] && (isStill || (mayKeep && followsNormals(own)))
      ? { pcurve: trimCurve(own.pcurve, from, to) }
      : { near: (t) => own.placeAt(clamp(from + ((to - from) * (t - start)) / (end - start), ...old)) };
  return { curve, placeOn };
}
