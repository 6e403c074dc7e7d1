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

  /**
   * Adds `count` rows at once, several times faster than one by one. Their unknowns are the coordinates of some distinct
   * `vectors`, in any order. The factor of coordinate `c` of vector `p` in row `r` is `factors[(3p + c)·count + r]`.
   */
  addVectorRows(vectors: Int32Array, factors: Float64Array, targets: Float64Array, count: number): void {
    const { entries, rows } = this.matrix;
    for (let p = 0; p < vectors.length; p++) {
      const i = 3 * vectors[p];
      for (let c = 0, at = 3 * p * count; c < 3; c++) {
        let sum = 0;
        for (let r = 0; r < count; r++) sum += factors[at++] * targets[r];
        this.rightSides[i + c] += sum;
      }
      // prettier-ignore
      for (let q = 0; q < vectors.length; q++) {
        const j = 3 * vectors[q];
        if (j > i) continue;
        let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0;
        for (let a = 3 * p * count, b = 3 * q * count, end = a + count; a < end; a++, b++) {
          const x = factors[a], y = factors[a + count], z = factors[a + 2 * count];
          const s = factors[b], t = factors[b + count], u = factors[b + 2 * count];
          xx += x * s; xy += x * t; xz += x * u;
          yx += y * s; yy += y * t; yz += y * u;
          zx += z * s; zy += z * t; zz += z * u;
        }
        const x = rows[i] + j, y = rows[i + 1] + j, z = rows[i + 2] + j;
        entries[x] += xx;
        entries[y] += yx; entries[y + 1] += yy;
        entries[z] += zx; entries[z + 1] += zy; entries[z + 2] += zz;
        if (j < i) { entries[x + 1] += xy; entries[x + 2] += xz; entries[y + 2] += yz; }
      }
    }
  }

  /** `width` numbers for each unknown, which are NaN if the rows do not settle them. It uses the equations up. */
  solve(): Float64Array {
    this.matrix.factor();
    return this.matrix.solve(this.rightSides, this.width);
  }
}
