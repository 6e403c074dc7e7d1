// A cloud of points in coordinates of its own: cells of neighbours in the plane that it is seen over, and even
// choices of points to work with.
import { rectAround } from '../../construct/forms/height/coverage.js';
import { scatteredIndex } from '../../geometry/parameters.js';
import { type Placement } from '../../geometry/placement.js';
import { quantile } from '../../math/quantile.js';
import { cross, vectorAt, type Vec3 } from '../../math/vec3.js';

/** The frame and each quantile are found on so many points. */
const PROBES = 3000;
/** The bulk of a cloud lies between these shares of its points along each axis. */
const BULK = [0.03, 0.97];
/** A point further from the bulk than this many times its size is a stray before any fit. */
const FAR = 0.6;

/** The points of cell `k` are `members[starts[k]]` up to `starts[k + 1]`. No cell is empty. */
export interface Cells {
  readonly members: Int32Array;
  readonly starts: Int32Array;
}

/** It is taken of at most `PROBES` values from all over. */
export function sampledQuantile(values: Float64Array, share: number): number {
  const some =
    values.length <= PROBES ? values : new Float64Array(PROBES).map((_, k) => values[scatteredIndex(k, values.length)]);
  return quantile(some, share);
}

/** The chosen items of a flat array, `width` numbers each. */
export function pick(values: ArrayLike<number>, chosen: ArrayLike<number>, width = 3): Float64Array {
  const picked = new Float64Array(width * chosen.length);
  for (let k = 0; k < chosen.length; k++)
    for (let c = 0; c < width; c++) picked[width * k + c] = values[width * chosen[k] + c];
  return picked;
}

export function indicesWhere(count: number, test: (index: number) => unknown): Int32Array {
  const found = new Int32Array(count);
  let length = 0;
  for (let k = 0; k < count; k++) if (test(k)) found[length++] = k;
  return found.subarray(0, length);
}

/** x and y of each point. */
export function shadowsOf(points: Float64Array): Float64Array {
  const shadows = new Float64Array((2 * points.length) / 3);
  for (let k = 0; k < shadows.length; k++) shadows[k] = points[k + (k >> 1)];
  return shadows;
}

/** Distinct points from all over. Scanners write the same point wherever they saw nothing. */
export function probesOf(points: ArrayLike<number>): Float64Array {
  const count = points.length / 3;
  const all = Array.from({ length: Math.min(count, PROBES) }, (_, k) =>
    count > PROBES ? scatteredIndex(k, count) : k,
  );
  return pick(points, [...new Map(all.map((k) => [vectorAt(points, k).join(), k])).values()]);
}

/** The indices of the points that are not far from the bulk of the probes. */
export function nearBulk(points: ArrayLike<number>, probes: Float64Array): Int32Array {
  const ranges = [0, 1, 2].map((c) =>
    BULK.map((share) =>
      sampledQuantile(
        probes.filter((_, k) => k % 3 === c),
        share,
      ),
    ),
  );
  const reach = FAR * Math.hypot(...ranges.map(([low, high]) => high - low));
  const within = (k: number, c: number): boolean =>
    points[3 * k + c] >= ranges[c][0] - reach && points[3 * k + c] <= ranges[c][1] + reach;
  return indicesWhere(points.length / 3, (k) => within(k, 0) && within(k, 1) && within(k, 2));
}

export function inFrame(points: Float64Array, { origin, axis, reference }: Placement): Float64Array {
  const local = new Float64Array(points.length);
  [reference, cross(axis, reference), axis].forEach(([x, y, z]: Vec3, c) => {
    for (let k = 0; k < points.length; k += 3) {
      local[k + c] = x * (points[k] - origin[0]) + y * (points[k + 1] - origin[1]) + z * (points[k + 2] - origin[2]);
    }
  });
  return local;
}

