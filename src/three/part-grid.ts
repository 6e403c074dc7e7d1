import { InputError } from '../base/errors.js';
import { formatPoint } from '../base/format.js';
import { add, cross, distance, dot, length, normalize, scale, subtract, vectorAt, type Vec3 } from '../math/vec3.js';
import { rowsAndColumns, shortestStep } from '../io/grids/order/grid-lines.js';
import { requireNodeCount } from '../io/text/limits.js';
import { findGrid } from '../io/grids/from-mesh/mesh-grid.js';
import { NONE } from '../io/meshes/mesh.js';
import { arrangement, toReading, type Arrangement } from '../io/grids/order/point-list.js';
import type { FlatGrid } from '../construct/inputs.js';
import type { Part } from './split-parts.js';

/**
 * A chord is at right angles to the mean of its two normals, but for the change of curvature. Exact normals miss
 * by less than this share of the nearby turn; those taken from one face, as at the ends of a lathe, by a quarter.
 */
const TILT_PER_TURN = 0.15;
/** What single precision, and the differences of a ParametricGeometry, leave in a normal. In radians. */
const NORMAL_NOISE = 1e-4;
/** An apex that rises by more than this, in radians, beyond what its curvature explains, is the tip of a cone. */
const TIP_ANGLE = 0.09;
/** Normals whose mean cosine with the front is below this were turned round on purpose, and are not just stale. */
const TURNED_ROUND = -0.9;

/** The radii of a round cap differ by less than this factor; those of a square cut into eight differ by √2. */
const ROUND_RADII = 1.3;

/** A round cap as an apex and a ring. With eight triangles, or four, it could otherwise pass for a small square grid. */
function roundFan({ points, corners }: Part): Arrangement | undefined {
  if (corners.length < 9 || corners.length > 24) return undefined;
  const shortest = shortestStep(points);
  const gap = (a: number, b: number): number => distance(vectorAt(points, a), vectorAt(points, b));
  for (let c = 0; c < 3; c++) {
    // three lists the triangles of a cap in order, each with the centre at the same corner.
    const corner = (k: number, step: number): number => corners[3 * k + ((c + step) % 3)];
    const triangles = Array.from({ length: corners.length / 3 }, (_, k) => k);
    const ring = [corner(0, 1), ...triangles.map((k) => corner(k, 2))];
    const isFan = triangles.every((k) => gap(corner(k, 0), corners[c]) + gap(corner(k, 1), ring[k]) <= shortest);
    const radii = ring.map((vertex) => gap(vertex, corners[c]));
    if (isFan && Math.max(...radii) < ROUND_RADII * Math.min(...radii)) {
      return arrangement(2, ring.length, (i, j) => (i === 0 ? corners[c] : ring[j]));
    }
  }
  return undefined;
}

/** The grid that a part's triangles form. Rows × columns points to their front. */
export function gridOf(part: Part): FlatGrid {
  const corners = Int32Array.from({ length: (4 * part.corners.length) / 3 }, (_, k) =>
    k % 4 === 3 ? NONE : part.corners[k - (k >> 2)],
  );
  const placeOf = (k: number): { vertex: number } => ({ vertex: part.vertices[k] });
  const mesh = { points: part.points, normals: part.normals, corners, placeOf };
  const found = roundFan(part) ?? findGrid(mesh, { warnings: [], notes: [] }).found;
  requireNodeCount(found.order.length);
  return toReading(mesh, found).grid;
}

/** Whether the stored normals are those of the smooth surface through the points, and so worth more than estimates. */
export function normalsFitPoints(grid: FlatGrid, rounding: number): boolean {
  const { points, normals } = grid;
  if (!normals) return false;
  const shortest = shortestStep(points);
  for (const { count, length: nodes, along, across } of rowsAndColumns(grid)) {
    for (let line = 0; line < count; line++) {
      const node = (k: number): number => line * across + Math.min(nodes - 1, Math.max(0, k)) * along;
      const turn = (k: number): number => distance(vectorAt(normals, node(k)), vectorAt(normals, node(k + 1)));
      for (let k = 0; k < nodes - 1; k++) {
        const chord = subtract(vectorAt(points, node(k + 1)), vectorAt(points, node(k)));
        if (length(chord) <= shortest) continue;
        const [before, after] = [vectorAt(normals, node(k)), vectorAt(normals, node(k + 1))];
        const tilt = Math.abs(dot(normalize(add(before, after)), normalize(chord)));
        const explained = TILT_PER_TURN * Math.max(turn(k - 1), turn(k), turn(k + 1));
        const isUnit = Math.min(length(before), length(after)) > 0.5;
        if (!(isUnit && tilt <= explained + NORMAL_NOISE + (2 * rounding) / length(chord))) return false;
      }
    }
  }
  return true;
}

/** 1 if the surface should face along rows × columns, and -1 if the stored normals say otherwise throughout. */
export function sideOf({ rows, columns, points, normals }: FlatGrid): 1 | -1 {
  let [agreement, total] = [0, 0];
  for (let node = 0; normals && node < (rows - 1) * columns; node++) {
    if (node % columns === columns - 1) continue;
    const corners = [node, node + columns, node + columns + 1, node + 1];
    const [a, b, c, d] = corners.map((corner) => vectorAt(points, corner));
    const area = cross(subtract(c, a), subtract(d, b));
    agreement += dot(area, normalize(corners.map((corner) => vectorAt(normals, corner)).reduce(add))) || 0;
    total += length(area);
  }
  return agreement < TURNED_ROUND * total ? -1 : 1;
}

/** Estimated normals would round a cone's tip off in silence. */
export function refuseSharpTips(grid: FlatGrid): void {
  const shortest = shortestStep(grid.points);
  for (const { count, length: nodes, along, across } of rowsAndColumns(grid)) {
    for (const [end, inward] of [
      [0, 1],
      [count - 1, -1],
    ]) {
      const ring = (depth: number): Vec3[] =>
        Array.from({ length: nodes }, (_, k) => vectorAt(grid.points, (end + inward * depth) * across + k * along));
      const tip = ring(0)[0];
      if (ring(0).some((point) => distance(point, tip) > shortest)) continue;
      const inner = ring(1).map((point) => subtract(point, tip));
      const outer = count > 2 ? ring(2).map((point, k) => subtract(subtract(point, tip), inner[k])) : inner;
      const axis = normalize(inner.slice(1).reduce((sum, ray, k) => add(sum, cross(inner[k], ray)), scale(tip, 0)));
      const [first, second] = [inner, outer].map(
        (rays) => rays.reduce((sum, ray) => sum + Math.asin(dot(normalize(ray), axis)), 0) / nodes,
      );
      if (!(Math.abs(first) > TIP_ANGLE + Math.abs(second - first))) continue;
      throw new InputError(
        'creased',
        `The geometry comes to a sharp tip at ${formatPoint(tip)}, where no offset is smooth. ` +
          'Cut the tip off, for a cone by giving it a small radius there.',
        [{ position: tip }],
      );
    }
  }
}
