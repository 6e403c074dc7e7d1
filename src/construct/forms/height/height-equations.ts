// The banded least-squares problem for a height field: wishes for its values and slopes, and a little third-derivative
// energy, which planes and spheres do not have, to settle whatever no wish covers.
import { evaluateBasis } from '../../../math/basis.js';
import { NormalEquations } from '../../../math/normal-equations.js';
import type { Breaks, HeightField } from './height-field.js';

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

/** For each order up to 3, the factors that give each coefficient of that derivative, with the mean span as the unit. */
function differences(knots: readonly number[], degree: number): number[][][] {
  const count = knots.length - degree - 1;
  const span = (knots[count] - knots[degree]) / (count - degree);
  const orders = [Array.from({ length: count }, () => [1])];
  for (let order = 1; order <= 3; order++) {
    const below = order <= degree ? orders[order - 1] : [];
    orders.push(
      below.slice(1).map((row, i) => {
        const factor = (span * (degree - order + 1)) / (knots[i + degree + 1] - knots[i + order]);
        return [0, ...row].map((x, k) => factor * (x - (below[i][k] ?? 0)));
      }),
    );
  }
  return orders;
}

export class HeightEquations {
  private readonly knotsS: number[];
  private readonly knotsT: number[];
  private readonly columns: number;
  private readonly equations: NormalEquations;
  private readonly indices: Int32Array;
  private readonly factors: Float64Array;
  private readonly basisS: Float64Array;
  private readonly basisT: Float64Array;

  constructor(
    private readonly degree: number,
    breaks: Breaks,
  ) {
    [this.knotsS, this.knotsT] = breaks.map((along) => openKnots(along, degree));
    this.columns = this.knotsT.length - degree - 1;
    const count = (this.knotsS.length - degree - 1) * this.columns;
    this.equations = NormalEquations.banded(count, degree * (this.columns + 1));
    this.indices = new Int32Array((degree + 1) ** 2);
    this.factors = new Float64Array((degree + 1) ** 2);
    this.basisS = new Float64Array(3 * (degree + 1));
    this.basisT = new Float64Array(3 * (degree + 1));
  }

  /** Chooses the place that the following wishes are about. */
  moveTo(s: number, t: number): void {
    const { degree, columns, indices } = this;
    const row = evaluateBasis(this.knotsS, degree, s, this.basisS);
    const first = row * columns + evaluateBasis(this.knotsT, degree, t, this.basisT);
    for (let i = 0, k = 0; i <= degree; i++) for (let j = 0; j <= degree; j++) indices[k++] = first + i * columns + j;
  }

  /** Asks that the derivative of the given orders in s and t be `target`, give or take `slack`. */
  wish(orderS: number, orderT: number, target: number, slack: number): void {
    const { factors, basisS, basisT } = this;
    const order = this.degree + 1;
    for (let i = 0, k = 0; i < order; i++) {
      for (let j = 0; j < order; j++) factors[k++] = basisS[orderS * order + i] * basisT[orderT * order + j];
    }
    this.equations.add(this.indices, factors, [target], 1 / (slack * slack));
  }

  /** @param roughness A third difference from span to span of this size costs as much as a wish missed by its slack. */
  solve(roughness: number): HeightField {
    const { degree, knotsS, knotsT, columns, equations } = this;
    const [alongS, alongT] = [differences(knotsS, degree), differences(knotsT, degree)];
    for (const total of [2, 3]) {
      for (let orderS = 0; orderS <= total; orderS++) {
        const weight = ((orderS % total === 0 ? 1 : total) * (total === 2 ? BENDING_SHARE : 1)) / roughness ** 2;
        alongS[orderS].forEach((inS, i) =>
          alongT[total - orderS].forEach((inT, j) => {
            const indices: number[] = [];
            const factors: number[] = [];
            for (let a = 0; a < inS.length; a++) {
              for (let b = 0; b < inT.length; b++) {
                indices.push((i + a) * columns + j + b);
                factors.push(inS[a] * inT[b]);
              }
            }
            equations.add(indices, factors, [0], weight);
          }),
        );
      }
    }
    return { degree, knotsS, knotsT, coefficients: equations.solve() };
  }
}
