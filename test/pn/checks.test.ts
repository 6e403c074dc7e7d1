// Each of these goes red if one check of the proofs or of the seams is taken out.
import { fit, interpolate } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { measure } from '../../src/construct/fit/measure.js';
import { functionSource } from '../../src/construct/source/continuous-source.js';
import { orientGrid } from '../../src/construct/grid/oriented-grid.js';
import { interpolantOf } from '../../src/construct/interpolate/interpolate.js';
import { measureSeams } from '../../src/construct/seams.js';
import { ONE, fromBernstein, multiply } from '../../src/math/bernstein.js';
import { ProofBuilder } from '../../src/pn/proof/proof.js';
import { cellReaches, isCellRegular } from '../../src/pn/proof/prove-regions.js';
import { gridOf, shapes } from '../support/shapes.js';

const regionOf = (shape, nodes, options = {}) => interpolantOf(orientGrid(gridOf(shape, nodes)), options).regions[0];

describe('the proof of one cell', () => {
  const cylinder = regionOf(shapes.cylinder, 9);

  it('holds it to the orientation of the sheet', () => {
    expect([1, -1].map((orientation) => isCellRegular(cylinder, 3, 3, orientation))).toEqual([true, false]);
  });

  it('reaches up to the radius of a cylinder, and no further', () => {
    expect([29.5, 30.1].map((inward) => cellReaches(cylinder, 3, 3, 1, [inward, 100]))).toEqual([true, false]);
  });

  it('by cheap bounds comes near the radius of a cylinder, and never passes it', () => {
    for (const shape of [shapes.cylinder, (u, v) => shapes.cylinder(1 - v, u)]) {
      const [below] = interpolantOf(orientGrid(gridOf(shape, 25)), {}).proof.surelySafe;
      expect(below).toBeLessThan(-24);
      expect(below).toBeGreaterThan(-30);
    }
  });

  it('refuses a singularity, though the area is positive on both its sides', () => {
    const proof = new ProofBuilder(1);
    const nothing = multiply(ONE, ONE, 0);
    const denominator = fromBernstein(1, 0, (k) => [1, -1][k]);
    proof.add({ constant: ONE, linear: nothing, quadratic: nothing }, denominator, 1, ([u, v]) => ({ u, v }));
    expect(proof.finish().folds).toEqual([{ u: 1, v: 0 }]);
  });
});

it('a nearly flat cap is not put into the isotropic model, which would lose its digits', () => {
  const cap = (radius) => (u, v) => [100 * u, 100 * v, -((u - 0.5) ** 2 + (v - 0.5) ** 2) * (5000 / radius)];
  expect([1e3, 1e6].map((radius) => regionOf(cap(radius), 5).model.name)).toEqual(['isotropic', 'mirror']);
});

it('a fit that runs past the border of its source is measured as missing it', () => {
  const { source } = functionSource((u, v) => [100 * u, 100 * v, 0], false, 0.1);
  const wider = regionOf((u, v) => [103 * u, 100 * v, 0], 2);
  expect(measure({ source, budget: 0.1, seamBudget: 0.05, offsets: [0] }, wider, 'final').deviation).toBeCloseTo(3, 6);
});

describe('a seam', () => {
  // Two squares of side 100 in the plane z = 0. The second is then turned about their shared side, x = 100.
  const square = (place, breaksU) => ({ ...regionOf(place, 2), breaksU });
  const angle = 0.01;
  const flat = (u, v) => [100 * u, 100 * v, 0];
  const turned = (u, v) => [100 + 100 * u * Math.cos(angle), 100 * v, 100 * u * Math.sin(angle)];

  it('is measured on the offset, where its angle opens a gap', () => {
    const regions = [square(flat, [0, 0.5]), square(turned, [0.5, 1])];
    expect(measureSeams(regions, {}, 0)).toEqual({ gap: expect.closeTo(0, 9), angle: expect.closeTo(angle, 9) });
    expect(measureSeams(regions, {}, 5).gap).toBeCloseTo(10 * Math.sin(angle / 2), 9);
  });

  it('is measured where the sheet closes', () => {
    const regions = [square(turned, [0, 0.4]), square(flat, [0.6, 1])];
    expect([false, true].map((closedU) => measureSeams(regions, { closedU }, 0).angle)).toEqual([
      0,
      expect.closeTo(angle, 9),
    ]);
  });

  const egg = (u, v) => shapes.sphere(u, v).map((x, c) => x * [1, 0.8, 1.2][c]);

  it.each([
    ['an interpolation', (offsets) => interpolate(gridOf(egg, 9, 13), { seamTolerance: 0.02, offsets })],
    ['a fit', (offsets) => fit(egg, { tolerance: 0.3, offsets })],
  ])('of %s is closed on the offsets that were asked for', (name, build) => {
    const tolerance = name === 'a fit' ? 0.3 : 0.02;
    const [plain, asked] = [[], [80]].map((offsets) => build(offsets).offset(80).seamGap);
    expect(plain).toBeGreaterThan(tolerance);
    expect(asked).toBeLessThan(tolerance);
  });
});
