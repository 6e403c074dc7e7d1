// Polynomials of two variables in the power basis, in which the paper states its polynomial construction.
import { combine, multiply, ONE, zero, type Polynomial } from '../math/bernstein.js';
import type { Rect } from '../geometry/nurbs/nurbs.js';

/** A polynomial in u and v: `[i][j]` is the coefficient of `uⁱvʲ`. Missing ones are 0. */
export type Monomials = readonly (readonly number[])[];

/** The x, y and z of a polynomial surface or vector field. */
export type PolynomialField = readonly [Monomials, Monomials, Monomials];

type Exponents = readonly [i: number, j: number];

export const coefficient = (p: Monomials, i: number, j: number): number => p[i]?.[j] ?? 0;

/** All exponents up to a total degree, lower degrees first. */
export const exponentsUpTo = (degree: number): Exponents[] =>
  Array.from({ length: degree + 1 }, (_, sum) =>
    Array.from({ length: sum + 1 }, (_, j): Exponents => [sum - j, j]),
  ).flat();

export const totalDegree = (field: readonly Monomials[]): number =>
  Math.max(0, ...field.flatMap((p) => p.flatMap((row, i) => row.map((c, j) => (c === 0 ? 0 : i + j)))));

export const monomials = (degree: number, at: (i: number, j: number) => number): number[][] =>
  Array.from({ length: degree + 1 }, (_, i) => Array.from({ length: degree + 1 - i }, (_, j) => at(i, j)));

export const fieldOf = (part: (axis: number) => Monomials): PolynomialField => [part(0), part(1), part(2)];

/** The coefficient of `uⁱvʲ` in `p²`. */
export function squareCoefficient(p: Monomials, i: number, j: number): number {
  let sum = 0;
  for (let k = 0; k <= i; k++) for (let l = 0; l <= j; l++) sum += coefficient(p, k, l) * coefficient(p, i - k, j - l);
  return sum;
}

export const valueAt = (p: Monomials, u: number, v: number): number =>
  p.reduceRight((sum, row) => sum * u + row.reduceRight((inner, c) => inner * v + c, 0), 0);

/** The same polynomial in Bernstein form over a rectangle, by Horner's scheme. */
export function overRect(p: Monomials, { u0, u1, v0, v1 }: Rect): Polynomial {
  const horner = (parts: Polynomial[], variable: Polynomial): Polynomial => {
    const last = parts.findLastIndex(({ c }) => c.some((x) => x !== 0));
    if (last < 0) return zero(0, 0);
    return parts.slice(0, last + 1).reduceRight((sum, part) => combine(1, multiply(sum, variable), 1, part));
  };
  const u = { m: 1, n: 0, c: Float64Array.of(u0, u1) };
  const v = { m: 0, n: 1, c: Float64Array.of(v0, v1) };
  const constants = (row: readonly number[]): Polynomial[] => row.map((c) => multiply(ONE, ONE, c));
  return horner(
    p.map((row) => horner(constants(row), v)),
    u,
  );
}
