import { describe, expect, test } from 'vitest';
import { area, volume } from '../../../src/analysis/measure.js';
import { evaluateNurbs } from '../../../src/geometry/nurbs/evaluate.js';
import { insideTrim } from '../../../src/geometry/trim/trim.js';
import { readPatches } from '../../../src/io/patch-json/read-patches.js';
import { writePatches } from '../../../src/io/patch-json/write-patches.js';
import { addScaled, distance } from '../../../src/math/vec3.js';
import { degreeOf, fit } from '../../../src/parts/compact/fit.js';
import { toBrep } from '../../../src/topology/from-sheet/to-brep.js';
import { thicken } from '../../../src/topology/thicken.js';
import { findFaults } from '../../../src/topology/validate.js';

const { sin, cos, hypot, PI } = Math;
const graph = (height) => (u, v) => [100 * u - 50, 100 * v - 50, height(100 * u - 50, 100 * v - 50)];
const revolved = (profile) => (u, v) => [
  profile(v)[0] * cos(2 * PI * u),
  profile(v)[0] * sin(2 * PI * u),
  profile(v)[1],
];
const hypar = graph((x, y) => (x * y) / 100);
const polesOf = (sheet) => sheet.faces().reduce((sum, face) => sum + face.weights.length, 0);
const placesOf = ({ layout }) =>
  Array.from({ length: 400 }, (_, k) => [(k * 0.618034) % 1, (k + 0.5) / 400]).filter(([u, v]) =>
    insideTrim(layout.trim, u, v),
  );

describe('a compact fit', () => {
  const saddle = fit(hypar, { tolerance: 0.001, compact: true });

  test('of a saddle has 300 poles at most, and keeps the tolerance up to its border', () => {
    expect(polesOf(saddle)).toBeLessThanOrEqual(300);
    for (const [x, y, z] of placesOf(saddle).map((place) => saddle.point(...place))) {
      expect(Math.abs(z - (x * y) / 100) / hypot(1, x / 100, y / 100)).toBeLessThan(0.001);
    }
    const corners = toBrep(saddle).vertices.map(({ point }) => point);
    expect(corners).toHaveLength(4);
    for (const [x, y, z] of corners)
      expect(distance([Math.abs(x), Math.abs(y), Math.abs(z)], [50, 50, 25])).toBeLessThan(0.001);
    expect(saddle.normal(0.5, 0.5)[2]).toBeCloseTo(1, 3);
  });

  test('has exact offsets within a safe range, in faces, patches and patch files', () => {
    const moved = saddle.offset(7);
    const stored = readPatches(writePatches({ moved })).bodies.moved;
    for (const place of placesOf(saddle).slice(0, 20)) {
      const expected = addScaled(saddle.point(...place), saddle.normal(...place), 7);
      expect(distance(stored.point(...place), expected)).toBeLessThan(1e-10);
    }
    expect(moved.patches()).toHaveLength(saddle.patchCount);
    expect(distance(evaluateNurbs(moved.patches()[0], 0.1, 0.1).point, moved.point(0.1, 0.1))).toBeLessThan(1e-10);
    // The radii of curvature are least at the middle, where they are 100.
    expect(saddle.safeOffset.max).toBeGreaterThan(90);
    expect(() => saddle.offset(101)).toThrow(expect.objectContaining({ code: 'offset-folds' }));
    expect(hypot(...saddle.safeOffset.maxAt.position)).toBeLessThan(5);
    expect(findFaults(toBrep(thicken(saddle, 2)))).toEqual([]);
  });

  test('of a whole vase has 1,000 poles at most, and is closed', () => {
    const vase = fit(
      revolved((v) => [30 + 8 * sin(6 * v), 100 * v]),
      { tolerance: 0.001, compact: true },
    );
    expect(polesOf(vase)).toBeLessThanOrEqual(1000);
    expect(vase.layout).toMatchObject({ closedV: true, pinched: [] });
    for (const [x, y, z] of placesOf(vase).map((place) => vase.point(...place))) {
      expect(Math.abs(hypot(x, y) - 30 - 8 * sin(0.06 * z)) / hypot(1, 0.48 * cos(0.06 * z))).toBeLessThan(0.001);
    }
  });

  test.each([
    ['a ring', revolved((v) => [10 + 30 * v, 0]), 4, 1500 * PI],
    ['a tube', revolved((v) => [20, 50 * v]), 16, 20.5 * 100 * PI],
    ['a ball', revolved((v) => [30 * sin(PI * v), -30 * cos(PI * v)]), 64, (4 / 3) * PI * (31 ** 3 - 30 ** 3)],
  ])('of %s thickens to its volume', (_, shape, poles, expected) => {
    const surface = fit(shape, { tolerance: 0.001, compact: true });
    expect(polesOf(surface)).toBe(poles);
    expect(volume(toBrep(thicken(surface, 1))) / expected).toBeCloseTo(1, 4);
  });

  test('of a noisy grid keeps every point within the tolerance, and obeys flip', () => {
    const node = (i, j) => addScaled(hypar(i / 29, j / 29), [0, 0, 1], 0.03 * sin(977 * i * i + 131 * j * j * j));
    const points = Array.from({ length: 30 }, (_, i) => Array.from({ length: 30 }, (_, j) => node(i, j)));
    const surface = fit({ points }, { tolerance: 0.05, compact: true, flip: true });
    expect(polesOf(surface)).toBeLessThan(300);
    expect(surface.maxDeviation).toBeGreaterThan(0.025);
    expect(surface.maxDeviation).toBeLessThanOrEqual(0.05);
    expect(surface.normal(0.5, 0.5)[2]).toBeCloseTo(-1, 3);
    expect(area(surface) / area(saddle)).toBeCloseTo(1, 3);
  });
});

describe('a highest degree', () => {
  test.each([5, 7, 9])('of %i is kept', (maxDegree) => {
    expect(degreeOf(fit(hypar, { tolerance: 0.01, maxDegree }))).toBeLessThanOrEqual(maxDegree);
  });

  test('leaves a fit that keeps it in the parameters of its source', () => {
    expect(distance(fit(hypar, { tolerance: 0.01, maxDegree: 11 }).point(0, 1), [-50, 50, -25])).toBeLessThan(0.01);
  });

  test('that no form can keep is refused', () => {
    expect(() => fit(hypar, { tolerance: 0.01, maxDegree: 3 })).toThrow(
      expect.objectContaining({ code: 'degree-too-high' }),
    );
    expect(() => fit(hypar, { tolerance: 0.01, maxDegree: 4.5 })).toThrow(
      expect.objectContaining({ code: 'bad-option' }),
    );
  });
});
