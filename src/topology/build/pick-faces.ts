// Some of a part's faces as a part of their own.
import { connectedFaces, edgeUses, faceNumber } from '../adjacency.js';
import type { Brep, BrepEdge, BrepFace, BrepVertex } from '../brep.js';

type Geometry = Pick<Brep, 'vertices' | 'edges' | 'faces'>;

const numbering = (used: number[]): Map<number, number> =>
  new Map([...new Set(used)].sort((a, b) => a - b).map((old, k) => [old, k]));

/** The faces with those edges and vertices that they use, in their order. */
export function withoutUnused({ vertices, edges, faces }: Geometry): Geometry {
  const ofEdges = numbering(faces.flatMap(({ loops }) => loops.flat().map(({ edge }) => edge)));
  const kept = [...ofEdges.keys()].map((edge) => edges[edge]);
  const ofVertices = numbering(kept.flatMap(({ start, end }) => [start, end]));
  return {
    vertices: [...ofVertices.keys()].map((vertex): BrepVertex => vertices[vertex]),
    edges: kept.map((edge): BrepEdge => ({
      ...edge,
      start: ofVertices.get(edge.start)!,
      end: ofVertices.get(edge.end)!,
    })),
    faces: faces.map((face): BrepFace => ({
      ...face,
      loops: face.loops.map((loop) => loop.map((coedge) => ({ ...coedge, edge: ofEdges.get(coedge.edge)! }))),
    })),
  };
}

/** The faces at these indices as sheets. Each keeps its number as its `source`. */
export function pickFaces(part: Brep, indices: readonly number[]): Brep {
  const faces = indices.map((k) => ({ ...part.faces[k], source: faceNumber(part, k) }));
  const own = withoutUnused({ ...part, faces });
  return { kind: 'brep', ...own, shells: connectedFaces(edgeUses(own), faces.length), solids: [] };
}

/** Each solid of a part with its voids, and then each of its sheets. */
export function splitBodies(part: Brep): Brep[] {
  const inSolids = new Set(part.solids.flat());
  const solids = part.solids.map((shells): Brep => {
    const indices = shells.flatMap((shell) => part.shells[shell]).sort((a, b) => a - b);
    const places = new Map(indices.map((face, k) => [face, k]));
    const own = shells.map((shell) => part.shells[shell].map((face) => places.get(face)!));
    return { ...pickFaces(part, indices), shells: own, solids: [[...own.keys()]] };
  });
  return [...solids, ...part.shells.filter((_, k) => !inSolids.has(k)).map((faces) => pickFaces(part, faces))];
}
