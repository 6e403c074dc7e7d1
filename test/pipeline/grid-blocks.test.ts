import { expect, test } from 'vitest';
import { readGrid } from '../../src/io/grids/read-grid.js';
import { buildModel } from '../../src/pipeline/build/build.js';

/** The upper and the lower side of a lens, each with i × j pointing out of it. */
const SIDES = [1, -1].map((side) => {
  const [ni, nj] = side > 0 ? [5, 4] : [4, 6];
  const nodes = Array.from({ length: ni * nj }, (_, k) => {
    const [x, y] = [(40 * (k % ni)) / (ni - 1) - 20, side * ((30 * Math.floor(k / ni)) / (nj - 1) - 15)];
    return [x, y, side * (10 - (x * x + y * y) / 200)];
  });
  return { sizes: [ni, nj, 1], values: [0, 1, 2].flatMap((c) => nodes.map((node) => node[c])) };
});
const text = Buffer.from(
  ['2', SIDES.flatMap(({ sizes }) => sizes).join(' '), ...SIDES.flatMap(({ values }) => values)].join('\n'),
);

function binary({ bigEndian = false, framed = false, Real = Float64Array, blanked = false }) {
  const bytesOf = (array) => {
    const bytes = Buffer.from(array.buffer);
    return bigEndian ? bytes[array.BYTES_PER_ELEMENT === 8 ? 'swap64' : 'swap32']() : bytes;
  };
  const record = (...arrays) => {
    const body = Buffer.concat(arrays.map(bytesOf));
    const frame = framed ? [bytesOf(Int32Array.of(body.length))] : [];
    return Buffer.concat([...frame, body, ...frame]);
  };
  return Buffer.concat([
    record(Int32Array.of(2)),
    record(Int32Array.from(SIDES.flatMap(({ sizes }) => sizes))),
    ...SIDES.map(({ values }) => record(Real.from(values), new Int32Array(blanked ? values.length / 3 : 0).fill(1))),
  ]);
}

test.each([
  {},
  { framed: true },
  { framed: true, bigEndian: true, Real: Float32Array },
  { bigEndian: true, blanked: true },
  { framed: true, Real: Float32Array, blanked: true },
])('binary Plot3D %o holds the same blocks as text', (layout) => {
  const [expected, read] = [text, binary(layout)].map((bytes) => readGrid(bytes, { name: 'lens.x' }).blocks);
  expect(read.map(({ rows, columns }) => [rows, columns])).toEqual([
    [5, 4],
    [4, 6],
  ]);
  read.forEach(({ points }, k) => points.forEach((x, at) => expect(x).toBeCloseTo(expected[k].points[at], 5)));
});

test('each block is offset on the side of i × j, also one that faces down', async () => {
  const { bodies, report } = await buildModel({ name: 'lens.xyz', bytes: text }, { offsets: [2], surface: false });
  expect(Object.keys(bodies)).toEqual(['block 1 offset 2', 'block 2 offset 2']);
  const heights = Object.values(bodies).map((sheet) => sheet.point(0.5, 0.5)[2]);
  expect(heights[0]).toBeCloseTo(12, 2);
  expect(heights[1]).toBeCloseTo(-12, 2);
  expect(report.blocks).toBe(2);
});

test('blocks are chosen as faces are, and a refusal names its block', async () => {
  const build = (options) => buildModel({ name: 'lens.xyz', bytes: text }, options);
  expect(Object.keys((await build({ faces: [2] })).bodies)).toEqual(['block 2 surface']);
  await expect(build({ faces: [3] })).rejects.toThrow('There is no block 3');
  await expect(build({ faces: [2], offsets: [-150] })).rejects.toThrow(/^In block 2: /);
});
