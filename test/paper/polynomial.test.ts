import { polynomialSheet, polynomialSurfaces, ridgeEnergy } from 'pnsurf/paper';
import { describe, expect, test } from 'vitest';
import { apart, inner, steps, unit } from '../support/shapes.js';
import { enneper, enneperField, enneperNormal, failure, PLACES } from './enneper.js';
import { offsetError } from './offset-error.js';

const sumOf = (field, term) =>
  field.map((p) => p.flatMap((row, i) => row.map((c, j) => c * term(i, j))).reduce((a, b) => a + b));
const valueOf = (field, u, v) => sumOf(field, (i, j) => u ** i * v ** j);

/** (2a, 2b, a² + b² - 1) for a = u + v²/2 and b = v, of degree 4. */
const quarticField = [[[0, 0, 1], [2]], [[0, 2]], [[-1, 0, 1, 0, 0.25], [0, 0, 1], [1]]];

describe('the null space', () => {
  test.each([
    [enneperField, 3],
    [enneperField, 7],
    [quarticField, 8],
  ])('holds only surfaces with the given normals (%#)', (field, degree) => {
    const basis = polynomialSurfaces(field, degree);
    expect(basis.length).toBeGreaterThan(0);
    for (const x of basis) {
      for (const [u, v] of PLACES) {
        const du = sumOf(x, (i, j) => (i ? i * u ** (i - 1) * v ** j : 0));
        const dv = sumOf(x, (i, j) => (j ? j * u ** i * v ** (j - 1) : 0));
        for (const tangent of [du, dv]) expect(Math.abs(inner(tangent, valueOf(field, u, v)))).toBeLessThan(1e-9);
      }
    }
  });

  test('has the dimension that can be counted', () => {
    // With a constant normal, x and y are any polynomials without a constant term.
    expect(polynomialSurfaces([[[0]], [[0]], [[1]]], 2)).toHaveLength(10);
    expect(polynomialSurfaces(enneperField, 2)).toHaveLength(0);
  });

  test('a higher degree only adds to the basis', () => {
    const higher = polynomialSurfaces(enneperField, 5);
    polynomialSurfaces(enneperField, 3).forEach((x, k) => {
      expect(apart(valueOf(x, 0.3, 0.8), valueOf(higher[k], 0.3, 0.8))).toBeLessThan(1e-12);
    });
  });
});

describe('a polynomial sheet', () => {
  const sheet = polynomialSheet(enneperField, 3, enneper);

  test("finds Enneper's surface, with exact offsets", () => {
    for (const [u, v] of PLACES) {
      expect(apart(sheet.point(u, v), enneper(u, v))).toBeLessThan(1e-13);
      expect(apart(sheet.normal(u, v), enneperNormal(u, v))).toBeLessThan(1e-14);
    }
    expect(offsetError(sheet, 0.3)).toBeLessThan(1e-13);
  });

  test('has the safe range and the energy of the closed form', () => {
    // The principal curvatures are ±2 / (1 + u² + v²)², and the area element is (1 + u² + v²)².
    expect(sheet.safeOffset.max).toBeCloseTo(0.5, 2);
    expect(sheet.safeOffset.min).toBeCloseTo(-0.5, 2);
    expect(() => sheet.offset(0.51)).toThrow(failure('offset-folds'));
    const middles = steps(401).filter((_, k) => k % 2 === 1);
    const densities = middles.flatMap((u) => middles.map((v) => 64 / (1 + u * u + v * v) ** 10));
    expect(ridgeEnergy(sheet)).toBeCloseTo(densities.reduce((a, b) => a + b) / 200 ** 2, 4);
  });

  test('takes factors of the basis', () => {
    const basis = polynomialSurfaces(enneperField, 3);
    const factors = basis.map((_, k) => k + 1);
    const expected = [0, 1, 2].map((c) => basis.reduce((sum, x, k) => sum + factors[k] * valueOf(x, 0.4, 0.9)[c], 0));
    expect(
      apart(polynomialSheet(enneperField, 3, factors, { allowFolds: true }).point(0.4, 0.9), expected),
    ).toBeLessThan(1e-13);
  });

  test('is cut where one patch would have a negative weight', () => {
    // Enneper's surface over [-1.5, 1.5]², whose field has the length 1 + a² + b² for a = 3u - 1.5, b = 3v - 1.5.
    const field = [[[-3], [6]], [[-3, 6]], [[3.5, -9, 9], [-9], [9]]];
    const wide = polynomialSheet(field, 3, (u, v) => enneper(3 * u - 1.5, 3 * v - 1.5));
    expect(wide.faceCount).toBe(4);
    expect(Math.min(...wide.faces().flatMap((face) => [...face.weights]))).toBeGreaterThan(0);
    expect(apart(wide.point(0.9, 0.2), enneper(1.2, -0.9))).toBeLessThan(1e-12);
    expect(offsetError(wide, -0.3)).toBeLessThan(1e-12);
  });

  test('follows a field of degree 4', () => {
    const target = (u, v) => enneper(u + (v * v) / 2, v);
    const bent = polynomialSheet(quarticField, 6, target);
    expect(apart(bent.point(0.2, 0.7), target(0.2, 0.7))).toBeLessThan(1e-10);
    expect(apart(bent.normal(0.2, 0.7), unit(valueOf(quarticField, 0.2, 0.7)))).toBeLessThan(1e-13);
    expect(offsetError(bent, 0.3)).toBeLessThan(1e-10);
  });

  test('says why it cannot be made', () => {
    const plain = [[[0], [1]], [[0, 1]], [[1]]];
    expect(() => polynomialSurfaces(plain, 3)).toThrow(failure('bad-option', /not Pythagorean/));
    expect(() => polynomialSurfaces([[[NaN]], [], []], 3)).toThrow(failure('malformed'));
    expect(() => polynomialSurfaces(enneperField, 24)).toThrow(failure('bad-option', /at most 25/));
    expect(() => polynomialSheet(enneperField, 2, enneper)).toThrow(failure('no-solution', /higher degree/));
    expect(() => polynomialSheet(enneperField, 3, [1])).toThrow(failure('bad-option', /a basis of/));
    expect(() => polynomialSheet([[], [], [[1], [-2]]], 1, (u, v) => [u, v, 0])).toThrow(failure('zero-normal'));
    const foldedPlane = (u, v) => [(u - 0.4) ** 2, v, 0];
    expect(() => polynomialSheet([[], [], [[1]]], 2, foldedPlane)).toThrow(failure('folded'));
  });
});
