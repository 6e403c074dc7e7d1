import { readFileSync } from 'node:fs';
import { fit, interpolate, thicken } from 'pnsurf';
import { volume } from 'pnsurf/brep';
import { describe, expect, test } from 'vitest';
import { plate, sphere, torus } from '../topology/exact-sheets.js';
import { box, cells, circle, SQUARE } from '../topology/trims.js';
import { expectMeasuredNatively, expectValidNatively } from '../support/native-solids.js';
import { gridOf, shapes } from '../support/shapes.js';

const { PI } = Math;
const sample = (name) => JSON.parse(readFileSync(new URL(`../../samples/${name}.json`, import.meta.url), 'utf8'));

describe("solids are valid in the native reader, with Steiner's volume to 1e-7", () => {
  test.each([
    ['paper', 0.02],
    ['wave', 2],
    ['blade', [-0.5, 1]],
    ['lens', -3],
    ['roof', 0.08],
  ])('the sample %s', async (name, thickness) => {
    const grid = sample(name);
    await expectMeasuredNatively(thicken(interpolate(grid), thickness), grid.unit);
  });

  /** The volume between z = xy/10 and its offset, by Simpson's rule on the closed forms of its curvatures. */
  function saddleVolume(d) {
    const count = 200;
    const weight = (k) => ((k % count === 0 ? 1 : 2 + 2 * (k % 2)) * 10) / count / 3;
    let sum = 0;
    for (let i = 0; i <= count; i++) {
      for (let j = 0; j <= count; j++) {
        const [x, y] = [i, j].map((k) => (10 * k) / count - 5);
        const stretch = Math.sqrt(1 + (x * x + y * y) / 100);
        const mean = (x * y) / 1000 / stretch ** 3;
        const gauss = -0.01 / stretch ** 4;
        sum += weight(i) * weight(j) * stretch * (d + mean * d * d + (gauss * d ** 3) / 3);
      }
    }
    return Math.abs(sum);
  }

  test.each([
    [0.5, false],
    [-0.5, false],
    [0.5, true],
    [-0.5, true],
  ])('z = xy/10 at thickness %d (normals against rows × columns: %s)', async (thickness, flip) => {
    const grid = gridOf((u, v) => [10 * u - 5, 10 * v - 5, 10 * (u - 0.5) * (v - 0.5)], 9);
    const solid = thicken(interpolate(grid, { flip }), thickness);
    await expectMeasuredNatively(solid);
    // Against the true saddle, what remains is the error of interpolation.
    expect(volume(solid) / saddleVolume(thickness)).toBeCloseTo(1, 4);
  });
});

describe.each([
  ['torus', 9, 9, 2, 2, 80 * PI ** 2 * (17 ** 2 - 15 ** 2)],
  ['sphere', 7, 9, -2, 2, (4 / 3) * PI * (30 ** 3 - 28 ** 3)],
  ['tube', 13, 3, 2, 1, 60 * PI * (22 ** 2 - 20 ** 2)],
  ['vase', 9, 9, 1, 1],
  ['dome', 5, 9, 1, 1],
  ['ripples', 33, 33, 0.5, 1],
])('%s', (name, rows, columns, thickness, shells, trueVolume) => {
  test.each([
    ['a grid', () => interpolate(gridOf(shapes[name], rows, columns), { offsets: [thickness], seamTolerance: 0.05 })],
    ['a function', () => fit(shapes[name], { tolerance: 0.05, offsets: [thickness] })],
  ])('from %s has no fold, and a solid that is valid in the native reader', async (_, build) => {
    const surface = build();
    expect([...surface.folds, ...surface.undecided]).toEqual([]);
    const solid = thicken(surface, thickness);
    await expectValidNatively(solid, shells);
    if (trueVolume) expect(volume(solid) / trueVolume).toBeCloseTo(1, 1);
  });
});

describe('trimmed sheets and their solids are valid in the native reader', () => {
  const quarters = cells(4, 4).map(({ u0, u1, v0, v1 }) => [u0, u1, v0, v1].map((t) => 4 * t));

  test.each([
    ['a hole that grazes four cuts', () => plate(cells(4, 4), [SQUARE, circle(0.5, 0.5, -0.25, 0.3)])],
    ['a hole that touches a cut from one side', () => plate(cells(2, 2), [SQUARE, circle(0.3, 0.22, -0.2, 0.3)])],
    ['two islands', () => plate(cells(2, 2), [circle(0.2, 0.2, 0.1), box(0.5, 1.01, 0.6, 0.9)])],
    ['a torus with a hole', () => torus({ cuts: quarters, trim: [SQUARE, circle(0.3, 0.3, -0.2)] })],
  ])('%s', async (_, make) => {
    await expectMeasuredNatively(make().offset(1));
    await expectMeasuredNatively(thicken(make(), -2));
  });

  test('a fitted ball with a hole across its seam', async () => {
    const source = { surface: sphere().faces()[0], trim: [SQUARE, circle(0.5, 0.5, -0.2)] };
    const surface = fit(source, { tolerance: 0.02, offsets: [1] });
    expect(surface.regions.length).toBeGreaterThan(1);
    await expectValidNatively(thicken(surface, 1), 1);
  });
});
