// The offset of one sheet of many faces, and the solid between two of them.
import type { Range } from '../../../geometry/shapes.js';
import { reverseBrep } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import { pickFaces } from '../../../topology/build/pick-faces.js';
import { largestGap } from '../../../topology/tolerances.js';
import { betweenSheets } from '../hollow/thicken-sheet.js';
import { precisionFor } from '../local/assembler.js';
import { moveLocally, type LocalOffset } from '../local/move-locally.js';
import { moveFaces } from '../move-faces.js';
import { buildVerified, verifyOffset } from '../verified.js';
import { firstOf, furthestStage, type BodyOptions, type Stage } from './stages.js';

/** The walls of a thin solid run this share past where its faces are to go. */
const WALL_MARGIN = 0.2;

const evenOffsets = ({ faces }: Brep, distance: number): number[] => faces.map(() => distance);

const moveSheet = (sheet: Brep, distance: number, { join, tolerance }: BodyOptions, share = 1): LocalOffset =>
  moveLocally(sheet, evenOffsets(sheet, share * distance), { join, tolerance: share * tolerance, depth: distance });

/**
 * The solid, grown from a thinner one. Its faces that have not moved have negative numbers: verification tells them by
 * their numbers, which they would otherwise share with those that have.
 */
function inStages(sheet: Brep, ends: Range, options: BodyOptions): Brep {
  const [{ tolerance }, [from, to]] = [options, ends];
  const { start, rest } = furthestStage(sheet, tolerance, (share) => {
    const [lower, upper] = ends.map((end) => moveSheet(sheet, end, options, share));
    const [low, high] = ends.map((end) => (end / share - from) / (to - from));
    const across = [Math.min(0, low) - WALL_MARGIN / share, Math.max(1, high) + WALL_MARGIN / share] as const;
    const [below, above] = [lower, upper].map(({ draft }) => new Set(draft.faces.map(({ surface }) => surface)));
    const offsetOf: Stage['offsetOf'] = ({ surface }) => (below.has(surface) ? -from : above.has(surface) ? to : 0);
    const draft = betweenSheets(lower, upper, precisionFor(share * tolerance, largestGap(sheet)), across);
    const faces = draft.faces.map((face) => (offsetOf(face) === 0 ? { ...face, source: -face.source! } : face));
    return { draft: { ...draft, faces }, offsetOf };
  });
  return moveFaces(start, rest, tolerance, (draft) => verifyOffset(draft, start, rest, tolerance));
}

export function offsetSheet(sheet: Brep, distance: number, options: BodyOptions): Brep {
  return firstOf([
    () =>
      verifyOffset(moveSheet(sheet, distance, options).draft, sheet, evenOffsets(sheet, distance), options.tolerance),
    () => {
      const solid = inStages(sheet, [Math.min(0, distance), Math.max(0, distance)], options);
      const moved = pickFaces(
        solid,
        [...solid.faces.keys()].filter((face) => solid.faces[face].source! > 0),
      );
      return distance < 0 ? reverseBrep(moved) : moved;
    },
  ]);
}

/** Its open faces are left out. */
export function thickenSheet(whole: Brep, ends: Range, options: BodyOptions): Brep {
  const { tolerance, open } = options;
  const sheet = pickFaces(
    whole,
    [...whole.faces.keys()].filter((face) => !open.has(whole.faces[face].source!)),
  );
  return firstOf([
    () => {
      const [lower, upper] = ends.map((end) => {
        const moved = moveSheet(sheet, end, options);
        if (end !== 0) verifyOffset(moved.draft, sheet, evenOffsets(sheet, end), tolerance);
        return moved;
      });
      return buildVerified(betweenSheets(lower, upper, precisionFor(tolerance, largestGap(sheet))), sheet, tolerance);
    },
    () => {
      const solid = inStages(sheet, ends, options);
      return { ...solid, faces: solid.faces.map((face) => ({ ...face, source: Math.abs(face.source!) })) };
    },
  ]);
}
