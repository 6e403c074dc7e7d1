// Where a face's border is sampled, and what is read from its surface at a place.
import { curveRange } from '../../geometry/curve.js';
import type { Derivatives } from '../../geometry/nurbs/evaluate.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { clamp, evenly } from '../../geometry/parameters.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import { addScaled, cross, distance, dot, normalize, scale, subtract, type Vec3 } from '../../math/vec3.js';
import { isStraight, uvAt } from '../../topology/face-region.js';
import type { Leaders } from './border-targets.js';
import { INSET, lookUp, totalOf, type Effort } from './effort.js';
import type { Arc } from './face-task.js';

/** Samples along the border for each row, and along an edge that is to stay tangent. */
const [BORDER_DENSITY, TANGENT_DENSITY] = [2, 4];
/** Steps by which a curved arc's share of the rows is measured. */
const ARC_STEPS = 24;

/**
 * The unit normal and the principal curvatures, which are positive where the surface bends away from that. Nothing
 * where the derivatives are too near to parallel.
 */
export function shapeOf({
  du,
  dv,
  duu,
  duv,
  dvv,
}: Derivatives): { normal: Vec3; least: number; most: number } | undefined {
  const area = cross(du, dv);
  const squared = dot(area, area);
  const e = dot(du, du);
  const g = dot(dv, dv);
  if (!(squared > 1e-20 * e * g)) return undefined;
  const normal = scale(area, 1 / Math.sqrt(squared));
  const l = dot(duu, normal);
  const m = dot(duv, normal);
  const n = dot(dvv, normal);
  const mean = (2 * dot(du, dv) * m - e * n - g * l) / (2 * squared);
  const spread = Math.sqrt(Math.max(0, mean * mean - (l * n - m * m) / squared));
  return { normal, least: mean - spread, most: mean + spread };
}

/** The point at (u, v), with the normal and the curvatures of the nearest place within `box`. */
export function probe(
  surface: SplineSurface,
  box: Rect,
  u: number,
  v: number,
): { point: Vec3; normal: Vec3; least: number; most: number } {
  const heldU = clamp(u, box.u0, box.u1);
  const heldV = clamp(v, box.v0, box.v1);
  const at = surfaceAt(surface, heldU, heldV);
  const { normal, least, most } = shapeOf(at) ?? { normal: normalAt(surface, heldU, heldV), least: 0, most: 0 };
  const isNear = Math.abs(u - heldU) / (box.u1 - box.u0) + Math.abs(v - heldV) / (box.v1 - box.v0) <= 4 * INSET;
  const point = isNear
    ? addScaled(addScaled(at.point, at.du, u - heldU), at.dv, v - heldV)
    : surfaceAt(surface, u, v).point;
  return { point, normal, least, most };
}

/** A normal for all of a small part of a surface, from its corners. */
export function meanNormal(surface: SplineSurface, { u0, u1, v0, v1 }: Rect): Vec3 {
  const [a, b, c, d] = [
    [u0, v0],
    [u1, v0],
    [u1, v1],
    [u0, v1],
  ].map(([u, v]) => surfaceAt(surface, u, v).point);
  const normal = normalize(cross(subtract(c, a), subtract(d, b)));
  return Number.isFinite(normal[0]) ? normal : normalAt(surface, (u0 + u1) / 2, (v0 + v1) / 2);
}

/** The parameters at which an arc is sampled, evenly in the `rows` that the region has each way. */
export function alongArc(
  arc: Arc,
  efforts: readonly Effort[],
  rows: readonly number[],
  leaders: Leaders,
  level: number,
): number[] {
  const range = curveRange(arc.pcurve);
  const steps = evenly(range[0], range[1], isStraight(arc.pcurve) ? ARC_STEPS : 2 * ARC_STEPS);
  const places = steps.map((t): Vec3 => {
    const uv = uvAt(arc.pcurve, t);
    const [i, j] = efforts.map(
      (effort, axis) => (rows[axis] * lookUp(effort.values, effort.sums, uv[axis])) / totalOf(effort),
    );
    return [i, j, 0];
  });
  let sum = 0;
  const sums = places.map((place, k) => (sum += k && distance(place, places[k - 1]) + 1e-9));
  const density = arc.partner || leaders.has(arc.edge) ? TANGENT_DENSITY : BORDER_DENSITY;
  const ts = evenly(0, sum, Math.max(3 * 2 ** level, Math.ceil(density * sum))).map((at) => lookUp(sums, steps, at));
  [ts[0], ts[ts.length - 1]] = range;
  // A small piece across a long seam has detail that the seam's own samples would step over.
  const theirs = (leaders.get(arc.edge) ?? []).flatMap((leader) => {
    const within = leader.arc.ts.filter((t) => t > range[0] && t < range[1]);
    const own = ts.filter((t) => t >= within[0] && t <= within[within.length - 1]).length;
    const stride = level === 0 ? 4 : 1;
    return own * stride < within.length ? within.filter((_, k) => k % stride === 0) : [];
  });
  return [...new Set([...ts, ...theirs])].sort((s, t) => s - t);
}
