// The formats of files that hold a grid. The first that knows a file reads it, so the most telling come first.
import { openTable } from '../../text/table.js';
import { readObj } from '../../meshes/obj.js';
import { readPly } from '../../meshes/ply.js';
import type { Mesh } from '../../meshes/mesh.js';
import { cloudWithBlanks, gridOrCloud } from '../../points/cloud-reading.js';
import type { Reading, ReadOptions, Remarks } from '../../text/grid-file.js';
import { readMeshGrid } from '../from-mesh/mesh-grid.js';
import { arrange } from '../order/arrange.js';
import { toReading } from '../order/point-list.js';
import { bcnc } from './bcnc.js';
import { candle } from './candle.js';
import { esri } from './esri.js';
import { linuxCnc, pts } from './fixed-columns.js';
import { SPACING_IGNORED, type GridFormat } from './format.js';
import { readGridJson } from './grid-json.js';
import { readHeightMatrix } from './height-matrix.js';
import { klipper } from './klipper.js';
import { labelledMatrix } from './labelled-matrix.js';
import { marlin } from './marlin.js';
import { pcd } from './pcd.js';
import { plot3d } from './plot3d.js';
import { readPointTable } from './point-table.js';
import { surfer } from './surfer.js';
import { zemax } from './zemax.js';

function gridOfMesh(given: Mesh & Pick<Reading, 'blanks'>, options: ReadOptions, remarks: Remarks): Reading {
  const mesh = options.ignoreNormals ? { ...given, normals: undefined } : given;
  if (given.blanks) return cloudWithBlanks(mesh, options, remarks, given.blanks);
  const asGrid = (): Reading => readMeshGrid(mesh, options.grid, remarks, options.creaseAngle);
  return mesh.corners.length > 0 ? asGrid() : gridOrCloud(mesh, options, remarks, asGrid);
}

const PLY_START = /^\s*ply\s+(format|comment)/i;
const JSON_START = /^\s*(\{\s*"|\[\s*\[)/;

const ply: GridFormat = {
  name: 'PLY',
  extensions: ['ply'],
  read: ({ head, bytes }, options, remarks) =>
    PLY_START.test(head.text) || (head.extension === 'ply' && !JSON_START.test(head.text))
      ? gridOfMesh(readPly(bytes, remarks), options, remarks)
      : undefined,
};

const json: GridFormat = {
  name: 'grid JSON',
  extensions: ['json'],
  read: ({ head, text }, options, remarks) =>
    JSON_START.test(head.text) || head.extension === 'json' ? readGridJson(text(), options, remarks) : undefined,
};

const obj: GridFormat = {
  name: 'OBJ',
  extensions: ['obj'],
  read: ({ head, text }, options, remarks) =>
    head.extension === 'obj' || /^v(\s+[-+\d.eE]+){3}/m.test(head.text)
      ? gridOfMesh(readObj(text(), remarks), options, remarks)
      : undefined,
};

/** Takes whatever is left: one point a line, or with `spacing` a matrix of heights. */
const table: GridFormat = {
  name: 'a table',
  extensions: ['csv', 'tsv', 'txt', 'xyz'],
  usesSpacing: true,
  read({ text }, options, remarks) {
    const { spacing, grid } = options;
    const opened = openTable(text(), spacing ? 2 : 3, options, remarks);
    if (spacing && !opened.header) return readHeightMatrix(opened, spacing, remarks);
    if (spacing) remarks.warnings.push(SPACING_IGNORED);
    const { blanks, ...list } = readPointTable(opened, options, remarks);
    if (blanks) return { grid: { ...list, rows: 1, columns: list.points.length / 3 }, unit: list.unit, blanks };
    return gridOrCloud(list, options, remarks, () => toReading(list, arrange(list, grid, remarks)));
  },
};

export const GENERAL_FORMATS = [ply, json, obj, table];

export const GRID_FORMATS: readonly GridFormat[] = [
  ply,
  json,
  obj,
  pcd,
  esri,
  surfer,
  klipper,
  marlin,
  candle,
  bcnc,
  zemax,
  plot3d,
  pts,
  linuxCnc,
  labelledMatrix,
  table,
];
