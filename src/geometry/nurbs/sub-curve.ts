import { findInterval } from '../../math/basis.js';
import type { NurbsCurve } from './nurbs.js';
import { distinctKnots } from '../../math/knots.js';

/** A knot this near a cut, as a share of the range kept, is dropped: CAD kernels refuse so short a span. */
const NEAR_CUT = 1e-9;

/** The first and the last parameter of a curve. */
export const rangeOf = ({ knots, degree }: NurbsCurve): [number, number] => [
  knots[degree],
  knots[knots.length - degree - 1],
];

/** The ends of a curve's spans. */
export const breaksOf = ({ knots, degree }: NurbsCurve): number[] =>
  distinctKnots(knots.slice(degree, knots.length - degree)).values;

/** The part of a curve between two parameters, by knot insertion. It keeps the parameters of the whole. */
export function subCurve(curve: NurbsCurve, from: number, to: number): NurbsCurve {
  const { degree } = curve;
  if (from === curve.knots[0] && to === curve.knots.at(-1)) return curve;
  const margin = NEAR_CUT * (to - from);
  const spanAt = (t: number): number => findInterval(curve.knots, t, degree, curve.weights.length - 1);
  const first = spanAt(from + margin) - degree;
  let lastSpan = spanAt(to - margin);
  while (lastSpan > first + degree && curve.knots[lastSpan] >= to) lastSpan--;
  const knots = curve.knots.slice(first, lastSpan + degree + 2);
  const poles = curve.poles.slice(3 * first, 3 * (lastSpan + 1));
  const weights = curve.weights.slice(first, lastSpan + 1);
  const last = weights.length - 1;

  // Moving by a difference keeps the poles accurate far from the origin.
  const moveTowards = (i: number, j: number, share: number): void => {
    const weight = weights[i] + share * (weights[j] - weights[i]);
    const step = (share * weights[j]) / weight;
    for (let c = 0; c < 3; c++) poles[3 * i + c] += step * (poles[3 * j + c] - poles[3 * i + c]);
    weights[i] = weight;
  };
  // De Boor's triangle at each end, in place.
  for (let r = 1; r <= degree; r++) {
    for (let i = 0; i <= degree - r; i++) {
      moveTowards(i, i + 1, (from - knots[i + r]) / (knots[i + degree + 1] - knots[i + r]));
    }
  }
  knots.fill(from, 0, degree + 1);
  for (let r = 1; r <= degree; r++) {
    for (let i = last; i >= last - degree + r; i--) {
      const far = knots[i + degree + 1 - r];
      moveTowards(i, i - 1, (far - to) / (far - knots[i]));
    }
  }
  knots.fill(to, last + 1);
  return { degree, knots, poles, weights };
}

/** The Bézier curves that make up a curve. */
export function bezierSpans(curve: NurbsCurve): NurbsCurve[] {
  const breaks = breaksOf(curve);
  return breaks.slice(1).map((to, i) => subCurve(curve, breaks[i], to));
}
