import { evaluateBasis } from './basis.js';
import { clampedKnots } from './knots.js';
import { SkylineMatrix } from './skyline.js';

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

/** A weighted sum of a few entries of a vector. */
export type Combination = readonly (readonly [index: number, factor: number])[];

/** The value (order 0) or the slope (order 1) at `t`, as a combination of coefficients. */
export function basisAt({ knots, degree, count }: SplineSpace, t: number, order = 0): Combination {
  const basis = new Float64Array(3 * (degree + 1));
  const first = evaluateBasis(knots, degree, t, basis);
  return Array.from({ length: degree + 1 }, (_, k) => [(first + k) % count, basis[order * (degree + 1) + k]] as const);
}

/** Applies combinations to the rows of a matrix whose rows have `width` numbers. */
export function combineRows(combinations: readonly Combination[], matrix: Float64Array, width: number): Float64Array {
  const out = new Float64Array(combinations.length * width);
  combinations.forEach((combination, row) => {
    for (const [index, factor] of combination) {
      for (let k = 0; k < width; k++) out[row * width + k] += factor * matrix[index * width + k];
    }
  });
  return out;
}

/** Swaps the rows and columns of a grid of vectors. */
export function transpose(grid: Float64Array, rows: number): Float64Array {
  const columns = grid.length / (3 * rows);
  const out = new Float64Array(grid.length);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      for (let c = 0; c < 3; c++) out[3 * (j * rows + i) + c] = grid[3 * (i * columns + j) + c];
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

/** A least-squares problem in one parameter, factored once and solved for any number of right-hand sides. */
export class SplineFitter {
  private readonly matrix: SkylineMatrix;
  private readonly rightSides: [number, number][][];

  constructor(
    readonly space: SplineSpace,
    readonly parameters: readonly number[],
    conditions: readonly Condition[] = parameters.map((_, k) => ({ of: [[k, 1]], weight: 1 })),
  ) {
    const { count, degree, breaks } = space;
    // A closed space has one coefficient a span, and its last rows reach round to the first.
    const wraps = (i: number): boolean => count === breaks.length - 1 && i >= count - degree;
    this.matrix = new SkylineMatrix(
      Int32Array.from({ length: count }, (_, i) => (wraps(i) ? 0 : Math.max(0, i - degree))),
    );
    this.rightSides = Array.from({ length: count }, () => []);
    const { entries, rows } = this.matrix;
    for (const { of, weight } of conditions) {
      const row = new Map<number, number>();
      for (const [sample, share] of of) {
        for (const [k, value] of basisAt(space, parameters[sample])) row.set(k, (row.get(k) ?? 0) + share * value);
      }
      for (const [i, a] of row) {
        for (const [sample, share] of of) this.rightSides[i].push([sample, weight * a * share]);
        for (const [j, b] of row) if (j <= i) entries[rows[i] + j] += weight * a * b;
      }
    }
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
