// A spline through measured points has ripples far below the tolerance, which still turn its normals by degrees. A
// copy with fewer knots has none. Each row of poles is approximated as a curve, so its error bounds the surface's.
import { approximateCurves } from '../../geometry/approximate.js';
import { evaluateCurve } from '../../geometry/nurbs/evaluate.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { breaksOf, rangeOf } from '../../geometry/nurbs/sub-curve.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { setVector, vectorAt } from '../../math/vec3.js';

/** A direction with fewer spans is left alone, and a copy must do with this share of them. */
const [LEAST_SPANS, KEPT_SHARE] = [24, 0.6];

/** The surface with u and v swapped, and with fewer knots along its former u if that can be within `tolerance`. */
function thinnedAndTurned(surface: SplineSurface, tolerance: number): [SplineSurface, boolean] {
  const { degreeU: degree, knotsU: knots, degreeV, knotsV } = surface;
  const count = knots.length - degree - 1;
  const width = surface.weights.length / count;
  let rows = Array.from({ length: width }, (_, j): NurbsCurve => {
    const poles = new Float64Array(3 * count);
    for (let i = 0; i < count; i++) setVector(poles, i, vectorAt(surface.poles, i * width + j));
    return { degree, knots, poles, weights: new Float64Array(count).fill(1) };
  });
  const spans = breaksOf(rows[0]).length - 1;
  const paths = rows.map((row) => (t: number) => evaluateCurve(row, t).point);
  const fits =
    spans < LEAST_SPANS ? [] : approximateCurves(paths, rangeOf(rows[0]), tolerance, { maxSpans: KEPT_SHARE * spans });
  const isThinned = fits.length > 0 && fits.every(({ error }) => error <= tolerance);
  if (isThinned) rows = fits.map(({ curve }) => curve);
  const poles = new Float64Array(width * rows[0].poles.length);
  rows.forEach((row, j) => poles.set(row.poles, j * row.poles.length));
  const weights = new Float64Array(poles.length / 3).fill(1);
  return [
    { degreeU: degreeV, knotsU: knotsV, degreeV: rows[0].degree, knotsV: rows[0].knots, poles, weights },
    isThinned,
  ];
}

/** A copy within about `tolerance` at equal parameters that has far fewer knots, if there is one. */
export function denoised(surface: SplineSurface, tolerance: number): SplineSurface | undefined {
  if (surface.weights.some((weight) => weight !== surface.weights[0])) return undefined;
  const [turned, inU] = thinnedAndTurned(surface, tolerance);
  const [copy, inV] = thinnedAndTurned(turned, inU ? tolerance / 2 : tolerance);
  return inU || inV ? copy : undefined;
}
