import { thicken } from 'pnsurf';
import { fitFace, volume } from 'pnsurf/brep';
import { expect, it } from 'vitest';
import { nurbsOf } from './degenerate-faces.js';

const surface = {
  degreeU: 1,
  degreeV: 1,
  knotsU: [0, 0, 1, 1],
  knotsV: [0, 0, 1, 1],
  poles: Float64Array.of(0, 0, 0, 0, 10, 0, 10, 0, 0, 10, 10, 0),
  weights: new Float64Array(4).fill(1),
};
const curve = (...points) => ({
  degree: points.length - 1,
  knots: [...points.map(() => 0), ...points.map(() => 1)],
  poles: Float64Array.from(points.flatMap((point) => [...point, 0])),
  weights: new Float64Array(points.length).fill(1),
});
/** The parabola u = 0.5 + 0.4·(1 - v)·(1 - v / crossing) crosses the line u = 0.5 before both end at v = 1. */
const tailed = (crossing) => ({
  surface,
  trim: [
    [curve([0.9, 0], [0.7 - 0.2 / crossing, 0.5], [0.5, 1]), curve([0.5, 1], [0.5, 0]), curve([0.5, 0], [0.9, 0])],
  ],
});

it('cuts off the tail where two edges cross at a sharp corner', () => {
  const solid = thicken(fitFace(tailed(0.8), { tolerance: 0.01 }).surface, 1);
  expect(volume(solid)).toBeCloseTo(40 * (0.8 / 2 - 0.8 ** 2 / 6), 2);
});

it('refuses a loop that truly crosses itself', () => {
  expect(() => fitFace(tailed(0.4), { tolerance: 0.01 })).toThrow(/does not bound an area/);
});

it('names the place where a face with a collapsed side doubles back on itself', () => {
  // x rises to 10.33 at u = 0.244, falls to 7.43 at u = 0.525, and rises again.
  const doubled = nurbsOf((u, v) => [100 * (u - 3 * u * u + 2.6 * u ** 3), 40 * u * (v - 0.5), 0, 1], 3);
  expect(() => fitFace({ surface: doubled }, { tolerance: 0.01 })).toThrow(/itself doubles back near \((10\.3|7\.4)/);
});
