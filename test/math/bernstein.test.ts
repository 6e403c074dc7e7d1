import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { combine, differentiate, elevate, fromBernstein, multiply, ONE } from '../../src/math/bernstein.js';
import { provePositive, provePositiveRange } from '../../src/math/positive-range.js';

const valueOf = ({ m, n, c }, u, v) =>
  c.reduce((sum, x, k) => {
    const [i, j] = [Math.floor(k / (n + 1)), k % (n + 1)];
    return sum + x * u ** i * (1 - u) ** (m - i) * v ** j * (1 - v) ** (n - j);
  }, 0);

const share = fc.integer({ min: 1, max: 99 }).map((k) => k / 100);
const polynomial = fc
  .tuple(fc.nat(9), fc.nat(9), fc.array(share, { minLength: 100, maxLength: 100 }))
  .map(([m, n, values]) => fromBernstein(m, n, (k) => 2 * values[k] - 1));

describe('Bernstein algebra', () => {
  it('agrees with the values of its operands', () => {
    fc.assert(
      fc.property(polynomial, polynomial, share, share, (a, b, u, v) => {
        const [x, y] = [valueOf(a, u, v), valueOf(b, u, v)];
        expect(valueOf(multiply(a, b, 3), u, v)).toBeCloseTo(3 * x * y, 11);
        expect(valueOf(combine(2, a, -1, b), u, v)).toBeCloseTo(2 * x - y, 11);
        expect(valueOf(elevate(a, a.m + 2, a.n + 3), u, v)).toBeCloseTo(x, 11);
        const slope = (valueOf(a, u, v + 1e-6) - valueOf(a, u, v - 1e-6)) / 2e-6;
        expect(valueOf(differentiate(a, 'v'), u, v)).toBeCloseTo(slope, 6);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('sign proofs', () => {
  const u = fromBernstein(1, 0, (k) => k - 1 / 3);
  const v = fromBernstein(0, 1, (k) => k - 0.6);
  const bowl = (floor) => combine(1, combine(1, multiply(u, u), 1, multiply(v, v)), floor, ONE);

  it('proves a polynomial that barely clears zero, and finds one that barely dips below', () => {
    expect(provePositive(bowl(1e-6)).sign).toBe('positive');
    const dip = provePositive(bowl(-1e-6));
    expect(dip.sign).toBe('not-positive');
    expect(Math.hypot(dip.at[0] - 1 / 3, dip.at[1] - 0.6)).toBeLessThan(1.1e-3);
  });

  it('says undecided, never positive, where a zero falls between all its samples', () => {
    expect(provePositive(bowl(0)).sign).toBe('undecided');
  });

  it('stops at a double root', () => {
    const reaches = [0, 1].map(() => ({ proved: 1e6, seen: 1e6 }));
    const [constant, linear, quadratic] = [4, -4, 1].map((factor) => multiply(bowl(1), ONE, factor));
    provePositiveRange({ constant, linear, quadratic }, reaches, () => {});
    expect(reaches[0].proved).toBe(1e6);
    expect(reaches[1].proved).toBeGreaterThan(1.99);
    expect(reaches[1].proved).toBeLessThan(2);
  });
});
