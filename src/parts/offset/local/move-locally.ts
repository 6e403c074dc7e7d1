// Moves the faces of a solid or a sheet while every face and edge stays, and closes the edges and vertices that open.
// Each edge and vertex is solved from its own neighbours alone, so nothing here sees faces collide or vanish.
import type { Vec3 } from '../../../math/vec3.js';
import { faceNumber } from '../../../topology/adjacency.js';
import type { Brep } from '../../../topology/brep.js';
import { draftOf, type BrepDraft, type DraftCoedge, type DraftFace } from '../../../topology/build-brep.js';
import { Flaw } from '../flaw.js';
import { Assembler, precisionFor } from './assembler.js';
import { solveCorner } from './corner.js';
import { pointAtShare } from './curves.js';
import { movedSurface, movingEdges, splitEdges, type Join } from './edges.js';
import { requireUnfolded } from './folds.js';
import { withRoom } from './room.js';
import { ringsOf } from './sites.js';

interface LocalOptions {
  readonly join: Join;
  readonly tolerance: number;
  /** The distance to which the result may be grown later, which risers must reach. */
  readonly depth: number;
}

/** A free edge of the input, as it has moved. */
interface BorderPiece {
  /** The index in the result of the face beside it. */
  readonly face: number;
  /** The new free edges, if any, into which the vertex before it has opened. */
  readonly before: readonly DraftCoedge[];
  readonly coedge: DraftCoedge;
}

export interface LocalOffset {
  readonly draft: BrepDraft;
  /** In an order that depends on the input alone. */
  readonly border: readonly BorderPiece[];
}

/**
 * The input's faces come first in the result, in their order. It throws a `Flaw` where a face or an edge vanishes.
 *
 * @param offsets The distance of each face along its outward normal. All that are not 0 are equal.
 */
export function moveLocally(
  input: Brep,
  offsets: readonly number[],
  { join, tolerance, depth }: LocalOptions,
): LocalOffset {
  const flaw = (cause: string, at: readonly { face: number }[], position: Vec3): Flaw =>
    new Flaw(
      cause,
      at.map(({ face }) => faceNumber(input, face)),
      position,
    );
  requireUnfolded(input, offsets);
  const whole = movingEdges(input, offsets, join);
  const part = splitEdges(withRoom(input, whole, precisionFor(tolerance, 0)), whole);
  const [edges, draft, made] = [movingEdges(part, offsets, join), draftOf(part), new Assembler(part, tolerance)];
  for (const ring of ringsOf(part, draft, edges)) {
    const corner = solveCorner(part, ring, join, tolerance);
    if (!corner) throw flaw('the faces of a vertex no longer meet', ring.sites, ring.vertex);
    made.addCorner(ring, corner);
  }

  const border: BorderPiece[] = [];
  for (const [index, edge] of edges) {
    const { sides, curve } = edge;
    if (!made.addEdge(index, edge, depth)) throw flaw('an edge vanishes', sides, pointAtShare(curve, 0.5));
    if (sides.length > 1) continue;
    const { opening, moved } = made.courseOf({ edge: index, reversed: !sides[0].forward });
    border.push({ face: sides[0].face, before: opening, coedge: moved });
  }
  const faces = draft.faces.map((own, k): DraftFace => ({
    ...own,
    surface: movedSurface(part.faces[k], offsets[k]),
    source: faceNumber(part, k),
    loops: own.loops.map((loop) =>
      loop.map((coedge) => made.courseOf(coedge)).flatMap(({ before, moved }) => [...before, moved]),
    ),
  }));
  return { draft: { vertices: made.vertices, edges: made.edges, faces: [...faces, ...made.faces] }, border };
}