function sortIntoSquares(points: Float64Array, wanted: number): Cells {
  const { u0, u1, v0, v1 } = rectAround(shadowsOf(points));
  const side = Math.max(Math.sqrt(((u1 - u0) * (v1 - v0)) / wanted), Math.max(u1 - u0, v1 - v0) / wanted) || 1;
  const [rows, columns] = [u1 - u0, v1 - v0].map((width) => Math.floor(width / side) + 1);
  const homes = new Int32Array(points.length / 3);
  const ends = new Int32Array(rows * columns + 1);
  for (let k = 0; k < homes.length; k++) {
    homes[k] = Math.floor((points[3 * k] - u0) / side) * columns + Math.floor((points[3 * k + 1] - v0) / side);
    ends[homes[k] + 1]++;
  }
  for (let k = 1; k < ends.length; k++) ends[k] += ends[k - 1];
  const starts = ends.filter((end, k) => k === 0 || end > ends[k - 1]);
  const members = new Int32Array(homes.length);
  for (let k = 0; k < homes.length; k++) members[ends[homes[k]]++] = k;
  return { members, starts };
}

/** Square cells in x and y, of which those that hold points hold about `each`. */
export function cellsOf(points: Float64Array, each: number): Cells {
  const wanted = Math.max(1, points.length / 3 / each);
  const first = sortIntoSquares(points, wanted);
  const shortfall = wanted / (first.starts.length - 1);
  return shortfall < 1.5 ? first : sortIntoSquares(points, wanted * Math.min(8, shortfall));
}

/**
 * 1 for each point that has hardly a neighbour, unless all around it are as sparse. A fit would bend to reach it, so it
 * is only measured.
 */
export function lonelyIn(points: Float64Array, cells: Cells): Uint8Array {
  const sizesIn = ({ members, starts }: Cells): Int32Array => {
    const sizes = new Int32Array(members.length);
    for (let cell = 1; cell < starts.length; cell++) {
      for (let k = starts[cell - 1]; k < starts[cell]; k++) sizes[members[k]] = starts[cell] - starts[cell - 1];
    }
    return sizes;
  };
  const [own, wider] = [cells, cellsOf(points, (9 * cells.members.length) / (cells.starts.length - 1))].map(sizesIn);
  return new Uint8Array(own.length).map((_, k) => Number(own[k] < 3 && (wider[k] < 6 || wider[k] > 40)));
}

/**
 * For each point the one that stands for it in an outline: the first of its square, if all eight squares around that hold
 * points, and else itself.
 */
export function standIns(points: Float64Array, side: number): Int32Array {
  const { u0, u1, v0, v1 } = rectAround(shadowsOf(points));
  const [rows, columns] = [u1 - u0, v1 - v0].map((width) => Math.floor(width / side) + 3);
  const homes = new Int32Array(points.length / 3).map(
    (_, k) => (Math.floor((points[3 * k] - u0) / side) + 1) * columns + Math.floor((points[3 * k + 1] - v0) / side) + 1,
  );
  const firsts = new Int32Array(rows * columns).fill(-1);
  for (let k = homes.length - 1; k >= 0; k--) firsts[homes[k]] = k;
  const around = [-columns, 0, columns].flatMap((step) => [step - 1, step, step + 1]);
  const inner = firsts.map((first, square) =>
    first >= 0 && around.every((step) => firsts[square + step] >= 0) ? first : -1,
  );
  return homes.map((home, k) => (inner[home] >= 0 ? inner[home] : k));
}

/** The indices of about `most` points. Where the cloud is sparse all are taken, and where it is dense few. */
export function evenChoice(points: Float64Array, most: number): Int32Array {
  const count = points.length / 3;
  if (count <= most) return indicesWhere(count, () => true);
  const { members, starts } = cellsOf(points, (4 * count) / most);
  const sizes = Array.from(starts.subarray(1), (end, k) => end - starts[k]);
  let cap = 1;
  while (sizes.reduce((sum, size) => sum + Math.min(size, cap), 0) < most) cap = Math.ceil(1.2 * cap);
  return Int32Array.from(
    sizes.flatMap((size, cell) => {
      const taken = Math.min(size, cap);
      return Array.from(
        { length: taken },
        (_, k) => members[starts[cell] + Math.floor(((k + ((cell * 0.618) % 1)) * size) / taken)],
      );
    }),
  );
}
