// Measures a fitted region against its target: distances, borders, seams, the trim, folds and bends. Each is charged to
// its cell as a multiple of what is allowed, which tells the search where to put knots.
import { cross, dot, length, reject, subtract, vectorAt } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import { principalCurvatures } from '../../pn/contact.js';
import type { Contact } from '../../pn/model/model.js';
import { contactAt, contactInCell, cellCount, rectOf, type Region } from '../../pn/model/region.js';
import { cellReaches, irregularCells } from '../../pn/proof/prove-regions.js';
import { evenly, subdivide } from '../../geometry/parameters.js';
import { distanceToRegion, edgesOf, missOfEdge } from '../source/deviation.js';
import { onSide } from '../source/source.js';
import { trimPointsIn } from '../source/trimmed.js';
import { piecesOf } from './spline-fit.js';
import type { GivenPoints, Target } from './target.js';

/** The excess that a fold counts as. More draws knots to it from where the distances need them. */
export const FOLD_EXCESS = 4;

/** The errors of a fitted region. */
export class Errors {
  /** For each cell, the worst ratio of an error to what is allowed. */
  readonly excess: Float64Array;
  /** The largest distance from the source. */
  deviation = 0;
  folded = false;
  /** The source's tightest curvatures, toward its normal and away from it. */
  readonly bends = [0, 0];

  constructor(readonly region: Region) {
    this.excess = new Float64Array(cellCount(region));
  }

  get worst(): number {
    return this.excess.reduce((a, b) => Math.max(a, b));
  }

  /** A point on a knot line counts for the cells on both its sides. */
  note(u: number, v: number, excess: number): void {
    const { breaksU, breaksV } = this.region;
    const i = findInterval(breaksU, u);
    const j = findInterval(breaksV, v);
    for (let row = i > 0 && breaksU[i] === u ? i - 1 : i; row <= i; row++) {
      for (let column = j > 0 && breaksV[j] === v ? j - 1 : j; column <= j; column++)
        this.noteCell(row, column, excess);
    }
  }

  noteFold(i: number, j: number): void {
    this.folded = true;
    this.noteCell(i, j, FOLD_EXCESS);
  }

  noteCell(i: number, j: number, excess: number): void {
    const cell = i * (this.region.breaksV.length - 1) + j;
    this.excess[cell] = Math.max(this.excess[cell], Number.isFinite(excess) ? excess : FOLD_EXCESS);
  }

  noteDistance(u: number, v: number, distance: number, allowed: number): void {
    if (!(distance <= this.deviation)) this.deviation = Number.isNaN(distance) ? Infinity : distance;
    this.note(u, v, distance / allowed);
  }
}

/** Check lines for each sampled piece while knots are sought. More slow every trial down. */
const SEARCH_LINES = 2;
/** The same for the figure that is reported. Fewer miss more of a peak than the sampling reserve covers. */
const FINAL_LINES = 5;

function checkLines(knots: readonly number[], sourceBreaks: readonly number[], final: boolean): number[] {
  const linesIn = (span: number): number =>
    final
      ? Math.max(FINAL_LINES * piecesOf(knots, span, sourceBreaks), 4 * piecesOf(knots, span, sourceBreaks, Infinity))
      : SEARCH_LINES * piecesOf(knots, span, sourceBreaks);
  return knots.flatMap((t, k) => (k === 0 ? [t] : evenly(knots[k - 1], t, linesIn(k - 1)).slice(1)));
}

/** The trim keeps its parameters, so where the fit slides along the surface, the trimmed edge moves sideways. */
function measureTrim({ source, budget }: Target, errors: Errors): void {
  for (const { u, v, contact, along } of trimPointsIn(source, rectOf(errors.region))) {
    const miss = subtract(contactAt(errors.region, u, v).point, contact.point);
    errors.noteDistance(u, v, length(along ? reject(miss, along) : miss), budget);
  }
}

/**
 * `'search'` is coarse, and also objects to needless bends. `'final'` is fine, and objects to bends that would fold an
 * offset that was asked for. `'last'` is as fine, and objects to folds alone.
 */
export type Check = 'search' | 'final' | 'last';

/** A bend this many times the source's tightest is needless. Lower widens the safe range, and costs patches. */
const NEEDLESS_BEND = 1.5;
/** The excess that too tight a bend counts as: enough to have its span shortened, and less than a fold. */
const BEND_EXCESS = 1.5;

/** An offset is the fit's to serve up to this share of the source's own radius. Nearer to 1 takes ever more patches. */
const SERVED = 0.97;
/** The safe range is found to within 1%, so an offset is kept this much clear of a fold. */
const CLEARANCE = 0.985;

/** Whether one of the offsets folds at a point of a source, or so nearly that no fit is held to it. */
export const foldsAt = (contact: Contact, offsets: readonly number[]): boolean =>
  principalCurvatures(contact).some((curvature) => offsets.some((d) => -d * curvature >= SERVED));

