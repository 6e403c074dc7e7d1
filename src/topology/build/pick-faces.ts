// Some of a part's faces as a part of their own.
import { connectedFaces, edgeUses, faceNumber } from '../adjacency.js';
import type { Brep, BrepEdge, BrepFace } from '../brep.js';

type Geometry = Pick<Brep, 'vertices' | 'edges' | 'faces'>;

/** For each item that is marked, its place among those. */
function numbering(marks: Uint8Array): Int32Array {
  let count = 0;
  return Int32Array.from(marks, (mark) => (mark ? count++ : -1));
}

/** The faces with those edges and vertices that they use, in their order. */
export function withoutUnused({ vertices, edges, faces }: Geometry): Geometry {
  const [usedVertices, usedEdges] = [new Uint8Array(vertices.length), new Uint8Array(edges.length)];
  for (const { loops } of faces) {
    for (const loop of loops) {
      for (const { edge } of loop)
        usedEdges[edge] = usedVertices[edges[edge].start] = usedVertices[edges[edge].end] = 1;
    }
  }
  if (!usedVertices.includes(0) && !usedEdges.includes(0)) return { vertices, edges, faces };
  const [ofVertices, ofEdges] = [usedVertices, usedEdges].map(numbering);
  return {
    vertices: vertices.filter((_, vertex) => usedVertices[vertex]),
    edges: edges
      .filter((_, edge) => usedEdges[edge])
      .map((edge): BrepEdge => ({ ...edge, start: ofVertices[edge.start], end: ofVertices[edge.end] })),
    faces: faces.map((face): BrepFace => ({
      ...face,
      loops: face.loops.map((loop) => loop.map((coedge) => ({ ...coedge, edge: ofEdges[coedge.edge] }))),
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
