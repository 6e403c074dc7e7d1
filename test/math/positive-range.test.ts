import fc from 'fast-check';
import { expect, test } from 'vitest';
import { combine, fromBernstein, multiply, ONE } from '../../src/math/bernstein.js';
import { provePositive, provePositiveRange } from '../../src/math/positive-range.js';

const constant = (value) => multiply(ONE, ONE, value);
const square = (polynomial) => multiply(polynomial, polynomial);
const linear = (along, root) => fromBernstein(along === 'u' ? 1 : 0, along === 'v' ? 1 : 0, (k) => k - root);
/** `least + steepness·((u - s)² + (v - t)²)`, whose coefficients lie far below its least value. */
const bowl = (least, steepness, s, t) =>
  combine(1, constant(least), steepness, combine(1, square(linear('u', s)), 1, square(linear('v', t))));
const place = fc.integer({ min: 1, max: 996 }).map((k) => k / 997);

test('a reach is proved to within 1% of the true one, and never beyond it', () => {
  const holds = (s, t, steepness) => {
    // The roots nearest to 0 are -2 and 1, both at (s, t).
    const family = { constant: bowl(2, steepness, s, t), linear: constant(-1), quadratic: constant(-1) };
    const reaches = [0, 1].map(() => ({ proved: 1e6, seen: 1e6 }));
    expect(provePositiveRange(family, reaches, () => {})).toEqual({ sign: 'positive' });
    for (const share of [reaches[0].proved / 2, reaches[1].proved]) {
      expect(share).toBeGreaterThan(0.99);
      expect(share).toBeLessThanOrEqual(1);
    }
  };
  fc.assert(fc.property(place, place, fc.integer({ min: 1, max: 100 }), holds), { seed: 2, numRuns: 50 });
});

test('a small dip below zero is found where it is', () => {
  const verdict = provePositive(bowl(-1e-5, 1, 0.37, 0.81));
  expect(verdict).toEqual({ sign: 'not-positive', at: [expect.closeTo(0.37, 2), expect.closeTo(0.81, 2)] });
  expect(provePositive(bowl(1e-5, 1, 0.37, 0.81))).toEqual({ sign: 'positive' });
});

test('a polynomial that touches zero, or clears it by rounding only, is not called positive', () => {
  expect(provePositive(bowl(0, 1, 1 / 3, 1 / 7)).sign).toBe('undecided');
  expect(provePositive(bowl(1e-15, 1, 0.5, 0.5)).sign).toBe('undecided');
});
