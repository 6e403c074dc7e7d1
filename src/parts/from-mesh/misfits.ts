// Faces that are valid in themselves, but do not stand for the triangles that they were made of.
import { curveAt, curveRange } from '../../geometry/curve.js';
import { evenly } from '../../geometry/parameters.js';
import { formOf } from '../../geometry/shapes.js';
import { distance } from '../../math/vec3.js';
import type { Brep, BrepFace, Coedge } from '../../topology/brep.js';
import { areaOfFaces } from '../../topology/face-integral.js';
import { findTangle } from '../../topology/tangles.js';
import { imageAt } from '../../topology/tolerances.js';
import type { Fault } from '../../topology/validate.js';
import { halvesOf, type HalfEdges } from './mend/half-edges.js';
import { areaOf, type Region } from './regions/facets.js';

/** A curved face whose area differs from its triangles' by more than this share covers something else. */
const AREA_MISMATCH = 0.2;
/** Of the size. A spline edge, or a straight one, that is further from a spline face lies on the wrong part of it. */
const [WIDEST_GAP, WIDEST_SAG] = [1e-3, 1.5e-2];
/** Of the size. The validator passes edges that cross within their tolerances, which beside facets are too wide for that. */
const WIDEST_CROSSING = 1e-5;

/** Whether an edge is far from its curved face, for the part or for the face's own width. */
function straysFromEdges({ edges, vertices }: Brep, { surface, loops }: BrepFace, area: number, size: number): boolean {
  const chordOf = ({ edge }: Coedge): number =>
    distance(vertices[edges[edge].start].point, vertices[edges[edge].end].point);
  const width = (2 * area) / loops.flat().reduce((sum, coedge) => sum + chordOf(coedge), 0);
  return loops.flat().some(({ edge, pcurve }) => {
    const { curve, tolerance } = edges[edge];
    const widest = surface.kind ? Infinity : size * (curve?.kind ? WIDEST_SAG : WIDEST_GAP);
    const most = Math.min(widest, Math.max(width, size * WIDEST_GAP));
    if (!curve || tolerance <= most) return false;
    return evenly(...curveRange(curve), 8).some(
      (t) => distance(imageAt(surface, pcurve, t), curveAt(curve, t).point) > most,
    );
  });
}

/**
 * @param regions Those that the faces' `source` numbers, from 1.
 * @param isStraight Whether a region has the mesh's own edges.
 * @param isWhole The regions are all of the mesh's, so only its borders may be free edges.
 */
export function findMisfits(
  mesh: HalfEdges,
  regions: readonly Region[],
  brep: Brep,
  isStraight: (region: Region) => boolean,
  isWhole: boolean,
): Fault[] {
  const faults: Fault[] = [];
  const report = (face: number, what: string): void => void faults.push({ message: `Face ${face} ${what}.`, face });
  const uses = new Uint8Array(brep.edges.length);
  for (const { loops } of brep.faces) for (const loop of loops) for (const { edge } of loop) uses[edge]++;
  const isFree = ({ edge }: Coedge): boolean => uses[edge] === 1 && Boolean(brep.edges[edge].curve);
  const isLine = ({ edge }: Coedge): boolean => brep.edges[edge].curve?.kind === 'line';
  const areas = new Map<number, number>();
  for (const face of brep.faces) {
    const [source, form] = [face.source!, formOf(face.surface)];
    const region = regions[source - 1];
    // A sliver whose corner lies within the tolerance of a line would lose it, and with it its area.
    if (face.loops.some((loop) => loop.length === 2 && loop.every(isLine)) && !isStraight(region))
      report(source, 'has no area');
    if (!(form === 'plane' && isStraight(region)) && findTangle(face, () => WIDEST_CROSSING * mesh.size))
      report(source, 'has edges that cross');
    if (form === 'plane') continue;
    if (straysFromEdges(brep, face, areaOf(region.facets), mesh.size)) report(source, 'is far from one of its edges');
    // A loop round the narrow hole of a torus is closed by a circle that no other face has.
    const hasBorder = (): boolean =>
      region.facets.some(({ triangles }) => triangles.flatMap(halvesOf).some((half) => mesh.twins[half] < 0));
    if (isWhole && face.loops.flat().some(isFree) && !hasBorder()) report(source, 'has a hole that the mesh lacks');
    // On a closed surface the same loops bound two faces.
    if (form !== 'height') areas.set(source, (areas.get(source) ?? 0) + areaOfFaces([face], AREA_MISMATCH / 10));
  }
  for (const [source, own] of areas) {
    if (!(Math.abs(own / areaOf(regions[source - 1].facets) - 1) <= AREA_MISMATCH))
      report(source, 'does not cover its triangles');
  }
  return faults;
}
