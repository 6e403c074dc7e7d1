// Points and segments against the triangles of a mesh. A place on a triangle is the weights of its three corners.
import type { UV } from '../geometry/trim/pcurve.js';
import { addScaled, cross, distance, dot, length, subtract, vectorAt, type Vec3 } from '../math/vec3.js';
import type { TriangleMesh } from '../mesh/triangle-mesh.js';

export type Corners = readonly [Vec3, Vec3, Vec3];

export const cornersOf = ({ positions, indices }: TriangleMesh, triangle: number): Corners => [
  vectorAt(positions, indices[3 * triangle]),
  vectorAt(positions, indices[3 * triangle + 1]),
  vectorAt(positions, indices[3 * triangle + 2]),
];

export function uvOn({ uvs, indices }: TriangleMesh, triangle: number, weights: Vec3): UV {
  const mix = (axis: number): number =>
    weights.reduce((sum, weight, k) => sum + weight * uvs[2 * indices[3 * triangle + k] + axis], 0);
  return [mix(0), mix(1)];
}

export function nearestOnTriangle(corners: Corners, point: Vec3): { distance: number; weights: Vec3 } {
  const ab = subtract(corners[1], corners[0]);
  const ac = subtract(corners[2], corners[0]);
  const ap = subtract(point, corners[0]);
  const normal = cross(ab, ac);
  const squared = dot(normal, normal);
  const s = dot(cross(ap, ac), normal) / squared;
  const t = dot(cross(ab, ap), normal) / squared;
  if (s >= 0 && t >= 0 && s + t <= 1)
    return { distance: Math.abs(dot(ap, normal)) / Math.sqrt(squared), weights: [1 - s - t, s, t] };
  // prettier-ignore
  let least = Infinity, side = 0, along = 0;
  for (let k = 0; k < 3; k++) {
    const chord = subtract(corners[(k + 1) % 3], corners[k]);
    const share = Math.min(1, Math.max(0, dot(subtract(point, corners[k]), chord) / dot(chord, chord) || 0));
    const gap = distance(point, addScaled(corners[k], chord, share));
    if (gap >= least) continue;
    least = gap;
    side = k;
    along = share;
  }
  const rest = 1 - along;
  return { distance: least, weights: side === 0 ? [rest, along, 0] : side === 1 ? [0, rest, along] : [along, 0, rest] };
}

/** Where `from + t·step` passes through a triangle, and whether it goes the way of the triangle's normal. */
export function pierce(
  [a, b, c]: Corners,
  from: Vec3,
  step: Vec3,
): { t: number; weights: Vec3; leaves: boolean } | undefined {
  const [ab, ac, ap] = [subtract(b, a), subtract(c, a), subtract(from, a)];
  const [p, q] = [cross(step, ac), cross(ap, ab)];
  const determinant = dot(ab, p);
  const [s, r] = [dot(ap, p) / determinant, dot(step, q) / determinant];
  if (!(s >= 0 && r >= 0 && s + r <= 1)) return undefined;
  return { t: dot(ac, q) / determinant, weights: [1 - s - r, s, r], leaves: determinant < 0 };
}

/** How often a closed mesh wraps a point, by the solid angle that it fills: 1 inside, and 0 outside. */
export function windingAbout(mesh: TriangleMesh, point: Vec3): number {
  let angle = 0;
  for (let triangle = 0; triangle < mesh.indices.length / 3; triangle++) {
    const [a, b, c] = cornersOf(mesh, triangle).map((corner) => subtract(corner, point));
    const [x, y, z] = [length(a), length(b), length(c)];
    angle += Math.atan2(dot(a, cross(b, c)), x * y * z + dot(a, b) * z + dot(b, c) * x + dot(c, a) * y);
  }
  return angle / (2 * Math.PI);
}
