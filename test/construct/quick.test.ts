import { fit } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { checkInvariants, jointsOf } from '../support/reference.js';
import { errorOf, gridOf, shapes, withNoise } from '../support/shapes.js';

describe('a quick fit', () => {
  it.each([
    ['wave', 'mirror', 0.003],
    ['bowl', 'isotropic', 0.005],
    ['dome', 'mirror', 0.01],
  ])('of a clean %s leaves out the lines that the tolerance does not need', (name, model, tolerance) => {
    const surface = fit(gridOf(shapes[name], 41), { tolerance, quick: true, offsets: [2] });
    expect(surface).toMatchObject({ continuity: 'G1', regions: [{ model }], warnings: [] });
    expect(surface.patchCount).toBeLessThan((40 * 40) / 6);
    // The closed form is sampled between the nodes too.
    const error = errorOf(surface, shapes[name], 29);
    expect(error).toBeLessThan(1.05 * tolerance);
    expect(surface.maxDeviation).toBeGreaterThan(0.9 * error);
    expect(surface.maxDeviation).toBeLessThanOrEqual(tolerance);
    expect(jointsOf(surface).angle).toBeLessThan(1e-9);
    checkInvariants(surface, { most: 2 });
  });

  it('keeps a dent that lies between the lines on which it chose', () => {
    const dented = (u, v) => [
      100 * u,
      100 * v,
      0.2 * Math.exp(-(((u - 0.5) / 0.012) ** 2) - ((v - 0.5) / 0.012) ** 2) + 20 * u * u,
    ];
    const surface = fit(gridOf(dented, 161), { tolerance: 0.02, quick: true });
    expect(surface.continuity).toBe('G1');
    expect(errorOf(surface, dented, 41)).toBeLessThan(0.021);
  });

  it.each([
    ['a function', shapes.wave],
    ['a noisy grid', withNoise(gridOf(shapes.wave, 41), 0.02, 0.01)],
  ])('of %s is one smooth face within the tolerance', (_, source) => {
    const surface = fit(source, { tolerance: 0.1, quick: true });
    expect(surface).toMatchObject({ continuity: 'G2', faceCount: 1 });
    expect(errorOf(surface, shapes.wave, 29)).toBeLessThan(0.1);
  });
});
