import fc from 'fast-check';
import { interpolate } from 'pnsurf';
import * as paper from 'pnsurf/paper';
import { describe, expect, test } from 'vitest';
import { apart, gridOf, inner, outer, shapes, unit } from '../support/shapes.js';
import { enneperField, failure } from './enneper.js';

const { blaschkeToIsotropic, fromIsotropic, fromSupport, isotropicToBlaschke, toBlaschke, toIsotropic } = paper;
const { polynomialSheet, ridgeEnergy, supportFunction } = paper;
const number = fc.integer({ min: -3000, max: 3000 }).map((k) => k / 1000);
const vector = fc.tuple(number, number, number);

describe('the maps', () => {
  test('known planes have their known images', () => {
    expect(toBlaschke([1, 2, 3], [0, 0, -2])).toEqual([0, 0, -1, -3]);
    expect(blaschkeToIsotropic([0, 0, -1, -3])).toEqual([0, 0, -1.5]);
    expect(blaschkeToIsotropic([2, 0, 0, 10])).toEqual([1, 0, 5]);
    expect(isotropicToBlaschke([0, 0, 1])).toEqual([0, 0, -1, 2]);
  });

  test('a point and normal come back from the isotropic model', () => {
    const property = fc.property(vector, vector, (point, normal) => {
      fc.pre(Math.hypot(normal[0], normal[1]) > 0.1);
      const image = toIsotropic(point, normal);
      const plane = [...unit(normal), inner(point, unit(normal))];
      isotropicToBlaschke(image.point).forEach((x, k) => expect(x).toBeCloseTo(plane[k], 11));
      const [du, dv] = [outer(image.planeNormal, [1, 0, 0]), outer(image.planeNormal, [1, 2, 0])];
      const back = fromIsotropic({ point: image.point, du, dv });
      expect(apart(back.point, point)).toBeLessThan(1e-9);
      expect(apart(back.normal, unit(normal))).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: 1 });
  });

  test('a paraboloid of the isotropic model is a sphere', () => {
    const [u, v] = [0.3, -1.7];
    const { point } = fromIsotropic({ point: [u, v, 2 * (1 + u * u + v * v)], du: [1, 0, 4 * u], dv: [0, 1, 4 * v] });
    expect(Math.hypot(...point)).toBeCloseTo(4, 13);
  });

  test('what has no image is refused', () => {
    expect(() => toIsotropic([0, 0, 0], [0, 0, 3])).toThrow(failure('no-frame'));
    expect(() => toBlaschke([0, 0, 0], [0, 0, 0])).toThrow(failure('zero-normal'));
    expect(() => toBlaschke([0, NaN, 0], [1, 0, 0])).toThrow(failure('not-finite', /point/));
    expect(() => fromIsotropic({ point: [0, 0, 0], du: [1, 0, 0], dv: [0, 0, 1] })).toThrow(failure('folded'));
  });
});

describe('the support function', () => {
  const cap = interpolate(gridOf((u, v) => shapes.cap(u, v).map((x, c) => x + [5, -7, 2][c]), 5));

  test('is c·n + r on a sphere, and grows by the offset', () => {
    const normal = unit([0.2, -0.3, 1]);
    expect(supportFunction(cap)(normal)).toBeCloseTo(inner([5, -7, 2], normal) + 100, 1);
    expect(supportFunction(cap.offset(3))(normal) - supportFunction(cap)(normal)).toBeCloseTo(3, 10);
  });

  test('gives the surface back as an envelope', () => {
    const sheet = polynomialSheet(enneperField, 3, (u, v) => [u, -v, u * u - v * v]);
    const h = supportFunction(sheet);
    const normal = sheet.normal(0.4, 0.7);
    const step = (axis, by) => h(normal.map((x, c) => (c === axis ? x + by : x)));
    const gradient = [0, 1, 2].map((axis) => (step(axis, 1e-4) - step(axis, -1e-4)) / 2e-4);
    expect(apart(fromSupport(normal, h(normal), gradient), sheet.point(0.4, 0.7))).toBeLessThan(1e-6);
  });

  test('refuses a normal that the sheet lacks or has twice', () => {
    expect(() => supportFunction(cap)([1, 0, 0])).toThrow(failure('no-solution'));
    expect(() => supportFunction(interpolate(gridOf(shapes.wave, 9)))([0, 0, 1])).toThrow(failure('ambiguous'));
  });
});

describe('the ridge energy', () => {
  test('of a part of a sphere is its area over r⁶', () => {
    const zone = (u, v) => shapes.sphere(0.3 + 0.2 * u, 0.1 * v);
    const area = 30 ** 2 * Math.cos(0.3 * Math.PI) * 0.2 * Math.PI;
    const surface = interpolate(gridOf(zone, 9));
    expect((ridgeEnergy(surface) * 30 ** 6) / area).toBeCloseTo(1, 3);
    expect((ridgeEnergy(surface.offset(30)) * 60 ** 6) / (4 * area)).toBeCloseTo(1, 3);
    expect(ridgeEnergy(surface.offset(-31, { allowFolds: true }))).toBe(Infinity);
  });
});
