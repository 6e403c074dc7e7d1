// Algebra of polynomials on the unit square in Bernstein form: products, derivatives and raising the degree.
/**
 * A polynomial on the unit square in the scaled Bernstein basis `uⁱ(1-u)ᵐ⁻ⁱ vʲ(1-v)ⁿ⁻ʲ`. Its coefficients are the
 * Bernstein coefficients times binomials, which makes a product a plain convolution.
 */
export interface Polynomial {
  readonly m: number;
  readonly n: number;
  /** Coefficient (i, j) is number `i * (n + 1) + j`. */
  readonly c: Float64Array;
}

export type PolynomialVector = readonly [Polynomial, Polynomial, Polynomial];

const binomialRows: Float64Array[] = [Float64Array.of(1)];

export function binomials(degree: number): Float64Array {
  for (let n = binomialRows.length; n <= degree; n++) {
    const above = binomialRows[n - 1];
    binomialRows.push(Float64Array.from({ length: n + 1 }, (_, k) => (above[k - 1] ?? 0) + (above[k] ?? 0)));
  }
  return binomialRows[degree];
}

/** Small typed arrays are slow to allocate one by one, so they are cut from blocks of this many numbers. */
const BLOCK_LENGTH = 1 << 16;
let block = new ArrayBuffer(0);
let blockUsed = BLOCK_LENGTH;

function startBlock(): void {
  block = new ArrayBuffer(8 * BLOCK_LENGTH);
  blockUsed = 0;
}

/** Zeros for short-lived use: a kept array holds on to its whole block. */
export function scratchArray(length: number): Float64Array {
  if (length > BLOCK_LENGTH / 4) return new Float64Array(length);
  if (blockUsed + length > BLOCK_LENGTH) startBlock();
  blockUsed += length;
  return new Float64Array(block, 8 * (blockUsed - length), length);
}

/** Runs `work`, which must keep none of the scratch arrays that it makes, and then takes them back for reuse. */
export function recyclingScratch<T>(work: () => T): T {
  if (blockUsed > BLOCK_LENGTH / 4) startBlock();
  const [own, from] = [block, blockUsed];
  const result = work();
  if (block === own) {
    new Float64Array(block).fill(0, from, blockUsed);
    blockUsed = from;
  }
  return result;
}

export const zero = (m: number, n: number): Polynomial => ({ m, n, c: scratchArray((m + 1) * (n + 1)) });

export function fromBernstein(m: number, n: number, coefficient: (index: number) => number): Polynomial {
  const out = zero(m, n);
  const inU = binomials(m);
  const inV = binomials(n);
  for (let i = 0, k = 0; i <= m; i++) for (let j = 0; j <= n; j++, k++) out.c[k] = coefficient(k) * inU[i] * inV[j];
  return out;
}

export function toBernstein({ m, n, c }: Polynomial): Float64Array {
  const out = scratchArray(c.length);
  const inU = binomials(m);
  const inV = binomials(n);
  for (let i = 0, k = 0; i <= m; i++) for (let j = 0; j <= n; j++, k++) out[k] = c[k] / (inU[i] * inV[j]);
  return out;
}

/** Adds `factor·a·b` to `sum`, whose degree must be that of the product. */
export function addProduct(sum: Polynomial, a: Polynomial, b: Polynomial, factor = 1): Polynomial {
  if (a.n > b.n) return addProduct(sum, b, a, factor);
  const out = sum.c;
  const short = a.c;
  const long = b.c;
  const shortWidth = a.n + 1;
  const longWidth = b.n + 1;
  const width = sum.n + 1;
  for (let i = 0; i <= a.m; i++) {
    let j = 0;
    // Four taps at a time, so that each coefficient of the sum is loaded and stored a quarter as often.
    for (; j + 1 < shortWidth; j += 4) {
      const taps = Math.min(4, shortWidth - j);
      const at = i * shortWidth + j;
      const t0 = factor * short[at];
      const t1 = factor * short[at + 1];
      const t2 = taps > 2 ? factor * short[at + 2] : 0;
      const t3 = taps > 3 ? factor * short[at + 3] : 0;
      for (let k = 0, from = 0; k <= b.m; k++) {
        let to = (i + k) * width + j;
        let x1 = 0;
        let x2 = 0;
        let x3 = 0;
        for (const end = from + longWidth; from < end; from++, to++) {
          const x0 = long[from];
          out[to] += t0 * x0 + t1 * x1 + (t2 * x2 + t3 * x3);
          x3 = x2;
          x2 = x1;
          x1 = x0;
        }
        out[to] += t1 * x1 + t2 * x2 + t3 * x3;
        if (taps > 2) out[to + 1] += t2 * x1 + t3 * x2;
        if (taps > 3) out[to + 2] += t3 * x1;
      }
    }
    if (j < shortWidth) {
      const tap = factor * short[i * shortWidth + j];
      for (let k = 0, from = 0; k <= b.m; k++) {
        for (let to = (i + k) * width + j, end = from + longWidth; from < end;) out[to++] += tap * long[from++];
      }
    }
  }
  return sum;
}

