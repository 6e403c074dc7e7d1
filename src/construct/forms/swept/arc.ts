// The circular section of a revolved face or a pipe.
import { evaluateCurve } from '../../../geometry/nurbs/evaluate.js';
import type { NurbsCurve } from '../../../geometry/nurbs/nurbs.js';
import { rangeOf } from '../../../geometry/nurbs/sub-curve.js';
import { clamp } from '../../../geometry/parameters.js';
import { footOnCurve, unwrap } from '../../../geometry/project.js';
import type { Range } from '../../../geometry/shapes.js';
import { TURN } from '../../../geometry/surface.js';

/** In radians. Samples that leave a smaller gap may well go all the way round, so their surface does. */
const LEAST_GAP = 0.8;
/** In radians. A wider margin would cost a quartic section, or close it. */
const WIDEST_MARGIN = 0.35;

export const goesRound = ([from, to]: Range): boolean => to - from > TURN - LEAST_GAP;

/** The angles that a section spans. A whole turn starts at `seam`, or else in the middle of the samples' gap. */
export function withMargin([from, to]: Range, margin: number, seam = (from + to - TURN) / 2): Range {
  const extra = Math.min(margin, WIDEST_MARGIN);
  return goesRound([from, to]) ? [seam, seam + TURN] : [from - extra, to + extra];
}

/** The parameter at which an arc of the unit circle, whose ends have their angles as parameters, reaches an angle. */
export function parameterAt(arc: NurbsCurve, angle: number): number {
  const [from, to] = rangeOf(arc);
  const start = clamp(unwrap(angle, (from + to) / 2), from, to);
  return footOnCurve((t) => evaluateCurve(arc, t), [Math.cos(angle), Math.sin(angle), 0], start, [from, to]).t;
}
