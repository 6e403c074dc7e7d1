// The nearest field to some wishes that neither folds nor has an offset that does. The offset at d is regular while
// (f + d)·λ stays below W/2 for both eigenvalues λ of the Hessian, so the eigenvalues are held within bounds at a lattice
// of places. The alternating direction method of multipliers does that with one factorisation.
import type { HeightEquations } from '../../construct/forms/height/height-equations.js';
import { breaksIn, jetAt, type HeightField } from '../../construct/forms/height/height-field.js';
import { clamp, subdivide } from '../../geometry/parameters.js';
import type { Range } from '../../geometry/shapes.js';
import { evaluateBasis } from '../../math/basis.js';

/** More places in each span let less slip between them, and cost time. */
const PLACES_PER_SPAN = 3;
/** The share of the way to a fold that the field may go. The rest is for what happens between the places. */
const SHARE = 0.8;
/** Where the surface bends round its mirror, its parameters crowd. They may do so by this factor. */
const MOST_CROWDING = 3;
/** Steps for one set of wishes. More gain little before the wishes are renewed. */
const STEPS = 25;

interface Place {
  readonly at: number;
  /** The width of its span. */
  readonly width: number;
  /** The first B-spline that is not zero there, and what `evaluateBasis` gives. */
  readonly first: number;
  readonly basis: Float64Array;
}

function placesAlong(knots: readonly number[], degree: number): Place[] {
  const places = subdivide(breaksIn(knots, degree), PLACES_PER_SPAN);
  return places.map((at, k) => {
    const basis = new Float64Array(3 * (degree + 1));
    const [before, after] = [Math.max(0, k - 1), Math.min(places.length - 1, k + 1)];
    const width = (PLACES_PER_SPAN * (places[after] - places[before])) / (after - before);
    return { at, width, first: evaluateBasis(knots, degree, at, basis), basis };
  });
}

/** Moves the eigenvalues of a symmetric matrix (ss, st, tt) into a range about 0. Gives the factor by which they exceeded it. */
function clampEigenvalues(matrix: Float64Array, low: number, high: number): number {
  const mean = (matrix[0] + matrix[2]) / 2;
  const half = (matrix[0] - matrix[2]) / 2;
  const spread = Math.sqrt(half * half + matrix[1] * matrix[1]);
  const excess = Math.max((mean + spread) / high, (mean - spread) / low);
  if (excess <= 1) return excess;
  const greater = clamp(mean + spread, low, high);
  const less = clamp(mean - spread, low, high);
  const kept = spread > 0 ? (greater - less) / 2 / spread : 0;
  matrix[0] = (greater + less) / 2 + kept * half;
  matrix[1] *= kept;
  matrix[2] = (greater + less) / 2 - kept * half;
  return excess;
}

type Weight = (s: Place, t: Place) => number;

/** Adds the weighted squares of the Hessians at the places to the matrix. */
function addHessians({ degree, knotsT, equations }: HeightEquations, places: Place[][], weightAt: Weight): void {
  const [order, columns] = [degree + 1, knotsT.length - degree - 1];
  const [indices, factors] = [new Int32Array(order * order), new Float64Array(order * order)];
  for (const s of places[0]) {
    for (const t of places[1]) {
      for (let inT = 0; inT < 3; inT++) {
        for (let i = 0, k = 0; i < order; i++) {
          for (let j = 0; j < order; j++, k++) {
            indices[k] = (s.first + i) * columns + t.first + j;
            factors[k] = s.basis[(2 - inT) * order + i] * t.basis[inT * order + j];
          }
        }
        equations.add(indices, factors, [0], (inT === 1 ? 2 : 1) * weightAt(s, t));
      }
    }
  }
}

/** Solves one set of wishes after another, on the same number of spans, and remembers where the bounds pressed. */
export class BoundedSolver {
  /** The weight of the bounds against that of the wishes. More meets the bounds sooner, and the wishes later. */
  penalty = 1;
  /** The factor by which the last field exceeded the bounds, a step before its last. */
  excess = Infinity;
  /** Three for each place, times the penalty. */
  private multipliers?: Float64Array;

  /** @param offsets Those that must not fold, the first below 0 and the second above. */
  constructor(private readonly offsets: Range) {}

  /**
   * @param closed Equations that have been closed.
   * @param density The weight of the wishes on a unit of area.
   * @param start A field near the answer.
   */
  solve(closed: HeightEquations, density: number, start?: HeightField): HeightField {
    const { degree, knotsS, knotsT } = closed;
    const { matrix, rightSides } = closed.equations;
    const places = [placesAlong(knotsS, degree), placesAlong(knotsT, degree)];
    const scale = (this.penalty * density) / PLACES_PER_SPAN ** 2;
    const weightAt: Weight = (s, t) => scale * (s.width * t.width) ** 3;
    addHessians(closed, places, weightAt);
    matrix.factor();
    let field = start ?? { degree, knotsS, knotsT, coefficients: new Float64Array(rightSides.length) };
    for (let step = 0; step < STEPS; step++) {
      const sides = rightSides.slice();
      this.pull(field, places, weightAt, sides, step > 0);
      field = { degree, knotsS, knotsT, coefficients: matrix.solve(sides, 1) };
    }
    return field;
  }

  /**
   * Adds to `sides` the wish that each Hessian of the field be the nearest within its bounds, less its multiplier.
   *
   * @param learns Whether the multipliers grow by the field's excess. That of a start says nothing about the wishes.
   */
  private pull(field: HeightField, places: Place[][], weightAt: Weight, sides: Float64Array, learns: boolean): void {
    const { penalty, offsets } = this;
    const multipliers = (this.multipliers ??= new Float64Array(3 * places[0].length * places[1].length));
    const order = field.degree + 1;
    const columns = field.knotsT.length - order;
    const hessian = new Float64Array(3);
    let at = 0;
    this.excess = 0;
    for (const s of places[0]) {
      for (const t of places[1]) {
        const jet = jetAt(field, s.at, t.at);
        const reach = (SHARE * (1 + jet[1] * jet[1] + jet[2] * jet[2])) / 2;
        const crowded = jet[0] / (1 - MOST_CROWDING);
        const low = reach / Math.min(jet[0] + offsets[0], crowded);
        const high = reach / Math.max(jet[0] + offsets[1], crowded);
        for (let c = 0; c < 3; c++) hessian[c] = jet[3 + c];
        this.excess = Math.max(this.excess, clampEigenvalues(hessian, low, high));
        for (let c = 0; c < 3; c++) hessian[c] = jet[3 + c] + multipliers[at + c] / penalty;
        clampEigenvalues(hessian, low, high);
        const weight = weightAt(s, t);
        for (let c = 0; c < 3; c++, at++) {
          if (learns) multipliers[at] += penalty * (jet[3 + c] - hessian[c]);
          hessian[c] = weight * (hessian[c] - multipliers[at] / penalty);
        }
        for (let i = 0; i < order; i++) {
          const ss = hessian[0] * s.basis[2 * order + i];
          const st = 2 * hessian[1] * s.basis[order + i];
          const tt = hessian[2] * s.basis[i];
          for (let j = 0, k = (s.first + i) * columns + t.first; j < order; j++, k++)
            sides[k] += ss * t.basis[j] + st * t.basis[order + j] + tt * t.basis[2 * order + j];
        }
      }
    }
  }
}
