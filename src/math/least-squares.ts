// Least-squares splines on grids. The problem is separable: one small banded system for each parameter serves every
// line of the grid, so the cost grows in proportion to the samples.
import { evaluateBasis } from './basis.js';
import { clampedKnots } from './knots.js';
import { NormalEquations } from './normal-equations.js';
import type { SkylineMatrix } from './skyline.js';

/** The polynomial splines with simple knots at `breaks`. Closed ones wrap around as smoothly as they join inside. */
export interface SplineSpace {
  readonly degree: number;
  readonly breaks: readonly number[];
  /** Clamped if the space is open, and continued periodically if it is closed. */
  readonly knots: readonly number[];
  /** The number of free coefficients. B-spline `k` has coefficient `k % count`. */
  readonly count: number;
}

export function splineSpace(breaks: readonly number[], degree: number, closed: boolean): SplineSpace {
  const spans = breaks.length - 1;
  if (!closed) return { degree, breaks, knots: clampedKnots(breaks, degree), count: spans + degree };
  const knots = Array.from({ length: spans + 1 + 2 * degree }, (_, k) => {
    const turns = Math.floor((k - degree) / spans);
    return k - degree === spans
      ? breaks[spans]
      : breaks[k - degree - turns * spans] + turns * (breaks[spans] - breaks[0]);
  });
  return { degree, breaks, knots, count: spans };
}

/** A weighted sum of a few entries of a vector. An index may repeat. */
export interface Combination {
  readonly indices: readonly number[];
  readonly factors: readonly number[];
}

/** Room for degree 25, at which CAD kernels stop. */
const basis = new Float64Array(3 * 26);

/** The value (order 0) or the slope (order 1) at `t`, as a combination of coefficients. */
export function basisAt({ knots, degree, count }: SplineSpace, t: number, order = 0): Combination {
  const first = evaluateBasis(knots, degree, t, basis);
  const indices: number[] = [];
  const factors: number[] = [];
  for (let k = 0; k <= degree; k++) {
    indices.push((first + k) % count);
    factors.push(basis[order * (degree + 1) + k]);
  }
  return { indices, factors };
}

/**
 * Rows whose squares add up to about the mean square of a derivative, with the whole range of the parameter counted as
 * `side`. They are that derivative's own coefficients, each weighted by the root of its support.
 */
export function derivativeRows({ knots, degree, count }: SplineSpace, order: number, side: number): Combination[] {
  let rows = knots.slice(degree + 1).map(() => [1]);
  for (let k = 1; k <= order; k++) {
    rows = rows.slice(1).map((next, i) => {
      const factor = (degree - k + 1) / (side * (knots[i + degree + 1] - knots[i + k]));
      return [0, ...next].map((value, j) => factor * (value - (rows[i][j] ?? 0)));
    });
  }
  return rows.slice(0, count).map((row, i) => {
    const support = (knots[i + degree + 1] - knots[i + order]) / (degree + 1 - order);
    return { indices: row.map((_, j) => (i + j) % count), factors: row.map((value) => value * Math.sqrt(support)) };
  });
}

/** Applies combinations to the rows of a matrix whose rows have `width` numbers. */
export function combineRows(combinations: readonly Combination[], matrix: Float64Array, width: number): Float64Array {
  const out = new Float64Array(combinations.length * width);
  for (let row = 0; row < combinations.length; row++) {
    const { indices, factors } = combinations[row];
    // Two terms at a time, so that the sum is loaded and stored half as often.
    for (let k = 0; k < indices.length; k += 2) {
      const next = Math.min(k + 1, indices.length - 1);
      const s = factors[k];
      const t = next > k ? factors[next] : 0;
      let a = indices[k] * width;
      let b = indices[next] * width;
      for (let to = row * width, end = to + width; to < end; to++) out[to] += s * matrix[a++] + t * matrix[b++];
    }
  }
  return out;
}

