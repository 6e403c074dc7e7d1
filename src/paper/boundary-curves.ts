// The curves that the paper spans its Coons patches with.
import { addScaled, type Vec3 } from '../math/vec3.js';
import type { NurbsCurve } from '../geometry/nurbs/nurbs.js';
import { clampedKnots } from '../math/knots.js';
import { checkedVector } from './checks.js';

/** A point of a curve, and its derivative there. */
export interface CurvePoint {
  readonly point: Vec3;
  readonly tangent: Vec3;
}

/** The first two and the last two poles of a curve whose end legs are `share` of its end derivatives. */
function endPoles(start: CurvePoint, end: CurvePoint, share: number): Vec3[] {
  const [first, last] = [start, end].map(({ point }) => checkedVector('end point', point));
  const [leaving, arriving] = [start, end].map(({ tangent }) => checkedVector('end tangent', tangent));
  return [first, addScaled(first, leaving, share), addScaled(last, arriving, -share), last];
}

const polynomialCurve = (degree: number, breaks: number[], poles: Vec3[]): NurbsCurve => ({
  degree,
  knots: clampedKnots(breaks, degree),
  poles: Float64Array.from(poles.flat()),
  weights: new Float64Array(poles.length).fill(1),
});

/**
 * The cubic on [0, 1] with these ends and end derivatives.
 *
 * @example
 * fergusonCubic({ point: [0, 0, 0], tangent: [1, 0, 1] }, { point: [1, 0, 0], tangent: [1, 0, -1] });
 */
export const fergusonCubic = (start: CurvePoint, end: CurvePoint): NurbsCurve =>
  polynomialCurve(3, [0, 1], endPoles(start, end, 1 / 3));

/**
 * Two parabolas that join with C1 continuity at 1/2, with these ends and end derivatives on [0, 1].
 *
 * @example
 * parabolicBiarc({ point: [0, 0, 0], tangent: [1, 0, 1] }, { point: [1, 0, 0], tangent: [1, 0, 1] });
 */
export const parabolicBiarc = (start: CurvePoint, end: CurvePoint): NurbsCurve =>
  polynomialCurve(2, [0, 0.5, 1], endPoles(start, end, 1 / 4));
