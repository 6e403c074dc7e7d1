import { InputError, requirePositive, type InputErrorCode } from '../base/errors.js';
import type { FlatGrid } from '../surface/inputs.js';
import { arrange } from './arrange.js';
import type { GridFile, Reading, ReadOptions, Remarks } from './grid-file.js';
import { readGridJson } from './grid-json.js';
import { readHeightMatrix } from './height-matrix.js';
import { requireFileSize } from './limits.js';
import { toReading } from './point-list.js';
import { readPointTable } from './point-table.js';
import { openTable } from './table.js';
import { decodeText } from './text.js';

export type { GridFile, ReadOptions } from './grid-file.js';

/** The extensions of the files that hold grids. Any other name is read by its content. */
export const GRID_EXTENSIONS = ['.json', '.csv', '.tsv', '.txt', '.xyz', '.obj', '.ply'];

function checkOptions({ grid, spacing }: ReadOptions): void {
  if (grid && !(grid.length === 2 && grid.every((count) => Number.isInteger(count) && count >= 2))) {
    throw new InputError('bad-option', `--grid needs two whole numbers of 2 or more, but is ${grid.join('x')}.`);
  }
  if (spacing) for (const step of [spacing[0], spacing[1]]) requirePositive('spacing', step);
}

function formatOf(name: string, text: string): 'json' | 'table' {
  const extension = /\.[^./\\]*$/.exec(name.toLowerCase())?.[0];
  return extension === '.json' || /^\s*(\{\s*"|\[\s*\[)/.test(text) ? 'json' : 'table';
}

function readAnyFormat(bytes: Uint8Array, { name, grid, spacing }: ReadOptions, remarks: Remarks): Reading {
  const text = decodeText(bytes);
  if (formatOf(name, text) === 'json') return readGridJson(text, remarks);
  const table = openTable(text, spacing ? 2 : 3, remarks);
  if (spacing && !table.header) return readHeightMatrix(table, spacing, remarks);
  const list = readPointTable(table, remarks);
  return toReading(list, arrange(list, grid, remarks));
}

function requireShape({ rows, columns }: FlatGrid, stated: ReadOptions['grid']): void {
  if (!stated || (stated[0] === rows && stated[1] === columns)) return;
  throw new InputError(
    'bad-option',
    `--grid says ${stated.join('x')}, but the file holds ${rows} rows of ${columns} points. ` +
      `Pass --grid ${rows}x${columns}, or leave it out.`,
  );
}

/**
 * Reads a grid of points from grid JSON, a table, OBJ or PLY. It needs no file system, so it runs in a browser too.
 *
 * @example
 * const { grid, unit, warnings } = readGrid(await readFile('scan.csv'), { name: 'scan.csv' });
 * const surface = fit(grid, { tolerance: 0.05 });
 */
export function readGrid(bytes: Uint8Array, options: ReadOptions): GridFile {
  const file = options.name;
  checkOptions(options);
  requireFileSize(bytes.length, file);
  const remarks: Remarks = { warnings: [], notes: [] };
  try {
    const { grid, unit, locate } = readAnyFormat(bytes, options, remarks);
    requireShape(grid, options.grid);
    return { grid, unit, ...remarks, locate: (i, j) => ({ file, node: [i, j], ...locate?.(i, j) }) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const places = error.places.length > 0 ? error.places.map((place) => ({ file, ...place })) : [{ file }];
    throw new InputError(error.code as InputErrorCode, error.message, places);
  }
}
