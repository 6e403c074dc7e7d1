// The area that points cover in a plane: their Delaunay triangles, less those much longer than the points' spacing.
import Delaunator from 'delaunator';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { indicesWhere, sampledQuantile } from './cloud.js';

/** A triangle spans a gap if it is this many times longer than most. Points at random leave gaps of twice that length. */
const GAP_RATIO = 2.5;
/** The share of the triangles that count as "most". */
const MOST = 0.8;
/** Of the size: a narrower gap is closed however dense the points are, since it would only fray the outline. */
const LEAST_GAP = 0.015;
/** Where points are sparse, a gap is this many times longer than their shortest triangles, but at most so many usual gaps. */
const [SPARSE_RATIO, SPARSEST] = [5, 4];

export interface Footprint {
  /** For each point 1 if it lies in the largest piece, 0 if apart from it, and 2 if it repeats another. */
  readonly states: Uint8Array;
  /** Its borders as indices of points, with the area on their left. The outer one comes first, and none touch. */
  readonly loops: readonly (readonly number[])[];
  /** About how far the points are apart. */
  readonly spacing: number;
  /** Twice its area over the length of its borders, which for a band is its width. */
  readonly breadth: number;
  /** The number of points in the next largest piece, and one of those points. */
  readonly others: { readonly count: number; readonly point: number };
}

const next = (half: number): number => (half % 3 === 2 ? half - 2 : half + 1);
const triangleOf = (half: number): number => Math.floor(half / 3);

/** Triangulates once, and gives the footprint for gaps that are `widening` times the usual. */
export function footprints(shadows: Float64Array, size: number): (widening: number) => Footprint {
  const { triangles, halfedges } = new Delaunator(shadows);
  const [count, pointCount] = [triangles.length / 3, shadows.length / 2];
  const lengths = new Float64Array(count);
  const shortest = new Float64Array(pointCount).fill(Infinity);
  for (let half = 0; half < triangles.length; half++) {
    const a = 2 * triangles[half];
    const b = 2 * triangles[next(half)];
    lengths[triangleOf(half)] = Math.max(
      lengths[triangleOf(half)],
      Math.sqrt((shadows[a] - shadows[b]) ** 2 + (shadows[a + 1] - shadows[b + 1]) ** 2),
    );
  }
  for (let half = 0; half < triangles.length; half++)
    shortest[triangles[half]] = Math.min(shortest[triangles[half]], lengths[triangleOf(half)]);
  const spacing = sampledQuantile(lengths, MOST) / 2;
  const usual = Math.max(2 * GAP_RATIO * spacing, LEAST_GAP * size);
  const gapAt = (point: number): number => Math.min(Math.max(usual, SPARSE_RATIO * shortest[point]), SPARSEST * usual);
  /** Twice the area that a directed side sweeps about the origin. Delaunator's triangles run clockwise. */
  const swept = (from: number, to: number): number =>
    shadows[2 * from] * shadows[2 * to + 1] - shadows[2 * to] * shadows[2 * from + 1];

  return (widening) => {
    const solid = new Uint8Array(count);
    for (let k = 0; k < count; k++) {
      const a = gapAt(triangles[3 * k]);
      const b = gapAt(triangles[3 * k + 1]);
      solid[k] = Number(
        lengths[k] <= widening * Math.max(Math.min(a, b), Math.min(Math.max(a, b), gapAt(triangles[3 * k + 2]))),
      );
    }
    const pieces = new DisjointSets(count);
    for (let half = 0; half < triangles.length; half++) {
      if (halfedges[half] > half && solid[triangleOf(half)] && solid[triangleOf(halfedges[half])])
        pieces.join(triangleOf(half), triangleOf(halfedges[half]));
    }
    const sizes = new Int32Array(count);
    let largest = 0;
    for (let k = 0; k < count; k++) if (solid[k] && ++sizes[pieces.find(k)] > sizes[largest]) largest = pieces.find(k);
    let [second, other] = [0, 0];
    for (let k = 0; k < count; k++) {
      if (!solid[k] || pieces.find(k) === largest) continue;
      solid[k] = 0;
      if (sizes[pieces.find(k)] > second) [second, other] = [sizes[pieces.find(k)], triangles[3 * k]];
    }

    // Where the border touches itself at a point, the shortest triangle there is filled, until it no longer does.
    let leaving = new Map<number, number>();
    for (let touching = true; touching;) {
      leaving = new Map();
      const touches = new Map<number, number>();
      for (const half of indicesWhere(
        triangles.length,
        (k) => solid[triangleOf(k)] && (halfedges[k] < 0 || !solid[triangleOf(halfedges[k])]),
      )) {
        const [from, to] = [triangles[next(half)], triangles[half]];
        if (leaving.has(from)) touches.set(from, -1);
        leaving.set(from, to);
      }
      touching = touches.size > 0;
      for (let half = 0; touching && half < triangles.length; half++) {
        const known = solid[triangleOf(half)] ? undefined : touches.get(triangles[half]);
        if (known !== undefined && (known < 0 || lengths[triangleOf(half)] < lengths[known]))
          touches.set(triangles[half], triangleOf(half));
      }
      for (const triangle of touches.values()) solid[triangle] = 1;
    }

    const loops: { points: number[]; area: number }[] = [];
    for (const first of leaving.keys()) {
      const points: number[] = [];
      for (let at = first, to; (to = leaving.get(at)) !== undefined; at = to) if (leaving.delete(at)) points.push(at);
      loops.push({ points, area: points.reduce((sum, point, k) => sum + swept(points.at(k - 1)!, point), 0) / 2 });
    }
    // A hole is at least a disc as wide as the gap of its sparsest place.
    const counts = ({ points, area }: (typeof loops)[number]): boolean =>
      -area > (widening * sampledQuantile(Float64Array.from(points, gapAt), MOST)) ** 2 / 2;
    const states = new Uint8Array(pointCount).fill(2);
    for (let half = 0; half < triangles.length; half++)
      if (states[triangles[half]] !== 1) states[triangles[half]] = solid[triangleOf(half)];
    const borders = loops.sort((a, b) => b.area - a.area).filter((loop, k) => k === 0 || counts(loop));
    const lengthOf = (points: readonly number[]): number =>
      points.reduce(
        (sum, a, k) => sum + Math.hypot(...[0, 1].map((c) => shadows[2 * a + c] - shadows[2 * points.at(k - 1)! + c])),
        0,
      );
    const [area, length] = borders.reduce(([a, l], loop) => [a + loop.area, l + lengthOf(loop.points)], [0, 0]);
    return {
      breadth: (2 * area) / length,
      states,
      loops: borders.map(({ points }) => points),
      spacing,
      others: { count: second / 2, point: other },
    };
  };
}
