import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blade, lens, paperExample, wave } from '../../../samples/shapes.js';
import * as files from './files.js';

const { expectNodes, gaussian, lines, nodesOf, randomFrom, read, refusal, shapeOf, shuffled } = files;
const { helicoid, sheared, sphere, torus, vase } = files;

const SHAPES = { wave, blade, lens, helicoid, sheared, sphere, torus, vase };
const RUNS = { seed: 5, numRuns: 60 };
const anyGrid = [
  fc.constantFrom(...Object.keys(SHAPES)),
  fc.integer({ min: 8, max: 16 }),
  fc.integer({ min: 8, max: 16 }),
];

const backAndForth = (nodes, columns) =>
  nodes.map((node, k) => (Math.floor(k / columns) % 2 ? nodes[k + columns - 1 - 2 * (k % columns)] : node));

test('rows are found in a list scanned one way or back and forth', () => {
  fc.assert(
    fc.property(...anyGrid, fc.boolean(), (name, rows, columns, turning) => {
      const nodes = nodesOf(SHAPES[name], rows, columns);
      const file = read(lines(turning ? backAndForth(nodes, columns) : nodes));
      expectNodes(file, nodes, rows);
      expect(file.warnings).toEqual([]);
    }),
    RUNS,
  );
});

test('a missing or doubled point never passes in silence', () => {
  fc.assert(
    fc.property(...anyGrid, fc.nat(), fc.boolean(), fc.boolean(), (name, rows, columns, pick, turning, doubled) => {
      const nodes = nodesOf(SHAPES[name], rows, columns);
      const list = turning ? backAndForth(nodes, columns) : nodes;
      const k = pick % list.length;
      let said;
      try {
        said = read(lines(doubled ? list.toSpliced(k, 0, list[k]) : list.toSpliced(k, 1))).warnings.join();
      } catch (error) {
        said = error.message;
      }
      expect(said).toMatch(/missing|same number of points|give the point/);
    }),
    RUNS,
  );
});

test.each([
  [2, 2],
  [2, 7],
  [7, 2],
  [3, 3],
  [3, 40],
])('a thin grid of %i x %i', (rows, columns) => {
  const nodes = nodesOf(blade, rows, columns);
  expectNodes(read(lines(nodes)), nodes, rows);
  expectNodes(read(lines(backAndForth(nodes, columns))), nodes, rows);
});

test("the paper's example, whose normals are not of length 1", () => {
  const nodes = paperExample.points.flat().map((point, k) => [...point, ...paperExample.normals.flat()[k]]);
  expectNodes(read(lines(nodes)), nodes, 3);
});

test('an overhang keeps the order of its file', () => {
  const nodes = nodesOf(
    shapeOf((u, v) => [20 * u + 9 * Math.sin(7 * u), 40 * v, 50 * u]),
    15,
    4,
  );
  expectNodes(read(lines(nodes)), nodes, 15);
});

test('shuffled points are sorted onto their lattice, uneven or jittered', () => {
  const random = randomFrom(1);
  const uneven = nodesOf(
    shapeOf((u, v) => wave.point(u ** 2, v)),
    12,
    9,
  );
  const jittered = nodesOf(wave, 12, 9).map((node) => node.map((x, k) => (k < 2 ? x + 0.1 * gaussian(random) : x)));
  const upright = nodesOf(wave, 12, 9).map(([x, y, z, a, b, c]) => [x, z, y, a, c, b]);
  for (const nodes of [uneven, jittered, upright]) expectNodes(read(lines(shuffled(nodes, random))), nodes, 12);
});

test('a scan with spikes is still a grid', () => {
  for (const shape of [wave, helicoid]) {
    const nodes = nodesOf(shape, 30, 30);
    nodes[400][2] += 8;
    expectNodes(read(lines(nodes)), nodes, 30);
  }
});

test('noise is no kink', () => {
  const random = randomFrom(3);
  const nodes = nodesOf(wave, 80, 80).map(([x, y, z]) => [x, y, z + 0.08 * gaussian(random)]);
  expect(read(lines(nodes)).warnings).toEqual([]);
});

test('a missing or repeated point is named by its line', () => {
  const lattice = nodesOf(wave, 11, 11);
  const missing = refusal(lines(lattice.toSpliced(25, 1)));
  expect([missing.code, missing.places[0].line]).toEqual(['missing-point', 25]);
  expect(missing.message).toMatch(/x = -30, y = -20 is missing/);
  expect(refusal(lines(lattice.toSpliced(25, 1)), { grid: [11, 11] }).message).toBe(missing.message);
  expect(refusal(lines([...lattice, lattice[3]])).message).toMatch(/Both line 4 and line 122/);

  const curved = nodesOf(helicoid, 9, 12);
  for (const list of [curved, backAndForth(curved, 12)]) {
    const { message } = refusal(lines(list.toSpliced(40, 1)));
    expect(message).toMatch(/from line 37 to line 47 has 11 points, but most rows have 12.*follows line 40/);
  }
});

test('scattered points are refused', () => {
  const random = randomFrom(2);
  const scattered = Array.from({ length: 144 }, () => wave.point(random(), random()));
  expect(refusal(lines(scattered)).code).toBe('not-a-grid');
});

test('--grid settles a coarse grid, and is checked against a clear one', () => {
  const coarse = nodesOf(vase, 3, 4);
  expectNodes(read(lines(coarse), { grid: [3, 4] }), coarse, 3);
  const text = lines(nodesOf(blade, 9, 6));
  expect(refusal(text, { grid: [6, 9] }).message).toMatch(/Pass --grid 9x6/);
  expect(refusal(text, { grid: [9, 7] }).message).toMatch(/Pass --grid 9x6/);
  expect(refusal(text, { grid: [1, 54] }).code).toBe('bad-option');
});

test('rings that stop one step short get a warning', () => {
  const open = nodesOf(vase, 8, 13).filter((_, k) => k % 13 < 12);
  const file = read(lines(open));
  expectNodes(file, open, 8);
  expect(file.warnings).toEqual([expect.stringMatching(/repeat each row's first point/)]);
});
