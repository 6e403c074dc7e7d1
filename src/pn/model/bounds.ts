// Interval bounds on a cell's derivatives and curvatures, from the convex hulls of its poles and of their differences.
import { minus, plus, reciprocal, scaled, signOf, squared, times, type Interval } from '../../math/interval.js';
import { loadHermite, pinchedSideOf, type ModelSpline } from './spline.js';

type Box = readonly [Interval, Interval, Interval];

/** Enclosures over one cell of a model surface. They cost a hundredth of its Bernstein proof, and settle most cells. */
export interface CellBounds {
  readonly a: Box;
  /** Holds the Bernstein coefficients of `C = a_u × a_v`, and so its values. `C₃` keeps its sign. */
  readonly c: Box;
  /** `C₁ / C₃` and `C₂ / C₃`. */
  readonly slopes: readonly [Interval, Interval];
  /** The eigenvalues of `G⁻¹L / C₃`, smaller first: the curvatures of the surface as a graph. */
  readonly bends: readonly [Interval, Interval];
}

/** Differences of poles are widened by this share of the largest pole, some fifty times their rounding error. */
const PADDING = 1e-13;

const net = new Float64Array(16);

/** The hull of a difference of the poles in `net`: of order `p` along u and `q` along v, with `p + q ≤ 2`. */
function hull(p: number, q: number, factor: number, padding: number): Interval {
  const first = p > 0 ? 4 : 1;
  const second = q > 0 ? 1 : 4;
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < 4 - p; i++) {
    for (let k = 4 * i; k < 4 * i + 4 - q; k++) {
      let x = net[k];
      if (p + q > 0) x = net[k + first] - x;
      if (p + q > 1) x = net[k + first + second] - net[k + second] - x;
      if (x < low) low = x;
      if (x > high) high = x;
    }
  }
  return [factor * low - padding, factor * high + padding];
}

/** One coordinate's value and its derivatives u, v, uu, uv, vv. */
function boundCoordinate(spline: ModelSpline, i: number, j: number, axis: number): Interval[] {
  const hermite = loadHermite(spline, i, j, axis);
  const origin = hermite[0];
  let largest = 0;
  for (let p = 0; p < 2; p++) {
    for (let q = 0; q < 2; q++) {
      const k = 4 * p + q;
      const value = hermite[k] - origin;
      const alongU = (p ? -hermite[k + 8] : hermite[k + 8]) / 3;
      const alongV = (q ? -hermite[k + 2] : hermite[k + 2]) / 3;
      const inner = value + alongU + alongV + (p === q ? hermite[k + 10] : -hermite[k + 10]) / 9;
      net[12 * p + 3 * q] = value;
      net[4 + 4 * p + 3 * q] = value + alongU;
      net[12 * p + 1 + q] = value + alongV;
      net[5 + 4 * p + q] = inner;
      largest = Math.max(largest, Math.abs(value) + Math.abs(alongU) + Math.abs(alongV) + Math.abs(inner));
    }
  }
  const padding = PADDING * largest;
  const value = hull(0, 0, 1, padding);
  return [
    [origin + value[0], origin + value[1]],
    hull(1, 0, 3, padding),
    hull(0, 1, 3, padding),
    hull(2, 0, 6, padding),
    hull(1, 1, 9, padding),
    hull(0, 2, 6, padding),
  ];
}

/** Nothing for a pinched cell, or where the bounds leave the sign of `C₃` open. */
export function boundCell(spline: ModelSpline, i: number, j: number): CellBounds | undefined {
  if (pinchedSideOf(spline, i, j)) return undefined;
  const x = boundCoordinate(spline, i, j, 0);
  const y = boundCoordinate(spline, i, j, 1);
  const z = boundCoordinate(spline, i, j, 2);
  const minor = (p: Interval[], q: Interval[]): Interval => minus(times(p[1], q[2]), times(q[1], p[2]));
  const c: Box = [minor(y, z), minor(z, x), minor(x, y)];
  if (signOf(c[2], 1e-6 * (c[2][1] - c[2][0])) === 0) return undefined;
  const inverse = reciprocal(c[2]);
  const slopes = [times(c[0], inverse), times(c[1], inverse)] as const;
  const form = (k: number): Interval => plus(plus(times(x[k], slopes[0]), times(y[k], slopes[1])), z[k]);
  const [l11, l12, l22] = [form(3), form(4), form(5)];
  const g11 = plus(squared(x[1]), squared(y[1]));
  const g12 = plus(times(x[1], x[2]), times(y[1], y[2]));
  const g22 = plus(squared(x[2]), squared(y[2]));
  // The entries of adj(G)·L. Its eigenvalues are real, and a bound on the discriminant keeps umbilics cheap.
  const [first, second, shared] = [times(g22, l11), times(g11, l22), times(g12, l12)];
  const mean = minus(scaled(plus(first, second), 0.5), shared);
  const corners = times(minus(times(g22, l12), times(g12, l22)), minus(times(g11, l12), times(g12, l11)));
  const discriminant = plus(squared(scaled(minus(first, second), 0.5)), corners);
  const spread: Interval = [Math.sqrt(Math.max(discriminant[0], 0)), Math.sqrt(Math.max(discriminant[1], 0))];
  const perDeterminant = squared(inverse);
  const bends = [times(minus(mean, spread), perDeterminant), times(plus(mean, spread), perDeterminant)] as const;
  return { a: [x[0], y[0], z[0]], c, slopes, bends };
}
