import { fit } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { errorOf, gridOf, shapes, withNoise } from '../support/shapes.js';

describe('a fit of noisy points', () => {
  const noisy = { points: withNoise(gridOf(shapes.bowl, 14), 0.05, 0).points };

  it('warns of a tolerance inside the noise, and names one that smooths', () => {
    const [, advised] = /inside the noise.* A tolerance of ([\d.]+) gives/.exec(
      fit(noisy, { tolerance: 0.09 }).warnings.join(),
    );
    const smooth = fit(noisy, { tolerance: Number(advised) });
    expect(smooth.warnings).toEqual([]);
    expect(smooth.patchCount).toBeLessThanOrEqual(6);
  });

  it.each([
    ['without normals', ({ points }) => ({ points })],
    ['with noisy normals', (grid) => grid],
  ])('takes no more patches than the points have cells, %s', (_, pick) => {
    const surface = fit(pick(withNoise(gridOf(shapes.bowl, 6), 0.2, 0.02)), { tolerance: 0.02, flip: true });
    expect(surface.patchCount).toBe(25);
    expect(surface.maxDeviation).toBeLessThan(1e-9);
    expect(surface.normal(0.5, 0.5)[2]).toBeLessThan(-0.9);
    expect(surface.warnings.join()).toMatch(/25 cells, so the points are interpolated instead/);
  });

  it('may hold the root mean square to the tolerance', () => {
    const surface = fit(noisy, { tolerance: 0.07, rms: true });
    expect(surface.patchCount).toBeLessThanOrEqual(6);
    expect(surface.maxDeviation).toBeGreaterThan(0.1);
    expect(errorOf(surface, shapes.bowl, 15)).toBeLessThan(0.12);
    expect(() => fit(shapes.bowl, { tolerance: 0.1, rms: true })).toThrow(/Only a grid/);
  });
});

describe('a refusal names the limit that was reached', () => {
  it('where the regions alone are too many patches', () => {
    expect(() => fit(shapes.tube, { tolerance: 5, maxPatches: 1 })).toThrow(/within 1 patches: the shape takes \d+/);
  });

  it('where the next refinement is too large', () => {
    const isBeyondLimit = (text) => Number(/within 6 patches: the next finer fit would take (\d+)/.exec(text)[1]) > 6;
    expect(() => fit(shapes.wave, { tolerance: 0.01, maxPatches: 6 })).toThrow(
      expect.objectContaining({ message: expect.toSatisfy(isBeyondLimit) }),
    );
  });
});
