// The curve of an offset edge, from its points: a line or a circle where it is one, else a fitted spline.
import { approximateCurve, type Path } from '../../geometry/approximate.js';
import { curveAt } from '../../geometry/curve.js';
import { evenly } from '../../geometry/parameters.js';
import type { Curve, Range } from '../../geometry/shapes.js';
import { addScaled, distance, dot, length, normalize, reject, subtract, type Vec3 } from '../../math/vec3.js';

/** Spans of a fitted edge. More follow a wilder intersection, and delay the refusal where none does. */
const MAX_SPANS = 32;

/** Shares of an edge at which it is looked at. They spare its ends, where an apex has no normal. */
export const INNER_SHARES = evenly(0.02, 0.98, 7);

/** @param original The edge before it moved, whose parameters `path` has. */
export function curveAlong(
  path: Path,
  [from, to]: Range,
  [start, end]: readonly Vec3[],
  precision: number,
  original?: Curve,
): Curve {
  const ts = INNER_SHARES.map((share) => from + share * (to - from));
  const points = ts.map(path);
  const direction = normalize(subtract(end, start));
  if (points.every((point) => length(reject(subtract(point, start), direction)) < precision)) {
    return { kind: 'line', origin: start, direction, range: [0, distance(start, end)] };
  }
  if (original?.kind === 'circle') {
    const { origin, axis } = original.placement;
    const arm = subtract(points[0], origin);
    const placement = { ...original.placement, origin: addScaled(origin, axis, dot(arm, axis)) };
    const circle: Curve = { ...original, placement, radius: length(reject(arm, axis)), range: [from, to] as const };
    if (ts.every((t, k) => distance(curveAt(circle, t).point, points[k]) < precision)) return circle;
  }
  return approximateCurve(path, [from, to], precision, { maxSpans: MAX_SPANS }).curve;
}
