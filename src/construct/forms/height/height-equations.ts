// The banded least-squares problem for a height field: wishes for its values and slopes, and a little third-derivative
// energy, which planes and spheres do not have, to settle whatever no wish covers.
import { evaluateBasis } from '../../../math/basis.js';
import { NormalEquations } from '../../../math/normal-equations.js';
import { HEIGHT_DEGREE, type Breaks, type HeightField } from './height-field.js';

/** The share of the energy that goes to second derivatives. It keeps the equations regular when there are few wishes. */
const BENDING_SHARE = 1e-4;

/** Knots that go on evenly past both ends, so that every coefficient has a support of about the same width. */
function openKnots(breaks: readonly number[], degree: number): number[] {
  const [first, last] = [breaks[0], breaks[breaks.length - 1]];
  const steps = Array.from({ length: degree }, (_, k) => k + 1);
  return [
    ...steps.map((k) => first - k * (breaks[1] - first)).reverse(),
    ...breaks,
    ...steps.map((k) => last + k * (last - breaks[breaks.length - 2])),
  ];
}

/**
 * For each order up to 3, the sum of squares of that derivative's coefficients, each with its own span as the unit. Entry
 * (i, j) of each of these banded matrices is number `7 * i + 3 + j - i`.
 */
function energies(knots: readonly number[], degree: number): Float64Array[] {
  const count = knots.length - degree - 1;
  const span = (knots[count] - knots[degree]) / (count - degree);
  // Four numbers a coefficient of the derivative: its factors on the field's own.
  const rows = new Float64Array(4 * count);
  for (let i = 0; i < count; i++) rows[4 * i] = 1;
  return [0, 1, 2, 3].map((order) => {
    const sums = new Float64Array(7 * count);
    for (let i = 0; i < count - order && order <= degree; i++) {
      const factor = (span * (degree - order + 1)) / (knots[i + degree + 1] - knots[i + order]);
      const local = factor ** (-2 * order);
      for (let k = 0; k <= order && order > 0; k++) {
        rows[4 * i + k] = factor * ((k > 0 ? rows[4 * i + 3 + k] : 0) - rows[4 * i + k]);
      }
      for (let a = 0; a <= order; a++) {
        for (let b = 0; b <= order; b++) sums[7 * (i + a) + 3 + b - a] += local * rows[4 * i + a] * rows[4 * i + b];
      }
    }
    return sums;
  });
}

const basisS = new Float64Array(3 * (HEIGHT_DEGREE + 1));
const basisT = new Float64Array(3 * (HEIGHT_DEGREE + 1));
const valuesT = new Float64Array((HEIGHT_DEGREE + 1) ** 2);
const slopesT = new Float64Array((HEIGHT_DEGREE + 1) ** 2);
const plainS = new Float64Array((HEIGHT_DEGREE + 1) ** 2);
const bothS = new Float64Array((HEIGHT_DEGREE + 1) ** 2);

/** Adds one wish's products to its cell. A quarter of a fit's time goes here, so five columns share each pass. */
// prettier-ignore
function addProducts(cells: Float64Array, first: number, pairs: number): void {
  let k = 0;
  for (; k + 5 <= pairs; k += 5) {
    const v0 = valuesT[k], v1 = valuesT[k + 1], v2 = valuesT[k + 2], v3 = valuesT[k + 3], v4 = valuesT[k + 4];
    const s0 = slopesT[k], s1 = slopesT[k + 1], s2 = slopesT[k + 2], s3 = slopesT[k + 3], s4 = slopesT[k + 4];
    for (let i = 0, at = (first + k) | 0; i < pairs; i++, at = (at + pairs) | 0) {
      const both = bothS[i], plain = plainS[i];
      cells[at] += both * v0 + plain * s0;
      cells[(at + 1) | 0] += both * v1 + plain * s1;
      cells[(at + 2) | 0] += both * v2 + plain * s2;
      cells[(at + 3) | 0] += both * v3 + plain * s3;
      cells[(at + 4) | 0] += both * v4 + plain * s4;
    }
  }
  for (; k < pairs; k++) {
    for (let i = 0; i < pairs; i++) cells[first + i * pairs + k] += bothS[i] * valuesT[k] + plainS[i] * slopesT[k];
  }
}

/** The place of the pair (i, j) among all pairs with `j ≤ i`. */
const pairOf = (i: number, j: number): number => (i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i);

export class HeightEquations {
  readonly knotsS: number[];
  readonly knotsT: number[];
  readonly equations: NormalEquations;
  private readonly columns: number;
  /** A wish adds a product of two symmetric matrices, so each cell keeps a sum for each pair in s and each pair in t. */
  private readonly cells: Float64Array;

