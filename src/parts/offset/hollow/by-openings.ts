// The thickness of a wall about its openings, which `requireClearance` spares beside a riser. A riser stands on the edge
// of a closed face, so the faces that end on it come near that edge by design. From all else they keep their distance.
import { projectToSurface } from '../../../geometry/project.js';
import { distance, vectorAt } from '../../../math/vec3.js';
import { faceNumber } from '../../../topology/adjacency.js';
import type { Brep } from '../../../topology/brep.js';
import { clearanceOf } from '../clearance.js';
import { Flaw } from '../flaw.js';
import { movingEdges } from '../local/edges.js';

/** Faces that stay are sought within this many distances. A pushed face has come one, and a wall is one thick. */
const REACH = 2;

/** The indices of the faces that have a vertex on an edge where an open face is about tangent to a closed one. */
export function facesAtRisers(part: Brep, offsets: readonly number[]): Set<number> {
  const endsOf = (edge: number): number[] => [part.edges[edge].start, part.edges[edge].end];
  const risers = [...movingEdges(part, offsets, 'sharp')].filter(([, { kind }]) => kind === 'riser');
  const ends = new Set(risers.flatMap(([edge]) => endsOf(edge)));
  const touches = (face: number): boolean =>
    part.faces[face].loops.flat().some(({ edge }) => endsOf(edge).some((vertex) => ends.has(vertex)));
  return new Set([...part.faces.keys()].filter(touches));
}

/**
 * Throws a `Flaw` if a mesh vertex of a moved face, near a face that stays, is too near a closed face of the part.
 * The faces at risers are measured along their normals only, and not from their borders.
 */
export function requireThickByOpenings(part: Brep, moved: Brep, offsets: readonly number[], tolerance: number): void {
  const most = offsets.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const [before, after] = [clearanceOf(part, most), clearanceOf(moved, most)];
  const stays = new Set(offsets.flatMap((offset, face) => (offset === 0 ? [faceNumber(part, face)] : [])));
  const isStill = (face: number): boolean => stays.has(faceNumber(moved, face));
  const spared = facesAtRisers(part, offsets);
  const limitOf = (face: number): number => (spared.has(face) ? 0 : Math.abs(offsets[face]));
  const seen = new Set<number>();
  after.mesh.indices.forEach((vertex, k) => {
    const own = after.mesh.faces[Math.floor(k / 3)];
    if (isStill(own) || seen.has(vertex)) return;
    seen.add(vertex);
    const point = vectorAt(after.mesh.positions, vertex);
    if (!after.reaches(point, REACH * most, isStill)) return;
    const slack = tolerance + after.gaps[own];
    const over = before
      .facesNear(point, most, (face) => spared.has(face))
      .find(({ face, uv }) => {
        const { at } = projectToSurface(part.faces[face].surface, point, uv);
        const isNear = distance(at.point, point) < Math.abs(offsets[face]) - slack - before.gaps[face];
        const isInner = (): boolean => before.edgesNear(at.point, slack + 2 * before.mesh.tolerance).length === 0;
        return isNear && before.isOver(face, point, uv) && isInner();
      });
    const other = over?.face ?? before.intruder(point, limitOf, most, slack);
    if (other >= 0) {
      throw new Flaw('the wall is too thin by an opening', [faceNumber(moved, own), faceNumber(part, other)], point);
    }
  });
}
