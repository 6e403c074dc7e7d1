/** A symmetric positive definite matrix whose row `i` is zero left of `starts[i]`. Cholesky fills in nothing there. */
export class SkylineMatrix {
  /** Entry (i, j), for `starts[i] ≤ j ≤ i`, is `entries[rows[i] + j]`. */
  readonly entries: Float64Array;
  readonly rows: Int32Array;

  constructor(private readonly starts: Int32Array) {
    let length = 0;
    this.rows = starts.map((start, i) => (length += i + 1 - start) - i - 1);
    this.entries = new Float64Array(length);
  }

  /** Replaces the matrix by its Cholesky factor. */
  factor(): void {
    const { entries, rows, starts } = this;
    for (let i = 0; i < starts.length; i++) {
      const row = rows[i];
      for (let j = starts[i]; j <= i; j++) {
        const other = rows[j];
        // Two sums, so that neither waits for the other.
        let even = 0;
        let odd = 0;
        let k = Math.max(starts[i], starts[j]);
        for (; k + 1 < j; k += 2) {
          even += entries[row + k] * entries[other + k];
          odd += entries[row + k + 1] * entries[other + k + 1];
        }
        if (k < j) even += entries[row + k] * entries[other + k];
        const rest = entries[row + j] - even - odd;
        entries[row + j] = i === j ? Math.sqrt(rest) : rest / entries[other + j];
      }
    }
  }

  /** Solves in place, after `factor`. Each row of `x` holds `width` right-hand sides. */
  solve(x: Float64Array, width: number): Float64Array {
    const { entries, rows, starts } = this;
    const eliminate = (to: number, from: number, multiple: number): void => {
      for (let k = 0; k < width; k++) x[to * width + k] -= multiple * x[from * width + k];
    };
    const divide = (i: number): void => {
      for (let k = 0; k < width; k++) x[i * width + k] /= entries[rows[i] + i];
    };
    for (let i = 0; i < starts.length; i++) {
      for (let j = starts[i]; j < i; j++) eliminate(i, j, entries[rows[i] + j]);
      divide(i);
    }
    for (let i = starts.length - 1; i >= 0; i--) {
      divide(i);
      for (let j = starts[i]; j < i; j++) eliminate(j, i, entries[rows[i] + j]);
    }
    return x;
  }
}
