import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateBasis, evaluateBasisValues } from '../../src/math/basis.js';
import { clampedKnots } from '../../src/math/knots.js';

/** The definition of a B-spline and of its derivatives, on the span that starts at knot `span`. */
function reference(knots, span, index, degree, order, t) {
  if (degree === 0) return order === 0 && index === span ? 1 : 0;
  if (index > span || index + degree < span) return 0;
  const term = (first, factor) => {
    const width = knots[first + degree] - knots[first];
    return width === 0 ? 0 : (factor / width) * reference(knots, span, first, degree - 1, Math.max(order - 1, 0), t);
  };
  return order > 0
    ? term(index, degree) + term(index + 1, -degree)
    : term(index, t - knots[index]) + term(index + 1, knots[index + degree + 1] - t);
}

test('the basis and its derivatives follow their definition, on Bézier spans and others, and past the ends', () => {
  const cases = fc.record({
    degree: fc.integer({ min: 1, max: 9 }),
    smoothness: fc.integer({ min: 0, max: 2 }),
    t: fc.oneof(fc.constantFrom(-1, 0.5, 3), fc.double({ min: -1.2, max: 3.2, noNaN: true })),
  });
  const property = fc.property(cases, ({ degree, smoothness, t }) => {
    const knots = clampedKnots([-1, 0.5, 3], degree, Math.max(1, degree - smoothness));
    const [all, values] = [new Float64Array(3 * (degree + 1)), new Float64Array(degree + 1)];
    const first = evaluateBasis(knots, degree, t, all);
    expect(evaluateBasisValues(knots, degree, t, values)).toBe(first);
    for (let k = 0; k <= degree; k++) {
      const expected = [0, 1, 2].map((order) => reference(knots, first + degree, first + k, degree, order, t));
      expect(values[k]).toBeCloseTo(expected[0], 12);
      expected.forEach((value, order) => expect(all[order * (degree + 1) + k]).toBeCloseTo(value, 10));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 120 });
});
