// Where a trim's curves cross the sides of the patches. Places that nearly agree are snapped, so that no sliver is
// made.
import { findInterval } from '../../math/basis.js';
import { evaluateCurve } from '../../geometry/nurbs/evaluate.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { bezierSpans, rangeOf, subCurve } from '../../geometry/nurbs/sub-curve.js';
import { AXES, endOf, extentOf, startOf, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { valuesBetween } from './tiling.js';
import { TRIM_RESOLUTION } from '../../geometry/trim/trim-heal.js';

/** A place on a trim curve. `at` is snapped, so that places which nearly agree in u or v agree to the bit. */
export interface Mark {
  readonly t: number;
  readonly at: UV;
}

/** Poles that differ by less than this differ by rounding. */
const ROUNDING = 1e-15;
/** Halvings that locate a turning point or a crossing: enough to reach rounding. */
const HALVINGS = 52;

/** Rounds a coordinate to a break, or else to an earlier coordinate, if one is within the resolution. */
function snapper(breaks: readonly number[]): (x: number) => number {
  const earlier = new Map<number, number>();
  const answers = new Map<number, number>();
  return (x) => {
    const i = findInterval(breaks, x);
    const bucket = Math.floor(x / TRIM_RESOLUTION);
    const candidates = [
      answers.get(x),
      breaks[x - breaks[i] < breaks[i + 1] - x ? i : i + 1],
      ...[0, -1, 1].map((step) => earlier.get(bucket + step)),
    ];
    const answer = candidates.find((y) => y !== undefined && Math.abs(x - y) <= TRIM_RESOLUTION);
    if (answer === undefined) earlier.set(bucket, x);
    answers.set(x, answer ?? x);
    return answer ?? x;
  };
}

/** The parameter at which `isBefore`, true at `low` and false at `high`, changes. */
function bisect(low: number, high: number, isBefore: (t: number) => boolean): number {
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (low + high) / 2;
    if (isBefore(middle)) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The parameters at which a curve turns back along an axis. A span is monotone where its poles are. */
function turningPoints(curve: NurbsCurve, axis: Axis): number[] {
  const turns: number[] = [];
  let last: { rises: boolean; middle: number } | undefined;
  const visit = (span: NurbsCurve, depth: number): void => {
    const steps = Array.from(
      { length: span.degree },
      (_, i) => span.poles[3 * i + 3 + axis] - span.poles[3 * i + axis],
    );
    const rises = steps.some((step) => step > ROUNDING);
    const falls = steps.some((step) => step < -ROUNDING);
    const [from, to] = rangeOf(span);
    const middle = (from + to) / 2;
    if (rises !== falls) {
      if (last?.rises === falls) {
        turns.push(bisect(last.middle, middle, (t) => evaluateCurve(curve, t).tangent[axis] > 0 === falls));
      }
      last = { rises, middle };
    } else if (rises && depth < HALVINGS && from < middle && middle < to) {
      visit(subCurve(span, from, middle), depth + 1);
      visit(subCurve(span, middle, to), depth + 1);
    }
  };
  if (extentOf(curve, axis) > TRIM_RESOLUTION / 2) for (const span of bezierSpans(curve)) visit(span, 0);
  return turns;
}

/** Drops the inner marks that `isIdle` finds needless between the last one kept and the next. */
function prune(marks: readonly Mark[], isIdle: (before: UV, at: UV, after: UV) => boolean): Mark[] {
  const kept = [marks[0]];
  for (let i = 1; i < marks.length; i++) {
    if (i === marks.length - 1 || !isIdle(kept[kept.length - 1].at, marks[i].at, marks[i + 1].at)) kept.push(marks[i]);
  }
  return kept;
}

export const coincide = (a: UV, b: UV): boolean => a[0] === b[0] && a[1] === b[1];

/**
 * Makes a function that marks a curve at its ends, its turning points and its crossings with the breaks.
 * Between two marks the curve then stays in one cell of the breaks, and so does the chord: every question of
 * which side is which can be put to the chords, by comparing numbers alone.
 */
export function marker(breaks: readonly [readonly number[], readonly number[]]): (curve: NurbsCurve) => Mark[] {
  const snaps = breaks.map(snapper);
  const snap = ([u, v]: readonly number[]): UV => [snaps[0](u), snaps[1](v)];

  return (curve) => {
    const [from, to] = rangeOf(curve);
    const markAt = (t: number): Mark => ({ t, at: snap(evaluateCurve(curve, t).point) });
    const turns = AXES.flatMap((axis) => turningPoints(curve, axis)).sort((a, b) => a - b);
    const corners = prune(
      [{ t: from, at: snap(startOf(curve)) }, ...turns.map(markAt), { t: to, at: snap(endOf(curve)) }],
      (before, at, after) => AXES.some((axis) => before[axis] === at[axis] && at[axis] === after[axis]),
    );

    const marks = [corners[0]];
    corners.slice(1).forEach((b, i) => {
      const a = corners[i];
      const low = AXES.map((axis) => Math.min(a.at[axis], b.at[axis]));
      const high = AXES.map((axis) => Math.max(a.at[axis], b.at[axis]));
      const crossings = AXES.flatMap((axis) =>
        valuesBetween(breaks[axis], low[axis], high[axis]).map((value): Mark => {
          const isBefore = (t: number): boolean => evaluateCurve(curve, t).point[axis] < value === a.at[axis] < value;
          const { t, at } = markAt(bisect(a.t, b.t, isBefore));
          const other = Math.min(high[1 - axis], Math.max(low[1 - axis], at[1 - axis]));
          return { t, at: axis === 0 ? [value, other] : [other, value] };
        }),
      );
      marks.push(...crossings.sort((p, q) => p.t - q.t), b);
    });
    return prune(marks, (before, at, after) => coincide(before, at) || coincide(at, after));
  };
}
