import fc from 'fast-check';
import { interpolate, PnsurfError, thicken, type Vec3 } from 'pnsurf';
import { toolpath, writeGcode } from 'pnsurf/cam';
import { describe, expect, test } from 'vitest';
import { distance } from '../../src/math/vec3.js';
import { hullsWithin } from '../../src/cam/motion/hull-gap.js';
import { mill, parseGcode } from './machine.js';
import { barrel, build, heightField, shapeOf } from './shapes.js';

function refusal(run: () => unknown): PnsurfError {
  try {
    run();
  } catch (error) {
    if (error instanceof PnsurfError) return error;
    throw error;
  }
  throw new Error('It was not refused.');
}

function namedBall(error: PnsurfError): number {
  expect(error.code).toBe('ball-too-large');
  return Number(/largest that fits has a diameter of ([\d.]+)/.exec(error.message)![1]);
}

const level = (x0: number, x1: number, z: number) => shapeOf((u, v) => [x0 + u * (x1 - x0), 10 * v, z]);
const floor = build(level(0, 10, 0), 2);

describe('a ball that is too large', () => {
  test.each([0, 1])('for a hollow: the one named is accepted, with an allowance of %d', (allowance) => {
    const sheet = build(barrel(-8, 1, -1), 3, 33);
    const options = { ball: 20, scallop: 0.05, allowance };
    const ball = namedBall(refusal(() => toolpath(sheet, options)));
    expect(ball).toBeLessThan(2 * (8 - allowance));
    expect(ball).toBeGreaterThan(0.97 * 2 * (8 - allowance));
    expect(toolpath(sheet, { ...options, ball }).report.passes).toBeGreaterThan(1);
  });

  test('for the room beside a higher face: the one named is accepted, and cuts neither face', () => {
    const ledge = level(12, 20, 15);
    const faces = { floor, ledge: build(ledge, 2) };
    const error = refusal(() => toolpath(faces, { ball: 6, scallop: 0.05 }));
    expect(error.message).toMatch(/hits "ledge" near \(.*\) with its shank while it cuts "floor"/);
    const ball = namedBall(error);
    expect(ball).toBeLessThanOrEqual(4);
    expect(ball).toBeGreaterThan(3.9);
    const lines = parseGcode(writeGcode(toolpath(faces, { ball, scallop: 0.05 })));
    for (const shape of [ledge, level(0, 10, 0)]) expect(mill(lines, ball, shape).gouge).toBeLessThan(1e-9);
  });

  test('for a far part of the same face, which curls over it', () => {
    // A flat of 20, then a turn of radius 10: the normals at the turn's end point back across the flat.
    const curl = shapeOf((u, v) => {
      const angle = Math.max(0, 5 * v - 2);
      return [5 * u, Math.min(0, 50 * v - 20) + 10 * Math.sin(angle), 10 - 10 * Math.cos(angle)];
    });
    const error = refusal(() => toolpath(build(curl, 2, 41), { ball: 6, scallop: 0.2, axes: 5 }));
    expect(error.code).toBe('undercut');
    expect(error.message).toMatch(/hits the surface .* with its shank/);
  });

  test('between the ends of one long move', () => {
    const post = build(
      shapeOf((u, v) => [4.9 + 0.2 * u, 11 + v, 8]),
      2,
    );
    const error = refusal(() => toolpath(floor, { ball: 3, scallop: 0.05, obstacles: { post } }));
    expect(namedBall(error)).toBeCloseTo(2, 1);
  });

  test('on a link alone', () => {
    const post = build(
      shapeOf((u, v) => [12.97 + u, 0.95 + 0.1 * v, 8]),
      2,
    );
    const options = { ball: 6, scallop: 0.2, obstacles: { post } };
    expect(toolpath(floor, { ...options, pattern: 'one-way' }).report.passes).toBe(6);
    expect(refusal(() => toolpath(floor, options)).code).toBe('ball-too-large');
  });
});

test('no ball is too large for a ridge, though its centre swings out as five axes turn', () => {
  const ridge = build(barrel(2, -0.3, 0.3), 2, 9);
  expect(toolpath(ridge, { ball: 400, scallop: 1, along: 'v', axes: 5 }).passes).not.toEqual([]);
});

