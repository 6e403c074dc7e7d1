import { expect, test } from 'vitest';
import { blade, lens, paperExample, roof, sampleGrid, wave } from '../../../samples/shapes.js';
import { addScaled, cross, normalize } from '../../../src/math/vec3.js';
import { doubtfulNormals } from '../../../src/io/grids/doubtful-normals.js';
import { estimateNoise } from '../../../src/io/grids/noise.js';
import { toGrid } from '../../../src/construct/grid/grid.js';
import * as files from './files.js';

const { gaussian, lines, nodesOf, randomFrom, read, shapeOf, helicoid, lune, sheared, sphere, torus, vase } = files;
const uneven = shapeOf((u, v) => wave.point(u + 0.12 * Math.sin(2 * Math.PI * u), v * (0.3 + 0.7 * v)));
const SHAPES = { wave, blade, lens, roof, helicoid, lune, sheared, sphere, torus, vase, uneven };

function noisyScan(size, scatter, wobble) {
  const random = randomFrom(4);
  const { points, normals } = sampleGrid(wave, size, size);
  const shake = (rows, by) => rows.map((row) => row.map((vector) => vector.map((x) => x + by * gaussian(random))));
  return toGrid({ points: shake(points, scatter), normals: shake(normals, wobble) });
}

test.each(Object.keys(SHAPES))('exact normals of the %s raise no doubt, coarse or fine', (name) => {
  for (const rows of [2, 5, 6, 7, 9, 12, 17]) {
    for (const columns of [5, 6, 7, 9, 25]) {
      expect(doubtfulNormals(toGrid(sampleGrid(SHAPES[name], rows, columns))), `${rows} x ${columns}`).toEqual([]);
    }
  }
});

test("nor do the paper's example and an ordinary noisy scan", () => {
  expect(doubtfulNormals(toGrid(paperExample))).toEqual([]);
  expect(doubtfulNormals(noisyScan(101, 0.02, 0.01))).toEqual([]);
});

test.each([
  ['wave', 8, 5, 7],
  ['blade', 0, 0, 4],
  ['blade', 16, 7, 4],
  ['lens', 9, 3, 4],
])('one tilted normal of the %s is named, at node %i, %i', (name, i, j, degrees) => {
  const { points, normals } = sampleGrid(SHAPES[name], 17, 17);
  const sideways = normalize(cross(normals[i][j], [0, 1, 0]));
  normals[i][j] = addScaled(normals[i][j], sideways, Math.tan((degrees * Math.PI) / 180));
  const warnings = doubtfulNormals(toGrid({ points, normals }));
  expect(warnings).toEqual([expect.stringContaining(`node [${i}][${j}]`)]);
  expect(Math.abs(Number(/about ([\d.]+) degrees/.exec(warnings[0])[1]) - degrees)).toBeLessThan(1);
});

test('stale normals get one warning, with the line and the way out', () => {
  const { grid, locate } = read(lines(nodesOf(wave, 17, 17).map(([x, y, z]) => [x, y, z, 0, 0, 1])));
  expect(doubtfulNormals(grid, locate)).toEqual([
    expect.stringMatching(/^2\d\d of 289 .* line \d+.*--estimate-normals/),
  ]);
});

test('noise is told from shape', () => {
  for (const scatter of [0.002, 0.02, 0.1]) {
    expect(Math.abs(estimateNoise(noisyScan(101, scatter, 0)) / scatter - 1)).toBeLessThan(0.1);
  }
  expect(estimateNoise(toGrid(sampleGrid(wave, 33, 33)))).toBeLessThan(1e-4);
  expect(estimateNoise(toGrid(sampleGrid(sphere, 33, 33)))).toBeLessThan(1e-3);
  expect(estimateNoise(toGrid(paperExample))).toBe(0);
});
