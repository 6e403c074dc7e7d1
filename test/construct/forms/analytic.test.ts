import { describe, expect, it } from 'vitest';
import { fitAnalytic } from '../../../src/construct/forms/analytic/fit-analytic.js';
import { normalize, setVector, vectorAt } from '../../../src/math/vec3.js';
import { CAD, expectFeet, sampleShape, tilt, type Shape } from './shapes.js';

const { cos, sin, PI } = Math;
const turned =
  (turn: number, profile: (v: number) => [number, number]): Shape =>
  (u, v) => [profile(v)[0] * cos(turn * u), profile(v)[0] * sin(turn * u), profile(v)[1]];
const arc = (major: number, minor: number, from: number, to: number) => (v: number) =>
  [major + minor * cos(from + (to - from) * v), minor * sin(from + (to - from) * v)] as [number, number];

const CASES: [string, Shape, object][] = [
  ['a plane', (u, v) => [30 * u + v * v, 20 * v, 0], { kind: 'plane' }],
  ['a whole cylinder', turned(2 * PI, (v) => [7, 40 * v]), { kind: 'cylinder', radius: 7 }],
  ['a strip of a bore', turned(-0.5, (v) => [7, 40 * v]), { kind: 'cylinder', radius: 7 }],
  ['a narrowing cone', turned(2, (v) => [20 - 10 * v, 10 * v]), { kind: 'cone', angle: PI / 4 }],
  ['a drafted wall', turned(1, (v) => [20 + v, 50 * v]), { kind: 'cone', angle: Math.atan(0.02) }],
  ['a whole sphere', turned(2 * PI, arc(0, 9, -PI / 2, PI / 2)), { kind: 'sphere', radius: 9 }],
  ['a patch of a sphere', turned(0.7, arc(0, 9, 0.2, 0.9)), { kind: 'sphere', radius: 9 }],
  ['a whole torus', turned(2 * PI, arc(40, 15, 0, 2 * PI)), { kind: 'torus', major: 40, minor: 15 }],
  ['an inner fillet', turned(0.8, arc(30, 3, 2.5, 4)), { kind: 'torus', major: 30, minor: 3 }],
  ['a barrel', turned(3, arc(-20, 35, -0.5, 0.5)), { kind: 'torus', major: -20, minor: 35 }],
];

const near = (sizes: object, digits: number) =>
  Object.fromEntries(Object.entries(sizes).map(([k, x]) => [k, k === 'kind' ? x : expect.closeTo(x, digits)]));

describe('fitAnalytic', () => {
  it.each(CASES)('recognises %s', (_, shape, sizes) => {
    const samples = sampleShape(tilt(shape));
    const fit = fitAnalytic(samples, CAD)!;
    expect(fit.surface).toMatchObject(near(sizes, 3));
    expectFeet(fit, samples, CAD);
  });

  it.each(CASES)('recognises %s from normals that are degrees off', (_, shape, sizes) => {
    const samples = sampleShape(tilt(shape), 8);
    for (let k = 0; k < samples.points.length / 3; k++) {
      const [x, y, z] = vectorAt(samples.normals, k);
      setVector(
        samples.normals,
        k,
        normalize([x + 0.05 * sin(k * k), y + 0.05 * sin(7 * k * k), z + 0.05 * cos(k ** 3)]),
      );
    }
    expect(fitAnalytic(samples, { tolerance: 1e-3, angle: 0.2 })?.surface).toMatchObject(near(sizes, 2));
  });

  it('takes a cone up to its apex', () => {
    const fit = fitAnalytic(sampleShape(tilt(turned(2 * PI, (v) => [10 - 10 * v, 20 * v]))), CAD);
    expect(fit?.surface).toMatchObject(near({ kind: 'cone', angle: Math.atan(0.5) }, 5));
  });

  it('refines a surface that it is given', () => {
    const from = fitAnalytic(sampleShape(turned(1, arc(30, 3, 0, 1))), CAD)!.surface;
    const fit = fitAnalytic(sampleShape(turned(2, arc(30.5, 3, 0, 2))), CAD, { from, kinds: [] });
    expect(fit?.surface).toMatchObject(near({ major: 30.5, minor: 3 }, 4));
  });

  it('refuses an elliptic cylinder, a saddle, and a plane with one sample out of place', () => {
    expect(
      fitAnalytic(
        sampleShape((u, v) => [10 * cos(3 * u), 10.1 * sin(3 * u), 9 * v]),
        CAD,
      ),
    ).toBeUndefined();
    expect(
      fitAnalytic(
        sampleShape((u, v) => [50 * u, 50 * v, 25 * u * v]),
        CAD,
      ),
    ).toBeUndefined();
    const dented = sampleShape((u, v) => [50 * u, 50 * v, 0]);
    dented.points[3 * 100 + 2] = 0.003;
    expect(fitAnalytic(dented, CAD)).toBeUndefined();
  });
});
