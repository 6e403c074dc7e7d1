import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { interpolate } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { checkInvariants, jointsOf, referenceAt } from '../support/reference.js';
import { apart, errorOf, gridOf, inner, normalOf, outer, random, shapes, steps, unit } from '../support/shapes.js';

const paper = JSON.parse(readFileSync(new URL('../../samples/paper.json', import.meta.url), 'utf8'));
const mapGrid = (rows, map) => rows.map((row) => row.map(map));

function expectThroughNodes(surface, { points, normals }) {
  points.forEach((row, i) =>
    row.forEach((point, j) => {
      const at = surface.evaluate(i / (points.length - 1), j / (row.length - 1));
      expect(apart(at.point, point)).toBeLessThan(1e-10);
      expect(apart(at.normal, unit(normals[i][j]))).toBeLessThan(1e-9);
    }),
  );
}

describe('the published rule', () => {
  it.each([
    [0.5, [0.086124822558, -0.086124822558, 0], [0.197144217402, -0.114390921102, 0.113274771129], 0],
    [1, [0.07334469073, -0.07334469073, 0], [0.150434719216, -0.075764815993, 0.019569718172], 4],
  ])('gives the reference values at scale %s', (tangentScale, first, second, folds) => {
    const surface = interpolate(paper, { rule: 'published', tangentScale, allowFolds: true });
    expect(apart(surface.point(0.25, 0.25), first)).toBeLessThan(1e-11);
    expect(apart(surface.point(0.625, 0.25), second)).toBeLessThan(1e-11);
    expect(surface.folds).toHaveLength(folds);
  });

  it('gives those values from its patches too, which are of degree 11', () => {
    const patches = interpolate(paper, { rule: 'published' }).patches();
    expect(patches.map((patch) => [patch.degreeU, patch.degreeV])).toEqual(Array(4).fill([11, 11]));
    const expected = [0.197144217402, -0.114390921102, 0.113274771129];
    expect(apart(referenceAt(patches[2], 0.625, 0.25).point, expected)).toBeLessThan(1e-11);
  });

  it('refuses the folds at scale 1, and clears them when it optimises', () => {
    const options = { rule: 'published', tangentScale: 1 };
    expect(() => interpolate(paper, options)).toThrow(/folds in 4 patches, near \(.*cell \(0, 0\)/);
    const surface = interpolate(paper, { ...options, optimize: true });
    checkInvariants(surface);
    expectThroughNodes(surface, paper);
  });

  it('leaves its own frame when a normal is the forbidden one', () => {
    const grid = gridOf(shapes.cap, 3);
    expectThroughNodes(interpolate(grid, { rule: 'published', allowFolds: true }), grid);
  });

  it('takes a tangent length for each node', () => {
    const halves = mapGrid(paper.points, () => 0.5);
    const halved = interpolate(paper, { rule: 'published', tangentScale: 1, tangentLengths: halves });
    expect(apart(halved.point(0.25, 0.25), [0.086124822558, -0.086124822558, 0])).toBeLessThan(1e-11);
    halves[0][0] = [0.4, 0.55];
    const edited = interpolate(paper, { rule: 'published', tangentScale: 1, tangentLengths: halves });
    expect(apart(edited.point(0.2, 0.2), halved.point(0.2, 0.2))).toBeGreaterThan(1e-4);
    expect(edited.point(0.7, 0.7)).toEqual(halved.point(0.7, 0.7));
  });
});

describe('the default rule', () => {
  // Bounds a tenth above the errors on 9, 17 and 33 nodes each way.
  it.each([
    ['bowl', 11, [2.1e-4, 1.2e-5, 7.9e-7]],
    ['saddle', 11, [1.5e-6, 1.3e-7, 7.1e-9]],
    ['cylinder', 13, [6.0e-4, 3.5e-5, 2.1e-6]],
    ['wave', 13, [1.3e-2, 5.7e-4, 2.5e-5]],
    ['monkey', 13, [2.6e-3, 2.5e-4, 8.7e-6]],
    ['torusPart', 13, [2.3e-4, 1.2e-5, 7.9e-7]],
    ['helicoid', 11, [5.9e-4, 3.0e-5, 1.2e-6]],
  ])('converges at order 4 on the %s', (name, degree, bounds) => {
    const surfaces = [9, 17, 33].map((nodes) => interpolate(gridOf(shapes[name], nodes)));
    const errors = surfaces.map((surface) => errorOf(surface, shapes[name], 37));
    errors.forEach((error, k) => expect(error).toBeLessThan(bounds[k]));
    expect(Math.log2(errors[1] / errors[2])).toBeGreaterThan(3.6);
    expect(surfaces[0].patches()[0].degreeU).toBe(degree);
    checkInvariants(surfaces[0]);
  });

  it('keeps a plane flat to rounding', () => {
    const surface = interpolate(gridOf(shapes.plane, 9));
    expect(errorOf(surface, shapes.plane, 21)).toBeLessThan(1e-12);
    expect(surface.safeOffset).toEqual({ min: null, max: null });
  });

  it.each(['isotropic', 'mirror'])('joins patches and their offsets smoothly in the %s model', (model) => {
    const grid = gridOf(shapes.bowl, 7, 6);
    const surface = interpolate(grid, { model });
    expectThroughNodes(surface, grid);
    for (const sheet of [surface, surface.offset(20)]) {
      const { gap, angle, count } = jointsOf(sheet);
      expect(count).toBe(49);
      expect(gap).toBeLessThan(1e-10);
      expect(angle).toBeLessThan(1e-9);
    }
  });

  it.each([
    [2, 2],
    [2, 7],
    [3, 2],
    [4, 5],
  ])('takes %i x %i nodes', (rows, columns) => {
    for (const name of ['saddle', 'plane', 'cap']) {
      const grid = gridOf(shapes[name], rows, columns);
      const surface = interpolate(grid);
      expectThroughNodes(surface, grid);
      checkInvariants(surface, { most: 2 });
    }
  });

  it('takes uneven spacing', () => {
    const next = random(7);
    const uneven = () => steps(17).map((t, k) => (k % 16 ? t + (0.8 * (next() - 0.5)) / 16 : t));
    const [us, vs] = [uneven(), uneven()];
    const grid = gridOf(shapes.wave, us, vs);
    const surface = interpolate(grid);
    expectThroughNodes(surface, grid);
    expect(errorOf(surface, shapes.wave, 37)).toBeLessThan(0.005);
  });

  it('estimates normals at order 4, and turns a height field up', () => {
    const errors = [17, 33].map((nodes) => {
      const surface = interpolate({ points: gridOf(shapes.wave, nodes).points.reverse() });
      const misses = steps(nodes).map((t) => apart(surface.normal(1 - t, 0.25), normalOf(shapes.wave, t, 0.25)));
      return Math.max(...misses);
    });
    expect(errors[1]).toBeLessThan(1e-4);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.5);
  });

  it('evaluates curvatures and second derivatives', () => {
    const surface = interpolate(gridOf(shapes.cylinder, 33, 3));
    const { curvatures, du, duu, normal } = surface.offset(10).evaluate(0.43, 0.6);
    expect(curvatures[0]).toBeCloseTo(0, 6);
    expect(1 / curvatures[1]).toBeCloseTo(40, 1);
    expect(-inner(duu, normal) / inner(du, du)).toBeCloseTo(curvatures[1], 9);
    expect(
      1 / interpolate(gridOf(shapes.cylinder, 33, 3), { flip: true }).evaluate(0.43, 0.6).curvatures[0],
    ).toBeCloseTo(-30, 1);
  });
});

