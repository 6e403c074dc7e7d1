// Principal axes: the eigenvectors of a symmetric 3 x 3 matrix, by Jacobi's rotations.
import { vectorAt, type Vec3 } from './vec3.js';

interface Eigenpair {
  readonly value: number;
  readonly vector: Vec3;
}

/** The rotations converge quadratically, and five sweeps reach rounding. */
const SWEEPS = 8;

/** The eigenpairs of nine numbers, with unit vectors and rising values. */
export function symmetricEigen(matrix: ArrayLike<number>): Eigenpair[] {
  const a = Float64Array.from(matrix);
  const vectors = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  for (let step = 0; step < 3 * SWEEPS; step++) {
    const [p, q] = [step % 3, (step + 1) % 3];
    if (a[3 * p + q] === 0) continue;
    const angle = Math.atan((2 * a[3 * p + q]) / (a[4 * p] - a[4 * q])) / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const rotate = (m: Float64Array, i: number, j: number): void => {
      [m[i], m[j]] = [cos * m[i] + sin * m[j], cos * m[j] - sin * m[i]];
    };
    for (let k = 0; k < 3; k++) rotate(a, 3 * p + k, 3 * q + k);
    for (let k = 0; k < 3; k++) rotate(a, 3 * k + p, 3 * k + q);
    for (let k = 0; k < 3; k++) rotate(vectors, 3 * p + k, 3 * q + k);
    a[3 * p + q] = a[3 * q + p] = 0;
  }
  return [0, 1, 2].map((k) => ({ value: a[4 * k], vector: vectorAt(vectors, k) })).sort((x, y) => x.value - y.value);
}

/** `Σ (a − aboutA)(b − aboutB)ᵀ / count` over two flat lists of vectors, row by row. */
export function moments(a: Float64Array, aboutA: Vec3, b = a, aboutB = aboutA): Float64Array {
  const sums = new Float64Array(9);
  for (let k = 0; k < a.length; k += 3) {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) sums[3 * i + j] += (a[k + i] - aboutA[i]) * (b[k + j] - aboutB[j]);
    }
  }
  return sums.map((sum) => (3 * sum) / a.length);
}

/** The mean of a flat list of vectors. */
export function meanOf(flat: Float64Array): Vec3 {
  const sums = [0, 0, 0];
  for (let k = 0; k < flat.length; k++) sums[k % 3] += flat[k] - flat[k % 3];
  const mean = (c: number): number => flat[c] + (3 * sums[c]) / flat.length;
  return [mean(0), mean(1), mean(2)];
}
