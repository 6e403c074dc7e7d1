// Turns a polynomial surface with a Pythagorean normal field into a sheet, and proves it regular.
import { Matrix, solve } from 'ml-matrix';
import { GeometryError, InputError } from '../base/errors.js';
import { cross, dot } from '../math/vec3.js';
import { elevate, multiply, toBernstein, type Polynomial } from '../math/bernstein.js';
import { evaluateNurbs } from '../geometry/nurbs/evaluate.js';
import type { Rect } from '../geometry/nurbs/nurbs.js';
import { clampedKnots } from '../math/knots.js';
import type { SurfaceFunction } from '../construct/inputs.js';
import { evenly } from '../geometry/parameters.js';
import { PatchSheet } from '../pn/patch-sheet.js';
import { refuseFolds } from '../pn/proof/refuse.js';
import { provePatches } from '../pn/proof/prove-patches.js';
import type { OffsetOptions, Patch, Sheet } from '../pn/sheet.js';
import { checkedVector } from './checks.js';
import { coefficient, fieldOf, monomials, overRect, totalDegree, valueAt } from './monomials.js';
import type { Monomials, PolynomialField } from './monomials.js';
import { fieldLength, polynomialSurfaces } from './polynomial-surfaces.js';

/** No weight is less than this share of its patch's largest, which keeps poles near the patch. */
const LEAST_WEIGHT = 1e-3;
/** Patches along each side. A length that needs more for positive weights is as good as zero somewhere. */
const MAX_PIECES = 16;

const combination = (basis: readonly PolynomialField[], factors: readonly number[], degree: number): PolynomialField =>
  fieldOf((axis) =>
    monomials(degree, (i, j) => basis.reduce((sum, x, k) => sum + factors[k] * coefficient(x[axis], i, j), 0)),
  );

/** The combination of the basis, moved anywhere, that is nearest to a target at equal parameters. */
function nearest(basis: readonly PolynomialField[], target: SurfaceFunction, degree: number): PolynomialField {
  const moves = [0, 1, 2].map((along) => fieldOf((axis) => [[axis === along ? 1 : 0]]));
  const all = [...moves, ...basis];
  const lines = evenly(0, 1, 2 * degree + 2);
  const places = lines.flatMap((u) => lines.map((v) => [u, v]));
  const rows = places.flatMap(([u, v]) => [0, 1, 2].map((axis) => all.map((x) => valueAt(x[axis], u, v))));
  const values = places.flatMap(([u, v]) => checkedVector(`target's point at (${u}, ${v})`, target(u, v)));
  return combination(all, solve(new Matrix(rows), Matrix.columnVector(values), true).to1DArray(), degree);
}

/** The fewest equal squares on which the field's length has positive Bernstein coefficients. */
function positiveSquares(length: Monomials): Rect[] {
  for (let pieces = 1; pieces <= MAX_PIECES; pieces *= 2) {
    const lines = evenly(0, 1, pieces);
    const rects = lines
      .slice(1)
      .flatMap((u1, i) => lines.slice(1).map((v1, j) => ({ u0: lines[i], u1, v0: lines[j], v1 })));
    const weights = rects.map((rect) => toBernstein(overRect(length, rect)));
    if (weights.every((w) => Math.min(...w) > LEAST_WEIGHT * Math.max(...w))) return rects;
  }
  throw new InputError('zero-normal', 'The normal field is zero, or nearly so, somewhere on the square [0, 1]².');
}

/** The surface as `x·σ / σ`, so that it shares the weights of its unit normal `N / σ`. */
function patchOver(rect: Rect, surface: PolynomialField, field: PolynomialField, length: Monomials): Patch {
  const sigma = overRect(length, rect);
  const degree = totalDegree(surface) + totalDegree(field);
  const bernstein = (p: Polynomial): Float64Array => toBernstein(elevate(p, degree, degree));
  const weights = bernstein(sigma);
  const poles = (numerators: Polynomial[]): Float64Array => {
    const parts = numerators.map(bernstein);
    return Float64Array.from({ length: 3 * weights.length }, (_, k) => {
      const pole = Math.floor(k / 3);
      return parts[k % 3][pole] / weights[pole];
    });
  };
  const largest = Math.max(...weights);
  return {
    degreeU: degree,
    degreeV: degree,
    knotsU: clampedKnots([rect.u0, rect.u1], degree),
    knotsV: clampedKnots([rect.v0, rect.v1], degree),
    poles: poles(surface.map((part) => multiply(overRect(part, rect), sigma))),
    normals: poles(field.map((part) => overRect(part, rect))),
    weights: weights.map((weight) => weight / largest),
    region: 0,
  };
}

function chooseSurface(
  field: PolynomialField,
  degree: number,
  choice: readonly number[] | SurfaceFunction,
): PolynomialField {
  const basis = polynomialSurfaces(field, degree);
  if (basis.length === 0) {
    throw new GeometryError(
      'no-solution',
      `No surface of degree ${degree} has this normal field. Try a higher degree.`,
    );
  }
  if (typeof choice === 'function') return nearest(basis, choice, degree);
  if (choice?.length === basis.length && choice.every(Number.isFinite) && choice.some((factor) => factor !== 0)) {
    return combination(basis, choice, degree);
  }
  throw new InputError(
    'bad-option',
    `The surfaces of degree ${degree} with this field have a basis of ${basis.length}. Give a finite factor for each, ` +
      'not all of them 0, or a function to come near to.',
  );
}

/**
 * A polynomial surface over [0, 1]² with a given Pythagorean normal field, as a sheet with exact offsets. `choice` is a
 * factor for each of `polynomialSurfaces(field, degree)`, or a function to come nearest to by least squares.
 *
 * @throws `GeometryError` if there is none of this degree, or if it is not proved regular.
 * @example
 * const sheet = polynomialSheet(field, 3, (u, v) => [u, -v, u * u - v * v]);
 */
export function polynomialSheet(
  field: PolynomialField,
  degree: number,
  choice: readonly number[] | SurfaceFunction,
  { allowFolds = false }: OffsetOptions = {},
): Sheet {
  const surface = chooseSurface(field, degree, choice);
  if (totalDegree(surface) === 0) throw new GeometryError('no-solution', 'The nearest surface is a single point.');
  const length = fieldLength(field);
  const faces = positiveSquares(length).map((rect) => patchOver(rect, surface, field, length));
  const [first] = faces;
  const middle = first.knotsU[first.knotsU.length - 1] / 2;
  const { du, dv } = evaluateNurbs(first, middle, middle);
  const normal = evaluateNurbs({ ...first, poles: first.normals }, middle, middle).point;
  const orientation = dot(cross(du, dv), normal) < 0 ? -1 : 1;
  const proof = provePatches(faces, orientation);
  refuseFolds(proof, allowFolds, 'Try other factors, another target or a higher degree.');
  const layout = { closedU: false, closedV: false, pinched: [], orientation } as const;
  return new PatchSheet({ faces, layout, safeOffset: proof.safeOffset });
}