describe('placement', () => {
  const turn = (axis, angle) => (p) => {
    const across = outer(axis, p);
    return p.map(
      (x, c) => x * Math.cos(angle) + across[c] * Math.sin(angle) + axis[c] * inner(axis, p) * (1 - Math.cos(angle)),
    );
  };
  const component = fc.integer({ min: 1, max: 100 }).map((k) => k - 50.5);

  it.each(['wave', 'saddle', 'helicoid', 'cylinder', 'dome'])(
    'turns, scales and moves the %s with its input',
    (name) => {
      const grid = gridOf(shapes[name], 9, 11);
      const original = interpolate(grid);
      const placements = fc.tuple(
        fc.tuple(component, component, component),
        component,
        fc.integer({ min: -9, max: 9 }),
        fc.boolean(),
      );
      fc.assert(
        fc.property(placements, ([axis, angle, power, far]) => {
          const rotate = turn(unit(axis), angle);
          const origin = far ? [5e5, 6e6, 300] : [3, -2, 1];
          const move = (p) => rotate(p).map((x, c) => (x + origin[c]) * 10 ** power);
          const moved = interpolate({ points: mapGrid(grid.points, move), normals: mapGrid(grid.normals, rotate) });
          for (const [u, v] of [
            [0.06, 0.93],
            [0.55, 0.41],
          ]) {
            const miss = apart(moved.offset(2 * 10 ** power).point(u, v), move(original.offset(2).point(u, v)));
            expect(miss / 10 ** power).toBeLessThan(far ? 2e-8 : 1e-11);
          }
          if (!far) checkInvariants(moved, { most: 2 });
        }),
        { seed: 5, numRuns: 8 },
      );
    },
  );

  it('keeps an edit local under a fixed frame and knots', () => {
    const grid = gridOf(shapes.wave, 17);
    const before = interpolate(grid);
    grid.points[8][8][2] += 0.05;
    const { model, frame, knots } = before.regions[0];
    const after = interpolate(grid, { model, frame, knots }).patches();
    const changed = before
      .patches()
      .flatMap((patch, k) => (patch.poles.every((x, c) => x === after[k].poles[c]) ? [] : [k]));
    expect(changed).toContain(8 * 16 + 8);
    for (const k of changed) expect(Math.max(Math.abs((k >> 4) - 7.5), Math.abs((k % 16) - 7.5))).toBeLessThan(3);
  });
});

