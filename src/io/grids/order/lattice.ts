// Sorts points that come in any order into a lattice, by the levels at which two of their coordinates cluster.
import { findInterval } from '../../../math/basis.js';
import { InputError } from '../../../base/errors.js';
import { formatNumber } from '../../../base/format.js';
import { nodeOf } from '../../../construct/grid/grid.js';
import { nameOf, type Remarks } from '../../text/grid-file.js';
import type { Arrangement, PointList } from './point-list.js';

/** The distinct values of a coordinate or an index. */
interface Levels {
  readonly name: string;
  /** The lowest value of each level, ascending. */
  readonly starts: readonly number[];
  read(point: number): number;
}

/** Points sorted into rows and columns. A node without a point holds -1. */
export interface Lattice extends Arrangement {
  readonly axes: readonly [Levels, Levels];
  readonly missing: number;
  /** Pairs of points that fell on one node. */
  readonly repeats: readonly [number, number][];
}

/** Gaps that part levels, as shares of the widest: the first suits a noisy even lattice, the last an exact uneven one. */
const GAP_SHARES = [0.4, 0.1, 0.01, 1e-4];
/** With fewer of its nodes filled, or more points repeated, a lattice is chance. */
const LEAST_FILLED = 0.6;
const MOST_REPEATED = 0.2;

function levelChoices(name: string, values: Float64Array, stride: number, offset: number, shares: number[]): Levels[] {
  const read = (point: number): number => values[stride * point + offset];
  const sorted = new Float64Array(values.length / stride).map((_, k) => read(k)).sort();
  const widest = sorted.reduce((gap, value, k) => (k > 0 ? Math.max(gap, value - sorted[k - 1]) : 0), 0);
  return shares.map((share) => {
    const starts: number[] = [];
    sorted.forEach((value, k) => (k === 0 || value - sorted[k - 1] > share * widest) && starts.push(value));
    return { name, starts, read };
  });
}

const levelOf = ({ starts, read }: Levels, point: number): number =>
  findInterval(starts, read(point), 0, starts.length - 1);

function fill(count: number, axes: readonly [Levels, Levels]): Lattice | undefined {
  const [rows, columns] = axes.map(({ starts }) => starts.length);
  if (Math.min(rows, columns) < 2 || LEAST_FILLED * rows * columns > count) return undefined;
  const order = new Int32Array(rows * columns).fill(-1);
  const repeats: [number, number][] = [];
  for (let point = 0; point < count; point++) {
    const node = levelOf(axes[0], point) * columns + levelOf(axes[1], point);
    if (order[node] < 0) order[node] = point;
    else if (repeats.push([order[node], point]) > Math.max(1, MOST_REPEATED * count)) return undefined;
  }
  return { rows, columns, order, axes, repeats, missing: rows * columns - count + repeats.length };
}

export const flawsOf = ({ missing, repeats }: Lattice): number => missing + repeats.length;

/** The points as a lattice in x and y, or failing that in another pair of coordinates. It may have flaws. */
export function findLattice(points: Float64Array): Lattice | undefined {
  const count = points.length / 3;
  const choices: Levels[][] = [];
  const choicesFor = (axis: number): Levels[] =>
    (choices[axis] ??= levelChoices('xyz'[axis], points, 3, axis, GAP_SHARES));
  let best: Lattice | undefined;
  for (const [first, second] of [
    [0, 1],
    [0, 2],
    [1, 2],
  ]) {
    const pairs = choicesFor(first).flatMap((a) => choicesFor(second).map((b) => [a, b] as const));
    const misfit = ([a, b]: readonly Levels[]): number => Math.abs(a.starts.length * b.starts.length - count);
    const lattice = fill(
      count,
      pairs.reduce((a, b) => (misfit(b) < misfit(a) ? b : a)),
    );
    if (lattice && (!best || flawsOf(lattice) < flawsOf(best))) best = lattice;
    if (best && flawsOf(best) === 0) break;
  }
  return best;
}

/** The error that names the first flaw of a lattice. */
export function flawError({ axes, order, columns, rows, missing, repeats }: Lattice, list: PointList): InputError {
  const at = (values: number[]): string =>
    axes.map(({ name }, k) => `${name} = ${formatNumber(values[k], 10)}`).join(', ');
  if (repeats.length > 0) {
    const places = repeats[0].map(list.placeOf);
    const where = at(axes.map(({ read }) => read(repeats[0][1])));
    return new InputError(
      'repeated-point',
      `Both ${places.map(nameOf).join(' and ')} give the point at ${where}. Remove or correct one.`,
      places,
    );
  }
  const node = order.indexOf(-1);
  const [i, j] = nodeOf({ columns }, node);
  const neighbour = list.placeOf(node > 0 ? order[node - 1] : order.find((point) => point >= 0)!);
  return new InputError(
    'missing-point',
    `The point at ${at([axes[0].starts[i], axes[1].starts[j]])} is missing, beside the one of ${nameOf(neighbour)}` +
      `${missing > 1 ? `, and so are ${missing - 1} more` : ''}. ` +
      `Complete the ${rows} x ${columns} grid, or cut it down to a full rectangle.`,
    [{ ...neighbour, node: [i, j] }],
  );
}

/** The points by the row and column that the file gives them. Only the order of the numbers counts. */
export function arrangeByIndex(list: PointList, indices: Float64Array, remarks: Remarks): Arrangement {
  const [[rows], [columns]] = ['row', 'column'].map((name, k) => levelChoices(name, indices, 2, k, [0]));
  const lattice = fill(indices.length / 2, [rows, columns]);
  if (!lattice) {
    throw new InputError(
      'not-a-grid',
      `The index columns name ${rows.starts.length} rows and ${columns.starts.length} columns, which does not suit ` +
        `${indices.length / 2} points. Rename those columns if they are not the grid's row and column.`,
    );
  }
  if (flawsOf(lattice) > 0) throw flawError(lattice, list);
  for (const { name, starts } of lattice.axes) {
    const steps = starts.slice(1).map((value, k) => value - starts[k]);
    const jump = steps.findIndex((step) => step !== 1);
    if (jump >= 0 && steps.includes(1)) {
      remarks.warnings.push(
        `The ${name} numbers jump from ${starts[jump]} to ${starts[jump + 1]}. The surface bridges the gap.`,
      );
    }
  }
  return lattice;
}
