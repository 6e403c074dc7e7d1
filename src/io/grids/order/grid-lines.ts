import type { FlatGrid } from '../../../construct/inputs.js';

/** The rows of a grid, or its columns: node `k` of line `l` has the index `l * across + k * along`. */
export interface GridLines {
  readonly count: number;
  readonly length: number;
  readonly along: number;
  readonly across: number;
}

export const rowsAndColumns = ({ rows, columns }: FlatGrid): GridLines[] => [
  { count: rows, length: columns, along: 1, across: columns },
  { count: columns, length: rows, along: columns, across: 1 },
];

/** Shorter than this share of the size, a step is rounding (Float32 included) at an apex, and has no direction. */
const COLLAPSED = 1e-6;

/** The diagonal of the box around some points. */
export function sizeOf(points: ArrayLike<number>): number {
  const extents = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let k = axis; k < points.length; k += 3) {
      if (points[k] < low) low = points[k];
      if (points[k] > high) high = points[k];
    }
    return high - low;
  });
  return Math.hypot(...extents);
}

export const shortestStep = (points: ArrayLike<number>): number => COLLAPSED * sizeOf(points);

/** Sorts `values`. */
export const median = (values: Float64Array): number => values.sort()[values.length >> 1];
