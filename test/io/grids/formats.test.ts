import { describe, expect, test } from 'vitest';
import { cross, subtract, vectorAt } from '../../../src/math/vec3.js';
import { lines, read, refusal } from './files.js';

const z = (x, y) => Number((0.02 * x + 0.0005 * y * y).toFixed(6));
const [xs, ys] = [
  [10, 20, 30, 40, 50],
  [5, 15, 25, 35],
];
const matrix = ys.map((y) => xs.map((x) => z(x, y)));
const points = ys.flatMap((y) => xs.map((x) => [x, y, z(x, y)]));
const wrapped = (values, width) =>
  lines(
    values.flatMap((_, k) => (k % width ? [] : [values.slice(k, k + width)])),
    ' ',
  );
const signed = (row) => row.map((height) => `+${height.toFixed(4)}`).join(' ');
const esri = (origin) =>
  `NCOLS 5\nNROWS 4\n${origin}\ncellsize 10\nNODATA_value -1\n${wrapped(matrix.toReversed().flat(), 7)}`;
const surfer = `DSAA\n5 4\n10 50\n5 35\n0 2\n${wrapped(matrix.flat(), 3)}`;
const pcdHeader = (data) =>
  `# .PCD v0.7\nFIELDS x y z\nSIZE 8 8 8\nTYPE F F F\nWIDTH 5\nHEIGHT 4\nPOINTS 20\nDATA ${data}\n`;
const labelled = (corner, separator) =>
  lines([[corner, ...xs], ...ys.map((y, i) => [y, ...matrix[i]]).reverse()], separator);

const FILES = {
  'ESRI by corners': esri('xllcorner 5\nyllcorner 0'),
  'ESRI by centres, with decimal commas': esri('xllcenter 10\nyllcenter 5').replaceAll('.', ','),
  Surfer: surfer,
  Klipper: `[printer]\nkinematics: corexy\n#*# [bed_mesh default]\n#*# version = 1\n#*# points =\n${matrix.map((row) => `#*# \t${row.join(', ')}\n`).join('')}#*# x_count = 5\n#*# y_count = 4\n#*# algo = bicubic\n#*# min_x = 10.0\n#*# max_x = 50.0\n#*# min_y = 5.0\n#*# max_y = 35.0\n#*# [probe]\n#*# z_offset = 1.5\n`,
  "Marlin's unified levelling in a terminal": [
    'Bed Topography Report:',
    '( 10, 35) ( 50, 35)',
    '0 1 2 3 4',
    ...matrix.map((row, i) => `${i} | ${signed(row)}`).reverse(),
    '0 1 2 3 4',
    '( 10, 5) ( 50, 5)',
    'ok',
  ]
    .map((line) => `Recv: ${line}\n`)
    .join(''),
  bCNC: `10 50 5\n5 35 4\n-2 3 50\n\n\n${lines(points, ' ')}`,
  Candle: `10;5;40;30\r\n5;4;-1;1\r\n0;20;20\r\n${lines(matrix, ';')}`,
  Zemax: `! a lens\n5 4 10 10 0 30 20\n${lines(
    matrix
      .toReversed()
      .flat()
      .map((height) => [height, 0, 0, 0, 0]),
    ' ',
  )}`,
  Plot3D: `1\n5 4 1\n${wrapped(
    [0, 1, 2].flatMap((c) => points.map((point) => point[c])),
    4,
  )}`,
  'Plot3D without blocks, with repeats': `5 4 1\n${wrapped([...points.map(([x]) => x), ...ys.map((y) => `5*${y}`), ...matrix.flat()], 3)}`,
  PCD: pcdHeader('ascii') + lines(points, ' '),
  'binary PCD': Buffer.concat([Buffer.from(pcdHeader('binary')), Buffer.from(Float64Array.from(points.flat()).buffer)]),
  PTS: `20\n${lines(
    points.map((point) => [...point, -312, 120, 118, 110]),
    ' ',
  )}`,
  'labels with a named corner': labelled('y\\x', ','),
  'labels with an empty corner': labelled('', ';'),
  'labels between spaces': labelled('', ' '),
  'labels with a number in the corner': labelled(0, '\t'),
  'labels with y along the top': lines([['x\\y', ...ys], ...xs.map((x) => [x, ...ys.map((y) => z(x, y))])]),
};

const nodesOf = ({ grid }) => Array.from({ length: grid.rows * grid.columns }, (_, k) => vectorAt(grid.points, k));
const sorted = (nodes) => nodes.toSorted((a, b) => a[1] - b[1] || a[0] - b[0] || a[2] - b[2]);

function normalOf(file) {
  const nodes = nodesOf(file);
  return cross(subtract(nodes[file.grid.columns], nodes[0]), subtract(nodes[1], nodes[0]));
}

describe.each(Object.entries(FILES))('%s', (_, content) => {
  test('is read by its content, in its place and facing up', () => {
    const file = read(content, { name: 'renamed.txt' });
    expect(sorted(nodesOf(file))).toEqual(points);
    expect(normalOf(file)[2]).toBeGreaterThan(0);
    expect(file.warnings).toEqual([]);
  });

  test('keeps its own positions when a spacing is given', () => {
    const file = read(content, { spacing: [3, 3] });
    expect(sorted(nodesOf(file))).toEqual(points);
    expect(file.warnings).toEqual([expect.stringMatching(/--spacing is ignored/)]);
  });
});

