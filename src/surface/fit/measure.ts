import { cross, dot, length, reject, subtract, vectorAt } from '../../base/vec3.js';
import { findInterval } from '../../bezier/basis.js';
import { contactAt, cellCount, rectOf, type Region } from '../model/region.js';
import { evenly, subdivide } from '../parameters.js';
import { distanceToEdge, distanceToRegion, edgesOf } from '../source/deviation.js';
import { layoutOf, onSide } from '../source/source.js';
import { trimPointsIn } from '../source/trimmed.js';
import { piecesOf } from './spline-fit.js';
import type { GivenPoints, Target } from './target.js';

/** The excess that a fold counts as: enough to halve its spans. */
export const FOLD_EXCESS = 16;

/** The errors of a fitted region. */
export class Errors {
  /** For each cell, the worst ratio of an error to what is allowed. */
  readonly excess: Float64Array;
  /** The largest distance from the source. */
  deviation = 0;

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

  noteCell(i: number, j: number, excess: number): void {
    const cell = i * (this.region.breaksV.length - 1) + j;
    this.excess[cell] = Math.max(this.excess[cell], Number.isFinite(excess) ? excess : FOLD_EXCESS);
  }

  noteDistance(u: number, v: number, distance: number, allowed: number): void {
    if (!(distance <= this.deviation)) this.deviation = Number.isNaN(distance) ? Infinity : distance;
    this.note(u, v, distance / allowed);
  }
}

const checkLines = (knots: readonly number[], sourceBreaks: readonly number[], perPiece: number): number[] =>
  knots.flatMap((t, k) =>
    k === 0 ? [t] : evenly(knots[k - 1], t, perPiece * piecesOf(knots, k - 1, sourceBreaks)).slice(1),
  );

/** The trim keeps its parameters, so where the fit slides along the surface, the trimmed edge moves sideways. */
function measureTrim({ source, budget }: Target, errors: Errors): void {
  for (const { u, v, contact, along } of trimPointsIn(source, rectOf(errors.region))) {
    const miss = subtract(contactAt(errors.region, u, v).point, contact.point);
    errors.noteDistance(u, v, length(along ? reject(miss, along) : miss), budget);
  }
}

/** Compares a region with its source on `perPiece` lines for each piece that was sampled, and along all its edges. */
export function measure(target: Target, region: Region, perPiece: number): Errors {
  const { source, budget, seamBudget, offsets } = target;
  const rect = rectOf(region);
  const layout = layoutOf(source.layout, rect);
  const errors = new Errors(region);
  const linesU = checkLines(region.breaksU, source.breaksU, perPiece);
  const linesV = checkLines(region.breaksV, source.breaksV, perPiece);
  for (const u of linesU) {
    for (const v of linesV) {
      errors.noteDistance(u, v, distanceToRegion(region, rect, layout, source.contact(u, v).point, u, v), budget);
    }
  }
  for (const { side, seam } of edgesOf(source.layout, rect)) {
    for (const t of subdivide(side[0] === 'u' ? linesV : linesU, 2)) {
      const [u, v] = onSide(rect, side, t);
      errors.noteDistance(u, v, distanceToEdge(source, region, rect, side, t, [0]), budget);
      if (seam) errors.note(u, v, distanceToEdge(source, region, rect, side, t, offsets) / seamBudget);
    }
  }
  measureTrim(target, errors);
  // Plain folds show at the knots, where the curvature of a cubic spline is most wrong.
  for (const u of region.breaksU) {
    for (const v of region.breaksV) {
      const { du, dv, normal } = contactAt(region, u, v, 1e-3);
      if (!(layout.orientation * dot(cross(du, dv), normal) > 0)) errors.note(u, v, FOLD_EXCESS / 4);
    }
  }
  return errors;
}

/** Measures every given point in a region's rectangle, and returns the largest distance. */
export function measureGiven({ source }: Target, given: GivenPoints, errors: Errors): number {
  const { region } = errors;
  const rect = rectOf(region);
  const layout = layoutOf(source.layout, rect);
  const slack = given.tolerance - given.residual;
  let largest = 0;
  given.u.forEach((u, i) => {
    if (u < rect.u0 || u > rect.u1) return;
    given.v.forEach((v, j) => {
      if (v < rect.v0 || v > rect.v1) return;
      const point = vectorAt(given.points, i * given.v.length + j);
      const distance = distanceToRegion(region, rect, layout, point, u, v);
      largest = Math.max(largest, distance);
      // No refinement helps against what the source itself misses.
      if (distance > given.tolerance && slack > 0)
        errors.note(u, v, Math.min(FOLD_EXCESS, (distance - given.residual) / slack));
    });
  });
  return largest;
}
