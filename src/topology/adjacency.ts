// What meets what in a Brep, which itself only lists the edges of each face and the vertices of each edge.
import { DisjointSets } from '../math/disjoint-sets.js';
import type { Brep, BrepEdge, Coedge } from './brep.js';

export interface EdgeUse {
  readonly face: number;
  readonly coedge: Coedge;
  /** Seen from where the face's normal points, the face lies to the left of the edge's curve. */
  readonly forward: boolean;
}

type Ends = readonly Pick<BrepEdge, 'start' | 'end'>[];
type Step = Pick<Coedge, 'edge' | 'reversed'>;

/** The vertex at which a loop enters an edge. */
export const tailOf = (edges: Ends, { edge, reversed }: Step): number => edges[edge][reversed ? 'end' : 'start'];
/** The vertex at which a loop leaves an edge. */
export const headOf = (edges: Ends, { edge, reversed }: Step): number => edges[edge][reversed ? 'start' : 'end'];

/** The number by which messages and options name a face. */
export const faceNumber = ({ faces }: Pick<Brep, 'faces'>, face: number): number => faces[face].source ?? face + 1;

/** For each edge its uses: one on a rim or where it is collapsed, and two elsewhere. */
export function edgeUses({ edges, faces }: Pick<Brep, 'edges' | 'faces'>): EdgeUse[][] {
  const uses = edges.map((): EdgeUse[] => []);
  faces.forEach(({ loops, reversed }, face) => {
    for (const loop of loops) {
      for (const coedge of loop) {
        const [own, use] = [uses[coedge.edge], { face, coedge, forward: coedge.reversed === reversed }];
        // A push would reserve room for 17.
        uses[coedge.edge] = own.length === 0 ? [use] : own.length === 1 ? [own[0], use] : [...own, use];
      }
    }
  });
  return uses;
}

/** For each vertex the edges that end there. A closed edge stands twice. */
export function edgesAtVertices({ vertices, edges }: { vertices: readonly unknown[]; edges: Ends }): number[][] {
  const meeting = vertices.map((): number[] => []);
  edges.forEach(({ start, end }, edge) => [start, end].forEach((vertex) => meeting[vertex].push(edge)));
  return meeting;
}

/** The faces of each piece that hangs together along edges. */
export function connectedFaces(uses: readonly (readonly { face: number }[])[], faceCount: number): number[][] {
  const sets = new DisjointSets(faceCount);
  for (const own of uses) for (const { face } of own) sets.join(face, own[0].face);
  return sets.groups();
}
