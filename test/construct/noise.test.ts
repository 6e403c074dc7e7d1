import { fit } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { buildOnGrid } from '../../src/pipeline/build/grid-surface.js';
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

  it('takes no more patches than the points have cells', () => {
    const { surface, warnings } = buildOnGrid(
      { points: withNoise(gridOf(shapes.bowl, 6), 0.2, 0).points },
      { tolerance: 0.005 },
    );
    expect(surface.patchCount).toBeLessThanOrEqual(25);
    expect(surface.maxDeviation).toBeLessThan(0.005);
    expect(warnings.join()).toMatch(/interpolated instead/);
  });

  it('may hold the root mean square to the tolerance', () => {
    const surface = fit(noisy, { tolerance: 0.07, rms: true });
    expect(surface.patchCount).toBeLessThanOrEqual(6);
    expect(surface.maxDeviation).toBeGreaterThan(0.1);
    expect(errorOf(surface, shapes.bowl, 15)).toBeLessThan(0.12);
    expect(() => fit(shapes.bowl, { tolerance: 0.1, rms: true })).toThrow(/Only a grid/);
  });
});

it('a fit never returns more patches than were allowed', () => {
  expect(() => fit(shapes.tube, { tolerance: 5, maxPatches: 1 })).toThrow(/within 1 patches: the shape takes \d+/);
});
