import { thicken } from 'pnsurf';
import { area, readPatches, volume, writePatches } from 'pnsurf/brep';
import { describe, expect, test } from 'vitest';
import { distance } from '../../src/math/vec3.js';
import { evaluateCurve } from '../../src/geometry/nurbs/evaluate.js';
import { rangeOf } from '../../src/geometry/nurbs/sub-curve.js';
import { toBrep } from '../../src/topology/from-sheet/to-brep.js';
import { brepArea, checkBrep, shellVolumes } from '../support/check-brep.js';
import { cylinder, hemisphere, plate, sphere, torus } from './exact-sheets.js';
import { bezier, box, cells, circle, polygon, SQUARE } from './trims.js';

const { PI } = Math;
const T_JUNCTIONS = [
  [0, 1, 0, 4],
  [1, 4, 0, 1],
  [1, 3, 1, 4],
  [3, 4, 1, 3],
  [3, 4, 3, 4],
];
const ball = (r) => (4 / 3) * PI * r ** 3;
const expectNear = (value, truth, share) => expect(Math.abs(value / truth - 1)).toBeLessThan(share);
const thrown = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

/** For each shape: its area and the volume within at offset d, its Euler number, and the edges on its rim. */
const SHAPES = [
  ['a quarter cylinder', cylinder, { turn: 1 }, (d) => 15 * PI * (10 + d), (d) => 7.5 * PI * (10 + d) ** 2, 1, 4],
  ['a tube of one face', cylinder, {}, (d) => 60 * PI * (10 + d), (d) => 30 * PI * (10 + d) ** 2, 0, 2],
  ['a dome', hemisphere, {}, (d) => 2 * PI * (10 + d) ** 2, (d) => ball(10 + d) / 2, 1, 1],
  ['a wedge with two tips', sphere, { turn: 1 }, (d) => PI * (10 + d) ** 2, (d) => ball(10 + d) / 4, 1, 2],
  ['a sphere of one face', sphere, {}, (d) => 4 * PI * (10 + d) ** 2, (d) => ball(10 + d), 2, 0],
  [
    'a sphere of three faces',
    sphere,
    {
      cuts: [
        [0, 4, 0, 1],
        [0, 1, 1, 2],
        [1, 4, 1, 2],
      ],
    },
    (d) => 4 * PI * (10 + d) ** 2,
    (d) => ball(10 + d),
    2,
    0,
  ],
  ['a torus of one face', torus, {}, (d) => 160 * PI ** 2 * (15 + d), (d) => 80 * PI ** 2 * (15 + d) ** 2, 0, 0],
  [
    'a torus with T-junctions',
    torus,
    { cuts: T_JUNCTIONS },
    (d) => 160 * PI ** 2 * (15 + d),
    (d) => 80 * PI ** 2 * (15 + d) ** 2,
    0,
    0,
  ],
];

describe.each(SHAPES)('%s', (_, make, options, areaAt, volumeAt, euler, freeEdges) => {
  test('is one shell with exact edges', () => {
    const sheet = make(options).offset(2);
    const brep = toBrep(sheet);
    expect(checkBrep(brep)).toEqual({ faces: sheet.faceCount, shells: 1, freeEdges, euler });
    expect(Math.max(...[...brep.edges, ...brep.vertices].map(({ tolerance }) => tolerance))).toBeLessThan(1e-13);
    expectNear(area(sheet), areaAt(2), 1e-10);
  });

  test.each([
    [false, 2, [0, 2]],
    [false, -2, [-2, 0]],
    [true, 2, [-2, 0]],
    [true, [1, -3], [-1, 3]],
  ])('thickens outwards (normals inwards: %s, thickness %j)', (inwards, thickness, [inner, outer]) => {
    const solid = thicken(make({ ...options, inwards }), thickness);
    const brep = toBrep(solid);
    expect(checkBrep(brep)).toMatchObject({ faces: 2 * solid.lower.faceCount + freeEdges, euler: 2 * euler });
    const volumes = shellVolumes(brep);
    const expected = freeEdges > 0 ? [volumeAt(outer) - volumeAt(inner)] : [volumeAt(outer), -volumeAt(inner)];
    expect(brep.solids.map((shells) => shells.length)).toEqual([expected.length]);
    brep.solids[0].forEach((shell, i) => expectNear(volumes[shell], expected[i], 1e-7));
    expectNear(volume(solid), volumeAt(outer) - volumeAt(inner), 1e-10);
  });
});

