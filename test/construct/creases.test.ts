import { fit, interpolate } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { buildOnGrid } from '../../src/pipeline/build/grid-surface.js';
import { gridOf, random, shapes, steps, withNoise } from '../support/shapes.js';

const { abs, sin, cos, PI } = Math;
/** A probe log: heights 10 apart, with 0.02 of noise. */
function probed(height, rows = 8, columns = 6) {
  const next = random(3);
  const line = (count) => Array.from({ length: count }, (_, k) => 10 * k);
  return { points: line(rows).map((x) => line(columns).map((y) => [x, y, height(x, y) + 0.04 * (next() - 0.5)])) };
}
const swept = (section) => ({ points: section.map(([x, z]) => [0, 10, 20].map((y) => [x, y, z])) });
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const ledge = probed((x) => (x > 25 ? -7 : 0));

describe('a crease or a step in a grid', () => {
  it.each([
    ['a ledge', ledge, /step between \(20, .* and \(30, /],
    ['a low ledge across', probed((x, y) => (y > 25 ? 1.5 : 0), 5, 8), /step between \(\d+, 20, .* and \(\d+, 30, /],
    ['a diagonal ledge', probed((x, y) => (x + y > 85 ? 4 : 0), 10, 10), /step between/],
    ['a pocket', probed((x, y) => (abs(x - 50) < 25 && abs(y - 50) < 25 ? -5 : 0), 11, 11), /step between/],
    ['a rib', probed((x) => (x === 40 ? 3 : 0), 9), /step between \(30, .* and \(50, /],
    ['a roof', probed((x) => -0.4 * abs(x - 30)), /crease at \(30, .* by 4\d/],
    ['a ridge between nodes', probed((x) => -0.4 * abs(x - 34)), /crease between \(30, .* and \(40, /],
    ['a pointed arch', probed((x) => -0.5 * abs(x - 40) - (x - 40) ** 2 / 400, 9), /crease at \(40, /],
    [
      'a shoulder',
      swept([
        [0, 0],
        [10, 0],
        [10, 20],
        [5, 20],
        [5, 40],
      ]),
      /step between \(10, .* and \(5, /,
    ],
  ])('is refused with its place: %s', (_, grid, place) => {
    expect(() => interpolate(grid)).toThrow(refusal('creased', place));
    expect(() => fit(grid, { tolerance: 0.1 })).toThrow(refusal('creased', place));
  });

  it('is smoothed on request, or within a tolerance that covers it', () => {
    expect(interpolate(ledge, { creaseAngle: 40 }).folds).toEqual([]);
    expect(() => interpolate(ledge, { creaseAngle: 30 })).toThrow(/step/);
    expect(fit(ledge, { tolerance: 3 }).maxDeviation).toBeLessThan(3);
    expect(() => interpolate(ledge, { creaseAngle: 0 })).toThrow(refusal('bad-option', /crease angle/));
  });

  it('is not seen in coarse smooth grids or in noise', () => {
    const creases = (grid) =>
      interpolate(grid, { allowFolds: true, rule: 'published', model: 'mirror', tangentScale: 0.5 }).warnings.filter(
        (text) => /has a (crease|step)/.test(text),
      );
    for (const name of ['bowl', 'saddle', 'cylinder', 'wave', 'monkey', 'torusPart', 'helicoid', 'cap', 'vase']) {
      for (const nodes of [5, 6, 7, 9]) {
        expect(creases({ points: gridOf(shapes[name], nodes).points }), `${name} ${nodes}`).toEqual([]);
      }
    }
    expect(fit(withNoise(gridOf(shapes.wave, 41), 0.2, 0.05), { tolerance: 1 }).faceCount).toBe(1);
  });
});

const convertGrid = (grid, options = {}) => buildOnGrid(grid, options);

describe('an interpolant that strays', () => {
  it('is named beside a stray point, and not on a smooth shape', () => {
    const spike = probed((x, y) => (x === 40 && y === 40 ? 3 : 0), 9, 9);
    expect(convertGrid(spike).warnings.join()).toMatch(/strays between the nodes .* near \([2-5]\d/);
    expect(convertGrid(probed((x, y) => (x * y) / 300)).warnings).toEqual([]);
    for (const name of ['wave', 'monkey', 'torusPart', 'dome'])
      expect(convertGrid(gridOf(shapes[name], 7, 9)).warnings).toEqual([]);
  });
});

describe('sides that meet without closing', () => {
  it('are named as a Möbius strip, whose offsets are refused', () => {
    const strip = (t, s) => [(40 + s * cos(t / 2)) * cos(t), (40 + s * cos(t / 2)) * sin(t), s * sin(t / 2)];
    const grid = { points: steps(25).map((u) => [-9, 0, 9].map((s) => strip(2 * PI * u, s))) };
    expect(convertGrid(grid).warnings.join()).toMatch(/Möbius/);
    expect(() => convertGrid(grid, { offsets: [1] })).toThrow(refusal('one-sided', /\(40, 0, 0\) with half a twist/));
  });

  it("are named as a wing's sharp trailing edge, which no inward offset clears", () => {
    // A section 100 long and 18 thick, whose two sides meet at (100, y, 0).
    const section = (t) => [50 + 50 * cos(t), 12 * sin(t) * sin(t / 2)];
    const grid = { points: steps(33).map((u) => [0, 40, 80].map((y) => section(2 * PI * u).toSpliced(1, 0, y))) };
    const { surface, warnings } = convertGrid(grid);
    const inward = -Math.sign(surface.normal(0.25, 0.5)[2]);
    expect(surface.layout.closedU).toBe(false);
    expect(warnings.join()).toMatch(/meet at \(100, 40, 0\) in a sharp edge, where the normal turns by 153°[^,]*$/);
    expect(convertGrid(grid, { tolerance: 0.05 }).warnings).toEqual([expect.stringMatching(/sharp edge/)]);
    expect(Object.keys(convertGrid(grid, { offsets: [-inward] }).bodies)).toHaveLength(2);
    expect(() => convertGrid(grid, { offsets: [inward] })).toThrow(/sharp edge.*wedge behind that edge/);
  });
});

describe('loose options', () => {
  it.each([null, 0])('flip: %s does not flip', (flip) => {
    expect(interpolate(gridOf(shapes.plane, 3), { flip }).normal(0.5, 0.5)[2]).toBeGreaterThan(0.9);
    expect(fit(shapes.plane, { tolerance: 0.1, flip }).normal(0.5, 0.5)[2]).toBeGreaterThan(0.9);
  });

  it.each([{ u1: 2 }, { u0: 1, u1: 0 }, { v1: NaN }])('a domain with %o is refused', (change) => {
    const [surface] = interpolate(gridOf(shapes.saddle, 2)).faces();
    const domain = { u0: 0, u1: 1, v0: 0, v1: 1, ...change };
    expect(() => fit({ surface, domain }, { tolerance: 0.1 })).toThrow(refusal('bad-option', /domain must rise/));
  });
});
