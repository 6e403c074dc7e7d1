import { ridgeEnergy } from 'pnsurf/paper';
import { describe, expect, test } from 'vitest';
import { isotropicChart, mirrorChart } from '../../src/construct/chart/choose.js';
import { sampleGrid } from '../../src/construct/chart/shape-samples.js';
import { regionThrough } from '../../src/construct/interpolate/one-region.js';
import { place } from '../../src/pn/model/frame.js';
import { isotropic } from '../../src/pn/model/isotropic.js';
import { mirror } from '../../src/pn/model/mirror.js';
import { contactAt } from '../../src/pn/model/region.js';
import { NODE_LENGTH } from '../../src/pn/model/spline.js';
import { orientGrid } from '../../src/construct/grid/oriented-grid.js';
import { irregularCells, proveRegions } from '../../src/pn/proof/prove-regions.js';
import { areaElements } from '../../src/construct/shape/area-elements.js';
import { shapeProblem } from '../../src/construct/shape/cell-integral.js';
import { allFreedoms, Net } from '../../src/construct/shape/freedom.js';
import { descend } from '../../src/math/lbfgs.js';
import { optimizeRegion } from '../../src/construct/shape/optimize-region.js';
import { repairFolds } from '../../src/construct/shape/repair-folds.js';
import { createSurface } from '../../src/construct/surface.js';
import { apart, gridOf, inner, outer, random, shapes, steps, withNoise } from '../support/shapes.js';
import { paperGrid } from '../paper/enneper.js';

const paperChart = () => ({ model: isotropic, frame: place({ origin: [0, 0, 0], axis: [0, 0, 1], scale: 1 }) });

/** A region as the rule makes it, before any repair. */
function start(input, chart, options = {}) {
  const grid = orientGrid(input);
  const { layout, size } = grid;
  const region = regionThrough(grid, chart(sampleGrid(grid)), options);
  const surfaceOf = (one) => {
    const proof = proveRegions([one], layout.orientation, size);
    return createSurface({ regions: [one], layout, size, proof, maxDeviation: 0, warnings: [], allowFolds: true });
  };
  return { input, region, layout, surfaceOf, faults: irregularCells(region, layout.orientation) };
}

/** Tangents five times too long at one node fold the cells about it. */
const planted = (input, chart, row, column) =>
  start(input, chart, {
    tangentLengths: input.points.map((r, i) => r.map((_, j) => (i === row && j === column ? 5 : 1))),
  });

function expectRegularInterpolant({ input, layout }, region) {
  expect(irregularCells(region, layout.orientation)).toEqual([]);
  const [us, vs] = [steps(input.points.length), steps(input.points[0].length)];
  us.forEach((u, i) =>
    vs.forEach((v, j) => {
      expect(apart(contactAt(region, u, v).point, input.points[i][j])).toBeLessThan(1e-9);
      expect(apart(contactAt(region, u, v).normal, input.normals[i][j])).toBeLessThan(1e-9);
    }),
  );
}

describe('the parts of the optimiser', () => {
  test("L-BFGS finds the bottom of Rosenbrock's valley", () => {
    const valley = ([x, y], gradient) => {
      gradient?.set([2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)]);
      return (x - 1) ** 2 + 100 * (y - x * x) ** 2;
    };
    let count = 0;
    for (const { value } of descend(valley, Float64Array.of(-1.2, 1))) if (++count > 100 || value < 1e-16) break;
    expect(count).toBeGreaterThan(5);
    expect(count).toBeLessThan(100);
  });

  test.each([isotropic, mirror])("the $name model's area elements are those of its pull-back", (model) => {
    const next = random(3);
    const jet = Float64Array.from({ length: 18 }, () => next() - 0.5);
    const pulled = new Float64Array(18);
    model.pullJet(jet, pulled);
    const [normal, du, dv, normalDu, normalDv] = [3, 6, 9, 12, 15].map((k) => [...pulled.subarray(k, k + 3)]);
    const at = { normal, du, dv, normalDu, normalDv };
    const span = (a, b) => inner(outer(a, b), at.normal);
    const { surface, growth, gauss } = areaElements(model.name, jet);
    expect(surface / span(at.du, at.dv)).toBeCloseTo(1, 10);
    expect(growth / (span(at.du, at.normalDv) + span(at.normalDu, at.dv))).toBeCloseTo(1, 10);
    expect(gauss / span(at.normalDu, at.normalDv)).toBeCloseTo(1, 10);
  });

  test('the gradient is that of the objective, across a closure too', () => {
    const { region, layout } = start(gridOf(shapes.dome, 4, 7), mirrorChart);
    const net = new Net(region, layout);
    const free = allFreedoms(region, net.freeNodes([[1, 0]]));
    const density = (jet) => areaElements('mirror', jet).surface ** 2;
    const { objective } = shapeProblem(
      region,
      free,
      net.allCells().map((cell) => ({ cell, density })),
      4,
    );
    const x = new Float64Array(free.length).fill(0.05);
    const gradient = new Float64Array(free.length);
    objective(x, gradient);
    const at = (k, step) => objective(x.map((part, l) => (l === k ? part + step : part)));
    const slopes = x.map((_, k) => (at(k, 1e-5) - at(k, -1e-5)) / 2e-5);
    expect(apart(gradient, slopes)).toBeLessThan(1e-4 * Math.hypot(...slopes));
  });
});

