import type { Unit } from '../../base/units.js';
import { distance, scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { evenly } from '../../geometry/parameters.js';
import type { Sheet } from '../../pn/sheet.js';
import { placementOf, toDrawing, type Drawing, type Nodes, type Placement } from './drawing.js';
import { drawSheets } from './draw-sheets.js';

/** More rows of points than this would hide the surface under them. */
const MAX_NODE_LINES = 65;

/** Enough to find the middle of a sheet; the camera is fitted to the mesh itself. */
const PLACEMENT_SAMPLES = evenly(0, 1, 12);

function samplesOf(sheet: Sheet): Vec3[] {
  const all = PLACEMENT_SAMPLES.flatMap((u) => PLACEMENT_SAMPLES.map((v) => [u, v] as const));
  const kept = all.filter(([u, v]) => insideTrim(sheet.layout.trim, u, v));
  return (kept.length > 1 ? kept : all).map(([u, v]) => sheet.point(u, v));
}

function shownNodes({ rows, columns }: FlatGrid): { stride: number; nodes: [number, number][][] } {
  const stride = Math.ceil((Math.max(rows, columns) - 1) / (MAX_NODE_LINES - 1));
  const lines = (count: number): number[] =>
    Array.from({ length: Math.ceil((count - 1) / stride) + 1 }, (_, k) => Math.min(count - 1, k * stride));
  return { stride, nodes: lines(rows).map((i) => lines(columns).map((j) => [i, j])) };
}

/** The normals are the surface's where there is one, so that they show the side that offsets go to. */
function drawNodes(grid: FlatGrid, sheet: Sheet | undefined, placement: Placement): Nodes {
  const { rows, columns, points, normals } = grid;
  const { stride, nodes } = shownNodes(grid);
  const net = nodes.map((row) => row.map(([i, j]) => toDrawing(placement, vectorAt(points, i * columns + j))));
  const gaps = net.slice(1).flatMap((row, i) => row.slice(1).map((point, j) => distance(point, net[i][j])));
  const normalAt = ([i, j]: [number, number]): Vec3 => {
    if (sheet) return sheet.normal(i / (rows - 1), j / (columns - 1));
    const given = vectorAt(normals!, i * columns + j);
    return scale(given, 1 / (Math.hypot(...given) || 1));
  };
  return {
    positions: Float32Array.from(net.flat(2)),
    normals: (sheet ?? normals) && Float32Array.from(nodes.flat().flatMap(normalAt)),
    stride,
    spacing: gaps.reduce((sum, gap) => sum + gap, 0) / gaps.length / Math.SQRT2,
  };
}

/** Draws sheets with the grid that they came from, or either alone. */
export function draw(sheets: readonly Sheet[], grid: FlatGrid | undefined, unit: Unit): Drawing {
  const placement = placementOf(
    grid
      ? shownNodes(grid).nodes.flatMap((row) => row.map(([i, j]) => vectorAt(grid.points, i * grid.columns + j)))
      : sheets.flatMap(samplesOf),
  );
  return {
    ...placement,
    unit,
    surface: sheets.length > 0 ? drawSheets(sheets, placement) : undefined,
    nodes: grid && drawNodes(grid, sheets[0], placement),
  };
}
