// The offset or the wall of one solid or one sheet. Sharp joins of a solid are the work of `moveFaces`. Round joins,
// risers and the borders of a sheet are made by `moveLocally`, which needs every face and edge to stay. Where one does
// not, it goes a part of the way, and `moveFaces` goes on from that solid, in which those joins are faces like any other.
import type { Range } from '../../geometry/shapes.js';
import { faceNumber } from '../../topology/adjacency.js';
import type { Brep, BrepFace } from '../../topology/brep.js';
import type { BrepDraft } from '../../topology/build-brep.js';
import { pickFaces } from '../../topology/build/pick-faces.js';
import { largestGap } from '../../topology/tolerances.js';
import { Flaw } from './flaw.js';
import { betweenSheets } from './hollow/thicken-sheet.js';
import { wallBetween } from './hollow/wall.js';
import { precisionFor } from './local/assembler.js';
import { movingEdges, type Join } from './local/edges.js';
import { folds, moveLocally, type LocalOffset } from './local/move-locally.js';
import { moveFaces } from './move-faces.js';
import { buildVerified, verifyOffset } from './verified.js';

export interface BodyOptions {
  readonly join: Join;
  readonly tolerance: number;
  /** The numbers of the faces that stay where they are. */
  readonly open: ReadonlySet<number>;
}

/** The shares of the way that are tried locally. The less, the fewer faces vanish, and the more the input's gaps tell. */
const LOCAL_SHARES = [0.25, 0.05];
/** The walls of a thin sheet run this share past where its faces are to go. */
const WALL_MARGIN = 0.2;

/** The result of the first way that has one. Otherwise it throws the flaw of the first, which is in the input's terms. */
function firstOf<Result>(ways: readonly (() => Result)[]): Result {
  let first: Flaw | undefined;
  for (const way of ways) {
    try {
      return way();
    } catch (error) {
      if (!(error instanceof Flaw)) throw error;
      first ??= error;
    }
  }
  throw first;
}

/** A solid that has gone a share of the way, and the whole distance of each of its faces. */
interface Stage {
  readonly draft: BrepDraft;
  readonly offsetOf: (face: Pick<BrepFace, 'surface' | 'source'>) => number;
}

/** Goes the furthest share of the way that can be gone locally, and the rest with `moveFaces`. */
function inStages(
  part: Brep,
  tolerance: number,
  stageAt: (share: number) => Stage,
  accept: (moved: BrepDraft, start: Brep, offsets: number[]) => Brep,
): Brep {
  const { start, offsets } = firstOf(
    LOCAL_SHARES.map((share) => () => {
      const { draft, offsetOf } = stageAt(share);
      const start = buildVerified(draft, part, share * tolerance);
      return { start, offsets: start.faces.map((face) => (1 - share) * offsetOf(face)) };
    }),
  );
  return moveFaces(start, offsets, tolerance, (moved) => accept(moved, start, offsets));
}

/** @param depth The furthest that any offset of this wall goes on the side of `distance`. */
function offsetSolid(part: Brep, distance: number, { join, tolerance, open }: BodyOptions, depth = distance): Brep {
  const offsetOf: Stage['offsetOf'] = ({ source }) => (open.has(source!) ? 0 : distance);
  const offsets = part.faces.map(offsetOf);
  const verified = (draft: BrepDraft): Brep => verifyOffset(draft, part, offsets, tolerance);
  const atOnce = (): Brep => moveFaces(part, offsets, tolerance, verified);
  if (join === 'sharp' && !offsets.includes(0)) return atOnce();
  const stageAt = (share: number): Stage => {
    const near = offsets.map((offset) => share * offset);
    return { draft: moveLocally(part, near, { join, tolerance: share * tolerance, depth }).draft, offsetOf };
  };
  // A fillet that vanishes needs no riser: the face beyond it then reaches the open one.
  const needsStages = (): boolean =>
    join === 'round' ||
    [...movingEdges(part, offsets, join).values()].some(
      ({ kind, sides }) => kind === 'riser' && !sides.some(({ face }) => folds(part.faces[face], offsets[face])),
    );
  return firstOf([
    () => verified(stageAt(1).draft),
    () => (needsStages() ? inStages(part, tolerance, stageAt, verified) : atOnce()),
  ]);
}

const evenOffsets = ({ faces }: Brep, distance: number): number[] => faces.map(() => distance);

const moveSheet = (sheet: Brep, distance: number, { join, tolerance }: BodyOptions, share = 1): LocalOffset =>
  moveLocally(sheet, evenOffsets(sheet, share * distance), { join, tolerance: share * tolerance, depth: distance });

function thickenSheet(sheet: Brep, ends: Range, options: BodyOptions): Brep {
  const [{ tolerance }, [from, to]] = [options, ends];
  const precision = precisionFor(tolerance, largestGap(sheet));
  const atOnce = (): Brep => {
    const [lower, upper] = ends.map((end) => {
      const moved = moveSheet(sheet, end, options);
      if (end !== 0) verifyOffset(moved.draft, sheet, evenOffsets(sheet, end), tolerance);
      return moved;
    });
    return buildVerified(betweenSheets(lower, upper, precision), sheet, tolerance);
  };
  const stageAt = (share: number): Stage => {
    const [lower, upper] = ends.map((end) => moveSheet(sheet, end, options, share));
    const [low, high] = ends.map((end) => (end / share - from) / (to - from));
    const across = [Math.min(0, low) - WALL_MARGIN / share, Math.max(1, high) + WALL_MARGIN / share] as const;
    const [below, above] = [lower, upper].map(({ draft }) => new Set(draft.faces.map(({ surface }) => surface)));
    const offsetOf: Stage['offsetOf'] = ({ surface }) => (below.has(surface) ? -from : above.has(surface) ? to : 0);
    const draft = betweenSheets(lower, upper, share * precision, across);
    // Verification tells the faces that stay by their numbers, which they would otherwise share with those that move.
    const faces = draft.faces.map((face) => (offsetOf(face) === 0 ? { ...face, source: -face.source! } : face));
    return { draft: { ...draft, faces }, offsetOf };
  };
  const accept = (moved: BrepDraft, start: Brep, offsets: number[]): Brep => {
    const solid = verifyOffset(moved, start, offsets, tolerance);
    return { ...solid, faces: solid.faces.map((face) => ({ ...face, source: Math.abs(face.source!) })) };
  };
  return firstOf([atOnce, () => inStages(sheet, tolerance, stageAt, accept)]);
}

/** Every face of `body` has a `source`. It throws a `Flaw`. */
export function offsetBody(body: Brep, distance: number, options: BodyOptions): Brep {
  if (body.solids.length > 0) return offsetSolid(body, distance, options);
  return verifyOffset(moveSheet(body, distance, options).draft, body, evenOffsets(body, distance), options.tolerance);
}

/** Every face of `body` has a `source`. It throws a `Flaw`. */
export function thickenBody(body: Brep, [from, to]: Range, options: BodyOptions): Brep {
  const { open, tolerance } = options;
  const closed = [...body.faces.keys()].filter((face) => !open.has(faceNumber(body, face)));
  if (body.solids.length === 0) return thickenSheet(pickFaces(body, closed), [from, to], options);
  const [inner, outer] = [from, to].map((end) =>
    end === 0 ? body : offsetSolid(body, end, options, end < 0 ? from : to),
  );
  return buildVerified(wallBetween(inner, outer, open, tolerance / 10 + 2 * largestGap(body)), body, tolerance);
}
