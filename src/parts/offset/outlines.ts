// The loops of a part's faces while edges and faces vanish from them. Vertices are not kept: each is a ring of loops.
import type { BrepDraft, DraftCoedge } from '../../topology/build-brep.js';

/** A loop leaving a vertex. */
export interface Leg {
  readonly face: number;
  readonly coedge: DraftCoedge;
}

const keyOf = (edge: number, reversed: boolean): number => 2 * edge + Number(reversed);

export class Outlines {
  /** For each face. One that has vanished has none. */
  loops: (readonly DraftCoedge[])[][];
  /** Edges that now join the two neighbours of a face that has vanished. */
  readonly merged = new Set<number>();

  constructor({ faces }: BrepDraft) {
    this.loops = faces.map(({ loops }) => [...loops]);
  }

  /** The two faces of each edge that is left. */
  facesOfEdges(): Map<number, number[]> {
    const faces = new Map<number, number[]>();
    this.loops.forEach((loops, face) => {
      for (const { edge } of loops.flat()) faces.set(edge, [...(faces.get(edge) ?? []), face]);
    });
    return faces;
  }

  /** The legs round each vertex, counter-clockwise from outside. */
  rings(): Leg[][] {
    const left = new Map<number, { leg: Leg; next: number }>();
    this.loops.forEach((loops, face) => {
      for (const loop of loops) {
        loop.forEach((coedge, k) => {
          const { edge, reversed } = loop.at(k - 1)!;
          left.set(keyOf(coedge.edge, coedge.reversed), { leg: { face, coedge }, next: keyOf(edge, !reversed) });
        });
      }
    });
    const rings: Leg[][] = [];
    for (let key of left.keys()) {
      const ring: Leg[] = [];
      for (let at = left.get(key); at; at = left.get((key = at.next))) {
        left.delete(key);
        ring.push(at.leg);
      }
      rings.push(ring);
    }
    return rings;
  }

  /** Shrinks edges to points. A loop that this leaves with two edges is a strip of no width, and they become one. */
  collapse(edges: ReadonlySet<number>): void {
    const strips: [face: number, loop: number][] = [];
    this.loops = this.loops.map((loops, face) =>
      loops.map((loop, k) => {
        const kept = loop.filter(({ edge }) => !edges.has(edge));
        if (kept.length === 2 && loop.length > 2) strips.push([face, k]);
        return kept;
      }),
    );
    for (const [face, k] of strips) {
      const [kept, gone] = this.loops[face][k];
      this.loops[face][k] = [];
      this.merged.add(kept.edge);
      this.loops = this.loops.map((loops) =>
        loops.map((loop) => loop.map((each) => (each.edge === gone.edge ? kept : each))),
      );
    }
    this.loops = this.loops.map((loops) => loops.filter((loop) => loop.length > 0));
  }
}
