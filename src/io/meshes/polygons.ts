// Cuts a mesh's polygons into triangles by clipping ears, so that concave ones keep their outline.
import { add, cross, dot, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';

/** Appends the triangles of a polygon, wound as it is. One that crosses itself, and has no ear, is cut as a fan. */
export function triangulate(points: Float64Array, polygon: readonly number[], indices: number[]): void {
  if (polygon.length === 3) return void indices.push(...polygon);
  const ring = polygon.map((vertex) => ({
    vertex,
    at: subtract(vectorAt(points, vertex), vectorAt(points, polygon[0])),
  }));
  const normal = ring.map(({ at }, k) => cross(at, ring[(k + 1) % ring.length].at)).reduce(add);
  const leftOf = (a: Vec3, b: Vec3, c: Vec3): number => dot(cross(subtract(b, a), subtract(c, a)), normal);
  const cornerAt = (k: number): typeof ring => [0, 1, 2].map((step) => ring[(k + step) % ring.length]);
  const isEar = (_: unknown, k: number): boolean => {
    const corner = cornerAt(k);
    const [a, b, c] = corner.map(({ at }) => at);
    const blocks = ({ vertex, at }: (typeof ring)[0]): boolean =>
      Math.min(leftOf(a, b, at), leftOf(b, c, at), leftOf(c, a, at)) >= 0 &&
      corner.every((own) => own.vertex !== vertex);
    return leftOf(a, b, c) > 0 && !ring.some(blocks);
  };
  while (ring.length >= 3) {
    const ear = ring.length > 3 ? Math.max(0, ring.findIndex(isEar)) : 0;
    indices.push(...cornerAt(ear).map(({ vertex }) => vertex));
    ring.splice((ear + 1) % ring.length, 1);
  }
}
