// Lines and arcs through a chain of mesh vertices.
import { curveAt } from '../../../geometry/curve.js';
import { placementAbout, pointToLocal } from '../../../geometry/placement.js';
import { unwrap } from '../../../geometry/project.js';
import type { Circle, Line } from '../../../geometry/shapes.js';
import { TURN } from '../../../geometry/surface.js';
import {
  add,
  cross,
  distance,
  dot,
  length,
  normalize,
  reject,
  scale,
  subtract,
  type Vec3,
} from '../../../math/vec3.js';

export function lineThrough(points: readonly Vec3[], tolerance: number): Line | undefined {
  const [origin, chord] = [points[0], subtract(points[points.length - 1], points[0])];
  const direction = normalize(chord);
  const isOn = (point: Vec3): boolean => length(reject(subtract(point, origin), direction)) <= tolerance;
  return points.length === 2 || points.every(isOn)
    ? { kind: 'line', origin, direction, range: [0, length(chord)] }
    : undefined;
}

/** The arc from the first point to the last, if the others lie on it in order. `angles` are theirs. */
export function arcThrough(points: readonly Vec3[], tolerance: number): { arc: Circle; angles: number[] } | undefined {
  const last = points.length - 1;
  if (last < 2) return undefined;
  const [start, end] = [points[0], points[last]];
  const furthest = (from: (point: Vec3) => number): Vec3 => points.reduce((a, b) => (from(b) > from(a) ? b : a));
  const far = furthest((point) => distance(point, start));
  // The ends of nearly a whole turn would fix the circle badly.
  const a = subtract(distance(end, start) > distance(far, start) / 4 ? end : far, start);
  const b = subtract(
    furthest((point) => length(cross(subtract(point, start), a))),
    start,
  );
  const normal = cross(a, b);
  const toCentre = scale(cross(subtract(scale(b, dot(a, a)), scale(a, dot(b, b))), normal), 0.5 / dot(normal, normal));
  const sense = dot(cross(subtract(points[1], start), toCentre), normal);
  const placement = placementAbout(add(start, toCentre), scale(normal, sense), scale(toCentre, -1));
  const circle = { kind: 'circle', placement, radius: length(toCentre), range: [0, TURN] } as const;
  const angles = [0];
  for (const point of points.slice(1)) {
    const [x, y] = pointToLocal(placement, point);
    const angle = unwrap(Math.atan2(y, x), angles[angles.length - 1]);
    if (!(angle > angles[angles.length - 1] && distance(curveAt(circle, angle).point, point) <= tolerance))
      return undefined;
    angles.push(angle);
  }
  return { arc: distance(start, end) === 0 ? circle : { ...circle, range: [0, angles[last]] }, angles };
}