describe('what no ball can cut', () => {
  test('a surface that faces down, until it is flipped', () => {
    const points = [0, 1].map((x) => [0, 1].map((y) => [10 * x, 10 * y, 0]));
    const normals = points.map((row) => row.map(() => [0, 0, -1]));
    const error = refusal(() => toolpath(interpolate({ points, normals }), { ball: 6, scallop: 0.1 }));
    expect([error.code, error.message]).toEqual(['faces-down', expect.stringContaining('--flip')]);
    expect(toolpath(interpolate({ points, normals }, { flip: true }), { ball: 6, scallop: 0.1 }).passes).not.toEqual(
      [],
    );
  });

  test('an overhang, which five axes reach; a vertical wall is none', () => {
    const sheet = build(barrel(10, 0, (100 * Math.PI) / 180), 2, 17);
    const error = refusal(() => toolpath(sheet, { ball: 6, scallop: 0.1 }));
    expect([error.code, error.message]).toEqual(['undercut', expect.stringContaining('overhangs by 10°')]);
    expect(error.places[0].position![2]).toBeCloseTo(-1.736, 2);
    expect(toolpath(sheet, { ball: 6, scallop: 0.1, axes: 5 }).passes).not.toEqual([]);
    expect(toolpath(build(barrel(10, 0, Math.PI / 2), 2, 17), { ball: 6, scallop: 0.1 }).passes).not.toEqual([]);
  });

  test('a face under another', () => {
    const error = refusal(() => toolpath({ floor, lid: build(level(5, 15, 20), 2) }, { ball: 6, scallop: 0.1 }));
    expect([error.code, error.message]).toEqual(['undercut', expect.stringContaining('"lid"')]);
  });

  test('a sharp inner edge; a sharp outer one is cut', () => {
    const ramp = (slope: number) =>
      build(
        shapeOf((u, v) => [10 + 10 * u, 10 * v, slope * 10 * u]),
        2,
      );
    expect(refusal(() => toolpath({ floor, ramp: ramp(1) }, { ball: 6, scallop: 0.1 })).code).toBe('gouge');
    const { passes } = toolpath({ floor, ramp: ramp(-1) }, { ball: 6, scallop: 0.1 });
    expect(new Set(passes.map(({ face }) => face))).toEqual(new Set(['floor', 'ramp']));
  });
});

describe('bad options', () => {
  test.each([
    [{ ball: 0 }, /diameter of the ball/],
    [{ ball: undefined }, /diameter of the ball/],
    [{ scallop: NaN }, /scallop must be/],
    [{ scallop: 2 }, /at most 1.5/],
    [{ allowance: -3 }, /above -1.5/],
    [{ along: 'x' }, /one of u, v/],
    [{ pattern: 'spiral' }, /one of zigzag, one-way/],
    [{ unit: 'yd' }, /one of mm/],
    [{ chordTolerance: -1 }, /chord tolerance/],
    [{ feed: 0 }, /feed/],
    [{ safeHeight: 0.4, allowance: 0.5 }, /not above the part/],
  ])('%o', (options, message) => {
    const error = refusal(() => toolpath(floor, { ball: 6, scallop: 0.1, ...options } as never));
    expect([error.code, error.message]).toEqual(['bad-option', expect.stringMatching(message)]);
  });

  test('a solid', () => {
    expect(refusal(() => toolpath(thicken(floor, 1) as never, { ball: 6, scallop: 0.1 })).message).toMatch(/a solid/);
  });

  test('a path too large to write', () => {
    const field = build(
      heightField(1e5, 1e5, () => 0),
      2,
    );
    expect(refusal(() => toolpath(field, { ball: 1, scallop: 0.001 })).code).toBe('too-large');
  });
});

test('the gap between hulls agrees with dense sampling', () => {
  const coordinate = fc.integer({ min: -5, max: 5 });
  const point = fc.tuple(coordinate, coordinate, coordinate);
  const triangle = fc.tuple(point, point, point);
  const STEPS = 16;
  const dense = ([a, b, c]: Vec3[]): Vec3[] =>
    Array.from({ length: STEPS + 1 }, (_, i) =>
      Array.from({ length: STEPS + 1 - i }, (_, j) =>
        a.map((x, axis) => x + (i * (b[axis] - x) + j * (c[axis] - x)) / STEPS),
      ),
    ).flat() as unknown as Vec3[];
  const property = fc.property(triangle, triangle, (first, second) => {
    const others = dense(second);
    const sampled = Math.min(...dense(first).map((p) => Math.min(...others.map((q) => distance(p, q)))));
    expect(hullsWithin(first, second, sampled + 1e-9)).toBe(true);
    // No point is further from a sample than 17.4 / 16 / √3.
    if (sampled > 1.3) expect(hullsWithin(first, second, sampled - 1.26)).toBe(false);
  });
  fc.assert(property, { seed: 7, numRuns: 80 });
});