/** The largest offsets that were asked for, along the normal and against it, which a source with `bends` allows. */
const servedOffsets = ({ offsets }: Target, bends: readonly number[]): number[] =>
  [1, -1].map((side, k) => Math.max(...offsets.map((d) => side * d).filter((d) => d * bends[k] < SERVED)));

/** The curvatures, toward the normal and away from it, that a fit may have if its source has `bends`. */
function bendLimits(target: Target, bends: readonly number[], check: Check): number[] {
  return servedOffsets(target, bends).map((d, k) => {
    const needed = NEEDLESS_BEND * Math.max(bends[k], bends[1 - k] / 4, 1 / target.source.size);
    return Math.min(check === 'search' ? needed : Infinity, check === 'last' ? Infinity : CLEARANCE / Math.abs(d));
  });
}

/** Notes the cells that fold, or on which an offset that should be served is not proved safe. Samples can miss both. */
export function proveCells(target: Target, errors: Errors, check: Check): void {
  const { region } = errors;
  const { orientation } = target.source.layout;
  for (const [i, j] of irregularCells(region, orientation)) errors.noteFold(i, j);
  const [above, below] = servedOffsets(target, errors.bends).map((d) => d / Math.sqrt(CLEARANCE));
  if (errors.folded || check === 'last' || !(above || below)) return;
  for (let i = 0; i + 1 < region.breaksU.length; i++) {
    for (let j = 0; j + 1 < region.breaksV.length; j++) {
      if (!cellReaches(region, i, j, orientation, [below, above])) errors.noteCell(i, j, BEND_EXCESS);
    }
  }
}

/** Looks at the corners of the cells, where the curvature of a cubic spline is most wrong, and between them. */
function measureBends(errors: Errors, orientation: number, limits: readonly number[]): void {
  const { region } = errors;
  for (let i = 0; i + 1 < region.breaksU.length; i++) {
    for (let j = 0; j + 1 < region.breaksV.length; j++) {
      for (let k = 0; k < 9; k++) {
        const contact = contactInCell(region, i, j, Math.floor(k / 3) / 2, (k % 3) / 2, 1e-3);
        const [least, most] = principalCurvatures(contact);
        if (!(orientation * dot(cross(contact.du, contact.dv), contact.normal) > 0)) errors.noteFold(i, j);
        else if (-least > limits[0] || most > limits[1]) errors.noteCell(i, j, BEND_EXCESS);
      }
    }
  }
}

/** Compares a region with its source on lines between those that it was fitted on, and along all its edges. */
export function measure(target: Target, region: Region, check: Check): Errors {
  const final = check !== 'search';
  const { source, budget, seamBudget, seamAngle = Infinity, offsets } = target;
  const rect = rectOf(region);
  const distanceTo = distanceToRegion(region, source.layout);
  const errors = new Errors(region);
  const linesU = checkLines(region.breaksU, source.breaksU, final);
  const linesV = checkLines(region.breaksV, source.breaksV, final);
  const { bends } = errors;
  for (const u of linesU) {
    for (const v of linesV) {
      const contact = source.contact(u, v);
      const [least, most] = principalCurvatures(contact);
      if (-least > bends[0]) bends[0] = -least;
      if (most > bends[1]) bends[1] = most;
      errors.noteDistance(u, v, distanceTo(contact.point, u, v), budget);
    }
  }
  const others = offsets.filter((d) => d !== 0);
  for (const { side, seam } of edgesOf(source.layout, rect)) {
    for (const t of subdivide(side[0] === 'u' ? linesV : linesU, 2)) {
      const [u, v] = onSide(rect, side, t);
      const { gap, angle } = missOfEdge(source, region, rect, side, t, [0]);
      errors.noteDistance(u, v, gap, budget);
      if (!seam) continue;
      const widest = others.length > 0 ? Math.max(gap, missOfEdge(source, region, rect, side, t, others).gap) : gap;
      errors.note(u, v, Math.max(widest / seamBudget, (2 * angle) / seamAngle));
    }
  }
  measureTrim(target, errors);
  measureBends(errors, source.layout.orientation, bendLimits(target, bends, check));
  return errors;
}

/** Measures every given point in a region's rectangle, and returns the largest distance and the sum of their squares. */
export function measureGiven(
  { source }: Target,
  given: GivenPoints,
  errors: Errors,
): { deviation: number; squares: number } {
  const { region } = errors;
  const rect = rectOf(region);
  const distanceTo = distanceToRegion(region, source.layout);
  const slack = given.tolerance - given.residual;
  let [largest, squares] = [0, 0];
  given.u.forEach((u, i) => {
    if (u < rect.u0 || u > rect.u1) return;
    given.v.forEach((v, j) => {
      if (v < rect.v0 || v > rect.v1) return;
      const point = vectorAt(given.points, i * given.v.length + j);
      const distance = distanceTo(point, u, v);
      largest = Math.max(largest, distance);
      squares += distance * distance;
      // No refinement helps against what the source itself misses.
      if (distance > given.tolerance && slack > 0)
        errors.note(u, v, Math.min(FOLD_EXCESS, (distance - given.residual) / slack));
    });
  });
  return { deviation: largest, squares };
}
