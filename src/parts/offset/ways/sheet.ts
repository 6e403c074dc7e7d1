// The offset of one sheet of many faces, and the solid between two of them.
import { area } from '../../../analysis/measure.js';
import { formOf, type Range } from '../../../geometry/shapes.js';
import { reverseBrep } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import { pickFaces } from '../../../topology/build/pick-faces.js';
import { largestGap } from '../../../topology/tolerances.js';
import { Flaw } from '../flaw.js';
import { betweenSheets } from '../hollow/thicken-sheet.js';
import { precisionFor } from '../local/assembler.js';
import { requireUnfolded } from '../local/folds.js';
import { moveLocally, type LocalOffset } from '../local/move-locally.js';
import { moveFaces } from '../move-faces.js';
import { buildVerified, verifyOffset } from '../verified.js';
import { firstOf, furthestStage, type BodyOptions } from './stages.js';
import { thereAndBack } from './there-and-back.js';

/** The share of its area by which a sheet that has gone there and back may differ, and be taken as the same. */
const AREA_SHARE = 1e-3;

const evenOffsets = ({ faces }: Brep, distance: number): number[] => faces.map(() => distance);

const moveSheet = (sheet: Brep, distance: number, { join, tolerance }: BodyOptions, share = 1): LocalOffset =>
  moveLocally(sheet, evenOffsets(sheet, share * distance), { join, tolerance: share * tolerance, depth: distance });

/** The solid between a sheet and its offset, grown from a thinner one, and the indices of the faces of that offset. */
function inStages(sheet: Brep, distance: number, options: BodyOptions): { solid: Brep; moved: number[] } {
  const { tolerance } = options;
  // A fillet may vanish, but a freeform face folds over a part of its area, which no search mends.
  requireUnfolded(
    sheet,
    sheet.faces.map(({ surface }) => (formOf(surface) === 'height' ? distance : 0)),
  );
  const { start: thin, rest } = furthestStage(sheet, tolerance, (share) => {
    const [still, moved] = [0, distance].map((end) => moveSheet(sheet, end, options, share));
    const precision = precisionFor(share * tolerance, largestGap(sheet));
    const surfaces = new Set(moved.draft.faces.map(({ surface }) => surface));
    return {
      draft: distance > 0 ? betweenSheets(still, moved, precision) : betweenSheets(moved, still, precision),
      offsetOf: ({ surface }) => (surfaces.has(surface) ? Math.abs(distance) : 0),
    };
  });
  // Both sides of a face have its number, so each gets one of its own for the while.
  const start = { ...thin, faces: thin.faces.map((face, k) => ({ ...face, source: k + 1 })) };
  const staying = new Set(rest.flatMap((way, k) => (way === 0 ? [k + 1] : [])));
  const sourceOf = (number: number): number => thin.faces[number - 1].source!;
  const given = new Set(sheet.faces.map(({ surface }) => surface));
  const whole = (solid: Brep): Brep => {
    const back = [...solid.faces.keys()].filter((k) => given.has(solid.faces[k].surface));
    if (Math.abs(area(pickFaces(solid, back)) / area(sheet) - 1) < AREA_SHARE) return solid;
    throw new Flaw('the offset covers a part of the sheet', [1], sheet.vertices[0].point);
  };
  const atOnce = (): Brep =>
    whole(moveFaces(start, rest, tolerance, (draft) => verifyOffset(draft, start, rest, tolerance), options.effort));
  const pushed = (): Brep =>
    whole(
      thereAndBack(
        start,
        rest.find((way) => way !== 0)!,
        { ...options, open: staying },
      ),
    );
  try {
    // A spline wall has no exact offsets, so it cannot go there and back.
    const solid = firstOf(thin.faces.some(({ surface }) => formOf(surface) === 'nurbs') ? [atOnce] : [atOnce, pushed]);
    return {
      solid: { ...solid, faces: solid.faces.map((face) => ({ ...face, source: sourceOf(face.source!) })) },
      moved: [...solid.faces.keys()].filter((k) => !staying.has(solid.faces[k].source!)),
    };
  } catch (error) {
    throw error instanceof Flaw ? new Flaw(error.message, error.faces.map(sourceOf), error.position) : error;
  }
}

export function offsetSheet(sheet: Brep, distance: number, options: BodyOptions): Brep {
  const offsets = evenOffsets(sheet, distance);
  const locally = (): Brep =>
    verifyOffset(moveSheet(sheet, distance, options).draft, sheet, offsets, options.tolerance);
  const fromSolid = (): Brep => {
    const { solid, moved } = inStages(sheet, distance, options);
    if (moved.length === 0) {
      requireUnfolded(sheet, offsets);
      throw new Flaw('nothing is left of the sheet', [sheet.faces[0].source!], sheet.vertices[0].point);
    }
    return pickFaces(distance < 0 ? reverseBrep(solid) : solid, moved);
  };
  return firstOf(options.effort?.isHurried ? [locally] : [locally, fromSolid]);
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
    ...(ends.includes(0) && !options.effort?.isHurried
      ? [(): Brep => inStages(sheet, ends[0] + ends[1], options).solid]
      : []),
  ]);
}
