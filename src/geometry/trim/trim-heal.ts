// Makes a trim as a file gives it fit for use: no gaps, no corners inside a curve, and no curves that are mere points.
import { InputError } from '../../base/errors.js';
import type { NurbsCurve } from '../nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import { rangeOf, subCurve } from '../nurbs/sub-curve.js';
import type { Trim } from './pcurve.js';
import { endOf, extentOf, gapBetween, lineBetween, sizeOf, startOf, withEnds, type Axis, type UV } from './pcurve.js';

/**
 * Parameters nearer than this count as one, so a trim may move by as much. A smaller value would keep slivers and
 * edges that are narrower than a CAD system's own tolerance.
 */
export const TRIM_RESOLUTION = 1e-6;
/** A gap up to this wide is closed by moving the curves' ends. A wider one is a missing edge, and is bridged. */
const MAX_WELD = 1e-3;
/** An end moves by at most this share of its curve's size, so that a short curve is not turned round. */
const MAX_WELD_SHARE = 0.5;

/** Cuts a curve wherever its knots allow a corner. */
function smoothParts(curve: NurbsCurve): NurbsCurve[] {
  const [from, to] = rangeOf(curve);
  const { values, multiplicities } = distinctKnots(curve.knots);
  const cuts = [from, ...values.filter((t, i) => t > from && t < to && multiplicities[i] >= curve.degree), to];
  return cuts.slice(1).map((t, i) => subCurve(curve, cuts[i], t));
}

/** Where two curves should meet, if they nearly do. One that runs along u or v stays so. */
function weld(before: NurbsCurve, after: NurbsCurve): UV | undefined {
  const end = endOf(before);
  const start = startOf(after);
  const reach = Math.min(MAX_WELD, MAX_WELD_SHARE * Math.min(sizeOf(before), sizeOf(after)));
  if (gapBetween(end, start) > reach) return undefined;
  const along = (axis: Axis): number => {
    if (extentOf(before, axis) <= TRIM_RESOLUTION) return end[axis];
    return extentOf(after, axis) <= TRIM_RESOLUTION ? start[axis] : (end[axis] + start[axis]) / 2;
  };
  return [along(0), along(1)];
}

function healLoop(loop: readonly NurbsCurve[]): NurbsCurve[] {
  const parts = loop.flatMap(smoothParts).filter((part) => sizeOf(part) > TRIM_RESOLUTION);
  const next = (i: number): NurbsCurve => parts[(i + 1) % parts.length];
  const joints = parts.map((part, i) => weld(part, next(i)));
  return parts.flatMap((part, i) => {
    const welded = withEnds(part, joints.at(i - 1) ?? startOf(part), joints[i] ?? endOf(part));
    return joints[i] ? [welded] : [welded, lineBetween(endOf(part), startOf(next(i)))];
  });
}

/** The trim with each loop closed exactly, and made of curves that have no corners and are not mere points. */
export function healTrim(trim: Trim): Trim {
  trim.forEach((loop, i) =>
    loop.forEach(({ knots, poles, weights }, j) => {
      if (knots.every(Number.isFinite) && poles.every(Number.isFinite) && weights.every((w) => w > 0)) return;
      throw new InputError(
        'not-finite',
        `Curve ${j} of trim loop ${i} has a number that is not finite or a weight that is not positive.`,
      );
    }),
  );
  return trim.map(healLoop).filter((loop) => loop.length > 0);
}
