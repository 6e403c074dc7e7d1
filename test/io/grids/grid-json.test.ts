import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as shapes from '../../../samples/shapes.js';
import { MAX_FILE_BYTES, requireFileSize } from '../../../src/io/text/limits.js';
import { read, refusal } from './files.js';

const JSON_FILE = { name: 'part.json' };
const points = [
  [
    [0, 0, 1],
    [0, 1, 2],
  ],
  [
    [1, 0, 3],
    [1, 1, 4],
  ],
];
const clean = JSON.stringify({ unit: 'in', points }, null, 1);

test.each(['wave', 'blade', 'lens', 'roof'])('the sample %s is its closed form', (name) => {
  const { grid, unit } = read(readFileSync(`samples/${name}.json`), JSON_FILE);
  const exact = shapes.sampleGrid(shapes[name], grid.rows, grid.columns);
  expect(unit).toBe(name === 'roof' ? 'm' : 'mm');
  for (const key of ['points', 'normals']) {
    expect(Math.max(...exact[key].flat(2).map((x, k) => Math.abs(x - grid[key][k])))).toBeLessThan(1e-12);
  }
});

test.each(
  Object.entries({
    'UTF-16': Buffer.from('\ufeff' + clean, 'utf16le'),
    'comments and trailing commas': `// from http://cad\n${clean.replace(/\]\s*\}$/, '], /* end */ }')}`,
    'other spellings': clean.replace('"unit": "in"', '"Units": "Inches"'),
    'numbers in quotes': clean.replace(/\d/g, '"$&"'),
    'objects for points': JSON.stringify({
      unit: 'in',
      points: points.map((row) => row.map(([x, y, z]) => ({ x, y, z }))),
    }),
  }),
)('grid JSON with %s', (_, content) => {
  const { grid, unit, warnings } = read(content, JSON_FILE);
  expect([Array.from(grid.points), unit, warnings]).toEqual([points.flat(2), 'in', []]);
});

test('a misspelt key gets a warning', () => {
  expect(read(JSON.stringify({ points, nromals: points }), JSON_FILE).warnings[0]).toMatch(/Ignored "nromals"/);
});

test.each([
  [clean.slice(0, 60), 'malformed', /ends early/],
  [clean.replace('"points"', 'points'), 'malformed', /line 3/],
  [clean.replace('4', 'four'), 'malformed', /line 25, at "four/],
  [clean.replace('4', 'NaN'), 'not-finite', /points\[1\]\[1\]/],
  [clean.replace('"in"', '"yd"'), 'malformed', /"yd" is not one of/],
  [JSON.stringify({ points: [points[0], [[1, 0, 3]]] }), 'ragged-grid', /points\[1\]/],
  ['{ "name": "x" }', 'malformed', /no list of "points"/],
  ['null', 'malformed', /no list of "points"/],
])('fault %# is named', (content, code, message) => {
  expect(refusal(content, JSON_FILE)).toMatchObject({ code, message: expect.stringMatching(message) });
});

test('past a limit, a file is refused with what to do', () => {
  requireFileSize(MAX_FILE_BYTES, 'scan.csv');
  expect(() => requireFileSize(MAX_FILE_BYTES + 1, 'scan.csv')).toThrow(
    /501 MB, and the limit is 500 MB.*every second row/,
  );
  const wide = JSON.stringify([Array(2049).fill([0, 0, 0]), ...Array(2048).fill([])]);
  expect(refusal(wide, JSON_FILE).code).toBe('too-large');
  expect(refusal('1,2,3\n'.repeat(4_300_000)).code).toBe('too-large');
});
