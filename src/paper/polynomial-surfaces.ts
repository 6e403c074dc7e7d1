// The polynomial surfaces that have a given Pythagorean normal field: the null space of a linear system.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { InputError } from '../base/errors.js';
import {
  coefficient,
  exponentsUpTo,
  fieldOf,
  monomials,
  squareCoefficient,
  totalDegree,
  type Monomials,
  type PolynomialField,
} from './monomials.js';

/** A patch has the degree of the surface plus that of the field, and CAD kernels stop here. */
const MAX_PATCH_DEGREE = 25;
/** Residuals and singular values below this share of the largest are rounding. */
const ROUNDING = 1e-12;
/** An entry of an orthonormal basis below this is not taken as a pivot. */
const LEAST_PIVOT = 1e-7;

/** The length of a Pythagorean field, as a polynomial. It is the power series of the root, which must come to an end. */
export function fieldLength(field: PolynomialField): Monomials {
  const wellFormed = (p: Monomials): boolean =>
    Array.isArray(p) && Array.from(p).every((row) => Array.isArray(row) && Array.from(row).every(Number.isFinite));
  if (field?.length !== 3 || !field.every(wellFormed)) {
    throw new InputError('malformed', 'A normal field must be three polynomials, each as rows of finite coefficients.');
  }
  const degree = totalDegree(field);
  const square = (i: number, j: number): number => field.reduce((sum, p) => sum + squareCoefficient(p, i, j), 0);
  if (square(0, 0) === 0) throw new InputError('zero-normal', 'The normal field is zero at (u, v) = (0, 0).');
  const root = monomials(degree, (i, j) => (i + j === 0 ? Math.sqrt(square(0, 0)) : 0));
  const residual = (i: number, j: number): number => square(i, j) - squareCoefficient(root, i, j);
  for (const [i, j] of exponentsUpTo(degree).slice(1)) root[i][j] = residual(i, j) / (2 * root[0][0]);
  const all = exponentsUpTo(2 * degree);
  const largest = Math.max(...all.map(([i, j]) => Math.abs(square(i, j))));
  if (all.every(([i, j]) => Math.abs(residual(i, j)) <= ROUNDING * largest)) return root;
  throw new InputError(
    'bad-option',
    'The normal field is not Pythagorean: its squared length is not the square of a polynomial. For any polynomials ' +
      'a, b, c, d, the field (2ac + 2bd, 2bc - 2ad, a² + b² - c² - d²) is one.',
  );
}

/** The reduced echelon form from the last column down, which does not depend on the basis given. */
function echelon(basis: number[][]): number[][] {
  const done: number[][] = [];
  for (let column = (basis[0]?.length ?? 0) - 1; column >= 0 && basis.length > 0; column--) {
    basis.sort((a, b) => Math.abs(a[column]) - Math.abs(b[column]));
    const best = basis[basis.length - 1];
    if (Math.abs(best[column]) < LEAST_PIVOT) continue;
    const pivot = basis.pop()!.map((x) => x / best[column]);
    for (const row of [...basis, ...done]) {
      const share = row[column];
      pivot.forEach((x, k) => (row[k] -= share * x));
    }
    done.unshift(pivot);
  }
  return done;
}

/**
 * A basis of the polynomial surfaces up to a total degree that pass through the origin at (0, 0) and whose tangents are
 * at right angles to a Pythagorean normal field. Lower degrees come first. It is empty if the degree is too low.
 *
 * The unknowns are the surface's own coefficients, so the paper's integrability condition holds by itself. What is
 * left is the null space of `x_u·N = 0` and `x_v·N = 0`.
 *
 * @example
 * const field = [[[0], [2]], [[0, 2]], [[-1, 0, 1], [], [1]]]; // (2u, 2v, u² + v² - 1)
 * const cubics = polynomialSurfaces(field, 3);
 */
export function polynomialSurfaces(field: PolynomialField, degree: number): PolynomialField[] {
  fieldLength(field);
  const fieldDegree = totalDegree(field);
  if (!Number.isInteger(degree) || degree < 1 || degree + fieldDegree > MAX_PATCH_DEGREE) {
    throw new InputError(
      'bad-option',
      `The degree must be a whole number from 1 up, and with the field's ${fieldDegree} at most ${MAX_PATCH_DEGREE}, ` +
        `but is ${degree}.`,
    );
  }
  const unknowns = exponentsUpTo(degree).slice(1);
  const equations = exponentsUpTo(degree - 1 + fieldDegree).flatMap(([p, q]) => [
    unknowns.flatMap(([i, j]) => field.map((part) => i * coefficient(part, p - i + 1, q - j))),
    unknowns.flatMap(([i, j]) => field.map((part) => j * coefficient(part, p - i, q - j + 1))),
  ]);
  // With fewer rows than columns the decomposition would leave out part of the null space.
  while (equations.length < 3 * unknowns.length) equations.push(new Array<number>(3 * unknowns.length).fill(0));
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(new Matrix(equations), {
    computeLeftSingularVectors: false,
  });
  const nullSpace = diagonal.flatMap((value, k) =>
    value <= ROUNDING * diagonal[0] ? [rightSingularVectors.getColumn(k)] : [],
  );
  return echelon(nullSpace).map((solution) => {
    const noise = 0.01 * ROUNDING * Math.max(...solution.map(Math.abs));
    return fieldOf((axis) =>
      monomials(degree, (i, j) => {
        const value = solution[3 * unknowns.findIndex(([p, q]) => p === i && q === j) + axis] ?? 0;
        return Math.abs(value) > noise ? value : 0;
      }),
    );
  });
}
