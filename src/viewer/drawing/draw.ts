import type { Unit } from '../../base/units.js';
import { addScaled, distance, scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import type { Move } from '../../cam/path.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { evenly } from '../../geometry/parameters.js';
import type { Sheet } from '../../pn/sheet.js';
import { toDrawing, type Drawing, type Nodes, type PathDrawing, type Placement } from './drawing.js';
import { drawSkin } from './skin.js';

/** More rows of points than this would hide the surface under them. */
const MAX_NODE_LINES = 65;

/** Enough to find the middle of a sheet; the camera is fitted to the mesh itself. */
const PLACEMENT_SAMPLES = evenly(0, 1, 12);

function placementOf(points: readonly Vec3[]): Placement {
  const bound = (pick: typeof Math.min): Vec3 =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]);
  const [low, high] = [bound(Math.min), bound(Math.max)];
  return { centre: addScaled(scale(low, 0.5), high, 0.5), size: distance(low, high) || 1 };
}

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
    skin: sheets.length > 0 ? drawSkin(sheets, placement) : undefined,
    nodes: grid && drawNodes(grid, sheets[0], placement),
  };
}

function segmentsOf(moves: readonly Move[], placement: Placement): Float32Array {
  const segments = new Float32Array(moves.reduce((count, { points }) => count + 2 * (points.length - 3), 0));
  let end = 0;
  for (const { points } of moves) {
    for (let k = 1; k < points.length / 3; k++, end += 6) {
      segments.set(toDrawing(placement, vectorAt(points, k - 1)), end);
      segments.set(toDrawing(placement, vectorAt(points, k)), end + 3);
    }
  }
  return segments;
}

export const drawPath = (moves: readonly Move[], placement: Placement): PathDrawing => ({
  feeds: segmentsOf(
    moves.filter(({ kind }) => kind !== 'rapid'),
    placement,
  ),
  rapids: segmentsOf(
    moves.filter(({ kind }) => kind === 'rapid'),
    placement,
  ),
});
