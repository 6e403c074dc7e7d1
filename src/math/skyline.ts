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
      const start = starts[i];
      for (let j = start; j <= i;) {
        if (j + 3 < i && Math.max(starts[j], starts[j + 1], starts[j + 2], starts[j + 3]) <= start) {
          this.factorFour(row, start, j);
          j += 4;
          continue;
        }
        const other = rows[j];
        let rest = entries[row + j];
        for (let k = Math.max(start, starts[j]); k < j; k++) rest -= entries[row + k] * entries[other + k];
        entries[row + j] = i === j ? Math.sqrt(rest) : rest / entries[other + j];
        j++;
      }
    }
  }

  /** Four entries of one row, from column `j` on. They share one pass over the row, which halves the time. */
  // prettier-ignore
  private factorFour(row: number, start: number, j: number): void {
    const { entries: e, rows } = this;
    const a = rows[j], b = rows[j + 1], c = rows[j + 2], d = rows[j + 3];
    let p = e[row + j], q = e[row + j + 1], r = e[row + j + 2], s = e[row + j + 3];
    for (let k = start; k < j; k++) {
      const x = e[(row + k) | 0];
      p -= x * e[(a + k) | 0]; q -= x * e[(b + k) | 0]; r -= x * e[(c + k) | 0]; s -= x * e[(d + k) | 0];
    }
    e[row + j] = p /= e[a + j];
    e[row + j + 1] = q = (q - p * e[b + j]) / e[b + j + 1];
    e[row + j + 2] = r = (r - p * e[c + j] - q * e[c + j + 1]) / e[c + j + 2];
    e[row + j + 3] = (s - p * e[d + j] - q * e[d + j + 1] - r * e[d + j + 2]) / e[d + j + 3];
  }

  /** Solves in place, after `factor`. Each row of `x` holds `width` right-hand sides. */
  solve(x: Float64Array, width: number): Float64Array {
    const { entries, rows, starts } = this;
    const eliminate = (to: number, from: number, multiple: number): void => {
      for (let k = to * width, l = from * width, end = k + width; k < end; k++, l++) x[k] -= multiple * x[l];
    };
    const divide = (i: number): void => {
      const pivot = entries[rows[i] + i];
      for (let k = i * width, end = k + width; k < end; k++) x[k] /= pivot;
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
