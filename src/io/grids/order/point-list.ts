import type { Place } from '../../../base/errors.js';
import type { Unit } from '../../../base/units.js';
import type { Reading } from '../../text/grid-file.js';

/** Points in the order of their file. */
export interface PointList {
  readonly points: Float64Array;
  readonly normals?: Float64Array;
  /** The row and column that the file gives each point. */
  readonly indices?: Float64Array;
  readonly unit?: Unit;
  placeOf(point: number): Place;
}

/** Which point lies at each node, row by row. */
export interface Arrangement {
  readonly rows: number;
  readonly columns: number;
  readonly order: Int32Array;
}

export function toReading(list: PointList, { rows, columns, order }: Arrangement): Reading {
  const { unit, placeOf } = list;
  const inPlace = 3 * order.length === list.points.length && order.every((point, node) => point === node);
  const gather = (source: Float64Array): Float64Array => {
    if (inPlace) return source;
    const target = new Float64Array(3 * order.length);
    for (let k = 0; k < target.length; k++) target[k] = source[3 * order[Math.floor(k / 3)] + (k % 3)];
    return target;
  };
  const grid = { rows, columns, points: gather(list.points), normals: list.normals && gather(list.normals) };
  return { grid, unit, locate: (i, j) => placeOf(order[i * columns + j]) };
}

/** A new arrangement, whose node (i, j) holds the point `at(i, j)`. */
export function arrangement(rows: number, columns: number, at: (i: number, j: number) => number): Arrangement {
  const order = new Int32Array(rows * columns);
  for (let node = 0; node < order.length; node++) order[node] = at(Math.floor(node / columns), node % columns);
  return { rows, columns, order };
}

export const transposed = ({ rows, columns, order }: Arrangement): Arrangement =>
  arrangement(columns, rows, (i, j) => order[j * columns + i]);

/** The arrangement or its transpose, whichever has rows × columns pointing up. */
export function facingUp({ points }: PointList, found: Arrangement): Arrangement {
  const { rows, columns, order } = found;
  const [a, b, c, d] = [0, (rows - 1) * columns, rows * columns - 1, columns - 1].map((node) => 3 * order[node]);
  const area =
    (points[c] - points[a]) * (points[d + 1] - points[b + 1]) -
    (points[c + 1] - points[a + 1]) * (points[d] - points[b]);
  return area < 0 ? transposed(found) : found;
}