test("a sheet's faces point along its normals", () => {
  expectNear(shellVolumes(toBrep(sphere()))[0], ball(10), 1e-7);
  expectNear(shellVolumes(toBrep(sphere({ inwards: true })))[0], -ball(10), 1e-7);
});

test('map coordinates cost no more than rounding', () => {
  const solid = thicken(torus({ cuts: T_JUNCTIONS, origin: [5e5, 6e6, 300] }), 1);
  const brep = toBrep(solid);
  checkBrep(brep);
  expect(Math.max(...[...brep.edges, ...brep.vertices].map(({ tolerance }) => tolerance))).toBeLessThan(4e-9);
  expectNear(volume(solid), 80 * PI ** 2 * (16 ** 2 - 15 ** 2), 1e-10);
});

test('a gap at a seam is measured, and the edges still end on their vertices', () => {
  const sheet = cylinder({
    turn: 2,
    cuts: [
      [0, 1, 0, 1],
      [1, 2, 0, 1],
    ],
  });
  sheet.faces()[1].poles[1] += 1e-3;
  const brep = toBrep(sheet);
  expect(checkBrep(brep)).toEqual({ faces: 2, shells: 1, freeEdges: 6, euler: 1 });
  expect(Math.max(...brep.edges.map(({ tolerance }) => tolerance))).toBeCloseTo(0.5e-3, 12);
  for (const { curve, start, end } of brep.edges) {
    const [first, last] = rangeOf(curve).map((t) => evaluateCurve(curve, t).point);
    expect(distance(first, brep.vertices[start].point) + distance(last, brep.vertices[end].point)).toBeLessThan(1e-13);
  }
  checkBrep(toBrep(thicken(sheet, 2)));
});

test('where faces overlap at a seam, their corners move to the place nearest the vertex', () => {
  const sheet = plate(cells(2, 1));
  sheet.faces()[1].poles.set([50 - 2e-3, 0, 6e-4]);
  const brep = toBrep(sheet);
  checkBrep(brep);
  expect(Math.max(...brep.vertices.map(({ tolerance }) => tolerance))).toBeCloseTo(3e-4, 7);
  expect(brep.faces[0].loops[0][1].pcurve.poles[0]).toBeCloseTo(0.5 - 1e-5, 12);
});

