import { describe, expect, it } from 'vitest';
import { fitForm } from '../../../src/construct/forms/fit-form.js';
import { evaluator, holding, overRange } from '../../../src/construct/forms/swept/ph-spline.js';
import { domainOf } from '../../../src/geometry/nurbs/nurbs.js';
import { offsetSurface } from '../../../src/geometry/offset-surface.js';
import { projectToSurface } from '../../../src/geometry/project.js';
import { formOf, type SplineSurface } from '../../../src/geometry/shapes.js';
import { surfaceAt } from '../../../src/geometry/surface.js';
import { distinctKnots } from '../../../src/math/knots.js';
import * as vec from '../../../src/math/vec3.js';
import { CAD, expectFeet, sampleShape, tilt, type Shape } from './shapes.js';

const { cos, sin, PI } = Math;
const turned =
  (turn: number, profile: (v: number) => number[]): Shape =>
  (u, v) => [profile(v)[0] * cos(turn * u), profile(v)[0] * sin(turn * u), profile(v)[1]];

/** An arc about a spine on a cylinder round z, from the direction away from that axis. */
const pipe =
  (spine: (t: number) => vec.Vec3, radius: number, from: number, to: number): Shape =>
  (u, v) => {
    const tangent = vec.normalize(vec.subtract(spine(u + 1e-4), spine(u - 1e-4)));
    const out = vec.normalize(vec.reject([spine(u)[0], spine(u)[1], 0], tangent));
    const angle = from + (to - from) * v;
    return vec.addScaled(
      vec.addScaled(spine(u), out, radius * cos(angle)),
      vec.cross(tangent, out),
      radius * sin(angle),
    );
  };
const saddle = (turn: number) => (t: number) =>
  [30 * cos(turn * t), 30 * sin(turn * t), 6 * cos(2 * turn * t)] as const;
const helix = (t: number) => [10 * cos(9 * t), 10 * sin(9 * t), 20 * t] as const;
const ellipse: Shape = (u, v) => [20 * cos(2 * PI * u), 10 * sin(2 * PI * u), 30 * v];
const vase = turned(2 * PI, (v) => [30 + 8 * sin(6 * v), 100 * v]);

const CASES: [string, string, Shape][] = [
  ['a corrugated sheet', 'extruded', (u, v) => [60 * u, 4 * sin(7 * u), 30 * v + 5 * u]],
  ['a closed elliptic tube', 'extruded', ellipse],
  ['a scroll', 'extruded', (u, v) => [(10 + 12 * u) * cos(8 * u), (10 + 12 * u) * sin(8 * u), 9 * v]],
  ['a vase', 'revolved', vase],
  ['a sector of a vase', 'revolved', turned(-1, (v) => [30 + 8 * sin(6 * v), 100 * v])],
  ['an ellipsoid', 'revolved', turned(2 * PI, (v) => [20 * sin(PI * v), -30 * cos(PI * v)])],
  ['an ogive', 'revolved', turned(2 * PI, (v) => [10 * (1 - v ** 2), 40 * v])],
  ['an oval ring', 'revolved', turned(2 * PI, (v) => [30 + 5 * cos(2 * PI * v), 8 * sin(2 * PI * v)])],
  ['a blend', 'pipe', pipe(saddle(2), 3, 0.2, 1.8)],
  ['a hollow blend that is closed', 'pipe', pipe(saddle(2 * PI), 3, 4, 2.5)],
  ['a coil', 'pipe', pipe(helix, 2, 0, 2 * PI)],
];

function gridOf(surface: SplineSurface, count = 60) {
  const { u0, u1, v0, v1 } = domainOf(surface);
  return Array.from({ length: count * 12 }, (_, k) => [
    u0 + ((u1 - u0) * (Math.floor(k / 12) + 0.01)) / (count - 0.98),
    v0 + ((v1 - v0) * (k % 12)) / 11,
  ]);
}

const areaAt = (surface: SplineSurface, [u, v]: number[]) => {
  const { du, dv } = surfaceAt(surface, u, v);
  return vec.cross(du, dv);
};

