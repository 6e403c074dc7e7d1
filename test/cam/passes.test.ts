import { fit, type Sheet, type Vec3 } from 'pnsurf';
import { toolpath, type Pass } from 'pnsurf/cam';
import { describe, expect, test } from 'vitest';
import { angleBetween, distance, vectorAt } from '../../src/math/vec3.js';
import { evaluateCurve } from '../../src/geometry/nurbs/evaluate.js';
import { barrel, bowl, build, heightField, shapeOf } from './shapes.js';

const rowsOf = (passes: readonly Pass[]) => passes.filter(({ kind }) => kind === 'row');
const startOf = (pass: Pass): Vec3 => vectorAt(pass.curves()[0].poles, 0);

describe('the step-over', () => {
  /** The angle between two balls on a cylinder that leaves a cusp of `height`. A hollow has a negative radius. */
  function stepAngle(radius: number, ballRadius: number, height: number) {
    const [centre, cusp] = [radius + ballRadius, radius + height];
    return 2 * Math.acos((centre ** 2 + cusp ** 2 - ballRadius ** 2) / (2 * centre * cusp));
  }

  test.each([
    ['a ridge', 8, barrel(8, -1, 1)],
    ['a hollow', -8, barrel(-8, 1, -1)],
  ])('on %s is that of the closed form', (_, radius, shape) => {
    const { passes } = toolpath(build(shape, 3, 33), { ball: 10, scallop: 0.02, chordTolerance: 0.05 });
    const directions = rowsOf(passes).map((pass): Vec3 => [0, startOf(pass)[1], startOf(pass)[2]]);
    const steps = directions.slice(1).map((direction, k) => angleBetween(direction, directions[k]));
    for (const step of steps.slice(0, -1)) {
      expect(step).toBeLessThan(stepAngle(radius, 5, 0.02));
      expect(step).toBeGreaterThan(0.92 * stepAngle(radius, 5, 0.02));
    }
    // The first and the last pass lie on the borders.
    expect(angleBetween(directions[0], directions.at(-1)!)).toBeCloseTo(2, 9);
  });
});

describe('the curves of a pass', () => {
  const saddle = heightField(30, 20, (x, y) => Math.sin(x / 6) * Math.cos(y / 7));
  const sheets: [string, () => Sheet][] = [
    ['an interpolated surface', () => build(saddle, 6)],
    ['a fitted surface', () => fit(saddle.point, { tolerance: 0.02 })],
  ];

  test.each(sheets)('on %s lie on the exact offset, in the direction of the cut', (_, make) => {
    const sheet = make();
    const path = toolpath(sheet, { ball: 6, scallop: 0.2, chordTolerance: 0.05, allowance: 0.25 });
    const cuts = path.moves.filter(({ kind }) => kind === 'cut');
    expect(cuts).toHaveLength(path.passes.length);
    rowsOf(path.passes).forEach((pass, row) => {
      const [curve, ...others] = pass.curves();
      expect([pass.exact, others]).toEqual([true, []]);
      const tip = vectorAt(cuts[row].points, 0);
      expect(distance(startOf(pass), [tip[0], tip[1], tip[2] + 3])).toBeLessThan(1e-10);

      const centre = (u: number, v: number) =>
        sheet.point(u, v).map((x, axis) => x + 3.25 * sheet.normal(u, v)[axis]) as unknown as Vec3;
      let [low, high] = [0, 1];
      while (high - low > 1e-15) {
        if (centre(row % 2, (low + high) / 2)[1] < tip[1]) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      for (const t of [0.07, 0.33, 0.5, 0.81, 1]) {
        expect(distance(evaluateCurve(curve, t).point, centre(row % 2 ? 1 - t : t, low))).toBeLessThan(1e-10);
      }
    });
  });

  test('a closed face is not cut twice at its closure, and a pole has no curve', () => {
    const sheet = build(bowl, 7, 17);
    const spokes = toolpath(sheet, { ball: 10, scallop: 0.5, chordTolerance: 0.1, pattern: 'one-way' }).passes;
    const rim = spokes.map((pass) => evaluateCurve(pass.curves().at(-1)!, 1).point);
    expect(distance(rim[0], rim.at(-1)!)).toBeGreaterThan(0.01);
    const rings = toolpath(sheet, { ball: 10, scallop: 0.5, chordTolerance: 0.1, along: 'v' }).passes;
    expect(rings.map((pass) => pass.curves().length > 0)).toEqual(rings.map((_, k) => k > 0));
  });
});

test('the report adds up on a flat', () => {
  const flat = shapeOf((u, v) => [50 * u, 10 * v, 0]);
  const options = { ball: 6, scallop: 0.05, feed: 600, plungeFeed: 60, rapidFeed: 6000, safeHeight: 20 };
  const { report } = toolpath(build(flat, 2), options);
  expect(report).toMatchObject({ passes: 11, retracts: 1, safeHeight: 20, moves: 11 + 10 + 3 });
  expect(report.cutLength).toBeCloseTo(11 * 50 + 10, 9);
  expect(report.length).toBeCloseTo(560 + 40, 9);
  expect(report.seconds).toBeCloseTo(56 + 5 + 0.35, 1);
});