describe('trims', () => {
  const DIAMOND = polygon([0.5, 0], [1, 0.5], [0.5, 1], [0, 0.5]);

  test.each([
    ['a hole across faces', [SQUARE, circle(0.45, 0.55, -0.3)], 1 - 0.09 * PI, 1, 0],
    ['a hole within a face', [SQUARE, circle(0.1, 0.1, -0.05)], 1 - 0.0025 * PI, 1, 0],
    ['a disc that touches the sides', [circle(0.5, 0.5, 0.5, 0.2)], PI / 4, 1, 1],
    ['a diamond through corners', [DIAMOND], 0.5, 1, 1],
    ['two islands', [circle(0.2, 0.2, 0.1), box(0.5, 1.01, 0.6, 0.9)], 0.15 + 0.01 * PI, 2, 2],
    ['two boxes that share only a corner', [box(0, 0.5, 0, 0.5), box(0.5, 1, 0.5, 1)], 0.5, 2, 2],
  ])('%s', (_, trim, share, shells, euler) => {
    for (const rects of [cells(1, 1), cells(4, 4)]) {
      const sheet = plate(rects, trim);
      expect(checkBrep(toBrep(sheet))).toMatchObject({ shells, euler });
      expectNear(area(sheet), 1e4 * share, 1e-10);
      expectNear(brepArea(toBrep(sheet)), 1e4 * share, 1e-9);
      const brep = toBrep(thicken(sheet, -2));
      expect(checkBrep(brep)).toMatchObject({ shells, euler: 2 * euler });
      expect(brep.solids).toHaveLength(shells);
      expectNear(
        shellVolumes(brep).reduce((sum, part) => sum + part),
        2e4 * share,
        1e-6,
      );
    }
  });

  test('the rim of a trimmed torus lies on it to 1e-7 of its size, on both sides', () => {
    const sheet = torus({ cuts: T_JUNCTIONS, trim: [SQUARE, circle(0.3, 0.3, -0.2)] });
    const solid = thicken(sheet, [-1, 2]);
    const brep = toBrep(solid);
    expect(checkBrep(brep)).toMatchObject({ shells: 1, euler: -2 });
    const rims = brep.edges.filter(({ curve }) => curve.degree > 2);
    expect(rims.length).toBeGreaterThan(8);
    for (const { curve } of rims) {
      const [from, to] = rangeOf(curve);
      for (let k = 0; k <= 97; k++) {
        const [x, y, z] = evaluateCurve(curve, from + (k / 97) * (to - from)).point;
        const tube = Math.hypot(Math.hypot(x, y) - 40, z);
        expect(Math.min(Math.abs(tube - 14), Math.abs(tube - 17))).toBeLessThan(1e-7 * sheet.size);
      }
    }
    expectNear(shellVolumes(brep)[0], volume(solid), 1e-5);
  });

  test('a tube cut at a slant stays closed, though the ends of the cut differ by a hair', () => {
    const slant = bezier([1, 0.5 + 1e-8], [0.6, 0.9], [0.4, 0.1], [0, 0.5]);
    const trim = [[bezier([0, 0], [1, 0]), bezier([1, 0], [1, 0.5 + 1e-8]), slant, bezier([0, 0.5], [0, 0])]];
    expect(checkBrep(toBrep(cylinder({ trim })))).toEqual({ faces: 1, shells: 1, freeEdges: 2, euler: 0 });
  });

  test('patches may be missing where the trim cuts them away, and only there', () => {
    const bend = polygon([0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, 0.7], [0.2, 1], [0, 1]);
    const rects = cells(2, 2).slice(0, 3);
    const { surface } = readPatches(writePatches(plate(rects, [bend]))).bodies;
    expect(checkBrep(toBrep(surface))).toMatchObject({ faces: 3, euler: 1 });
    expectNear(area(surface), 7050, 1e-10);
    expect(() => toBrep(plate(rects, [circle(0.5, 0.5, 0.1)]))).toThrow(thrown('face-failed', /no patch covers it/));
  });

  test('a trim along u and v has exact edges and walls', () => {
    const brep = toBrep(thicken(sphere({ trim: [box(0.1, 0.6, 0.3, 1)] }), 1));
    expect(checkBrep(brep)).toMatchObject({ faces: 5, euler: 2 });
    expect(Math.max(...brep.edges.map(({ tolerance }) => tolerance))).toBeLessThan(1e-13);
  });
});

describe('refusals', () => {
  test.each([[0], [[1, 1]], [NaN], [[0, Infinity]], ['2'], [[1]], [undefined]])('the thickness %j', (thickness) => {
    expect(() => thicken(sphere(), thickness)).toThrow(thrown('bad-option', /thickness/));
  });

  test('a thickness past the safe range, unless folds are allowed', () => {
    expect(() => thicken(sphere(), -11)).toThrow(thrown('offset-folds', /-11/));
    expect(thicken(sphere(), -11, { allowFolds: true }).lower.distance).toBe(-11);
  });

  test('a body of the wrong kind', () => {
    const solid = thicken(sphere(), 1);
    expect(() => thicken(solid, 1)).toThrow(thrown('bad-option', /surface/));
    expect(() => area(solid)).toThrow(thrown('bad-option', /"lower" or "upper"/));
    expect(() => volume(sphere())).toThrow(thrown('bad-option', /thicken/));
  });

  test('a pole that is not a number', () => {
    const sheet = plate(cells(2, 1));
    sheet.faces()[1].poles[4] = NaN;
    expect(() => toBrep(sheet)).toThrow(thrown('face-failed', /u = 0.5 to 1, v = 0 to 1/));
  });

  test.each([
    ['holes that overlap', [SQUARE, circle(0.4, 0.5, -0.15), circle(0.6, 0.5, -0.15)]],
    ['a hole that runs the wrong way', [SQUARE, circle(0.5, 0.5, 0.2)]],
    ['a figure of eight', [polygon([0, 0], [1, 0], [0.3, 1], [0.7, 1])]],
  ])('%s', (_, trim) => {
    for (const use of [toBrep, area]) {
      expect(() => use(plate(cells(1, 1), trim))).toThrow(thrown('malformed', /near \(u, v\) = \(0.5, /));
    }
  });

  test('a trim that keeps nothing', () => {
    expect(() => toBrep(plate(cells(2, 2), [circle(3, 3, 1)]))).toThrow(thrown('face-failed', /leaves nothing/));
  });
});
