// Weighted linear least squares whose rows are short, as those of a spline are: summed row by row, solved by Cholesky.
import { SkylineMatrix } from './skyline.js';

export class NormalEquations {
  readonly matrix: SkylineMatrix;
  /** `width` numbers for each unknown. */
  readonly rightSides: Float64Array;

  /**
   * @param starts For each unknown, the lowest one that shares a row with it.
   * @param width The number of right-hand sides.
   */
  constructor(
    starts: Int32Array,
    private readonly width = 1,
  ) {
    this.matrix = new SkylineMatrix(starts);
    this.rightSides = new Float64Array(starts.length * width);
  }

  /** For rows whose unknowns are at most `band` apart. */
  static banded(count: number, band: number, width = 1): NormalEquations {
    return new NormalEquations(
      Int32Array.from({ length: count }, (_, i) => Math.max(0, i - band)),
      width,
    );
  }

  /** Asks that `Σ factors[k]·x[indices[k]]` be `target`, which has `width` numbers. The indices rise. */
  add(indices: ArrayLike<number>, factors: ArrayLike<number>, target: ArrayLike<number>, weight = 1): void {
    const { rightSides, width } = this;
    const { entries, rows } = this.matrix;
    for (let a = 0; a < indices.length; a++) {
      const factor = weight * factors[a];
      const row = rows[indices[a]];
      for (let b = 0; b <= a; b++) entries[row + indices[b]] += factor * factors[b];
      for (let c = 0; c < width; c++) rightSides[indices[a] * width + c] += factor * target[c];
    }
  }

  /** `width` numbers for each unknown, which are NaN if the rows do not settle them. It uses the equations up. */
  solve(): Float64Array {
    this.matrix.factor();
    return this.matrix.solve(this.rightSides, this.width);
  }
}
