// The loops that are left when regions of one surface are joined, or taken from each other.
import { chainLoops } from '../../../geometry/chain.js';
import { projectToSurface } from '../../../geometry/project.js';
import type { UV } from '../../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../../math/vec3.js';
import { headOf, tailOf } from '../../../topology/adjacency.js';
import type { BrepDraft, DraftCoedge, DraftFace } from '../../../topology/build-brep.js';
import { Flaw } from '../flaw.js';
import { pointAtShare } from '../local/curves.js';

type Wires = Pick<BrepDraft, 'vertices' | 'edges'>;

/** How far along an edge its direction at an end is taken. */
const END_SHARE = 0.01;

export const pointAlong = ({ edges }: Pick<Wires, 'edges'>, { edge, reversed }: DraftCoedge, share: number): Vec3 =>
  pointAtShare(edges[edge].curve!, reversed ? 1 - share : share);

/** The coedges that no other runs against. A seam is left out so, and an edge between two of the regions. */
export function unopposed<Use extends DraftCoedge>(coedges: readonly Use[]): Use[] {
  const sums = new Map<number, number>();
  for (const { edge, reversed } of coedges) sums.set(edge, (sums.get(edge) ?? 0) + (reversed ? -1 : 1));
  return coedges.filter(({ edge }) => sums.get(edge) !== 0);
}

/** A face with its coedges, given in any order, chained into loops. */
export function withOutline(wires: Wires, face: Omit<DraftFace, 'loops'>, coedges: readonly DraftCoedge[]): DraftFace {
  const links = coedges.map((coedge) => {
    const path = [0, 1].flatMap((end) => {
      const { u, v } = projectToSurface(face.surface, pointAlong(wires, coedge, end));
      const inner = projectToSurface(face.surface, pointAlong(wires, coedge, Math.abs(end - END_SHARE)), [u, v]);
      const places = [{ u, v }, inner].map((place): UV => [face.reversed ? -place.u : place.u, place.v]);
      return end ? places.reverse() : places;
    });
    return { coedge, path, tail: String(tailOf(wires.edges, coedge)), head: String(headOf(wires.edges, coedge)) };
  });
  const loops = chainLoops(
    links,
    ({ head }) => new Flaw('a rim does not close', [face.source!], wires.vertices[Number(head)]),
  );
  return { ...face, loops: loops.map((loop) => loop.map(({ coedge }) => coedge)) };
}
