import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { evaluateCurve } from '../../src/geometry/nurbs/evaluate.js';
import { breaksOf, subCurve } from '../../src/geometry/nurbs/sub-curve.js';
import { clipTrim, outlineFaces } from '../../src/topology/from-sheet/trim-clip.js';
import { flattenTrim, insideTrim } from '../../src/geometry/trim/trim.js';
import { COMPASS } from './exact-sheets.js';
import { bezier, box, cells, circle, polygon, SQUARE } from './trims.js';

const UNIT = { u0: 0, u1: 1, v0: 0, v1: 1 };

/** The area within loops, by Simpson's rule on u dv. */
function enclosed(loops) {
  let sum = 0;
  for (const curve of loops.flat()) {
    const breaks = breaksOf(curve);
    const steps = curve.degree === 1 ? 2 : 64;
    breaks.slice(1).forEach((to, i) => {
      const h = (to - breaks[i]) / steps;
      for (let k = 0; k <= steps; k++) {
        const { point, tangent } = evaluateCurve(curve, breaks[i] + k * h);
        sum += (h / 3) * (k % steps === 0 ? 1 : 2 + 2 * (k % 2)) * point[0] * tangent[1];
      }
    });
  }
  return sum;
}

/** Checks that the faces are closed, well turned and in their rectangles, and returns their area. */
function areaOfFaces(rects, trim) {
  let total = 0;
  const faults = [];
  outlineFaces(rects, { trim }).forEach((faces, index) => {
    const { u0, u1, v0, v1 } = rects[index];
    for (const face of faces) {
      face.forEach((loop, k) => {
        if (Math.sign(enclosed([loop])) !== (k === 0 ? 1 : -1)) faults.push(`loop turned wrongly in ${index}`);
        loop.forEach((curve, i) => {
          const next = loop[(i + 1) % loop.length].poles;
          if (curve.poles.at(-3) !== next[0] || curve.poles.at(-2) !== next[1]) faults.push(`gap in ${index}`);
          const [u, v] = evaluateCurve(curve, (curve.knots[0] + curve.knots.at(-1)) / 2).point;
          if (Math.max(u0 - u, u - u1, v0 - v, v - v1) > 1e-9) faults.push(`curve outside ${index}`);
        });
      });
      total += enclosed(face);
    }
  });
  expect(faults).toEqual([]);
  return total;
}

test('subCurve keeps the points and the parameters of a rational spline', () => {
  const [curve] = circle(3, 4, 2);
  for (const [from, to] of [
    [0.3, 0.7],
    [0.5, 3.2],
    [1, 3],
    [1 - 1e-15, 2 + 1e-15],
    [0, 0.1],
  ]) {
    const part = subCurve(curve, from, to);
    expect(Math.min(...breaksOf(part).map((t, i, all) => t - (all[i - 1] ?? -1)))).toBeGreaterThan(0.09);
    for (const share of [0, 0.21, 0.5, 0.9, 1]) {
      const t = from + share * (to - from);
      evaluateCurve(part, t).point.forEach((x, c) => expect(x).toBeCloseTo(evaluateCurve(curve, t).point[c], 13));
    }
  }
});

describe('point queries', () => {
  const ring = [circle(0.5, 0.5, 0.45), circle(0.5, 0.5, -0.2)];

  test('insideTrim tells a ring from its hole and its surroundings', () => {
    for (let k = 0; k < 200; k++) {
      const at = (radius) => insideTrim(ring, 0.5 + radius * Math.cos(k), 0.5 + radius * Math.sin(k));
      expect([0.1, 0.19999, 0.2, 0.3, 0.45, 0.45001].map(at)).toEqual([false, false, true, true, true, false]);
    }
  });

  test('all four sides of the square are inside it', () => {
    const trim = [SQUARE];
    for (const u of [0, 0.5, 1]) for (const v of [0, 0.5, 1]) expect(insideTrim(trim, u, v)).toBe(true);
  });

  test('flattenTrim keeps its tolerance without wasting corners', () => {
    const [outer] = flattenTrim(ring, 1e-4);
    const sags = outer.map(([u, v], i) => {
      const [nextU, nextV] = outer[(i + 1) % outer.length];
      return 0.45 - Math.hypot((u + nextU) / 2 - 0.5, (v + nextV) / 2 - 0.5);
    });
    expect(Math.max(...sags)).toBeLessThan(1e-4);
    expect(Math.max(...sags)).toBeGreaterThan(1e-5);
  });
});

