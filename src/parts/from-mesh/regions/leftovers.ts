// The facets that no cylinder, cone, sphere or torus has taken: slivers along such a face, true planes, and the facets
// of freeform shapes.
import { placementAbout } from '../../../geometry/placement.js';
import { quantile } from '../../../math/quantile.js';
import { addScaled, angleBetween, dot, normalize, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { footOn } from '../foot.js';
import { halvesOf, triangleOf, type HalfEdges } from '../mend/half-edges.js';
import { ringAround } from './evidence.js';
import { areaOf, claim, flatRegion, flood, verticesOf, type Facet, type Region } from './facets.js';

/** In radians. Facets of one plane whose vertices are a little off it meet at less. */
const NEARLY_FLAT = 0.01;
/** A sliver's centre may be this many times as far off a curved face as that of the face's coarsest facet. */
const SLIVER_SAG = 1.5;
/** The same off a spline, in tolerances. */
const SPLINE_SAG = 3;
/** With free facets beyond this share of its rim, a plane must stand out more. */
const AMID_FREE = 0.8;
/** A true plane is this many times as large as most facets that it meets without a crease; one of a few triangles, more. */
const [PLANE_AREA, SMALL_PLANE_AREA] = [4, 12];

/** The region with the slivers beside it whose corners lie on it. A sliver's own normal says nothing. */
export function withSlivers(mesh: HalfEdges, owners: readonly Facet[], region: Region, tolerance: number): Region {
  const { surface } = region;
  const gapOf = (point: Vec3): number => footOn(surface, point).distance;
  const coarsest = region.facets.filter(({ vertices }) => vertices.length <= 4);
  // A spline is known to be sound only next to the vertices that it was fitted to.
  const own = surface.kind ? undefined : new Set(verticesOf(region.facets));
  const sag = own
    ? SPLINE_SAG * tolerance
    : SLIVER_SAG * coarsest.reduce((most, { centre }) => Math.max(most, gapOf(centre)), tolerance);
  const liesOn = ({ triangles, vertices, centre }: Facet): boolean => {
    const others = vertices.filter((vertex) => !own?.has(vertex));
    if (triangles.length > 2 || (own && others.length > 1)) return false;
    return others.every((vertex) => gapOf(vectorAt(mesh.points, vertex)) <= tolerance) && gapOf(centre) <= sag;
  };
  const facets = [...region.facets];
  for (const facet of facets) {
    for (const half of facet.triangles.flatMap(halvesOf)) {
      const other = owners[triangleOf(mesh.twins[half])];
      if (!other || other.region || mesh.colors?.[other.triangles[0]] !== mesh.colors?.[facet.triangles[0]]) continue;
      if (!liesOn(other)) continue;
      other.region = region;
      facets.push(other);
    }
  }
  return claim({ ...region, facets });
}

/** The plane that all the facets lie in, if there is one. */
export function commonPlane({ points }: HalfEdges, facets: readonly Facet[], tolerance: number): Region | undefined {
  const total = areaOf(facets);
  const mean = (of: (facet: Facet) => Vec3): Vec3 =>
    facets.reduce<Vec3>((sum, facet) => addScaled(sum, of(facet), facet.area / total), [0, 0, 0]);
  const [centre, normal] = [mean((facet) => facet.centre), normalize(mean((facet) => facet.normal))];
  const isOn = (vertex: number): boolean =>
    Math.abs(dot(subtract(vectorAt(points, vertex), centre), normal)) <= tolerance;
  if (!facets.every(({ vertices }) => vertices.every(isOn))) return undefined;
  return { surface: { kind: 'plane', placement: placementAbout(centre, normal) }, reversed: false, facets, tolerance };
}

/** The number of edges round a disc of facets, by Euler's formula. */
const rimLength = (facets: readonly Facet[]): number =>
  2 * verticesOf(facets).length - 2 - facets.reduce((sum, { triangles }) => sum + triangles.length, 0);

/** Claims the free facets that are planes in their own right. */
export function findPlanes(mesh: HalfEdges, facets: readonly Facet[], flatness: number, tolerance: number): Region[] {
  const seen = new Set<Facet>();
  const planes: Region[] = [];
  const standsOut = (group: readonly Facet[]): boolean => {
    const beside = ringAround(group).filter(({ region }) => !region);
    const factor = group.reduce((sum, { triangles }) => sum + triangles.length, 0) > 2 ? PLANE_AREA : SMALL_PLANE_AREA;
    if (beside.length === 0) return true;
    const area = areaOf(group);
    if (beside.every((other) => PLANE_AREA * other.area > area)) return false;
    const areas = beside.map((other) => other.area);
    // A wall between the curves of an extruded outline has one facet at either end.
    if (beside.length <= 2 && group[0].vertices.length > 3) return area > PLANE_AREA * Math.max(...areas);
    // Where a fine mesh passes through a straight spot, a few of its triangles are coplanar by chance.
    if (beside.length > AMID_FREE * rimLength(group)) return area > SMALL_PLANE_AREA * quantile(areas, 0.9);
    return area > factor * quantile(areas, factor === PLANE_AREA ? 0.5 : 1);
  };
  for (const facet of facets) {
    if (facet.region) continue;
    const isLevel = (other: Facet): boolean =>
      !other.region && !seen.has(other) && angleBetween(other.normal, facet.normal) < NEARLY_FLAT;
    const group = seen.has(facet) ? [facet] : flood([facet], isLevel);
    for (const member of group) seen.add(member);
    const common = group.length > 1 && commonPlane(mesh, group, tolerance);
    if (common && standsOut(group)) planes.push(claim(common));
    else if (standsOut([facet])) planes.push(flatRegion(facet, flatness));
  }
  return planes;
}
