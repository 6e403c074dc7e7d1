// Loop chaining: directed pieces are joined head to tail, by the names of their ends.
import type { UV } from './trim/pcurve.js';

/** A directed piece of a boundary in the plane, with the material on its left. */
export interface Link {
  readonly tail: string;
  readonly head: string;
  /** At least its ends. The first and the last step give the directions there. */
  readonly path: readonly UV[];
}

const TURN = 2 * Math.PI;

const heading = (from: UV, to: UV): number => Math.atan2(to[1] - from[1], to[0] - from[0]);

/**
 * The closed loops that the links form. Where several meet, the sharpest left turn keeps to the same piece of material.
 *
 * @param open Makes the error for the last link of a chain that does not close.
 */
export function chainLoops<Piece extends Link>(links: readonly Piece[], open: (last: Piece) => Error): Piece[][] {
  const leaving = new Map<string, Piece[]>();
  for (const link of links) if (!leaving.get(link.tail)?.push(link)) leaving.set(link.tail, [link]);
  const follow = ({ head, path }: Piece): Piece | undefined => {
    const back = heading(path[path.length - 1], path[path.length - 2]);
    const turn = (next: Piece): number => (back - heading(next.path[0], next.path[1]) + TURN) % TURN || TURN;
    return leaving.get(head)?.reduce((best, next) => (turn(next) < turn(best) ? next : best));
  };

  const loops: Piece[][] = [];
  const unused = new Set(links);
  for (const first of unused) {
    const loop: Piece[] = [];
    let link: Piece | undefined = first;
    for (; link && unused.delete(link); link = follow(link)) loop.push(link);
    if (link !== first) throw open(loop[loop.length - 1]);
    loops.push(loop);
  }
  return loops;
}
