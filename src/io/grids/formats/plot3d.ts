import { InputError } from '../../../base/errors.js';
import { errorAtLine } from '../../text/grid-file.js';
import { requireNodeCount } from '../../text/limits.js';
import { isCount, numberLines } from '../../text/number-lines.js';
import { NumberList } from '../../text/number-list.js';
import type { GridFormat } from './format.js';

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

/** Perhaps a count of blocks, the sizes i, j and k of each, then every x, every y and every z, and perhaps blanking. */
export const plot3d: GridFormat = {
  name: 'a Plot3D surface',
  extensions: ['p3d', 'x'],
  read({ head, text }) {
    const [first, second] = head.lines.map(({ values }) => values);
    const blocks = first?.length === 1 ? first[0] : 0;
    const sizes = (blocks ? second : first)?.slice(0, 3);
    if (!sizes || sizes.length < 3 || !isCount(blocks, 0) || !sizes.every((size) => isCount(size, 1))) return undefined;
    const [ni, nj, ...more] = sizes.filter((size) => size > 1);
    if (!nj || (!blocks && first.length !== 3)) return undefined;

    const list = new NumberList(Float64Array);
    let last = 1;
    for (const { line, values } of numberLines(
      text().replace(REPEAT, (_, times, value) => `${value} `.repeat(times)),
    )) {
      for (const value of values) list.push(value);
      last = line;
      // A long table that happens to start with three whole numbers is not read twice.
      if (!blocks && list.length > 3 + 4 * sizes[0] * sizes[1] * sizes[2]) return undefined;
    }
    const start = blocks ? 1 + 3 * blocks : 3;
    const [header, values] = [list.values().subarray(blocks ? 1 : 0, start), list.values().subarray(start)];
    const count = header.reduce((sum, _, k) => (k % 3 ? sum : sum + header[k] * header[k + 1] * header[k + 2]), 0);
    if (values.length !== 3 * count && values.length !== 4 * count) {
      if (blocks !== 1 || more.length > 0) return undefined;
      throw errorAtLine(
        'missing-point',
        last,
        `The Plot3D header counts ${3 * count} values, but the file has ${values.length}, up to line ${last}.`,
      );
    }
    // A table of points under its counts has as many numbers, but is smooth in another order.
    if (blocks <= 1 && values.length === 3 * count && travel(values, count, 3, 1) < travel(values, count, 1, count))
      return undefined;
    if (blocks > 1 || more.length > 0) {
      const what = blocks > 1 ? `${blocks} blocks` : `a volume of ${sizes.join(' x ')} nodes`;
      throw new InputError('not-a-grid', `The Plot3D file holds ${what}. Save each surface in a file of its own.`);
    }
    requireNodeCount(count);
    const blank = values.subarray(3 * count).indexOf(0);
    if (blank >= 0) {
      const node = [blank % ni, Math.floor(blank / ni)] as const;
      throw new InputError(
        'missing-point',
        `Node [${node.join('][')}] is blank. Cut the grid down to a full rectangle.`,
        [{ node }],
      );
    }
    const points = new Float64Array(3 * count).map((_, k) => {
      const node = Math.floor(k / 3);
      return values[(k % 3) * count + (node % nj) * ni + Math.floor(node / nj)];
    });
    return { grid: { rows: ni, columns: nj, points } };
  },
};
