// The wall between two solids, one within the other: the outer, the inner turned inside out, and on each open face what
// only one of the two covers. That rim points as the face did, or the other way where it lies past a concave edge.
import { projectToSurface } from '../../../geometry/project.js';
import { surfaceAt } from '../../../geometry/surface.js';
import type { UV } from '../../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../../math/vec3.js';
import { faceNumber } from '../../../topology/adjacency.js';
import { mergeBreps, reverseBrep } from '../../../topology/assembly.js';
import type { Brep, BrepFace } from '../../../topology/brep.js';
import { draftOf, type BrepDraft, type DraftCoedge, type DraftFace } from '../../../topology/build-brep.js';
import { Workspace } from '../../../topology/build/workspace.js';
import { faceBox, insideFace } from '../../../topology/face-region.js';
import { pointAlong, unopposed, withOutline } from './outline.js';
import { overlay } from './overlay.js';

function placeOn(face: BrepFace, point: Vec3): UV {
  const { u0, u1, v0, v1 } = faceBox(face);
  const { u, v } = projectToSurface(face.surface, point, face.surface.kind && [(u0 + u1) / 2, (v0 + v1) / 2]);
  return [u, v];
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
    const coedges = borders.filter(({ isTurned }) => isTurned === turned).map(({ coedge }) => coedge);
    return coedges.length > 0 ? [withOutline(space, { ...like, reversed: like.reversed !== turned }, coedges)] : [];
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
