import { describe, expect, test } from 'vitest';
import { readGrid } from '../../../src/io/grids/read-grid.js';
import { readPoints } from '../../../src/io/points/read-points.js';
import { cloud, graph } from '../../parts/scan/clouds.js';

const flat = cloud(
  60,
  graph((x) => x / 4),
).map((x) => Math.round(8 * x) / 8);
const rows = Array.from({ length: 60 }, (_, k) => flat.slice(3 * k, 3 * k + 3));
const lines = (some, separator = ' ', tail = '') => some.map((row) => `${row.join(separator)}${tail}\n`).join('');
const pcd = (count, data) =>
  `FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH ${count}\nHEIGHT 1\nPOINTS ${count}\nDATA ${data}\n`;
const ply = (some) =>
  `ply\nformat ascii 1.0\nelement vertex ${some.length}\n${[...'xyz'].map((c) => `property float ${c}\n`).join('')}end_header\n${lines(some)}`;
const floats = (values) => Buffer.from(Float32Array.from(values).buffer);

/** The fields one after the other, with a last point of NaN. LZF's plain runs are followed by a copy for its repeats. */
function compressed() {
  const plain = floats([0, 1, 2].flatMap((c) => [...rows.map((row) => row[c]), NaN, NaN, NaN, NaN]));
  const parts = [0, 256, 512].flatMap((start) => [
    ...Array.from({ length: 61 }, (_, k) => Buffer.from([3, ...plain.subarray(start + 4 * k, start + 4 * k + 4)])),
    Buffer.from([7 << 5, 3, 3]),
  ]);
  const packed = Buffer.concat(parts);
  return Buffer.concat([
    Buffer.from(pcd(64, 'binary_compressed')),
    Buffer.from(Uint32Array.of(packed.length, 768).buffer),
    packed,
  ]);
}

describe('scattered points', () => {
  test.each([
    ['a.xyz', lines(rows)],
    ['a.csv', `X;Y;Z;intensity\n${lines(rows, ';', ';7').replaceAll('.', ',')}NaN;NaN;NaN;0\n`],
    ['a.pts', `40\n${lines(rows.slice(0, 40), ' ', ' -500 1 2 3')}20\n${lines(rows.slice(40), ' ', ' -500 1 2 3')}`],
    ['a.pcd', `${pcd(61, 'ascii')}nan nan nan\n${lines(rows)}`],
    ['b.pcd', Buffer.concat([Buffer.from(pcd(60, 'binary')), floats(flat)])],
    ['c.pcd', compressed()],
    ['a.ply', ply(rows)],
    ['b.ply', ply([['nan', 'nan', 'nan'], ...rows])],
  ])('are read from %s, without the blank ones', async (name, content) => {
    expect(Array.from((await readPoints(Buffer.from(content), { name })).points, (x) => x + 0)).toEqual(
      flat.map((x) => x + 0),
    );
  });

  test('in damaged compressed data are refused', async () => {
    await expect(readPoints(compressed().subarray(0, 500), { name: 'c.pcd' })).rejects.toMatchObject({
      code: 'malformed',
    });
  });
});

describe('a lattice with gaps', () => {
  const lattice = Array.from({ length: 144 }, (_, k) => [k % 12, Math.floor(k / 12), 0]);
  const read = (text, name = 'a.xyz') => readGrid(Buffer.from(text), { name, cloud: 'if-no-grid' });
  const esri = (blanks) =>
    `ncols 12\nnrows 12\nxllcenter 0\nyllcenter 0\ncellsize 1\nNODATA_value -9\n${lattice.map((_, k) => (k < blanks ? -9 : 1)).join(' ')}`;

  test('is a cloud if it has many', () => {
    const round = lattice.filter(([x, y]) => Math.hypot(x - 5.5, y - 5.5) < 6);
    expect(read(lines(round))).toMatchObject({ cloud: {}, grid: { rows: 1, columns: round.length } });
    expect(read(lines(lattice.map(([x, y], k) => [x, y, k % 7 ? 0 : NaN]))).grid.columns).toBe(123);
    expect(read(ply(lattice.map(([x, y], k) => [x, y, k % 7 ? 0 : 'nan'])), 'a.ply').grid.columns).toBe(123);
    expect(read(esri(30), 'a.asc')).toMatchObject({
      cloud: { noGrid: { code: 'missing-point' } },
      grid: { columns: 114 },
    });
  });

  test('is refused by place if it has few', () => {
    expect(() => read(lines(lattice.filter((_, k) => k !== 50)))).toThrow(/x = 2, y = 4 is missing.*--scan/);
    expect(() => read(ply([[0, 0, 'nan'], ...lattice]), 'a.ply')).toThrow(/Vertex 0 has no finite position.*--scan/);
    expect(() => read(esri(1), 'a.asc')).toThrow(/x = 0, y = 11.*--scan/);
  });
});

test('more points than a grid may have are a scan, up to its own limit', () => {
  const bytesOf = (count, size) => Buffer.concat([Buffer.from(pcd(count, 'binary')), Buffer.alloc(size)]);
  const many = bytesOf(4_200_000, 12 * 4_200_000);
  expect(() => readGrid(many, { name: 'a.pcd' })).toThrow(/more than 4194304 points/);
  expect(readGrid(many, { name: 'a.pcd', cloud: 'if-no-grid' })).toMatchObject({
    cloud: { noGrid: { code: 'too-large' } },
  });
  expect(() => readGrid(bytesOf(17e6, 0), { name: 'a.pcd', cloud: 'always' })).toThrow(/more than 16777216 points/);
});
