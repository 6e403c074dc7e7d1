// The B-spline basis and its derivatives, written into the caller's array, since all evaluation passes through here.
import { binomials } from './bernstein.js';

/** The last index in `first..last` whose value is at most `t`; `first` if there is none. */
export function findInterval(values: ArrayLike<number>, t: number, first = 0, last = values.length - 2): number {
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (values[middle] <= t) first = middle;
    else last = middle - 1;
  }
  return first;
}

/** Above this degree the Bernstein polynomials are quicker from their powers than by the recurrence. */
const LOW_DEGREE = 4;

const isBezierSpan = (knots: readonly number[], degree: number, span: number): boolean =>
  degree > LOW_DEGREE && knots[span - degree + 1] === knots[span] && knots[span + degree] === knots[span + 1];

function bernsteinValues(degree: number, t: number, out: Float64Array): void {
  const binomial = binomials(degree);
  for (let k = 0, power = 1; k <= degree; k++, power *= t) out[k] = binomial[k] * power;
  for (let k = degree, power = 1; k >= 0; k--, power *= 1 - t) out[k] *= power;
}

/** Raises the polynomials of two degrees less twice over. Their differences on the way are the derivatives. */
function bernsteinBasis(degree: number, t: number, width: number, out: Float64Array): void {
  bernsteinValues(degree - 2, t, out);
  out[degree - 1] = out[degree] = 0;
  const slope = degree / width;
  const bend = (slope * (degree - 1)) / width;
  for (let k = 0, before = 0, twoBefore = 0, raisedBefore = 0; k <= degree; k++) {
    const lower = out[k];
    const raised = (1 - t) * lower + t * before;
    out[k] = (1 - t) * raised + t * raisedBefore;
    out[degree + 1 + k] = slope * (raisedBefore - raised);
    out[2 * degree + 2 + k] = bend * (lower - 2 * before + twoBefore);
    twoBefore = before;
    before = lower;
    raisedBefore = raised;
  }
}

/**
 * Evaluates the B-splines that are not zero at `t`, and returns the index of the first.
 * `out` receives `degree + 1` values, then as many first and as many second derivatives.
 */
export function evaluateBasis(knots: readonly number[], degree: number, t: number, out: Float64Array): number {
  const span = findInterval(knots, t, degree, knots.length - degree - 2);
  if (isBezierSpan(knots, degree, span)) {
    const width = knots[span + 1] - knots[span];
    bernsteinBasis(degree, (t - knots[span]) / width, width, out);
    return span - degree;
  }
  const first = degree + 1;
  const second = 2 * first;
  out[0] = 1;
  out[first] = out[second] = 0;
  // The Cox-de Boor recurrence, differentiated twice by the product rule.
  for (let p = 1; p <= degree; p++) {
    let carry0 = 0;
    let carry1 = 0;
    let carry2 = 0;
    for (let r = 0; r < p; r++) {
      const right = knots[span + r + 1] - t;
      const left = t - knots[span + r + 1 - p];
      const inverse = 1 / (knots[span + r + 1] - knots[span + r + 1 - p]);
      const b0 = out[r] * inverse;
      const b1 = out[first + r] * inverse;
      const b2 = out[second + r] * inverse;
      out[r] = carry0 + right * b0;
      out[first + r] = carry1 + right * b1 - b0;
      out[second + r] = carry2 + right * b2 - 2 * b1;
      carry0 = left * b0;
      carry1 = left * b1 + b0;
      carry2 = left * b2 + 2 * b1;
    }
    out[p] = carry0;
    out[first + p] = carry1;
    out[second + p] = carry2;
  }
  return span - degree;
}

/** As `evaluateBasis`, without the derivatives. */
export function evaluateBasisValues(knots: readonly number[], degree: number, t: number, out: Float64Array): number {
  const span = findInterval(knots, t, degree, knots.length - degree - 2);
  if (isBezierSpan(knots, degree, span)) {
    bernsteinValues(degree, (t - knots[span]) / (knots[span + 1] - knots[span]), out);
    return span - degree;
  }
  out[0] = 1;
  for (let p = 1; p <= degree; p++) {
    let carry = 0;
    for (let r = 0; r < p; r++) {
      const share = out[r] === 0 ? 0 : out[r] / (knots[span + r + 1] - knots[span + r + 1 - p]);
      out[r] = carry + (knots[span + r + 1] - t) * share;
      carry = (t - knots[span + r + 1 - p]) * share;
    }
    out[p] = carry;
  }
  return span - degree;
}