/** Swaps the rows and columns of a grid of vectors. */
export function transpose(grid: Float64Array, rows: number): Float64Array {
  const columns = grid.length / (3 * rows);
  const out = new Float64Array(grid.length);
  for (let i = 0; i < rows; i++) {
    for (let j = 0, from = 3 * i * columns, to = 3 * i; j < columns; j++, from += 3, to += 3 * rows) {
      out[to] = grid[from];
      out[to + 1] = grid[from + 1];
      out[to + 2] = grid[from + 2];
    }
  }
  return out;
}

/** Applies combinations down the columns of a grid of vectors, and others along its rows. */
export function combineGrid(
  inU: readonly Combination[],
  inV: readonly Combination[],
  grid: Float64Array,
  columns: number,
): Float64Array {
  const half = transpose(combineRows(inU, grid, 3 * columns), inU.length);
  return transpose(combineRows(inV, half, 3 * inU.length), inV.length);
}

/** Asks that a combination of a spline's values at sample parameters of one span match that of the samples. */
export interface Condition {
  readonly of: Combination;
  readonly weight: number;
}

/** The same sum with rising indices, each of them once. */
function tidy({ indices, factors }: Combination): Combination {
  if (indices.every((index, k) => k === 0 || index > indices[k - 1])) return { indices, factors };
  const distinct = [...new Set(indices)].sort((a, b) => a - b);
  const total = (index: number): number => factors.reduce((sum, x, k) => (indices[k] === index ? sum + x : sum), 0);
  return { indices: distinct, factors: distinct.map(total) };
}

/** A least-squares problem in one parameter, factored once and solved for any number of right-hand sides. */
export class SplineFitter {
  /** The spline's value at each parameter. */
  readonly values: readonly Combination[];
  private readonly matrix: SkylineMatrix;
  private readonly rightSides: { indices: number[]; factors: number[] }[];

  /** @param penalties Combinations of coefficients that should be zero. */
  constructor(
    readonly space: SplineSpace,
    readonly parameters: readonly number[],
    conditions: readonly Condition[] = parameters.map((_, k) => ({ of: { indices: [k], factors: [1] }, weight: 1 })),
    penalties: readonly Condition[] = [],
  ) {
    const { count, degree, breaks } = space;
    // A closed space has one coefficient a span, and its last rows reach round to the first.
    const wraps = (i: number): boolean => count === breaks.length - 1 && i >= count - degree;
    const starts = new Int32Array(count).map((_, i) => (wraps(i) ? 0 : Math.max(0, i - degree)));
    const equations = new NormalEquations(starts, 0);
    this.values = parameters.map((t) => basisAt(space, t));
    this.rightSides = Array.from({ length: count }, () => ({ indices: [], factors: [] }));
    for (const { of, weight } of conditions) {
      const terms = { indices: [] as number[], factors: [] as number[] };
      of.indices.forEach((sample, k) => {
        terms.indices.push(...this.values[sample].indices);
        for (const value of this.values[sample].factors) terms.factors.push(of.factors[k] * value);
      });
      const { indices, factors } = tidy(terms);
      equations.add(indices, factors, [], weight);
      indices.forEach((i, k) => {
        this.rightSides[i].indices.push(...of.indices);
        for (const share of of.factors) this.rightSides[i].factors.push(weight * factors[k] * share);
      });
    }
    for (const { of, weight } of penalties) {
      const { indices, factors } = tidy(of);
      equations.add(indices, factors, [], weight);
    }
    this.matrix = equations.matrix;
    this.matrix.factor();
  }

  /** Takes one row of `width` numbers for each parameter, and gives one for each coefficient. */
  solve(samples: Float64Array, width: number): Float64Array {
    return this.matrix.solve(combineRows(this.rightSides, samples, width), width);
  }
}

/** The coefficients of the tensor-product spline that best fits a grid of vectors. */
export function fitGrid(inU: SplineFitter, inV: SplineFitter, samples: Float64Array): Float64Array {
  const half = transpose(inU.solve(samples, 3 * inV.parameters.length), inU.space.count);
  return transpose(inV.solve(half, 3 * inU.space.count), inV.space.count);
}