test("Marlin's row and column numbers are no heights, and it needs a spacing", () => {
  const report = `Bilinear Leveling Grid:\n   0   1   2   3   4\n${matrix.map((row, i) => ` ${i} ${signed(row)}\n`).join('')}ok\n`;
  expect(sorted(nodesOf(read(report, { spacing: [10, 10] })))).toEqual(points.map(([x, y, h]) => [x - 10, y - 5, h]));
  expect(refusal(report).message).toMatch(/--spacing/);
});

test('a column that the probe could not reach is left out, and the rest stays in its place', () => {
  const rows = matrix.map((row, i) => ` ${i} |   .   ${signed(row)}\n   |\n`).reverse();
  const file = read(`Bed Topography Report:\n( 0, 35) (50, 35)\n  0 1 2 3 4 5\n${rows.join('')}( 0, 5) (50, 5)\n`);
  expect(sorted(nodesOf(file))).toEqual(points);
  expect(file.warnings).toEqual([expect.stringMatching(/5 x 4 of 6 x 4 nodes remain/)]);
});

test("the numbers of the corners in an early report of Marlin's are no positions", () => {
  const rows = matrix.map((row) => `${signed(row)}\n`).reverse();
  const report = `Bed Topography Report:\n(0,3) (4,3)\n(10,35) (50,35)\n${rows.join('')}(10,5) (50,5)\n(0,0) (4,0)\n`;
  expect(sorted(nodesOf(read(report)))).toEqual(points);
});

test("Klipper's points may stand on the line of their key", () => {
  const flat = FILES.Klipper.replace(/points =\n(#\*# \t.*\n)+/, `points = ${matrix.flat().join(', ')}\n`);
  expect(sorted(nodesOf(read(flat)))).toEqual(points);
});

test("LinuxCNC's other six axes are no colours", () => {
  const file = read(
    lines(
      points.map((point) => [...point, 0, 0, 0, 0, 0, 0].map((x) => x.toFixed(6))),
      ' ',
    ),
  );
  expect([nodesOf(file), file.warnings]).toEqual([points, []]);
});

test.each([
  ['stations', (table) => table],
  ['waterlines', (table) => table[0].map((_, j) => table.map((row) => row[j]))],
])('a table of offsets with %s down the side gives half-breadths', (_, turn) => {
  const levels = [0, 0.5, 2];
  const table = [
    ['', ...levels.map((level) => `WL ${level}`)],
    ...xs.map((x) => [`Station ${x}`, ...levels.map((level) => z(x, 30 * level))]),
  ];
  const file = read(lines(turn(table)));
  expect(sorted(nodesOf(file))).toEqual(sorted(xs.flatMap((x) => levels.map((level) => [x, z(x, 30 * level), level]))));
  expect(normalOf(file)[1]).toBeGreaterThan(0);
});

const offsetsTable = [['Station', 'WL 0', 'WL 1', 'WL 3'], ...xs.map((x) => [x, z(x, 0), z(x, 10), z(x, 30)])];
const listed = xs.flatMap((x) => [0, 1, 3].map((level) => [x, level, z(x, 10 * level)]));
test.each([
  ['its stations last', offsetsTable.map((row) => row.toReversed())],
  ['remarks', offsetsTable.map((row, k) => [...row, k ? 'fair' : 'Remarks'])],
  [
    'a line of units and a total',
    [offsetsTable[0], ['-', '-', '-', '-'], ...offsetsTable.slice(1), ['Total', 1, 2, 3]],
  ],
  ['a point a line', [['station_x', 'Waterline', 'Half-breadth'], ...listed]],
])('a table of offsets with %s', (_, table) => {
  expect(sorted(nodesOf(read(lines(table))))).toEqual(sorted(listed.map(([x, level, y]) => [x, y, level])));
});

test.each([
  [labelled('y\\x', ',').replace(',20,', ',n/a,'), 'malformed', /Line 1 has the label "n\/a"/],
  [surfer.replace(` ${z(30, 15)}`, ' 1.70141e+38'), 'missing-point', /x = 30, y = 15, on line 8, is blank/],
  [
    esri('xllcorner 5\nyllcorner 0').replace(String(z(10, 35)), '-1'),
    'missing-point',
    /x = 10, y = 35, on line 7, is blank/,
  ],
  [surfer.split('\n').slice(0, -2).join('\n'), 'missing-point', /counts 20 values, but the file ends after 18/],
  [`${surfer}1\n`, 'ragged-grid', /past the 20 values/],
  [esri(''), 'malformed', /origin/],
  [FILES.PTS.replace('20', '21'), 'missing-point', /counts 21 points/],
  [FILES.bCNC.replace(/30 15 .*\n/, ''), 'missing-point', /Line 13/],
])('a damaged file is refused with its place (%#)', (content, code, message) => {
  expect(refusal(content)).toMatchObject({ code, message: expect.stringMatching(message) });
});
