// What a piece is fitted to along its border. Where it meets a tangent face, both aim at the same point and normal, so
// that the input's own kink takes nothing from what they may spend. Along a seam the first piece is free, and the
// second follows it: that is far smoother than the input's normals, which jump in curvature or are plain noise.
import { curveAt } from '../../geometry/curve.js';
import { projectToSurface } from '../../geometry/project.js';
import { clamp } from '../../geometry/parameters.js';
import type { Curve, FaceSurface } from '../../geometry/shapes.js';
import { boundsOf, normalAt, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import {
  add,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  normalize,
  reject,
  scale,
  subtract,
  type Vec3,
} from '../../math/vec3.js';
import { parameterStep } from '../../pn/contact.js';
import { uvAt } from '../../topology/face-region.js';
import {
  LOOSE_ANGLE,
  SAMPLED_SHARE,
  TANGENT_ANGLE,
  type Arc,
  type FaceTask,
  type Piece,
  type TracedArc,
} from './face-task.js';

/** A point with its normal, and how far each may be missed. */
export interface Target {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly tolerance: number;
  readonly angle: number;
}

/** The stretches of each tangent seam, by its `edge`, that a piece has been fitted along. */
export type Leaders = ReadonlyMap<number, readonly { readonly piece: Piece; readonly arc: TracedArc }[]>;

/** The place on a traced arc at a parameter of its edge. */
export function placeAlong({ ts, uv }: Pick<TracedArc, 'ts' | 'uv'>, t: number): UV {
  const k = findInterval(ts, t);
  const share = clamp((t - ts[k]) / (ts[k + 1] - ts[k]) || 0, 0, 1);
  // A step across the seam of a closed surface is not bridged.
  const along = (at: number): number => {
    const step = uv[at + 2] - uv[at];
    const beside = Math.min(Math.abs(uv[at] - uv[at - 2]) || Infinity, Math.abs(uv[at + 4] - uv[at + 2]) || Infinity);
    return uv[at] + step * (Math.abs(step) > 4 * beside ? Math.round(share) : share);
  };
  return [along(2 * k), along(2 * k + 1)];
}

/** The place on a surface under a point of its edge. A pcurve's own errors would turn the normal of a small fillet. */
export function placeUnder(surface: FaceSurface, pcurve: Curve, curve: Curve, t: number): UV {
  const [place, { point }] = [uvAt(pcurve, t), curveAt(curve, t)];
  const at = surfaceAt(surface, place[0], place[1]);
  const step = parameterStep(at, subtract(point, at.point));
  const { u0, u1, v0, v1 } = boundsOf(surface);
  // Beside a collapsed side the step means nothing.
  if (Math.max(Math.abs(step[0]) / (u1 - u0), Math.abs(step[1]) / (v1 - v0)) > 0.02) return place;
  return [clamp(place[0] + step[0], u0, u1), clamp(place[1] + step[1], v0, v1)];
}

/** A point of a surface, and its unit normal along `du × dv`. */
export function contactOn(
  surface: FaceSurface,
  u: number,
  v: number,
  at = surfaceAt(surface, u, v),
): { point: Vec3; normal: Vec3 } {
  const normal = cross(at.du, at.dv);
  const [a, b] = [dot(at.du, at.du), dot(at.dv, at.dv)];
  const isRegular = !surface.kind && length(normal) > 1e-7 * (a + b);
  return { point: at.point, normal: isRegular ? normalize(normal) : normalAt(surface, u, v) };
}

/** The target at parameter `t` of an arc with a partner, unless the two faces meet sharply there. */
export function besideFace(
  task: FaceTask,
  arc: Arc,
  t: number,
  { point, normal }: Pick<Target, 'point' | 'normal'>,
): Target | undefined {
  const { surface, pcurve, curve, isTangent, sign, share } = arc.partner!;
  const [u, v] = placeUnder(surface, pcurve, curve, t);
  const other = contactOn(surface, u, v);
  const theirs = scale(other.normal, sign);
  const kink = angleBetween(normal, theirs);
  if (!(kink < 3 * LOOSE_ANGLE)) return undefined;
  const room = Math.max(0, SAMPLED_SHARE * task.tolerance - arc.tolerance);
  const pull = isTangent ? share * Math.min(1, (1.2 * TANGENT_ANGLE) / kink) : 0;
  // An edge that runs just beside the end of a fillet is where the two must be tangent.
  const aside = isTangent ? reject(subtract(curveAt(curve, t).point, point), normal) : ([0, 0, 0] as const);
  return {
    point: addScaled(add(point, aside), normal, clamp(share * dot(subtract(other.point, point), normal), -room, room)),
    normal: normalize(addScaled(normal, subtract(theirs, normal), pull)),
    tolerance: arc.tolerance,
    // A shallow edge stays convex or concave.
    angle: Math.max(share * SAMPLED_SHARE * TANGENT_ANGLE, (kink - (isTangent ? 1.2 * TANGENT_ANGLE : 0)) / 3),
  };
}

/**
 * The target at parameter `t` of a seam, if the piece across it has been fitted.
 *
 * It lies under the seam's own point, since a hair beside that, pieces of different curvature are no longer tangent.
 * The tolerance counts from the input's point.
 */
export function besideLeader(
  task: FaceTask,
  leaders: Leaders,
  arc: Arc,
  t: number,
  [onSeam, point]: readonly Vec3[],
): Target | undefined {
  const { tolerance } = arc;
  const leader = leaders
    .get(arc.edge)
    ?.find(({ arc: { reversed, ts } }) => reversed !== arc.reversed && (t - ts[0]) * (ts[ts.length - 1] - t) >= 0);
  if (!leader) return undefined;
  const { surface, reversed } = leader.piece;
  const { u, v, at } = projectToSurface(surface, onSeam, placeAlong(leader.arc, t));
  const theirs = scale(contactOn(surface, u, v, at).normal, reversed ? -1 : 1);
  const room = Math.min(1.6 * tolerance, task.tolerance - distance(at.point, point));
  return {
    point: at.point,
    normal: theirs,
    tolerance: Math.max(tolerance / 4, SAMPLED_SHARE * room),
    angle: SAMPLED_SHARE * TANGENT_ANGLE,
  };
}
