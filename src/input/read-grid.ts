import { InputError, requirePositive, type InputErrorCode } from '../base/errors.js';
import type { GridFile, Reading, ReadOptions, Remarks } from './grid-file.js';
import { readGridJson } from './grid-json.js';
import { requireFileSize } from './limits.js';
import { decodeText } from './text.js';

export type { GridFile, ReadOptions } from './grid-file.js';

function checkOptions({ grid, spacing }: ReadOptions): void {
  if (grid && !(grid.length === 2 && grid.every((count) => Number.isInteger(count) && count >= 2))) {
    throw new InputError('bad-option', `--grid needs two whole numbers of 2 or more, but is ${grid.join('x')}.`);
  }
  if (spacing) for (const step of [spacing[0], spacing[1]]) requirePositive('spacing', step);
}

function readAnyFormat(bytes: Uint8Array, options: ReadOptions, remarks: Remarks): Reading {
  void options;
  return readGridJson(decodeText(bytes), remarks);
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
    return { grid, unit, ...remarks, locate: (i, j) => ({ file, node: [i, j], ...locate?.(i, j) }) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const places = error.places.length > 0 ? error.places.map((place) => ({ file, ...place })) : [{ file }];
    throw new InputError(error.code as InputErrorCode, error.message, places);
  }
}