describe('bad input', () => {
  it.each([
    ['ragged-grid', /points\[3\] has 4/, (grid) => grid.points[3].pop()],
    ['not-finite', /y of points\[2\]\[1\]/, (grid) => (grid.points[2][1][1] = NaN)],
    ['not-finite', /x of normals\[0\]\[4\]/, (grid) => (grid.normals[0][4][0] = null)],
    ['malformed', /points\[1\]\[1\]/, (grid) => (grid.points[1][1] = [1, 2])],
    ['zero-normal', /normals\[4\]\[2\]/, (grid) => (grid.normals[4][2] = [0, 0, 0])],
    ['repeated-point', /points\[2\]\[3\] repeats/, (grid) => (grid.points[2][3] = grid.points[2][2])],
    ['flipped-normal', /normals\[1\]\[3\]/, (grid) => (grid.normals[1][3] = grid.normals[1][3].map((x) => -x))],
    [
      'not-a-grid',
      /no area/,
      (grid) => grid.points.forEach((row, i) => row.forEach((_, j) => (row[j] = [i + 7 * j, 0, 0]))),
    ],
    ['grid-too-small', /1 x 5/, (grid) => grid.points.splice(1)],
  ])('is named: %s %s', (code, message, spoil) => {
    const grid = gridOf(shapes.wave, 5);
    spoil(grid);
    expect(() => interpolate(grid)).toThrow(
      expect.objectContaining({ name: 'InputError', code, message: expect.stringMatching(message) }),
    );
  });

  it('includes options and parameters', () => {
    const grid = gridOf(shapes.saddle, 3);
    for (const options of [
      { model: 'cubic' },
      { tangentScale: 0 },
      { tangentLengths: [[1]] },
      { knots: { u: [0, 1], v: [0, 1] } },
    ]) {
      expect(() => interpolate(grid, options)).toThrow(expect.objectContaining({ code: 'bad-option' }));
    }
    expect(() => interpolate(grid).offset(NaN)).toThrow(/finite/);
    expect(() => interpolate(grid).point(0.5, 1.1)).toThrow(/from 0 to 1/);
  });
});
