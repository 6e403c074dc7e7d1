import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { poleCountU, poleCountV, type NurbsCurve, type NurbsSurface } from '../../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../../math/knots.js';
import type { Scope } from '../kernel/scope.js';

function toReals(scope: Scope, values: ArrayLike<number>): Occt.TColStd_Array1OfReal {
  const array = scope.own(new scope.oc.TColStd_Array1OfReal_2(1, values.length));
  for (let k = 0; k < values.length; k++) array.SetValue(k + 1, values[k]);
  return array;
}

function toKnots(scope: Scope, knots: readonly number[]): [Occt.TColStd_Array1OfReal, Occt.TColStd_Array1OfInteger] {
  const { values, multiplicities } = distinctKnots(knots);
  const repeats = scope.own(new scope.oc.TColStd_Array1OfInteger_2(1, values.length));
  multiplicities.forEach((count, k) => repeats.SetValue(k + 1, count));
  return [toReals(scope, values), repeats];
}

export function toSurface(scope: Scope, surface: NurbsSurface): Occt.Handle_Geom_Surface {
  const { oc } = scope;
  const rows = poleCountU(surface);
  const columns = poleCountV(surface);
  const poles = scope.own(new oc.TColgp_Array2OfPnt_2(1, rows, 1, columns));
  const weights = scope.own(new oc.TColStd_Array2OfReal_2(1, rows, 1, columns));
  const point = scope.own(new oc.gp_Pnt_1());
  for (let i = 1, k = 0; i <= rows; i++) {
    for (let j = 1; j <= columns; j++, k++) {
      point.SetCoord_2(surface.poles[3 * k], surface.poles[3 * k + 1], surface.poles[3 * k + 2]);
      poles.SetValue(i, j, point);
      weights.SetValue(i, j, surface.weights[k]);
    }
  }
  const [knotsU, repeatsU] = toKnots(scope, surface.knotsU);
  const [knotsV, repeatsV] = toKnots(scope, surface.knotsV);
  const { degreeU: p, degreeV: q } = surface;
  const made = new oc.Geom_BSplineSurface_2(poles, weights, knotsU, knotsV, repeatsU, repeatsV, p, q, false, false);
  return scope.own(new oc.Handle_Geom_Surface_2(made));
}

export function toCurve(scope: Scope, curve: NurbsCurve): Occt.Handle_Geom_Curve {
  const { oc } = scope;
  const poles = scope.own(new oc.TColgp_Array1OfPnt_2(1, curve.weights.length));
  const point = scope.own(new oc.gp_Pnt_1());
  for (let k = 0; k < curve.weights.length; k++) {
    point.SetCoord_2(curve.poles[3 * k], curve.poles[3 * k + 1], curve.poles[3 * k + 2]);
    poles.SetValue(k + 1, point);
  }
  const weights = toReals(scope, curve.weights);
  const made = new oc.Geom_BSplineCurve_2(poles, weights, ...toKnots(scope, curve.knots), curve.degree, false, true);
  return scope.own(new oc.Handle_Geom_Curve_2(made));
}

export function toPcurve(scope: Scope, curve: NurbsCurve): Occt.Handle_Geom2d_Curve {
  const { oc } = scope;
  const poles = scope.own(new oc.TColgp_Array1OfPnt2d_2(1, curve.weights.length));
  const point = scope.own(new oc.gp_Pnt2d_1());
  for (let k = 0; k < curve.weights.length; k++) {
    point.SetCoord_2(curve.poles[3 * k], curve.poles[3 * k + 1]);
    poles.SetValue(k + 1, point);
  }
  const weights = toReals(scope, curve.weights);
  const made = new oc.Geom2d_BSplineCurve_2(poles, weights, ...toKnots(scope, curve.knots), curve.degree, false);
  return scope.own(new oc.Handle_Geom2d_Curve_2(made));
}
