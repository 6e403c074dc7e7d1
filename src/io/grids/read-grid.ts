import { InputError, requirePositive, type InputErrorCode } from '../../base/errors.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { arrange } from './order/arrange.js';
import type { GridFile, Reading, ReadOptions, Remarks } from '../text/grid-file.js';
import { readGridJson } from './formats/grid-json.js';
import { readHeightMatrix } from './formats/height-matrix.js';
import { requireFileSize } from '../text/limits.js';
import { readMeshGrid } from './from-mesh/mesh-grid.js';
import { readObj } from '../meshes/obj.js';
import { readPly } from '../meshes/ply.js';
import { toReading } from './order/point-list.js';
import { readPointTable } from './formats/point-table.js';
import { openTable } from '../text/table.js';
import { decodeText } from '../text/text.js';

export type { GridFile, ReadOptions } from '../text/grid-file.js';

/** The extensions of the files that hold grids. Any other name is read by its content. */
export const GRID_EXTENSIONS = ['.json', '.csv', '.tsv', '.txt', '.xyz', '.obj', '.ply'];

type Format = 'json' | 'table' | 'obj' | 'ply';

const OTHER_MESHES = ['stl', 'glb', 'gltf', 'fbx', 'dae', '3mf', '3dm', 'dxf', 'dwg', 'off'];
const SNIFF_BYTES = 2048;

function checkOptions({ grid, spacing }: ReadOptions): void {
  if (grid && !(grid.length === 2 && grid.every((count) => Number.isInteger(count) && count >= 2))) {
    throw new InputError('bad-option', `--grid needs two whole numbers of 2 or more, but is ${grid.join('x')}.`);
  }
  if (spacing) for (const step of [spacing[0], spacing[1]]) requirePositive('spacing', step);
}

/** The content decides where it is plain, since files get renamed. */
function formatOf(name: string, bytes: Uint8Array): Format {
  // Dropping all but ASCII also makes UTF-16 and byte-order marks readable here.
  const start = String.fromCharCode(...bytes.subarray(0, SNIFF_BYTES).filter((byte) => byte > 0 && byte < 0x80));
  const extension = /\.([^./\\]*)$/.exec(name.toLowerCase())?.[1];
  if (/^\s*ply\s+(format|comment)/i.test(start)) return 'ply';
  if (/^\s*(\{\s*"|\[\s*\[)/.test(start)) return 'json';
  if (extension === 'json' || extension === 'obj' || extension === 'ply') return extension;
  if (extension && OTHER_MESHES.includes(extension)) {
    throw new InputError('unknown-format', `.${extension} files are not read. Export the mesh as OBJ or PLY.`);
  }
  return /^v(\s+[-+\d.eE]+){3}/m.test(start) ? 'obj' : 'table';
}

function readAnyFormat(bytes: Uint8Array, options: ReadOptions, remarks: Remarks): Reading {
  const { name, grid, spacing, ignoreNormals } = options;
  const format = formatOf(name, bytes);
  const table = format === 'table' ? openTable(decodeText(bytes), spacing ? 2 : 3, remarks) : undefined;
  if (spacing && table && !table.header) return readHeightMatrix(table, spacing, remarks);
  if (spacing) remarks.warnings.push('--spacing is ignored, because the file gives x and y itself.');
  if (table) {
    const list = readPointTable(table, options, remarks);
    return toReading(list, arrange(list, grid, remarks));
  }
  if (format === 'json') return readGridJson(decodeText(bytes), options, remarks);
  const mesh = format === 'obj' ? readObj(decodeText(bytes), remarks) : readPly(bytes, remarks);
  return readMeshGrid(ignoreNormals ? { ...mesh, normals: undefined } : mesh, grid, remarks);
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
