// Reads any file that holds a grid. Its format is told by its content, through the table in formats/formats.ts.
import { InputError, requirePositive, type InputErrorCode } from '../../base/errors.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { lazy } from '../../base/lazy.js';
import { cloudWithBlanks } from '../points/cloud-reading.js';
import type { GridFile, Reading, ReadOptions, Remarks } from '../text/grid-file.js';
import { requireFileSize, requireNodeCount } from '../text/limits.js';
import { numberLines } from '../text/number-lines.js';
import { decodeText } from '../text/text.js';
import { withoutBlankMargins } from './blank-margins.js';
import { SPACING_IGNORED, type Head } from './formats/format.js';
import { GENERAL_FORMATS, GRID_FORMATS } from './formats/formats.js';

export type { GridFile, ReadOptions } from '../text/grid-file.js';

/** The extensions of the files that hold grids. Any other name is read by its content. */
export const GRID_EXTENSIONS = GRID_FORMATS.flatMap(({ extensions }) => extensions.map((each) => `.${each}`));

const MESHES = ['stl', 'glb', 'gltf'];
const UNREAD = ['fbx', 'dae', '3mf', '3dm', 'dxf', 'dwg', 'off', 'las', 'laz', 'e57'];
/** Enough for the header of any format, and for the preamble of a terminal's log. */
const HEAD_BYTES = 16_384;

function checkOptions({ grid, spacing }: ReadOptions): void {
  if (grid && !(grid.length === 2 && grid.every((count) => Number.isInteger(count) && count >= 2))) {
    throw new InputError('bad-option', `--grid needs two whole numbers of 2 or more, but is ${grid.join('x')}.`);
  }
  if (spacing) for (const step of [spacing[0], spacing[1]]) requirePositive('spacing', step);
}

function headOf(name: string, bytes: Uint8Array): Head {
  // Dropping all but ASCII also makes UTF-16 and byte-order marks readable here.
  const ascii = bytes.subarray(0, HEAD_BYTES).filter((byte) => byte > 0 && byte < 0x80 && byte !== 0x1a);
  const text = String.fromCharCode(...ascii);
  const lines = [...numberLines(text)];
  const isCutShort = bytes.length > HEAD_BYTES && !/[\r\n]$/.test(text);
  if (isCutShort && lines.length > 1) lines.pop();
  return { text, lines, extension: /\.([^./\\]*)$/.exec(name.toLowerCase())?.[1] ?? '' };
}

function readAnyFormat(bytes: Uint8Array, options: ReadOptions, remarks: Remarks): Reading {
  const source = { bytes, head: headOf(options.name, bytes), text: lazy(() => decodeText(bytes)) };
  const { extension } = source.head;
  for (const format of GRID_FORMATS) {
    if (format === GRID_FORMATS.at(-1) && [...MESHES, ...UNREAD].includes(extension)) break;
    const reading = format.read(source, options, remarks);
    if (!reading) continue;
    if (!GENERAL_FORMATS.includes(format)) remarks.notes.unshift(`The file is ${format.name}.`);
    if (options.spacing && !format.usesSpacing) remarks.warnings.push(SPACING_IGNORED);
    return reading;
  }
  const why = MESHES.includes(extension) ? 'are read as whole parts, and not as grids' : 'are not read';
  throw new InputError('unknown-format', `.${extension} files ${why}. Export the mesh or the points as OBJ or PLY.`);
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
 * Reads a grid of points from a file of any of the `GRID_FORMATS`. It needs no file system, so it runs in a browser too.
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
    let reading = readAnyFormat(bytes, options, remarks);
    if (reading.blanks) reading = withoutBlankMargins(reading, remarks);
    if (reading.blanks)
      reading = cloudWithBlanks({ ...reading.grid, unit: reading.unit }, options, remarks, reading.blanks);
    const { grid, unit, cloud, blocks, locate } = reading;
    if (!cloud && options.cloud !== 'always') requireNodeCount(grid.rows * grid.columns);
    requireShape(grid, options.grid);
    return {
      grid,
      unit,
      ...(cloud && { cloud }),
      ...(blocks && { blocks }),
      ...remarks,
      locate: (i, j) => ({ file, node: [i, j], ...locate?.(i, j) }),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const places = error.places.length > 0 ? error.places.map((place) => ({ file, ...place })) : [{ file }];
    throw new InputError(error.code as InputErrorCode, error.message, places);
  }
}