describe.each(CASES)('%s', (_, form, shape) => {
  it(`is ${form}, with exact offsets that fold only past the proved range`, () => {
    const samples = sampleShape(tilt(shape), 24, 16);
    const fit = fitForm(samples, { ...CAD, margin: 1, maxDegree: 9, forms: ['extruded', 'revolved', 'pipe'] })!;
    const surface = fit.surface as SplineSurface;
    expect(formOf(surface)).toBe(form);
    expectFeet(fit, samples, CAD);
    for (const [u, v] of [
      [0.137, 0.291],
      [0.513, 0.877],
      [0.951, 0.043],
    ]) {
      expect(projectToSurface(surface, tilt(shape)(u, v)).distance).toBeLessThan(1.3 * CAD.tolerance);
    }
    expect(Math.max(0, ...distinctKnots(surface.knotsU).multiplicities.slice(1, -1))).toBeLessThan(surface.degreeU);
    expect(Math.max(0, ...distinctKnots(surface.knotsV).multiplicities.slice(1, -1))).toBeLessThan(surface.degreeV);

    const moved = offsetSurface(surface, 0.7);
    const misses = gridOf(surface, 20).map(([u, v]) => {
      const wanted = vec.addScaled(surfaceAt(surface, u, v).point, vec.normalize(areaAt(surface, [u, v])), 0.7);
      return vec.distance(surfaceAt(moved, u, v).point, wanted);
    });
    expect(Math.max(...misses)).toBeLessThan(1e-8);

    const folds = (distance: number) => {
      const offset = offsetSurface(surface, distance) as SplineSurface;
      return gridOf(surface).some(([u, v]) => {
        const [a, b] = [surfaceAt(surface, u, v), surfaceAt(offset, u, v)];
        return vec.dot(a.du, b.du) <= 0 || vec.dot(a.dv, b.dv) <= 0;
      });
    };
    for (const limit of Object.values(surface.exact!.safeOffset)) {
      if (limit !== null)
        expect([folds(0.999 * limit), folds(1.3 * limit + 0.1 * Math.sign(limit))]).toEqual([false, true]);
    }
  });
});

describe('a swept form', () => {
  it('runs on past its samples by the margin', () => {
    const surface = fitForm(sampleShape(vase), { ...CAD, margin: 25 })!.surface as SplineSurface;
    const { u0, u1, v0 } = domainOf(surface);
    const heights = [u0, u1].map((u) => surfaceAt(surface, u, v0).point[2]).sort((a, b) => a - b);
    expect(heights[0]).toBeLessThan(-18);
    expect(heights[1]).toBeGreaterThan(118);
  });

  it('closes exactly, at the seam that is asked for', () => {
    const surface = fitForm(sampleShape(ellipse), { ...CAD, seam: ellipse(0.3, 0) })!.surface as SplineSurface;
    const { u0, u1, v0, v1 } = domainOf(surface);
    const [first, last] = [u0, u1].map((u) => surfaceAt(surface, u, (v0 + v1) / 2).point);
    expect(vec.distance(first, last)).toBeLessThan(1e-9);
    expect(vec.distance(first, ellipse(0.3, 0.5))).toBeLessThan(2e-3);
  });

  it('covers an apex that no sample lies on', () => {
    const samples = sampleShape((u, v) => [40 * u - 21, 40 * v - 19, -((40 * u - 21) ** 2 + (40 * v - 19) ** 2) / 50]);
    const { surface } = fitForm(samples, { ...CAD, forms: ['revolved'] })!;
    expect(projectToSurface(surface, [0, 0, 0]).distance).toBeLessThan(1e-3);
  });

  it('is refused for a saddle, past the offsets that are safe, and under a bound on its degree or poles', () => {
    const forms = ['extruded', 'revolved', 'pipe'] as const;
    expect(
      fitForm(
        sampleShape((u, v) => [50 * u, 50 * v, 25 * u * v]),
        { ...CAD, forms },
      ),
    ).toBeUndefined();
    for (const bound of [{ offsets: [-6, 0] as const }, { maxDegree: 8 }, { maxPoles: 40 }]) {
      expect(fitForm(sampleShape(ellipse), { ...CAD, forms, ...bound })).toBeUndefined();
    }
  });
});

it('a margin leaves a spline as it was wherever samples lie past its ends', () => {
  const roots = [
    [1, 0, 0, 0],
    [1, 0, 0, 0.1],
    [1, 0, 0, 0.6],
  ] as const;
  const spline = [{ from: 0, to: 1, roots, start: [0, 0, 0] as const }];
  const longer = evaluator(overRange(holding(spline, [-0.3, 1.2]), -3, 4));
  for (const t of [-0.3, 0.5, 1.2]) {
    expect(vec.distance(longer(t).point, evaluator(spline)(t).point)).toBeLessThan(1e-12);
  }
});
