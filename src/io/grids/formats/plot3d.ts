import { InputError } from '../../../base/errors.js';
import type { FlatGrid } from '../../../construct/inputs.js';
import { errorAtLine } from '../../text/grid-file.js';
import { requireNodeCount } from '../../text/limits.js';
import { isCount, numberLines } from '../../text/number-lines.js';
import { NumberList } from '../../text/number-list.js';
import type { GridFormat, GridSource } from './format.js';
import { binaryBlocks, nodesOf, type Block } from './plot3d-binary.js';

/** Fortran writes `3*0.5` for three equal values. Longer runs than this are taken for no number. */
const REPEAT = /(?<![\d.])(\d{1,5})\*(\S+)/g;

/** How far `count` points move from one to the next, if coordinate `c` of point `k` is at `k·step + c·stride`. */
function travel(values: Float64Array, count: number, step: number, stride: number): number {
  let sum = 0;
  for (let k = 1; k < count; k++) {
    for (let c = 0; c < 3; c++) sum += Math.abs(values[k * step + c * stride] - values[(k - 1) * step + c * stride]);
  }
  return sum;
}

/** Perhaps a count of blocks, the sizes of each, and then their values. */
function textBlocks({ head, text }: GridSource): Block[] | undefined {
  const [first, second] = head.lines.map(({ values }) => values);
  const count = first?.length === 1 ? first[0] : 0;
  const sizes = (count ? second : first)?.slice(0, 3);
  if (!sizes || sizes.length < 3 || !isCount(count, 0) || !sizes.every((size) => isCount(size, 1))) return undefined;
  const sides = sizes.filter((size) => size > 1).length;
  if (sides < 2 || (!count && first.length !== 3)) return undefined;

  const list = new NumberList(Float64Array);
  let last = 1;
  for (const { line, values } of numberLines(text().replace(REPEAT, (_, times, value) => `${value} `.repeat(times)))) {
    for (const value of values) list.push(value);
    last = line;
    // A long table that happens to start with three whole numbers is not read twice.
    if (!count && list.length > 3 + 4 * nodesOf(sizes)) return undefined;
  }
  const start = count ? 1 + 3 * count : 3;
  if (start > list.length) return undefined;
  const [header, values] = [list.values().subarray(count ? 1 : 0, start), list.values().subarray(start)];
  const shapes = Array.from({ length: header.length / 3 }, (_, k) => [...header.subarray(3 * k, 3 * k + 3)]);
  if (!header.every((size) => isCount(size, 1))) return undefined;
  const nodes = shapes.reduce((sum, shape) => sum + nodesOf(shape), 0);
  const width = values.length / nodes;
  if (width !== 3 && width !== 4) {
    if (count !== 1 || sides > 2) return undefined;
    const message = `The Plot3D header counts ${3 * nodes} values, but the file has ${values.length}, up to line ${last}.`;
    throw errorAtLine('missing-point', last, message);
  }
  // A table of points under its counts has as many numbers, but is smooth in another order.
  if (count <= 1 && width === 3 && travel(values, nodes, 3, 1) < travel(values, nodes, 1, nodes)) return undefined;
  let at = 0;
  return shapes.map((shape) => ({ sizes: shape, values: values.subarray(at, (at += width * nodesOf(shape))) }));
}

/** @param where Names the block, if there are several. */
function gridOf({ sizes, values }: Block, where: string): FlatGrid {
  const [rows, columns, ...more] = sizes.filter((size) => size > 1);
  if (!columns || more.length > 0) {
    const what = `a ${columns ? 'volume' : 'line'} of ${sizes.join(' x ')} nodes${where}`;
    throw new InputError('not-a-grid', `The Plot3D file holds ${what}. Save the surfaces alone.`);
  }
  const count = rows * columns;
  const blank = values.subarray(3 * count).indexOf(0);
  if (blank >= 0) {
    const node = [blank % rows, Math.floor(blank / rows)] as const;
    const message = `Node [${node.join('][')}]${where} is blank. Cut the grid down to a full rectangle.`;
    throw new InputError('missing-point', message, [{ node }]);
  }
  const points = new Float64Array(3 * count).map((_, k) => {
    const node = Math.floor(k / 3);
    return values[(k % 3) * count + (node % columns) * rows + Math.floor(node / columns)];
  });
  return { rows, columns, points };
}

export const plot3d: GridFormat = {
  name: 'a Plot3D surface',
  extensions: ['p3d', 'x', 'fmt'],
  read(source) {
    const found = binaryBlocks(source.bytes) ?? textBlocks(source);
    if (!found) return undefined;
    const columns = found.reduce((sum, { sizes }) => sum + nodesOf(sizes), 0);
    requireNodeCount(columns);
    if (found.length === 1) return { grid: gridOf(found[0], '') };
    const blocks = found.map((block, k) => gridOf(block, ` in block ${k + 1}`));
    const points = new Float64Array(3 * columns);
    blocks.reduce((at, block) => (points.set(block.points, at), at + block.points.length), 0);
    return { grid: { rows: 1, columns, points }, blocks };
  },
};
