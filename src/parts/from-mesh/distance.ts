// The distance between a mesh and the Brep made of it, both ways and sampled: from the triangles to their faces, and
// from the feet of those samples and from the curved edges back to the nearest triangle.
import { nearestOnTriangle } from '../../analysis/triangles.js';
import { curveAt, curveRange } from '../../geometry/curve.js';
import { evenly } from '../../geometry/parameters.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { BoxTree, triangleBoxes } from '../../math/box-tree.js';
import { add, distance, scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { Brep } from '../../topology/brep.js';
import { footOn } from './foot.js';
import { cornersOf, type HalfEdges } from './mend/half-edges.js';
import { isCurved, spread, type Facet, type Region } from './regions/facets.js';

/** Samples along a curved edge. A prime, so that they fall in step with no mesh. */
const EDGE_SAMPLES = 97;

/** The facets of one spline that are measured. A foot on it costs a hundred times as much as one on a cylinder. */
const SPLINE_FACETS = 300;

/** The largest, which sag most, and as many from all over. */
function facetsToMeasure(facets: readonly Facet[], most: number): readonly Facet[] {
  if (facets.length <= most) return facets;
  return [...facets.toSorted((a, b) => b.area - a.area).slice(0, most / 2), ...spread(facets, most / 2)];
}

export interface MeshDistance {
  /** The largest from a point of the mesh to the result. */
  readonly toResult: number;
  /** The largest from a point of the result to the mesh. */
  readonly toMesh: number;
}

/** Calls `visit` with the corners, the middles of the sides and the centre of each triangle, and their feet. */
export function visitFeet(
  mesh: HalfEdges,
  { surface, facets, tolerance }: Region,
  visit: (point: Vec3, foot: Vec3, triangle: number) => void,
): void {
  const seen = new Set<number>();
  let furthest = tolerance;
  for (const triangle of facetsToMeasure(facets, surface.kind ? Infinity : SPLINE_FACETS).flatMap(
    ({ triangles }) => triangles,
  )) {
    const corners = cornersOf(mesh, triangle);
    const points = [scale(corners.reduce(add), 1 / 3)];
    corners.forEach((corner, k) => {
      const half = 3 * triangle + k;
      if (!seen.has(mesh.twins[half])) points.push(scale(add(corner, corners[(k + 1) % 3]), 1 / 2));
      if (!seen.has(-2 - mesh.corners[half])) points.push(corner);
      seen.add(half).add(-2 - mesh.corners[half]);
    });
    let near: UV | undefined;
    for (const point of points) {
      let foot = footOn(surface, point, near);
      if (!surface.kind && near && foot.distance > furthest) {
        // A search from nearby may stop short. Only a new record is worth a second one.
        const other = footOn(surface, point);
        if (other.distance < foot.distance) foot = other;
        furthest = Math.max(furthest, foot.distance);
      }
      near ??= [foot.u, foot.v];
      visit(point, foot.at.point, triangle);
    }
  }
}

export function measureDistance(mesh: HalfEdges, regions: readonly Region[], brep: Brep): MeshDistance {
  let tree: BoxTree | undefined;
  let [toResult, toMesh] = [0, 0];
  const reachMesh = (point: Vec3): void => {
    tree ??= new BoxTree(triangleBoxes(mesh.points, mesh.corners));
    const found = tree.nearest(point, (triangle) => nearestOnTriangle(cornersOf(mesh, triangle), point).distance);
    toMesh = Math.max(toMesh, found?.distance ?? 0);
  };
  for (const region of regions) {
    if (isCurved(region)) {
      visitFeet(mesh, region, (point, foot) => {
        const gap = distance(point, foot);
        toResult = Math.max(toResult, gap);
        if (gap > 1.001 * toMesh) reachMesh(foot);
      });
    } else if (region.facets.length > 1 || region.facets[0].triangles.length > 1) {
      for (const vertex of region.facets.flatMap(({ vertices }) => vertices)) {
        const gap = footOn(region.surface, vectorAt(mesh.points, vertex)).distance;
        [toResult, toMesh] = [Math.max(toResult, gap), Math.max(toMesh, gap)];
      }
    }
  }
  for (const { curve } of brep.edges) {
    if (curve && curve.kind !== 'line')
      for (const t of evenly(...curveRange(curve), EDGE_SAMPLES)) reachMesh(curveAt(curve, t).point);
  }
  return { toResult, toMesh };
}