describe('clipping', () => {
  test.each([
    ['the square itself', [SQUARE], 1],
    ['a hair outside the square', [box(-1e-5, 1 + 1e-9, -1e-12, 1.001)], 1],
    ['a hair inside the square', [box(1e-9, 1 - 1e-7, 1e-12, 1)], 1],
    ['a box along the cuts', [box(0.25, 0.75, 0, 0.5)], 0.25],
    ['a diamond through corners', [polygon([0.5, 0], [1, 0.5], [0.5, 1], [0, 0.5])], 0.5],
    ['a circle that touches the sides', [circle(0.5, 0.5, 0.5, 0.3)], Math.PI / 4],
    ['a hole that touches four cuts', [SQUARE, circle(0.375, 0.375, -0.125, 1)], 1 - Math.PI / 64],
    ['a hole that is one cell', [SQUARE, polygon([0.25, 0.25], [0.25, 0.5], [0.5, 0.5], [0.5, 0.25])], 15 / 16],
    ['an island in a hole', [SQUARE, circle(0.4, 0.4, -0.09), circle(0.4, 0.4, 0.05)], 1 - Math.PI * 0.0056],
    ['a circle half outside', [circle(1, 0.5, 0.3)], Math.PI * 0.045],
    ['a parabola', [[bezier([0, 0], [1, 0]), bezier([1, 0], [0.5, 1], [0, 0])]], 1 / 3],
    ['a missing side', [SQUARE.slice(1)], 1],
  ])('%s', (_, trim, expected) => {
    for (const rects of [cells(1, 1), cells(4, 4), cells(8, 3)])
      expect(areaOfFaces(rects, trim)).toBeCloseTo(expected, 7);
  });

  test('gaps between curves close without tilting a side of the square', () => {
    const loop = [bezier([0, 0], [1, 0]), bezier([1, 2e-5], [0, 1 + 3e-5]), bezier([0, 1], [0, 1e-5])];
    const faces = clipTrim([loop], UNIT);
    expect(faces[0][0].length).toBeLessThanOrEqual(4);
    expect(enclosed(faces[0])).toBeCloseTo(0.5, 4);
  });

  test('one rectangle can hold several faces, each with its own holes', () => {
    const fork = polygon([0, 0], [1, 0], [1, 1], [0.6, 1], [0.6, 0.2], [0.4, 0.2], [0.4, 1], [0, 1]);
    const faces = clipTrim([fork, circle(0.8, 0.8, -0.1)], { u0: 0, u1: 1, v0: 0.5, v1: 1 });
    expect(faces.map((face) => [face.length, Number(enclosed(face).toFixed(6))]).sort()).toEqual([
      [1, 0.2],
      [2, Number((0.2 - Math.PI / 100).toFixed(6))],
    ]);
  });

  test('a hole with nothing round it is refused', () => {
    expect(() => clipTrim([circle(0.5, 0.5, -0.2)], UNIT)).toThrow(/counter-clockwise round material/);
  });

  const nudge = fc.constantFrom(0, 0, 1e-16, -1e-12, 1e-9, -5e-7, 9e-7, 1.1e-6, -3e-6, 1e-4);
  const nearLattice = (min, max) => fc.tuple(fc.integer({ min, max }), nudge).map(([k, hair]) => k / 16 + hair);
  const tJunctions = [...cells(8, 8).filter(({ u1 }) => u1 <= 0.5), ...cells(4, 3).filter(({ u0 }) => u0 >= 0.5)];

  test('circles that graze cuts and corners lose no area', () => {
    const circles = fc.tuple(nearLattice(6, 10), nearLattice(6, 10), nearLattice(1, 5), fc.constantFrom(0, 0.7, 1e-7));
    fc.assert(
      fc.property(circles, ([u, v, radius, start]) => {
        const disc = Math.PI * radius ** 2;
        expect(Math.abs(areaOfFaces(tJunctions, [circle(u, v, radius, start)]) - disc)).toBeLessThan(3e-6);
        expect(Math.abs(areaOfFaces(tJunctions, [SQUARE, circle(u, v, -radius, start)]) - 1 + disc)).toBeLessThan(3e-6);
      }),
      { seed: 1, numRuns: 80 },
    );
  });

  test('star-shaped polygons that graze cuts and corners lose no area', () => {
    const reaches = fc.array(fc.tuple(fc.integer({ min: 1, max: 8 }), nudge, nudge), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(reaches, (all) => {
        const corners = all.map(([k, du, dv], i) => [
          0.5 + (COMPASS[i][0] * k) / 16 + du,
          0.5 + (COMPASS[i][1] * k) / 16 + dv,
        ]);
        const trim = [polygon(...corners)];
        const whole = areaOfFaces([UNIT], trim);
        expect(Math.abs(whole - enclosed(trim))).toBeLessThan(3e-4);
        expect(Math.abs(areaOfFaces(tJunctions, trim) - whole)).toBeLessThan(4e-6);
      }),
      { seed: 2, numRuns: 150 },
    );
  });
});
