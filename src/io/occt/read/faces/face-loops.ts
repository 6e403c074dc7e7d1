// A loose face's outline as a trim: curves in (u, v) that may have gaps between them, and share no vertices.
import type { NurbsCurve, Rect } from '../../../../geometry/nurbs/nurbs.js';
import { bezierSpans, rangeOf, subCurve } from '../../../../geometry/nurbs/sub-curve.js';
import { endOf, gapBetween, poleOf, startOf, type Trim, type UV } from '../../../../geometry/trim/pcurve.js';
import { flattenLoop } from '../../../../geometry/trim/trim.js';
import { polygonArea } from '../../../../topology/face-region.js';

/** Halvings of a span in search of its extreme. Each brings the poles four times nearer to the curve. */
const BOX_DEPTH = 16;
/** In the unit square. A trim that stays this near the sides is no trim: CAD systems leave as much between curves. */
const SIDE_SLACK = 1e-5;
/** Enough to tell the sign and the rough size of an area. */
const AREA_TOLERANCE = 1e-4;

export const UNIT_SQUARE: Rect = { u0: 0, u1: 1, v0: 0, v1: 1 };

/** The least rectangle that holds the curves. */
export function boxOf(curves: readonly NurbsCurve[]): Rect {
  const box = { u0: Infinity, u1: -Infinity, v0: Infinity, v1: -Infinity };
  const include = ([u, v]: UV): void => {
    [box.u0, box.u1] = [Math.min(box.u0, u), Math.max(box.u1, u)];
    [box.v0, box.v1] = [Math.min(box.v0, v), Math.max(box.v1, v)];
  };
  const outside = ([u, v]: UV): boolean => {
    const [slackU, slackV] = [1e-12 * (box.u1 - box.u0), 1e-12 * (box.v1 - box.v0)];
    return u < box.u0 - slackU || u > box.u1 + slackU || v < box.v0 - slackV || v > box.v1 + slackV;
  };
  let spans = curves.flatMap(bezierSpans);
  for (let depth = 0; depth < BOX_DEPTH; depth++) {
    spans.flatMap((span) => [startOf(span), endOf(span)]).forEach(include);
    spans = spans
      .filter((span) => span.weights.some((_, k) => outside(poleOf(span, k))))
      .flatMap((span) => {
        const [from, to] = rangeOf(span);
        return [subCurve(span, from, (from + to) / 2), subCurve(span, (from + to) / 2, to)];
      });
  }
  return box;
}

/** The trim in parameters in which `rect` is the unit square. */
export function normalizeTrim(trim: Trim, { u0, u1, v0, v1 }: Rect): Trim {
  const normalize = (x: number, k: number): number => [(x - u0) / (u1 - u0), (x - v0) / (v1 - v0), 0][k % 3];
  return trim.map((loop) => loop.map((curve) => ({ ...curve, poles: curve.poles.map(normalize) })));
}

/** Puts the curves of a wire head to tail. The kernel keeps them in no promised order. */
export function chainCurves(curves: readonly NurbsCurve[]): NurbsCurve[] {
  const left = curves.slice(1);
  const chain = curves.slice(0, 1);
  while (left.length > 0) {
    const end = endOf(chain[chain.length - 1]);
    const gaps = left.map((curve) => gapBetween(end, startOf(curve)));
    const least = gaps.reduce((a, b) => Math.min(a, b));
    const span = (k: number): number => gapBetween(startOf(left[k]), endOf(left[k]));
    // A curve no longer than the gaps around it would otherwise be passed over, and end up last.
    const tiny = gaps.findIndex((gap, k) => gap + span(k) <= least + SIDE_SLACK);
    chain.push(...left.splice(tiny >= 0 ? tiny : gaps.indexOf(least), 1));
  }
  return chain;
}

/** Positive if the material lies on the left of the loops. */
export const areaOf = (trim: Trim): number =>
  trim.reduce((sum, loop) => sum + polygonArea(flattenLoop(loop, AREA_TOLERANCE)), 0);

/** Whether a trim just runs round the unit square. */
export function isWholeSquare(trim: Trim): boolean {
  const alongSide = ({ poles }: NurbsCurve): boolean =>
    [0, 1].some((axis) =>
      [0, 1].some((side) => poles.every((x, k) => k % 3 !== axis || Math.abs(x - side) <= SIDE_SLACK)),
    );
  return trim.length === 1 && trim[0].every(alongSide);
}