export const multiply = (a: Polynomial, b: Polynomial, factor = 1): Polynomial =>
  addProduct(zero(a.m + b.m, a.n + b.n), a, b, factor);

/** The same polynomial, written in a higher degree. */
export function elevate(a: Polynomial, m: number, n: number): Polynomial {
  if (m === a.m && n === a.n) return a;
  const out = zero(m, n);
  const { c } = out;
  const width = n + 1;
  for (let i = 0, k = 0; i <= a.m; i++) for (let j = 0; j <= a.n; j++) c[i * width + j] = a.c[k++];
  // Each pass multiplies by (1 - t) + t.
  for (let degree = a.n; degree < n; degree++) {
    for (let i = 0; i <= a.m; i++) for (let k = i * width + degree + 1; k > i * width; k--) c[k] += c[k - 1];
  }
  for (let degree = a.m; degree < m; degree++) {
    for (let k = (degree + 2) * width - 1; k >= width; k--) c[k] += c[k - width];
  }
  return out;
}

/** `s·a + t·b`, in the higher of their degrees. */
export function combine(s: number, a: Polynomial, t: number, b: Polynomial): Polynomial {
  const out = zero(Math.max(a.m, b.m), Math.max(a.n, b.n));
  const first = elevate(a, out.m, out.n).c;
  const second = elevate(b, out.m, out.n).c;
  for (let k = 0; k < first.length; k++) out.c[k] = s * first[k] + t * second[k];
  return out;
}

export const ONE: Polynomial = { m: 0, n: 0, c: Float64Array.of(1) };

export function differentiate(a: Polynomial, along: 'u' | 'v'): Polynomial {
  const alongU = along === 'u';
  const degree = alongU ? a.m : a.n;
  if (degree === 0) return zero(a.m, a.n);
  const out = alongU ? zero(a.m - 1, a.n) : zero(a.m, a.n - 1);
  const step = alongU ? a.n + 1 : 1;
  for (let i = 0, k = 0; i <= out.m; i++) {
    for (let j = 0; j <= out.n; j++, k++) {
      const from = i * (a.n + 1) + j;
      const index = alongU ? i : j;
      out.c[k] = (index + 1) * a.c[from + step] - (degree - index) * a.c[from];
    }
  }
  return out;
}

/** Divides by `u`, `1 - u`, `v` or `1 - v` a polynomial that vanishes on that side. */
export function divideOut(a: Polynomial, side: 'u0' | 'u1' | 'v0' | 'v1'): Polynomial {
  const out = side[0] === 'u' ? zero(a.m - 1, a.n) : zero(a.m, a.n - 1);
  const shift = side === 'u0' ? a.n + 1 : side === 'v0' ? 1 : 0;
  for (let i = 0, k = 0; i <= out.m; i++) for (let j = 0; j <= out.n; j++) out.c[k++] = a.c[i * (a.n + 1) + j + shift];
  return out;
}

export const mapVector = (
  a: PolynomialVector,
  map: (part: Polynomial, axis: number) => Polynomial,
): PolynomialVector => [map(a[0], 0), map(a[1], 1), map(a[2], 2)];

export const dotProduct = (a: PolynomialVector, b: PolynomialVector): Polynomial =>
  addProduct(addProduct(multiply(a[0], b[0]), a[1], b[1]), a[2], b[2]);

export const crossProduct = (a: PolynomialVector, b: PolynomialVector): PolynomialVector => [
  addProduct(multiply(a[1], b[2]), a[2], b[1], -1),
  addProduct(multiply(a[2], b[0]), a[0], b[2], -1),
  addProduct(multiply(a[0], b[1]), a[1], b[0], -1),
];
