// Curves, surfaces and placements as the kernel's. What is made belongs to the scope.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { poleCountU, poleCountV, type NurbsCurve, type NurbsSurface } from '../../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../../math/knots.js';
import { curveToNurbs } from '../../../geometry/curve.js';
import type { Placement } from '../../../geometry/placement.js';
import type { AnalyticSurface, Curve } from '../../../geometry/shapes.js';
import { cross } from '../../../math/vec3.js';
import type { BrepFace } from '../../../topology/brep.js';
import { lemonProfile } from '../../exchange/prepare.js';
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

function toSplineCurve(scope: Scope, curve: NurbsCurve): Occt.Handle_Geom_Curve {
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

function toSplinePcurve(scope: Scope, curve: NurbsCurve): Occt.Handle_Geom2d_Curve {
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

function toAxes(scope: Scope, { origin, axis, reference }: Placement): Occt.gp_Ax2 {
  const { oc } = scope;
  const [z, x] = [axis, reference].map((direction) => scope.own(new oc.gp_Dir_4(...direction)));
  return scope.own(new oc.gp_Ax2_2(scope.own(new oc.gp_Pnt_3(...origin)), z, x));
}

function toFrame(scope: Scope, placement: Placement): Occt.gp_Ax3 {
  return scope.own(new scope.oc.gp_Ax3_2(toAxes(scope, placement)));
}

export function toCurve(scope: Scope, curve: Curve): Occt.Handle_Geom_Curve {
  if (!curve.kind) return toSplineCurve(scope, curve);
  const { oc } = scope;
  const made =
    curve.kind === 'line'
      ? new oc.Geom_Line_3(scope.own(new oc.gp_Pnt_3(...curve.origin)), scope.own(new oc.gp_Dir_4(...curve.direction)))
      : curve.kind === 'circle'
        ? new oc.Geom_Circle_2(toAxes(scope, curve.placement), curve.radius)
        : new oc.Geom_Ellipse_2(toAxes(scope, curve.placement), curve.major, curve.minor);
  return scope.own(new oc.Handle_Geom_Curve_2(made));
}

export function toPcurve(scope: Scope, curve: Curve): Occt.Handle_Geom2d_Curve {
  if (!curve.kind || curve.kind === 'line') return toSplinePcurve(scope, curveToNurbs(curve));
  const { oc } = scope;
  const { origin, axis, reference } = curve.placement;
  const [x, y] = [reference, cross(axis, reference)].map(([u, v]) => scope.own(new oc.gp_Dir2d_4(u, v)));
  const axes = scope.own(new oc.gp_Ax22d_2(scope.own(new oc.gp_Pnt2d_3(origin[0], origin[1])), x, y));
  const made =
    curve.kind === 'circle'
      ? new oc.Geom2d_Circle_3(axes, curve.radius)
      : new oc.Geom2d_Ellipse_3(axes, curve.major, curve.minor);
  return scope.own(new oc.Handle_Geom2d_Curve_2(made));
}

function toAnalytic(scope: Scope, surface: AnalyticSurface, face: BrepFace): Occt.Geom_Surface {
  const { oc } = scope;
  const frame = toFrame(scope, surface.placement);
  switch (surface.kind) {
    case 'plane':
      return new oc.Geom_Plane_1(frame);
    case 'cylinder':
      return new oc.Geom_CylindricalSurface_1(frame, surface.radius);
    case 'cone':
      return new oc.Geom_ConicalSurface_1(frame, surface.angle, surface.radius);
    case 'sphere':
      return new oc.Geom_SphericalSurface_1(frame, surface.radius);
    case 'torus': {
      if (surface.major > 0) return new oc.Geom_ToroidalSurface_1(frame, surface.major, surface.minor);
      const profile = lemonProfile(surface, face);
      const arc = new oc.Geom_TrimmedCurve(toCurve(scope, profile), ...profile.range, true, false);
      return new oc.Geom_SurfaceOfRevolution(scope.own(new oc.Handle_Geom_Curve_2(arc)), scope.own(frame.Axis()));
    }
  }
}

export const toFaceSurface = (scope: Scope, face: BrepFace): Occt.Handle_Geom_Surface =>
  face.surface.kind
    ? scope.own(new scope.oc.Handle_Geom_Surface_2(toAnalytic(scope, face.surface, face)))
    : toSurface(scope, face.surface);

export function toLocation(scope: Scope, placement: Placement): Occt.TopLoc_Location {
  const move = scope.own(new scope.oc.gp_Trsf_1());
  move.SetDisplacement(scope.own(new scope.oc.gp_Ax3_1()), toFrame(scope, placement));
  return scope.own(new scope.oc.TopLoc_Location_2(move));
}
