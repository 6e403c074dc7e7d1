import type { Vec3 } from '../../math/vec3.js';
import { basisAt, splineSpace, type Combination, type SplineSpace } from '../../math/least-squares.js';
import type { NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { SkylineMatrix } from '../../math/skyline.js';
import { evenly } from '../../geometry/parameters.js';
import { project, raise, type GroundPlane } from './ground-plane.js';

/** Smoother than the cubic fit that follows, so that its knots leave no marks there. */
const DEGREE = 5;
/** Third derivatives are penalised, so that beyond its samples the spline keeps the curvature that it had. */
const PENALISED_ORDER = 3;
const BINOMIALS = [1, 3, 3, 1];

/** The coefficients of a derivative, with the parameter range counted as `side`, each weighted by the root of its support. */
function derivativeRows({ knots, count }: SplineSpace, order: number, side: number): Combination[] {
  let rows = Array.from({ length: count }, () => [1]);
  for (let k = 1; k <= order; k++) {
    rows = rows.slice(1).map((next, i) => {
      const factor = (DEGREE - k + 1) / (side * (knots[i + DEGREE + 1] - knots[i + k]));
      return [0, ...next].map((value, j) => factor * (value - (rows[i][j] ?? 0)));
    });
  }
  return rows.map((row, i) => {
    const support = (knots[i + DEGREE + 1] - knots[i + order]) / (DEGREE + 1 - order);
    return row.map((value, j) => [i + j, value * Math.sqrt(support)] as const);
  });
}

/** The abscissas at which coefficients reproduce the parameter itself. */
const grevilleOf = ({ knots, count }: SplineSpace): number[] =>
  Array.from({ length: count }, (_, i) => knots.slice(i + 1, i + DEGREE + 1).reduce((a, b) => a + b) / DEGREE);

/**
 * Sets up the least-squares height field through scattered points, with `spans` spans along the longer side. The
 * function returned solves it for a `smoothing` length, given in spans: shorter waves than that are ironed out.
 */
export function heightSplines(
  plane: GroundPlane,
  points: readonly Vec3[],
  spans: number,
): (smoothing: number) => NurbsSurface {
  const { width, depth } = plane;
  const step = Math.max(width, depth) / spans;
  // A narrow face may bend as much across as along, so it gets more than its share of spans.
  const [inU, inV] = [width, depth].map((side) =>
    splineSpace(evenly(0, 1, Math.ceil(Math.sqrt((spans * side) / step) - 1e-9)), DEGREE, false),
  );
  const count = inU.count * inV.count;
  const starts = Int32Array.from({ length: count }, (_, i) => Math.max(0, i - DEGREE * (inV.count + 1)));
  const [closeness, roughness] = [new SkylineMatrix(starts), new SkylineMatrix(starts)];
  const heights = new Float64Array(count);
  const addSquare = (matrix: SkylineMatrix, a: Combination, b: Combination, weight: number, goal = 0): void => {
    const indices = a.flatMap(([i]) => b.map(([j]) => i * inV.count + j));
    const values = a.flatMap(([, s]) => b.map(([, t]) => s * t));
    indices.forEach((index, k) => {
      const factor = weight * values[k];
      heights[index] += factor * goal;
      for (let m = 0; m <= k; m++) matrix.entries[matrix.rows[index] + indices[m]] += factor * values[m];
    });
  };
  for (const point of points) {
    const [u, v, height] = project(plane, point);
    addSquare(closeness, basisAt(inU, u), basisAt(inV, v), 1 / points.length, height);
  }
  // In parameters rather than in lengths, or the penalty across a narrow face would drown all else in rounding.
  const [spansU, spansV] = [inU, inV].map(({ breaks }) => breaks.length - 1);
  BINOMIALS.forEach((weight, order) => {
    const across = derivativeRows(inV, PENALISED_ORDER - order, spansV);
    for (const a of derivativeRows(inU, order, spansU)) for (const b of across) addSquare(roughness, a, b, weight);
  });

  const [us, vs] = [inU, inV].map(grevilleOf);
  return (smoothing) => {
    const matrix = new SkylineMatrix(starts);
    const stiffness = smoothing ** (2 * PENALISED_ORDER);
    matrix.entries.set(closeness.entries.map((entry, k) => entry + stiffness * roughness.entries[k]));
    matrix.factor();
    const solved = matrix.solve(heights.slice(), 1);
    const poles = us.flatMap((u, i) => vs.flatMap((v, j) => raise(plane, [u, v, solved[i * inV.count + j]])));
    return {
      degreeU: DEGREE,
      degreeV: DEGREE,
      knotsU: inU.knots,
      knotsV: inV.knots,
      poles: Float64Array.from(poles),
      weights: new Float64Array(count).fill(1),
    };
  };
}
