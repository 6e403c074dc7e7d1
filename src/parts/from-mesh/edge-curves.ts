// The curves along a chain of mesh vertices between two faces: lines and arcs where the chain is so, a spline where two
// surfaces cross along it, and else the mesh's own edges, whose gap then shows in their tolerance.
import { approximateCurve } from '../../geometry/approximate.js';
import { curveAt } from '../../geometry/curve.js';
import { placementAbout, pointToLocal } from '../../geometry/placement.js';
import { projectToSurface, unwrap } from '../../geometry/project.js';
import type { AnalyticSurface, Curve } from '../../geometry/shapes.js';
import { normalAt, TURN } from '../../geometry/surface.js';
import {
  add,
  addScaled,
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

/** A curve from point `from` of the chain to point `to`. */
interface Stretch {
  readonly curve: Curve;
  readonly from: number;
  readonly to: number;
}

/** The sine of the least angle at which two surfaces fix a curve. Below it, rounding moves their intersection far. */
const CROSSING = 0.2;
/** An arc may be this many tolerances from its vertices and faces, each of which is one off. */
const SLACK = 3;
const NEWTON_STEPS = 4;

function lineThrough(points: readonly Vec3[], tolerance: number): Curve | undefined {
  const [origin, chord] = [points[0], subtract(points[points.length - 1], points[0])];
  const direction = normalize(chord);
  const isStraight = points.every((point) => length(reject(subtract(point, origin), direction)) <= tolerance);
  return isStraight ? { kind: 'line', origin, direction, range: [0, length(chord)] } : undefined;
}

function arcThrough(
  points: readonly Vec3[],
  surfaces: readonly AnalyticSurface[],
  tolerance: number,
): Curve | undefined {
  const last = points.length - 1;
  const isClosed = distance(points[0], points[last]) === 0;
  const [a, b] = (isClosed ? [last / 3, (2 * last) / 3] : [last / 2, last]).map((k) =>
    subtract(points[Math.round(k)], points[0]),
  );
  const axis = cross(a, b);
  const toCentre = scale(cross(subtract(scale(b, dot(a, a)), scale(a, dot(b, b))), axis), 0.5 / dot(axis, axis));
  const placement = placementAbout(add(points[0], toCentre), axis, scale(toCentre, -1));
  const circle = { kind: 'circle', placement, radius: length(toCentre), range: [0, TURN] } as const;
  let angle = 0;
  for (const point of points.slice(1)) {
    const [x, y] = pointToLocal(placement, point);
    const next = unwrap(Math.atan2(y, x), angle);
    const between = curveAt(circle, (angle + next) / 2).point;
    const gaps = [
      distance(curveAt(circle, next).point, point),
      ...surfaces.map((surface) => projectToSurface(surface, between).distance),
    ];
    if (!(next > angle && Math.max(...gaps) <= SLACK * tolerance)) return undefined;
    angle = next;
  }
  return isClosed ? circle : { ...circle, range: [0, angle] };
}

/** The point of both surfaces near `point`, if they cross there. */
function onBoth(surfaces: readonly AnalyticSurface[], point: Vec3): Vec3 | undefined {
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const [[m, p], [n, q]] = surfaces.map((surface) => {
      const { u, v, at } = projectToSurface(surface, point);
      const normal = normalAt(surface, u, v);
      return [normal, dot(subtract(at.point, point), normal)] as const;
    });
    const cos = dot(m, n);
    if (!(1 - cos * cos > CROSSING ** 2)) return undefined;
    point = addScaled(addScaled(point, m, (p - cos * q) / (1 - cos * cos)), n, (q - cos * p) / (1 - cos * cos));
  }
  return point;
}

function intersection(
  points: readonly Vec3[],
  surfaces: readonly AnalyticSurface[],
  tolerance: number,
): Curve | undefined {
  if (surfaces.length < 2 || !points.every((point) => onBoth(surfaces, point))) return undefined;
  const lengths = [0];
  points.slice(1).forEach((point, k) => lengths.push(lengths[k] + distance(point, points[k])));
  const path = (t: number): Vec3 => {
    const k = Math.max(
      1,
      lengths.findIndex((reach) => reach >= t),
    );
    const point = addScaled(
      points[k - 1],
      subtract(points[k], points[k - 1]),
      (t - lengths[k - 1]) / (lengths[k] - lengths[k - 1]),
    );
    return onBoth(surfaces, point) ?? point;
  };
  // The path's speed jumps at each vertex, so only the distance from the surfaces counts.
  const errorAt = (found: Vec3): number =>
    Math.max(...surfaces.map((surface) => projectToSurface(surface, found).distance));
  const { curve, error } = approximateCurve(path, [0, lengths[lengths.length - 1]], tolerance, {
    errorAt,
    maxSpans: 40,
  });
  return error <= SLACK * tolerance ? curve : undefined;
}

/** `flatness` is how straight a line between planes must be, and `tolerance` holds beside a curved face. */
export function curvesAlong(
  points: readonly Vec3[],
  surfaces: readonly AnalyticSurface[],
  flatness: number,
  tolerance: number,
): Stretch[] {
  const isCurved = surfaces.some(({ kind }) => kind !== 'plane');
  const simple = (part: readonly Vec3[]): Curve | undefined =>
    lineThrough(part, isCurved && part.length === points.length ? tolerance : flatness) ??
    (isCurved ? arcThrough(part, surfaces, tolerance) : undefined);
  const last = points.length - 1;
  const whole = simple(points) ?? (isCurved ? intersection(points, surfaces, tolerance) : undefined);
  if (whole) return [{ curve: whole, from: 0, to: last }];
  const stretches: Stretch[] = [];
  for (let from = 0; from < last; from = stretches[stretches.length - 1].to) {
    let stretch = { curve: lineThrough(points.slice(from, from + 2), Infinity)!, from, to: from + 1 };
    for (let to = from + 2; to <= last; to++) {
      const curve = simple(points.slice(from, to + 1));
      if (!curve) break;
      stretch = { curve, from, to };
    }
    stretches.push(stretch);
  }
  return stretches;
}
