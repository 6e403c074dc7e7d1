// Coplanar triangles, merged. A facet is the plane of its largest triangle, so that merging never drifts along a curve.
import { placementAbout } from '../../geometry/placement.js';
import type { AnalyticSurface } from '../../geometry/shapes.js';
import { cross, distance, dot, length, subtract } from '../../math/vec3.js';
import { halvesOf, nextOf, startOf, triangleOf, type HalfEdges } from './half-edges.js';

/** The triangles that become one face. */
export interface Region {
  readonly surface: AnalyticSurface;
  readonly reversed: boolean;
  readonly triangles: number[];
  /** That of the triangles. */
  readonly area: number;
}

/** Divides some triangles into facets that are flat within `flatness`, the one with the largest triangle first. */
export function findFacets(mesh: HalfEdges, triangles: readonly number[], flatness: number): Region[] {
  const free = new Map(
    triangles.map((triangle) => {
      const [a, b, c] = halvesOf(triangle).map((half) => startOf(mesh, half));
      const sides = [distance(a, b), distance(b, c), distance(c, a)];
      const normal = cross(subtract(b, a), subtract(c, a));
      const longest = Math.max(...sides);
      // A triangle without height has no normal, and belongs to whatever lies along its long side.
      const base = length(normal) < mesh.rounding * longest ? 3 * triangle + sides.indexOf(longest) : -1;
      return [triangle, { normal, area: length(normal) / 2, base, origin: a, side: subtract(b, a) }] as const;
    }),
  );
  const facets: Region[] = [];
  for (const [seed, own] of [...free].sort(([, a], [, b]) => b.area - a.area)) {
    if (!free.delete(seed)) continue;
    const normal = own.area > 0 ? own.normal : placementAbout(own.origin, own.side).reference;
    const placement = placementAbout(own.origin, normal);
    const members = [seed];
    let { area } = own;
    for (const triangle of members) {
      for (const twin of halvesOf(triangle).map((half) => mesh.twins[half])) {
        const other = free.get(triangleOf(twin));
        if (!other) continue;
        const height = Math.abs(dot(subtract(startOf(mesh, nextOf(nextOf(twin))), own.origin), placement.axis));
        if (!(other.base >= 0 ? other.base === twin : height <= flatness && dot(other.normal, normal) > 0)) continue;
        free.delete(triangleOf(twin));
        members.push(triangleOf(twin));
        area += other.area;
      }
    }
    facets.push({ surface: { kind: 'plane', placement }, reversed: false, triangles: members, area });
  }
  return facets;
}