describe('repair', () => {
  test.each([
    ['wave', mirrorChart],
    ['bowl', isotropicChart],
  ])('of the %s changes only the nodes near the fold', (name, chart) => {
    const given = planted(gridOf(shapes[name], 10), chart, 3, 4);
    expect(given.faults.length).toBeGreaterThan(0);
    const repaired = repairFolds(given.region, given.layout, given.faults);
    expectRegularInterpolant(given, repaired);
    const changed = [...repaired.spline.nodes.keys()].filter(
      (k) => repaired.spline.nodes[k] !== given.region.spline.nodes[k],
    );
    const nodes = changed.map((k) => Math.floor(k / NODE_LENGTH));
    expect(nodes.filter((k) => Math.abs(Math.floor(k / 10) - 3) > 2 || Math.abs((k % 10) - 4) > 2)).toEqual([]);
  });

  test('keeps a closure smooth and an apex in place', () => {
    const given = planted(gridOf(shapes.dome, 6, 13), mirrorChart, 1, 0);
    expect(given.faults.length).toBeGreaterThan(0);
    const repaired = repairFolds(given.region, given.layout, given.faults);
    expectRegularInterpolant(given, repaired);
    for (const t of [0.07, 0.3, 0.5]) {
      expect(apart(contactAt(repaired, t, 0).point, contactAt(repaired, t, 1).point)).toBeLessThan(1e-12);
      expect(apart(contactAt(repaired, t, 0).normal, contactAt(repaired, t, 1).normal)).toBeLessThan(1e-12);
      expect(apart(contactAt(repaired, 0, t).point, [0, 0, 15])).toBeLessThan(1e-9);
    }
  });

  test('does not try where noise folds many cells', () => {
    const { region, layout, faults } = start(withNoise(gridOf(shapes.bowl, 17), 0.1, 0.02), isotropicChart);
    expect(faults.length).toBeGreaterThan(100);
    expect(repairFolds(region, layout, faults)).toBe(region);
  });
});

describe('optimising', () => {
  test("clears the paper's example from scale 1, and does better than scale 0.5", () => {
    const given = start(paperGrid, paperChart, { rule: 'published', tangentScale: 1 });
    expect(given.faults).toHaveLength(4);
    expect(ridgeEnergy(given.surfaceOf(given.region))).toBe(Infinity);
    const optimised = optimizeRegion(given.region, given.layout);
    expectRegularInterpolant(given, optimised);
    const half = given.surfaceOf(start(paperGrid, paperChart, { rule: 'published' }).region);
    expect(ridgeEnergy(given.surfaceOf(optimised))).toBeLessThan(0.97 * ridgeEnergy(half));
  });

  test('lowers the energy in the mirror model, and keeps the safe range', () => {
    const given = start(gridOf(shapes.dome, 4, 9), mirrorChart);
    const optimised = optimizeRegion(given.region, given.layout);
    expectRegularInterpolant(given, optimised);
    const [before, after] = [given.region, optimised].map(given.surfaceOf);
    expect(ridgeEnergy(after)).toBeLessThan(0.99 * ridgeEnergy(before));
    expect(after.safeOffset.min).toBeLessThan(0.9 * before.safeOffset.min);
  });

  test.each(['plane', 'cylinder'])('leaves a %s alone', (name) => {
    const { region, layout } = start(gridOf(shapes[name], 5), mirrorChart);
    expect(optimizeRegion(region, layout)).toBe(region);
  });
});
