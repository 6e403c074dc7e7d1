// Round joins, risers and the borders of a sheet are made by `moveLocally`, which needs every face and edge to stay.
// Where one does not, it goes a part of the way. In that solid the joins are faces like any other, and `moveFaces`,
// which lets faces vanish and collide, goes on from it.
import type { Brep, BrepFace } from '../../../topology/brep.js';
import type { BrepDraft } from '../../../topology/build-brep.js';
import type { Effort } from '../effort.js';
import { Flaw } from '../flaw.js';
import type { Join } from '../local/edges.js';
import { buildVerified } from '../verified.js';

export interface BodyOptions {
  readonly join: Join;
  readonly tolerance: number;
  /** The numbers of the faces that stay where they are. */
  readonly open: ReadonlySet<number>;
  /** All the ways that are tried share it. */
  readonly effort?: Effort;
}

/** The shares of the way that are tried locally. The less, the fewer faces vanish, and the more the input's gaps tell. */
const LOCAL_SHARES = [0.25, 0.05];

/**
 * The result of the first way that has one. Otherwise it throws the flaw of the second, if there is one: the first is a
 * short cut, and what stops that is seldom the true reason.
 */
export function firstOf<Result>(ways: readonly (() => Result)[]): Result {
  const flaws: Flaw[] = [];
  for (const way of ways) {
    try {
      return way();
    } catch (error) {
      if (!(error instanceof Flaw)) throw error;
      flaws.push(error);
    }
  }
  throw flaws[1] ?? flaws[0];
}

/** A solid that has gone a share of the way, and the whole distance of each of its faces. */
export interface Stage {
  readonly draft: BrepDraft;
  readonly offsetOf: (face: Pick<BrepFace, 'surface' | 'source'>) => number;
}

/** The furthest stage that is a sound solid, with the way that each of its faces has left to go. */
export function furthestStage(
  part: Brep,
  tolerance: number,
  stageAt: (share: number) => Stage,
): { start: Brep; rest: number[] } {
  return firstOf(
    LOCAL_SHARES.map((share) => () => {
      const { draft, offsetOf } = stageAt(share);
      const start = buildVerified(draft, part, share * tolerance);
      return { start, rest: start.faces.map((face) => (1 - share) * offsetOf(face)) };
    }),
  );
}