  constructor(
    readonly degree: number,
    breaks: Breaks,
  ) {
    this.knotsS = openKnots(breaks[0], degree);
    this.knotsT = openKnots(breaks[1], degree);
    this.columns = this.knotsT.length - degree - 1;
    const count = (this.knotsS.length - degree - 1) * this.columns;
    this.equations = NormalEquations.banded(count, degree * (this.columns + 1));
    this.cells = new Float64Array((breaks[0].length - 1) * (breaks[1].length - 1) * pairOf(degree + 1, 0) ** 2);
  }

  /** Wishes for the value `f` and the slopes `fs` and `ft` at (s, t). A weight is 1 over the square of the slack. */
  add(s: number, t: number, f: number, weight: number, fs = 0, weightS = 0, ft = 0, weightT = 0): void {
    const { degree, columns, cells } = this;
    const { rightSides } = this.equations;
    const order = degree + 1;
    const row = evaluateBasis(this.knotsS, degree, s, basisS);
    const column = evaluateBasis(this.knotsT, degree, t, basisT);
    let pairs = 0;
    for (let i = 0; i < order; i++) {
      const ofValue = weight * f * basisS[i] + weightS * fs * basisS[order + i];
      const ofSlope = weightT * ft * basisS[i];
      for (let j = 0, k = (row + i) * columns + column; j < order; j++, k++) {
        rightSides[k] += ofValue * basisT[j] + ofSlope * basisT[order + j];
      }
      for (let j = 0; j <= i; j++, pairs++) {
        valuesT[pairs] = basisT[i] * basisT[j];
        slopesT[pairs] = weightT * basisT[order + i] * basisT[order + j];
      }
    }
    for (let i = 0, k = 0; i < order; i++) {
      for (let j = 0; j <= i; j++, k++) {
        plainS[k] = basisS[i] * basisS[j];
        bothS[k] = weight * plainS[k] + weightS * basisS[order + i] * basisS[order + j];
      }
    }
    addProducts(cells, (row * (columns - degree) + column) * pairs * pairs, pairs);
  }

  private addCells(): void {
    const { degree, columns, cells } = this;
    const { entries, rows } = this.equations.matrix;
    const pairs = pairOf(degree + 1, 0);
    for (let cell = 0, at = 0; at < cells.length; cell++, at += pairs * pairs) {
      const first = cell + degree * Math.floor(cell / (columns - degree));
      for (let i = 0; i <= degree; i++) {
        for (let j = 0; j <= degree; j++) {
          const row = rows[first + i * columns + j] + first;
          for (let k = 0; k <= i; k++) {
            const from = at + pairOf(i, k) * pairs;
            for (let l = k < i ? degree : j; l >= 0; l--) entries[row + k * columns + l] += cells[from + pairOf(j, l)];
          }
        }
      }
    }
  }

  private addEnergy(inS: Float64Array, inT: Float64Array, orderS: number, orderT: number, weight: number): void {
    const { degree, columns } = this;
    const { entries, rows } = this.equations.matrix;
    if (Math.max(orderS, orderT) > degree) return;
    for (let n = 0; n < rows.length; n++) {
      const i = Math.floor(n / columns);
      const j = n - i * columns;
      for (let a = Math.max(-i, -orderS); a <= 0; a++) {
        const factor = weight * inS[7 * i + 3 + a];
        const last = a < 0 ? Math.min(orderT, columns - 1 - j) : 0;
        for (let b = Math.max(-j, -orderT); b <= last; b++) {
          entries[rows[n] + n + a * columns + b] += factor * inT[7 * j + 3 + b];
        }
      }
    }
  }

  /**
   * Completes `equations`, after the last wish.
   *
   * @param roughness A third difference from span to span of this size costs as much as a wish missed by its slack.
   */
  close(roughness: number): void {
    const { degree, knotsS, knotsT } = this;
    const [alongS, alongT] = [energies(knotsS, degree), energies(knotsT, degree)];
    this.addCells();
    for (const total of [2, 3]) {
      for (let orderS = 0; orderS <= total; orderS++) {
        const weight = ((orderS % total === 0 ? 1 : total) * (total === 2 ? BENDING_SHARE : 1)) / roughness ** 2;
        this.addEnergy(alongS[orderS], alongT[total - orderS], orderS, total - orderS, weight);
      }
    }
  }

  solve(roughness: number): HeightField {
    const { degree, knotsS, knotsT } = this;
    this.close(roughness);
    return { degree, knotsS, knotsT, coefficients: this.equations.solve() };
  }
}
