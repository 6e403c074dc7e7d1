// Fits that take seconds each: rough terrain, and faces whose parameters or trims hide how far they can be offset.
import { fit } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { fitFace, fitFaceInPieces } from '../../src/construct/face/fit-face.js';
import { nurbsOf } from '../construct/degenerate-faces.js';
import { checkInvariants } from '../support/reference.js';
import { apart, random, steps } from '../support/shapes.js';

const { sin, cos, exp, hypot, round, PI } = Math;

describe('terrain in whole metres, 61 x 87 and 10 m apart', () => {
  /** A hill with a crater, and knolls of every size down to the spacing. */
  function terrain(relief) {
    const next = random(5);
    const knolls = Array.from({ length: 150 }, () => [600 * next(), 860 * next(), 12 + 30 * next() ** 2, next() - 0.5]);
    const height = (x, y) =>
      relief * exp(-((hypot(x - 290, (y - 350) / 1.3) / 190) ** 2)) -
      35 * exp(-((hypot(x - 320, y - 300) / 50) ** 2)) +
      knolls.reduce(
        (sum, [p, q, width, rise]) => sum + 0.5 * rise * width * exp(-((hypot(x - p, y - q) / width) ** 2)),
        0,
      );
    const line = (count) => Array.from({ length: count }, (_, k) => 10 * k);
    return line(61).map((x) => line(87).map((y) => [x, y, round(100 + height(x, y))]));
  }

  /** The distance to the nearest point, by dropping onto the tangent plane again and again. */
  function distanceTo(surface, target, u, v) {
    for (let step = 0; step < 6; step++) {
      const { point, normal } = surface.evaluate(u, v);
      const rise = target.reduce((sum, x, c) => sum + (x - point[c]) * normal[c], 0);
      u = Math.min(1, Math.max(0, u + (target[0] - rise * normal[0] - point[0]) / 600));
      v = Math.min(1, Math.max(0, v + (target[1] - rise * normal[1] - point[1]) / 860));
    }
    return apart(surface.point(u, v), target);
  }

  it.each([
    [90, 2, false],
    [260, 3, true],
  ])('with a relief of %d m is fitted to %d m, with smooth seams', (relief, tolerance, hasSeams) => {
    const points = terrain(relief);
    const surface = fit({ points }, { tolerance });
    expect(surface.warnings).toEqual([]);
    expect(surface.regions.length > 1).toBe(hasSeams);
    expect(surface.seamAngle).toBeLessThan(PI / 180);
    expect(surface.patchCount).toBeLessThan((60 * 86) / 3);
    const distances = points.flatMap((row, i) => row.map((point, j) => distanceTo(surface, point, i / 60, j / 86)));
    expect(Math.max(...distances)).toBeLessThan(tolerance);
    checkInvariants(surface, { most: 4 });
  });
});

describe('an offset that the face itself allows', () => {
  /** A trough of radius 10 about the line y = 0, z = 10. */
  const trough = (x, arc) => [x, 10 * sin(arc / 10), 10 - 10 * cos(arc / 10)];
  function expectRadius({ surface }, distance) {
    const offset = surface.offset(distance);
    for (const { poles } of surface.layout.trim?.flat() ?? [{ poles: [0.5, 0.5] }]) {
      const [, y, z] = offset.point(poles[0], poles[1]);
      expect(hypot(y, z - 10)).toBeCloseTo(10 - distance, 1);
    }
  }

  it('is given where a fillet runs out to nothing', () => {
    const face = { surface: nurbsOf((u, v) => trough(50 * u, 15 * u * u * v), 7, 4) };
    expectRadius(fitFace(face, { tolerance: 0.01, offsets: [8] }), 8);
  });

  it('is given in pieces where a face with a resting corner is too curved for one height field', () => {
    const face = { surface: nurbsOf((u, v) => trough(-50 * v, 28 * u * (u + v - u * v)), 7, 6) };
    const pieces = fitFaceInPieces(face, { tolerance: 0.01, offsets: [7] });
    expect(pieces.map(({ reparameterized }) => reparameterized)).toEqual([true, false]);
    for (const piece of pieces) expectRadius(piece, 7);
  });

  it('is given where the surface bends tighter only beyond its trim, and not where it does so within', () => {
    // The bend grows toward the corner (1, 1), which the trim cuts off.
    const surface = nurbsOf((u, v) => [20 * u, 20 * v, 5 * ((u + v) / 2) ** 8], 8);
    const poles = Float64Array.of(0, 0, 0, 1, 0.2, 0, 0.2, 1, 0, 0, 0, 0);
    const trim = [[{ degree: 1, knots: [0, 0, 1, 2, 3, 3], poles, weights: new Float64Array(4).fill(1) }]];
    const whole = fit({ surface, trim }, { tolerance: 0.002 });
    const distance = 1.5 * whole.safeOffset.max;
    const hugged = fit({ surface, trim }, { tolerance: 0.002, offsets: [distance] });
    expect(hugged.offset(distance).seamGap).toBeLessThan(0.002);
    expect(() => fit({ surface, trim }, { tolerance: 0.002, offsets: [9 * distance] }).offset(9 * distance)).toThrow(
      /folds/,
    );
  });

  it('is given up to nine tenths of a tight rim', () => {
    // An ellipse of half axes 40 and 6, whose radius at the rim is 0.9.
    const rim = (u, v) => [40 * sin(2.6 * u), 60 * v, -6 * cos(2.6 * u)];
    const offset = fit(rim, { tolerance: 0.01, offsets: [0.81] }).offset(0.81);
    expect(Math.max(...steps(400).map((u) => offset.point(u, 0.5)[0]))).toBeCloseTo(40 - 0.81, 1);
  });
});
