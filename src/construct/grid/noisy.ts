// Tells noise from shape in a grid: high differences amplify noise, and cancel a smooth shape.
import { cellsOf } from './grid.js';
import type { OrientedGrid } from './oriented-grid.js';

/** White noise has fourth differences 3.4 times its second ones, and a wave of five nodes 1.4 times. */
const NOISY = 1.5;
/** A grid of no more cells is cheap to follow however rough it is. */
const FEW_CELLS = 200;

export const isDense = (grid: OrientedGrid): boolean => cellsOf(grid) > FEW_CELLS;

export const isNoisy = (grid: OrientedGrid): boolean => isDense(grid) && isRough(grid);

/** By how much the fourth differences of a run of numbers, `step` apart, pass those of a smooth shape. */
function excessOf(n: Float64Array, from: number, to: number, step: number): number {
  let excess = 0;
  for (let k = from + 2 * step; k < to - 2 * step; k++) {
    const second = n[k - step] + n[k + step] - 2 * n[k];
    excess += Math.abs(n[k - 2 * step] + n[k + 2 * step] - 2 * n[k] - 4 * second) - NOISY * Math.abs(second);
  }
  return excess;
}

/** Whether a grid's normals vary from node to node as noise does. */
export function isRough({ rows, columns, normals }: OrientedGrid): boolean {
  let excess = excessOf(normals, 0, normals.length, 3 * columns);
  for (let row = 0; row < rows; row++) excess += excessOf(normals, 3 * columns * row, 3 * columns * (row + 1), 3);
  return excess > 0;
}
