// Bicubically blended Coons patches, which join with C1 continuity.
import { InputError } from '../base/errors.js';
import { formatPoint } from '../base/format.js';
import { addScaled, distance, length, scale, type Vec3 } from '../math/vec3.js';
import { evaluateCurve } from '../geometry/nurbs/evaluate.js';
import type { NurbsCurve } from '../geometry/nurbs/nurbs.js';
import { rangeOf } from '../geometry/nurbs/sub-curve.js';
import { hermiteBasis } from '../pn/model/spline.js';
import { checkedParameter } from '../geometry/parameters.js';
import type { CurvePoint } from './boundary-curves.js';
import { checkedVector } from './checks.js';
import type { FirstDerivatives } from './maps.js';

/** A C1 curve: a function on [0, 1], or a NURBS curve whose parameters are mapped to [0, 1]. */
export type BoundaryCurve = NurbsCurve | ((t: number) => CurvePoint);

/** The sides of a patch, named as in the paper. `c0` and `c1` run with u at v = 0 and 1; `d0` and `d1` with v. */
export interface Boundary<Curve = BoundaryCurve> {
  readonly c0: Curve;
  readonly c1: Curve;
  readonly d0: Curve;
  readonly d1: Curve;
}

export type CoonsPatch = (u: number, v: number) => FirstDerivatives & { readonly duv: Vec3 };

/** Curves meet if their ends are this close, as a share of the largest corner: rounding, and no more. */
const CORNER_GAP = 1e-12;

function evaluator(name: keyof Boundary, curve: BoundaryCurve): (t: number) => CurvePoint {
  if (typeof curve === 'function') {
    return (t) => {
      const { point, tangent } = curve(t);
      return {
        point: checkedVector(`point of ${name} at ${t}`, point),
        tangent: checkedVector(`tangent of ${name} at ${t}`, tangent),
      };
    };
  }
  if (!curve?.knots)
    throw new InputError('bad-option', `The boundary curve ${name} must be a function or a NURBS curve.`);
  const [from, to] = rangeOf(curve);
  return evaluator(name, (t) => {
    const { point, tangent } = evaluateCurve(curve, (1 - t) * from + t * to);
    return { point, tangent: scale(tangent, to - from) };
  });
}

/**
 * The bicubically blended Coons patch of four C1 curves that meet at its corners. Two such patches that share a side,
 * and the tangents of the curves that cross it, join with C1 continuity.
 *
 * @example
 * const { point, du, dv } = coonsPatch({ c0, c1, d0, d1 })(0.5, 0.5);
 */
export function coonsPatch(boundary: Boundary): CoonsPatch {
  const c = [evaluator('c0', boundary.c0), evaluator('c1', boundary.c1)];
  const d = [evaluator('d0', boundary.d0), evaluator('d1', boundary.d1)];
  const corners = [0, 1].map((i) => [0, 1].map((j) => c[j](i).point));
  const tolerance = CORNER_GAP * Math.max(...corners.flat().map(length));
  corners.forEach((pair, i) =>
    pair.forEach((corner, j) => {
      const other = d[i](j).point;
      if (distance(corner, other) <= tolerance) return;
      throw new InputError(
        'bad-option',
        `The boundary curves must meet at the corners, but c${j}(${i}) is ${formatPoint(corner)} and d${i}(${j}) is ` +
          `${formatPoint(other)}, ${distance(corner, other).toPrecision(2)} away.`,
      );
    }),
  );

  return (u, v) => {
    const [inU, inV] = [u, v].map((t) => hermiteBasis(checkedParameter(t), new Float64Array(12)));
    const alongU = c.map((curve) => curve(checkedParameter(u)));
    const alongV = d.map((curve) => curve(checkedParameter(v)));
    const derivative = (byU: 0 | 1, byV: 0 | 1): Vec3 => {
      let sum: Vec3 = [0, 0, 0];
      for (let k = 0; k < 2; k++) {
        sum = addScaled(sum, byU ? alongU[k].tangent : alongU[k].point, inV[4 * byV + k]);
        sum = addScaled(sum, byV ? alongV[k].tangent : alongV[k].point, inU[4 * byU + k]);
        for (let l = 0; l < 2; l++) sum = addScaled(sum, corners[k][l], -inU[4 * byU + k] * inV[4 * byV + l]);
      }
      return sum;
    };
    return { point: derivative(0, 0), du: derivative(1, 0), dv: derivative(0, 1), duv: derivative(1, 1) };
  };
}
