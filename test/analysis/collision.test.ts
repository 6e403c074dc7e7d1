import { interpolate } from 'pnsurf';
import { describe, expect, test } from 'vitest';
import { collisionTolerance, findCollision, requireClearOffset } from '../../src/analysis/collision/collision.js';
import { tileLayer } from '../../src/analysis/collision/tiles.js';
import { PatchSheet } from '../../src/pn/patch-sheet.js';
import { apart, gridOf, shapes } from '../support/shapes.js';

const { sin, cos, PI } = Math;

/** A tube with outward normals and a waist 32 wide, between two lobes whose radius of curvature is over 19. */
const peanut = (u, v) => {
  const radius = 30 + 14 * cos(2 * (2 * PI * u + 0.1));
  return [radius * cos(2 * PI * u + 0.1), radius * sin(2 * PI * u + 0.1), 4 * v];
};
/** A turn and a quarter of a ramp that rises 12 in each turn, so that its ends lie 11.98 apart along the normals. */
const ramp = (u, v) => [(30 + 15 * u) * cos(2.5 * PI * v), (30 + 15 * u) * sin(2.5 * PI * v), 15 * v];

const channel = interpolate(gridOf(peanut, 97, 3));
const spiral = interpolate(gridOf(ramp, 5, 41));

describe('collisions', () => {
  test('an offset that is safe locally meets itself in a waist', () => {
    const tolerance = collisionTolerance(channel, -16);
    expect(channel.safeOffset.min).toBeLessThan(-17);
    expect(findCollision(channel, -15.99)).toBeUndefined();
    const { at, against, position } = findCollision(channel, -16 - tolerance);
    expect(at.position[1] * against.position[1]).toBeCloseTo(-256, -1);
    for (const { u, v } of [at, against]) {
      const height = apart(position, channel.point(u, v));
      expect(height).toBeLessThanOrEqual(16 + tolerance + 1e-9);
      expect(apart(position, channel.offset(-height).point(u, v))).toBeLessThan(1e-5);
    }
  });

  test('a finer tolerance finds a shallower overlap', () => {
    expect(findCollision(channel, -16.01, { tolerance: 0.01 })).toMatchObject({ tolerance: 0.01 });
  });

  test.each([1, -1])('an offset of sign %d may come near the next turn of a ramp, but not reach it', (sign) => {
    expect(findCollision(spiral, sign * 11.9)).toBeUndefined();
    const { at, against } = findCollision(spiral, sign * 12.1);
    expect(Math.abs(at.v - against.v)).toBeCloseTo(0.8, 1);
  });

  test('a layer may start from an offset', () => {
    expect(findCollision(spiral.offset(-5), 11.9)).toBeUndefined();
    expect(findCollision(spiral.offset(-5), 12.1)).toBeDefined();
  });

  test('only what a trim keeps can collide, however narrow it is', () => {
    const collides = (u0, u1, v1) => {
      const poles = Float64Array.of(u0, 0, 0, u1, 0, 0, u1, v1, 0, u0, v1, 0, u0, 0, 0);
      const trim = [[{ degree: 1, knots: [0, 0, 1, 2, 3, 4, 4], poles, weights: new Float64Array(5).fill(1) }]];
      const { safeOffset, layout } = spiral;
      const sheet = new PatchSheet({ faces: spiral.faces(), layout: { ...layout, trim }, safeOffset });
      return findCollision(sheet, 13) !== undefined;
    };
    expect(collides(0.1, 0.9, 0.78)).toBe(false);
    expect(collides(0.3, 0.36, 0.9)).toBe(true);
  });

  test.each(['wave', 'cone', 'dome', 'sphere'])('the %s is clear up to the ends of its safe range', (name) => {
    const surface = interpolate(gridOf(shapes[name], name === 'sphere' ? 9 : 11));
    const { min, max } = surface.safeOffset;
    for (const offset of [min ?? -50, 1e-3, max ?? 50]) expect(findCollision(surface, offset)).toBeUndefined();
  });

  test('two narrow layers collide where only their walls cross', () => {
    const column = (place, knotsU) => ({
      ...interpolate(gridOf(place, 2)).faces()[0],
      knotsU: knotsU.flatMap((t) => Array(14).fill(t)),
    });
    const faces = [
      column((u, v) => [2 * u, 2 * v, 0], [0, 0.5]),
      column((u, v) => [-9, 0.5 + 2 * u, 9 + 2 * v], [0.5, 1]),
    ];
    const sheet = new PatchSheet({ faces, layout: spiral.layout, safeOffset: { min: null, max: null } });
    expect(findCollision(sheet, 8)).toBeUndefined();
    expect(apart(findCollision(sheet, 20).position, [1, 1, 10])).toBeLessThan(2);
  });

  test('the two sides of a seam may overlap by its gap', () => {
    const loose = interpolate(
      gridOf((u, v) => shapes.sphere(u, v).map((x, c) => x * [1, 0.8, 1.2][c]), 7, 9),
      { seamTolerance: 1 },
    );
    expect(loose.offset(10).seamGap).toBeGreaterThan(0.01);
    expect(findCollision(loose, 10, { tolerance: 0.02 })).toBeUndefined();
  });

  test('the rays stand so close that the offset sags between them by no more than the tolerance', () => {
    const cylinder = interpolate(gridOf(shapes.cylinder, 5, 2));
    const tips = tileLayer(cylinder, 20, 0.002).tiles.map(({ rays }) => apart(rays[1].tip, rays[4].tip));
    expect(Math.max(...tips) ** 2 / (8 * 50)).toBeLessThan(0.002);
  });

  test('a coarse tolerance does not hide a deep overlap', () => {
    expect(findCollision(spiral, 40, { tolerance: 15 })).toBeDefined();
  });

  test('map coordinates change nothing', () => {
    const { points, normals } = gridOf(ramp, 5, 41);
    const far = interpolate({ points: points.map((row) => row.map(([x, y, z]) => [x + 5e5, y + 6e6, z])), normals });
    expect(findCollision(far, 11.9)).toBeUndefined();
    expect(findCollision(far, 12.1)).toBeDefined();
  });

  test('the refusal names the places and the tolerance', () => {
    expect(() => requireClearOffset(spiral, 13, { tolerance: 0.05 })).toThrow(
      expect.objectContaining({
        code: 'offset-collides',
        message: expect.stringMatching(/offset 13 .* near \(.*tolerance of 0\.05\./),
      }),
    );
    expect(() => requireClearOffset(spiral, 5)).not.toThrow();
    expect(() => findCollision(spiral, 5, { tolerance: 0 })).toThrow(/must be a positive number/);
    expect(() => findCollision(spiral, NaN)).toThrow(/finite/);
  });
});
