// How a grid lies in space: which sides close on each other, and which collapse to an apex.
import { InputError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { angleBetween, distance, setVector, subtract, vectorAt } from '../../math/vec3.js';
import { CREASE_ANGLE } from '../build-options.js';
import { describeNode, nodeOf, type Grid } from './grid.js';
import type { Layout, Side } from '../../pn/sheet.js';

export const SIDES: readonly Side[] = ['u0', 'u1', 'v0', 'v1'];

/** Sides this close, as a share of the size, are one. It allows for Float32 and for text with six digits. */
export const COINCIDENT = 2e-6;
/** Neighbours closer than this share of the size are a repeated point. */
const REPEATED = 1e-11;

/** The node numbers along a side, or along the line `depth` steps in from it. */
export function sideNodes({ rows, columns }: { rows: number; columns: number }, side: Side, depth = 0): number[] {
  if (side[0] === 'u') {
    const row = side === 'u0' ? depth : rows - 1 - depth;
    return Array.from({ length: columns }, (_, j) => row * columns + j);
  }
  const column = side === 'v0' ? depth : columns - 1 - depth;
  return Array.from({ length: rows }, (_, i) => i * columns + column);
}

/** Whether the sheet carries on smoothly from its `last` side to its `first`, and does not merely touch itself. */
function closes(grid: Grid, first: Side, last: Side, tolerance: number): boolean {
  const { points, normals } = grid;
  if ((first === 'u0' ? grid.rows : grid.columns) < 4) return false;
  const line = (side: Side, depth: number): number[] => sideNodes(grid, side, depth);
  const ring = [line(last, 2), line(last, 1), line(first, 0), line(first, 1), line(first, 2)];
  return line(last, 0).every((end, k) => {
    const start = ring[2][k];
    if (distance(vectorAt(points, start), vectorAt(points, end)) > tolerance) return false;
    const steps = [0, 1, 2, 3].map((s) => subtract(vectorAt(points, ring[s + 1][k]), vectorAt(points, ring[s][k])));
    if (distance(steps[1], [0, 0, 0]) <= tolerance) return true;
    if (normals) return angleBetween(vectorAt(normals, start), vectorAt(normals, end)) < CREASE_ANGLE;
    const [before, turn, after] = [0, 1, 2].map((s) => angleBetween(steps[s], steps[s + 1]));
    return turn < 3 * Math.max(before, after) + 5 * CREASE_ANGLE;
  });
}

function refuseRepeatedPoints(grid: Grid, pinched: readonly Side[], size: number): void {
  const { rows, columns, points } = grid;
  const limit = (REPEATED * size) ** 2;
  const check = (a: number, b: number): void => {
    let gap = 0;
    for (let c = 0; c < 3; c++) gap += (points[3 * a + c] - points[3 * b + c]) ** 2;
    if (gap > limit) return;
    const position = vectorAt(points, b);
    throw new InputError(
      'repeated-point',
      `The point points${describeNode(grid, b)} repeats its neighbour points${describeNode(grid, a)}, at ` +
        `${formatPoint(position)}. Only a whole outer row or column may collapse to a point.`,
      [{ node: nodeOf(grid, b), position }],
    );
  };
  const [u0, u1, v0, v1] = SIDES.map((side) => pinched.includes(side));
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const node = i * columns + j;
      if (j > 0 && !(i === 0 && u0) && !(i === rows - 1 && u1)) check(node - 1, node);
      if (i > 0 && !(j === 0 && v0) && !(j === columns - 1 && v1)) check(node - columns, node);
    }
  }
}

/** Finds where a grid closes or is pinched, and makes the points that are one there exactly equal. */
export function weldGrid(grid: Grid, size: number): Omit<Layout, 'orientation'> & { moved: number } {
  const { points } = grid;
  const tolerance = COINCIDENT * size;
  let moved = 0;
  const weld = (node: number, onto: number): void => {
    moved = Math.max(moved, distance(vectorAt(points, node), vectorAt(points, onto)));
    setVector(points, node, vectorAt(points, onto));
  };
  const collapsed = SIDES.filter((side) => {
    const nodes = sideNodes(grid, side);
    // Two equal neighbours are a repeated point sooner than an apex.
    return (
      nodes.length > 2 && nodes.every((k) => distance(vectorAt(points, k), vectorAt(points, nodes[0])) <= tolerance)
    );
  });
  // Sides that meet in a corner cannot both collapse.
  const pinched = collapsed.filter((side) => side[0] === collapsed[0][0]);
  for (const side of pinched) sideNodes(grid, side).forEach((node, _, nodes) => weld(node, nodes[0]));
  refuseRepeatedPoints(grid, pinched, size);
  const [closedU, closedV] = [SIDES.slice(0, 2), SIDES.slice(2)].map(([first, last]) => {
    if (pinched.includes(first) || !closes(grid, first, last, tolerance)) return false;
    const starts = sideNodes(grid, first);
    sideNodes(grid, last).forEach((node, k) => weld(node, starts[k]));
    return true;
  });
  return { closedU, closedV, pinched, moved };
}
