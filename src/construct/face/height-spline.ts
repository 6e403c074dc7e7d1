// The least-squares height field through a face's samples. A penalty on its third derivatives carries it calmly past
// the outline, where no sample holds it.
import type { Vec3 } from '../../math/vec3.js';
import { basisAt, derivativeRows, splineSpace, type Combination, type SplineSpace } from '../../math/least-squares.js';
import type { NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { NormalEquations } from '../../math/normal-equations.js';
import { evenly } from '../../geometry/parameters.js';
import { project, raise, type GroundPlane } from './ground-plane.js';

/** Smoother than the cubic fit that follows, so that its knots leave no marks there. */
const DEGREE = 5;
/** Third derivatives are penalised, so that beyond its samples the spline keeps the curvature that it had. */
const PENALISED_ORDER = 3;
const BINOMIALS = [1, 3, 3, 1];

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
  const equations = (): NormalEquations => NormalEquations.banded(count, DEGREE * (inV.count + 1));
  const [closeness, roughness] = [equations(), equations()];
  const addSquare = (to: NormalEquations, a: Combination, b: Combination, weight: number, goal = 0): void =>
    to.add(
      a.indices.flatMap((i) => b.indices.map((j) => i * inV.count + j)),
      a.factors.flatMap((s) => b.factors.map((t) => s * t)),
      [goal],
      weight,
    );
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
    const sum = equations();
    const stiffness = smoothing ** (2 * PENALISED_ORDER);
    sum.matrix.entries.set(closeness.matrix.entries.map((entry, k) => entry + stiffness * roughness.matrix.entries[k]));
    sum.rightSides.set(closeness.rightSides);
    const solved = sum.solve();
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
