// The wall between two solids, one within the other: the outer, the inner turned inside out, and on each open face what
// only one of the two covers. That rim points as the face did, or the other way where it lies past a concave edge.
import { chainLoops } from '../../../geometry/chain.js';
import { curveAt, curveRange } from '../../../geometry/curve.js';
import { projectToSurface } from '../../../geometry/project.js';
import { surfaceAt } from '../../../geometry/surface.js';
import type { UV } from '../../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../../math/vec3.js';
import { faceNumber, headOf, tailOf } from '../../../topology/adjacency.js';
import { mergeBreps, reverseBrep } from '../../../topology/assembly.js';
import type { Brep, BrepFace } from '../../../topology/brep.js';
import { draftOf, type BrepDraft, type DraftCoedge, type DraftFace } from '../../../topology/build-brep.js';
import { Workspace } from '../../../topology/build/workspace.js';
import { faceBox, insideFace } from '../../../topology/face-region.js';
import { Flaw } from '../flaw.js';
import { overlay } from './overlay.js';

/** Shares of an edge whose places give its directions at both ends. */
const END_SHARES = [0, 0.01, 0.99, 1];

function placeOn(face: BrepFace, point: Vec3): UV {
  const { u0, u1, v0, v1 } = faceBox(face);
  const { u, v } = projectToSurface(face.surface, point, face.surface.kind && [(u0 + u1) / 2, (v0 + v1) / 2]);
  return [u, v];
}

function pointAlong({ edges }: Workspace, { edge, reversed }: DraftCoedge, share: number): Vec3 {
  const [from, to] = curveRange(edges[edge].curve!);
  return curveAt(edges[edge].curve!, from + (reversed ? 1 - share : share) * (to - from)).point;
}

/** The coedges that no other runs against. A seam is left out so, and an edge that both solids have. */
function unopposed<Use extends DraftCoedge>(coedges: readonly Use[]): Use[] {
  const sums = new Map<number, number>();
  for (const { edge, reversed } of coedges) sums.set(edge, (sums.get(edge) ?? 0) + (reversed ? -1 : 1));
  return coedges.filter(({ edge }) => sums.get(edge) !== 0);
}

/** One solid's share of an open surface. */
interface Cover {
  readonly faces: BrepFace[];
  readonly coedges: DraftCoedge[];
}

function rimsOf(space: Workspace, [outer, inner]: readonly Cover[]): DraftFace[] {
  const [like = { ...inner.faces[0], reversed: !inner.faces[0].reversed }] = outer.faces;
  const covers = ({ faces }: Cover, coedge: DraftCoedge): boolean =>
    faces.some((face) => insideFace(face, ...placeOn(face, pointAlong(space, coedge, 0.5))));
  const borders = unopposed(
    [outer, inner].flatMap((cover) => space.current(cover.coedges).map((coedge) => ({ ...coedge, cover }))),
  ).map(({ cover, ...coedge }) => ({
    coedge,
    isTurned: cover === outer ? covers(inner, coedge) : !covers(outer, coedge),
  }));
  return [false, true].flatMap((turned) => {
    const reversed = like.reversed !== turned;
    const links = borders
      .filter(({ isTurned }) => isTurned === turned)
      .map(({ coedge }) => ({
        coedge,
        tail: String(tailOf(space.edges, coedge)),
        head: String(headOf(space.edges, coedge)),
        path: END_SHARES.map((share) => placeOn(like, pointAlong(space, coedge, share))).map(([u, v]): UV => [
          reversed ? -u : u,
          v,
        ]),
      }));
    const loops = chainLoops(
      links,
      ({ head }) => new Flaw('the rim of an open face does not close', [like.source!], space.vertices[Number(head)]),
    );
    return loops.length > 0
      ? [{ ...like, reversed, loops: loops.map((loop) => loop.map(({ coedge }) => coedge)) }]
      : [];
  });
}

/**
 * Both solids have the `open` faces on the same surfaces, and all their faces have a `source`.
 *
 * @param reach How far apart the two may have an edge that they share.
 */
export function wallBetween(inner: Brep, outer: Brep, open: ReadonlySet<number>, reach: number): BrepDraft {
  const both = mergeBreps([outer, reverseBrep(inner)]);
  const draft = draftOf(both);
  const space = new Workspace(draft, reach);
  const surfaces = new Map<string, [Cover, Cover]>();
  const closed = draft.faces.filter(({ surface, loops }, k) => {
    if (!open.has(faceNumber(both, k))) return true;
    // A converted face may lie on several surfaces.
    const key = `${faceNumber(both, k)} ${surfaceAt(surface, 0, 0).point}`;
    const covers = surfaces.get(key) ?? [
      { faces: [], coedges: [] },
      { faces: [], coedges: [] },
    ];
    const cover = covers[k < outer.faces.length ? 0 : 1];
    cover.faces.push(both.faces[k]);
    cover.coedges.push(...unopposed(loops.flat()));
    surfaces.set(key, covers);
    return false;
  });
  const edgesOf = (side: number): number[] => [
    ...new Set([...surfaces.values()].flatMap((covers) => covers[side].coedges.map(({ edge }) => edge))),
  ];
  overlay(space, [edgesOf(0), edgesOf(1)], reach);
  const faces = [
    ...closed.map((face) => ({ ...face, loops: face.loops.map((loop) => space.current(loop)) })),
    ...[...surfaces.values()].flatMap((covers) => rimsOf(space, covers)),
  ];
  return { vertices: space.vertices, edges: space.edges, faces };
}
