// Checks a user's grid, and copies it into flat arrays. Each refusal names the node.
import { InputError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { vectorAt } from '../../math/vec3.js';
import type { GridInput, NestedGrid } from '../inputs.js';

/** A checked grid, in arrays of its own. Node (i, j) starts at `3 * (i * columns + j)`. */
export interface Grid {
  readonly rows: number;
  readonly columns: number;
  readonly points: Float64Array;
  /** Unit vectors. */
  readonly normals?: Float64Array;
}

export const cellsOf = ({ rows, columns }: Grid): number => (rows - 1) * (columns - 1);

export const nodeOf = ({ columns }: { columns: number }, index: number): [number, number] => [
  Math.floor(index / columns),
  index % columns,
];

export const describeNode = (grid: { columns: number }, index: number): string => `[${nodeOf(grid, index).join('][')}]`;

function flatten(name: string, nested: NestedGrid['points'], rows: number, columns: number): Float64Array {
  if (!Array.isArray(nested) || nested.length !== rows) {
    throw new InputError(
      'ragged-grid',
      `The grid has ${rows} rows of points, but ${nested.length ?? 'no'} rows of ${name}.`,
    );
  }
  const flat = new Float64Array(3 * rows * columns);
  for (let i = 0; i < rows; i++) {
    const length = nested[i]?.length ?? 0;
    if (length !== columns) {
      throw new InputError(
        'ragged-grid',
        `Row ${name}[${i}] has ${length} entries, but points[0] has ${columns}. Every row must be as long as the first.`,
        [{ node: [i, Math.min(length, columns)] }],
      );
    }
    for (let j = 0; j < columns; j++) {
      const triple = nested[i][j];
      if (triple?.length !== 3) {
        throw new InputError('malformed', `The entry ${name}[${i}][${j}] is not a list of three numbers.`, [
          { node: [i, j] },
        ]);
      }
      for (let c = 0; c < 3; c++) flat[3 * (i * columns + j) + c] = typeof triple[c] === 'number' ? triple[c] : NaN;
    }
  }
  return flat;
}

function copy(name: string, flat: ArrayLike<number>, rows: number, columns: number): Float64Array {
  if (flat.length === 3 * rows * columns) return Float64Array.from(flat);
  throw new InputError(
    'ragged-grid',
    `A grid of ${rows} x ${columns} nodes needs ${3 * rows * columns} numbers in its ${name}, but has ${flat.length}.`,
  );
}

function requireFinite(name: string, flat: Float64Array, columns: number): void {
  for (let k = 0; k < flat.length; k++) {
    if (Number.isFinite(flat[k])) continue;
    const index = Math.floor(k / 3);
    throw new InputError(
      'not-finite',
      `The ${'xyz'[k % 3]} of ${name}${describeNode({ columns }, index)} is not a finite number.`,
      [{ node: nodeOf({ columns }, index) }],
    );
  }
}

function normalizeAll(grid: Grid, normals: Float64Array): void {
  for (let k = 0; k < normals.length; k += 3) {
    const largest = Math.max(Math.abs(normals[k]), Math.abs(normals[k + 1]), Math.abs(normals[k + 2]));
    if (largest === 0) {
      const position = vectorAt(grid.points, k / 3);
      throw new InputError(
        'zero-normal',
        `The normal normals${describeNode(grid, k / 3)}, at ${formatPoint(position)}, is zero. ` +
          'Correct it, or leave the normals out to have them estimated.',
        [{ node: nodeOf(grid, k / 3), position }],
      );
    }
    const length = Math.sqrt(
      (normals[k] / largest) ** 2 + (normals[k + 1] / largest) ** 2 + (normals[k + 2] / largest) ** 2,
    );
    for (let c = 0; c < 3; c++) normals[k + c] = normals[k + c] / largest / length;
  }
}

/** Copies a grid, and refuses one that is too small or ragged, or holds a number that is not finite or a zero normal. */
export function toGrid(input: GridInput): Grid {
  if (typeof input?.points?.length !== 'number') {
    throw new InputError('malformed', 'A grid needs "points": rows of [x, y, z].');
  }
  const flat = 'rows' in input;
  const rows = flat ? input.rows : input.points.length;
  const columns = flat ? input.columns : (input.points[0]?.length ?? 0);
  if (!flat && typeof (input.points[0]?.[0] ?? input.points[0]) === 'number') {
    throw new InputError('malformed', 'The points are one list, but a grid needs rows: [[[x, y, z], …], …].');
  }
  if (!(Number.isInteger(rows) && Number.isInteger(columns) && rows >= 2 && columns >= 2)) {
    throw new InputError('grid-too-small', `A grid needs 2 x 2 nodes or more, but this one has ${rows} x ${columns}.`);
  }
  const read = (name: 'points' | 'normals'): Float64Array => {
    const values = flat ? copy(name, input[name]!, rows, columns) : flatten(name, input[name]!, rows, columns);
    requireFinite(name, values, columns);
    return values;
  };
  const grid = { rows, columns, points: read('points') };
  if (!input.normals) return grid;
  const normals = read('normals');
  normalizeAll(grid, normals);
  return { ...grid, normals };
}
