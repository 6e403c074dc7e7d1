// Tells noise from shape in a grid: high differences amplify noise, and cancel a smooth shape.
import { cellsOf } from './grid.js';
import type { OrientedGrid } from './oriented-grid.js';

/** White noise has fourth differences 3.4 times its second ones, and a wave of five nodes 1.4 times. */
const NOISY = 1.5;
/** A grid of no more cells is cheap to follow however rough it is. */
const FEW_CELLS = 200;

export const isNoisy = (grid: OrientedGrid): boolean => cellsOf(grid) > FEW_CELLS && isRough(grid);

/** Whether a grid's normals vary from node to node as noise does. */
export function isRough({ rows, columns, normals: n }: OrientedGrid): boolean {
  let second = 0;
  let fourth = 0;
  for (const [count, step] of [
    [rows, 3 * columns],
    [columns, 3],
  ]) {
    for (let k = 0; k < n.length; k++) {
      const line = Math.floor(k / step) % count;
      if (line < 2 || line + 2 >= count) continue;
      const near = n[k - step] + n[k + step] - 2 * n[k];
      second += Math.abs(near);
      fourth += Math.abs(n[k - 2 * step] + n[k + 2 * step] - 2 * n[k] - 4 * near);
    }
  }
  return fourth > NOISY * second;
}
