import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readInOcct8 } from '../../scripts/occt8.js';
import { convertBytes } from '../../src/pipeline/convert-bytes.js';
import { cloud, graph, wave } from '../parts/scan/clouds.js';
import { scratch } from '../support/scratch.js';

const { sin, cos, hypot, PI } = Math;
const table = (points) => ({
  name: 'scan.xyz',
  bytes: Buffer.from(points.map((x, k) => x + (k % 3 === 2 ? '\n' : ' ')).join('')),
});
const grid = (shape, rows, columns) => {
  const points = Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => shape(i / (rows - 1), j / (columns - 1))),
  );
  return { name: 'grid.json', bytes: Buffer.from(JSON.stringify({ points })) };
};
const degreesIn = (bytes) =>
  [
    ...Buffer.from(bytes)
      .toString()
      .matchAll(/B_SPLINE_SURFACE\((\d+),(\d+)/g),
  ].flatMap((match) => match.slice(1).map(Number));

test('OpenCascade 8 reads scans and compact fits as valid solids of the right volume', async () => {
  const ring = cloud(
    5000,
    graph((x, y) => wave(x, y) / 20),
    0.02,
    (x, y) => hypot(x, y) < 50 && hypot(x, y) > 20,
  );
  const tube = (u, v) => [20 * cos(2 * PI * u), 20 * sin(2 * PI * u), v * (50 + 10 * cos(2 * PI * u))];
  const vault = grid((u, v) => [30 * sin(2 * u), 40 * v, 30 * cos(2 * u)], 25, 5);
  const cases = [
    [table(ring), { thickness: 2 }, 2 * PI * (50 ** 2 - 20 ** 2), 0.03],
    [vault, { thickness: 2, tolerance: 0.01 }, 2 * 31 * 2 * 40, 1e-3],
    // An interpolation, and a shape that no one form serves.
    [vault, { thickness: 2, maxDegree: 7 }, 2 * 31 * 2 * 40, 1e-3],
    [grid(tube, 33, 4), { thickness: 1, tolerance: 0.02, maxDegree: 9 }, 2 * PI * 20.5 * 50, 2e-3],
  ] as const;
  const folder = scratch({});
  const paths = cases.map((_, k) => join(folder, `${k}.step`));
  for (const [k, [input, options]] of cases.entries()) {
    const [{ bytes }] = (await convertBytes(input, ['a.step'], { ...options, writer: 'direct' })).files;
    expect(Math.max(...degreesIn(bytes))).toBeLessThanOrEqual(options.maxDegree ?? 9);
    writeFileSync(paths[k], bytes);
  }
  readInOcct8(paths).forEach(({ valid, solids, volume }, k) => {
    expect({ k, valid, solids }).toEqual({ k, valid: true, solids: 1 });
    expect(Math.abs(volume / cases[k][2] - 1)).toBeLessThan(cases[k][3]);
  });
});

test('a fit keeps the parameters of its grid wherever they leave the program', async () => {
  const input = grid((u, v) => [40 * u, 40 * v, 5 * u * v], 6, 6);
  const formsOf = async (outputs, more = {}) =>
    (await convertBytes(input, outputs, { tolerance: 0.01, writer: 'direct', ...more })).report.forms;
  expect(await formsOf(['a.step'])).toHaveLength(1);
  expect(await formsOf(['a.json'], { compact: true })).toHaveLength(1);
  for (const [outputs, more] of [
    [['a.step', 'a.json']],
    [['a.ifc']],
    [[]],
    [['a.step'], { compact: false }],
    [['a.step'], { model: 'mirror' }],
  ]) {
    expect(await formsOf(outputs, more)).toBeUndefined();
  }
});
