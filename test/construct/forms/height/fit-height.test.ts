import { describe, expect, it } from 'vitest';
import { fitHeight } from '../../../../src/construct/forms/height/fit-height.js';
import { offsetSurface } from '../../../../src/geometry/offset-surface.js';
import { projectToSurface } from '../../../../src/geometry/project.js';
import { surfaceAt } from '../../../../src/geometry/surface.js';
import { addScaled, cross, distance, normalize } from '../../../../src/math/vec3.js';
import { CAD, expectFeet, sampleShape, tilt } from '../shapes.js';

const saddle = tilt((u, v) => [100 * u - 50, 100 * v - 50, 100 * (u - 0.5) * (v - 0.5)]);

describe('the height form', () => {
  const samples = sampleShape(saddle);
  const options = { tolerance: 1e-3, angle: 0.01, margin: 3 };
  const fit = fitHeight(samples, options)!;

  it('fits a saddle in degree 9 with few poles', () => {
    expectFeet(fit, samples, options);
    expect(fit.surface.degreeU).toBe(9);
    expect(fit.poles).toBeLessThanOrEqual(300);
  });

  it('has exact offsets', () => {
    const offset = offsetSurface(fit.surface, 7);
    for (let k = 0; k < fit.uv.length; k += 34) {
      const { point, du, dv } = surfaceAt(fit.surface, fit.uv[k], fit.uv[k + 1]);
      const wanted = addScaled(point, normalize(cross(du, dv)), 7);
      expect(distance(surfaceAt(offset, fit.uv[k], fit.uv[k + 1]).point, wanted)).toBeLessThan(1e-10);
    }
  });

  it('proves a range near the true radius of 100', () => {
    const { min, max } = fit.surface.exact!.safeOffset;
    for (const limit of [-min!, max!]) expect(Math.abs(limit - 96)).toBeLessThan(5);
  });

  it('runs on past its samples', () => {
    expect(projectToSurface(fit.surface, saddle(1.02, 0.4)).distance).toBeLessThan(0.02);
  });

  it('keeps to a lower degree, and to tight normals on the border', () => {
    const lower = fitHeight(samples, { ...CAD, maxDegree: 7 })!;
    expect(lower.surface.degreeU).toBe(7);
    expectFeet(lower, samples, CAD);
  });

  it('gives nothing for offsets that fold, or for a closed surface', () => {
    expect(fitHeight(samples, { ...options, offsets: [0, 150] })).toBeUndefined();
    const ring = sampleShape((u, v) => {
      const r = 40 + 15 * Math.cos(2 * Math.PI * v);
      return [r * Math.cos(2 * Math.PI * u), r * Math.sin(2 * Math.PI * u), 15 * Math.sin(2 * Math.PI * v)];
    });
    expect(fitHeight(ring, { ...options, maxPoles: 3000 })).toBeUndefined();
  });
});
