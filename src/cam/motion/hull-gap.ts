// The distance test between two convex hulls that settles whether a move touches a triangle.
import { addScaled, cross, dot, scale, subtract, type Vec3 } from '../../math/vec3.js';

/** The point of a simplex that is nearest to the origin, with the corners that span it. */
interface Nearest {
  readonly point: Vec3;
  readonly corners: readonly Vec3[];
}

const nearer = (a: Nearest, b: Nearest): Nearest => (dot(b.point, b.point) < dot(a.point, a.point) ? b : a);

function onSegment(a: Vec3, b: Vec3): Nearest {
  const edge = subtract(b, a);
  const share = -dot(a, edge) / dot(edge, edge);
  if (!(share > 0)) return { point: a, corners: [a] };
  return share >= 1 ? { point: b, corners: [b] } : { point: addScaled(a, edge, share), corners: [a, b] };
}

/** The foot of the origin on a triangle, if it lies inside. */
function withinTriangle(a: Vec3, b: Vec3, c: Vec3): Nearest | undefined {
  const normal = cross(subtract(b, a), subtract(c, a));
  const isInside = (p: Vec3, q: Vec3): boolean => dot(cross(p, subtract(q, p)), normal) > 0;
  if (!(isInside(a, b) && isInside(b, c) && isInside(c, a))) return undefined;
  return { point: scale(normal, dot(a, normal) / dot(normal, normal)), corners: [a, b, c] };
}

const furthest = (points: readonly Vec3[], direction: Vec3): Vec3 =>
  points.reduce((best, point) => (dot(subtract(point, best), direction) > 0 ? point : best));

/** Far more steps than hulls of three and four points take. At the bound they count as touching. */
const MAX_STEPS = 32;

/** Whether the convex hulls of two sets of points come nearer than `gap`, by the Gilbert-Johnson-Keerthi walk. */
export function hullsWithin(first: readonly Vec3[], second: readonly Vec3[], gap: number): boolean {
  const start = subtract(first[0], second[0]);
  let nearest: Nearest = { point: start, corners: [start] };
  for (let step = 0; step < MAX_STEPS; step++) {
    const { point, corners } = nearest;
    const apart = Math.sqrt(dot(point, point));
    if (apart < gap) return true;
    const corner = subtract(furthest(first, scale(point, -1)), furthest(second, point));
    if (dot(corner, point) >= gap * apart) return false;
    const before = nearest;
    corners.forEach((a, i) => {
      nearest = nearer(nearest, onSegment(corner, a));
      for (const b of corners.slice(i + 1)) nearest = nearer(nearest, withinTriangle(corner, a, b) ?? nearest);
    });
    // No face is nearer only if the origin lies within the tetrahedron.
    if (nearest === before) return true;
  }
  return true;
}
