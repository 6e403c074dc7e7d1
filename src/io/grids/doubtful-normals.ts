// Finds given normals that disagree with the points. The surface takes every normal, so a wrong one makes a dent.
import type { Place } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { dot, length, normalize, scale, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { describeNode, nodeOf } from '../../construct/grid/grid.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { nameOf } from '../text/grid-file.js';
import { rowsAndColumns, shortestStep, type GridLines } from './order/grid-lines.js';
import { estimateNoise } from './noise.js';

const DEGREE = Math.PI / 180;
/** Mesh exporters average their normals from faces, so less than this is everyday. */
const LEAST_DOUBT = 1.5 * DEGREE;
/** The slope that noise gives a chord, in units of noise over step, that a million nodes do not reach by chance. */
const NOISE_MARGIN = 6;
/** More would bury the rest of a report. */
const NAMED = 3;
const ADVICE = 'Correct the file, or pass --estimate-normals to take the normals from the points.';

/**
 * For each node of one line, the sine of the angle between its tangent plane and the circle through it and two
 * neighbours, or 0 where the change of curvature nearby, or the noise, can explain that angle.
 */
function tiltsAlong(points: Vec3[], normals: Vec3[], noise: number, shortest: number): number[] {
  const last = points.length - 1;
  const chords = points.slice(1).map((point, k) => subtract(point, points[k]));
  const steps = chords.map(length);
  const directions = chords.map((chord, k) => scale(chord, 1 / steps[k]));
  const inner = (k: number): number => Math.max(1, Math.min(last - 1, k));
  const bends = points.map((_, k) => subtract(directions[inner(k)], directions[inner(k) - 1]));
  const turns = bends.map((bend, k) => dot(bend, normals[inner(k)]));

  return normals.map((normal, k) => {
    const m = inner(k);
    const [before, after] = [steps[m - 1], steps[m]];
    if (!(Math.min(before, after) > shortest)) return 0;
    // The tangent lies between the two chords, or beyond the nearer one at the end of a line.
    const share = k === m ? before : k < m ? -before : before + 2 * after;
    const slope = dot(directions[m - 1], normal) + (dot(bends[m], normal) * share) / (before + after);
    if (!(Math.abs(slope) > LEAST_DOUBT)) return 0;

    let unsteady = last < 4 ? length(bends[m]) : 0;
    for (let n = inner(m - 2); n < inner(m + 2); n++) unsteady = Math.max(unsteady, Math.abs(turns[n + 1] - turns[n]));
    const coarse = dot(bends[m], bends[m]) / 8;
    const scatter = (NOISE_MARGIN * noise) / Math.min(before, after);
    const explained = (k === m ? 1 : 2.5) * (unsteady / 2 + coarse + scatter);
    return Math.abs(slope) > LEAST_DOUBT + explained ? slope : 0;
  });
}

function addSquaredTilts(grid: Required<FlatGrid>, lines: GridLines, noise: number, sums: Float32Array): void {
  if (lines.length < 3) return;
  const shortest = shortestStep(grid.points);
  for (let line = 0; line < lines.count; line++) {
    const nodes = Array.from({ length: lines.length }, (_, k) => line * lines.across + k * lines.along);
    const points = nodes.map((node) => vectorAt(grid.points, node));
    const normals = nodes.map((node) => normalize(vectorAt(grid.normals, node)));
    tiltsAlong(points, normals, noise, shortest).forEach((tilt, k) => (sums[nodes[k]] += tilt * tilt));
  }
}

/**
 * Warnings about normals that disagree with the points around them, worst first. With `locate`, they name the
 * file's line or vertex too. The coarser or noisier the grid, the more a normal must be off to be noticed.
 */
export function doubtfulNormals(grid: FlatGrid, locate?: (row: number, column: number) => Place): string[] {
  const { rows, columns, points, normals } = grid;
  if (!normals) return [];
  const noise = estimateNoise(grid);
  const squares = new Float32Array(rows * columns);
  for (const lines of rowsAndColumns(grid)) addSquaredTilts({ rows, columns, points, normals }, lines, noise, squares);

  const doubtful: number[] = [];
  squares.forEach((square, node) => square > 0 && doubtful.push(node));
  doubtful.sort((a, b) => squares[b] - squares[a]);

  const describe = (node: number): string => {
    const [i, j] = nodeOf(grid, node);
    const place = locate?.(i, j);
    const source = place && (place.line ?? place.vertex) !== undefined ? `, ${nameOf(place)}` : '';
    const angle = formatNumber(Math.asin(Math.min(1, Math.sqrt(squares[node]))) / DEGREE, 2);
    return `at node ${describeNode(grid, node)}${source}, position ${formatPoint(vectorAt(points, node))}, is about ${angle} degrees off`;
  };
  if (doubtful.length <= NAMED) {
    return doubtful.map((node) => `The normal ${describe(node)} what the neighbouring points imply. ${ADVICE}`);
  }
  return [
    `${doubtful.length} of ${rows * columns} normals disagree with their neighbouring points. ` +
      `The worst, ${describe(doubtful[0])}. ${ADVICE}`,
  ];
}
