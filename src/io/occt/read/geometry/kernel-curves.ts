// The curves of the kernel's edges, in space and in a face's parameters.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { approximateCurve, type Path } from '../../../../geometry/approximate.js';
import type { NurbsCurve } from '../../../../geometry/nurbs/nurbs.js';
import { placementAbout } from '../../../../geometry/placement.js';
import type { Curve, Range } from '../../../../geometry/shapes.js';
import { mapPoles } from '../../../../geometry/transform.js';
import { lineBetween } from '../../../../geometry/trim/pcurve.js';
import { cross, distance, normalize, type Vec3 } from '../../../../math/vec3.js';
import type { Scope } from '../../kernel/scope.js';
import { readSplineCurve } from './kernel-splines.js';
import {
  after,
  factorOf,
  mapPoint,
  mapVector,
  takeFrame,
  takeSimilarity,
  takeVector,
  type Similarity,
} from './similarity.js';

/** For a curve with no exact form here, as a share of its size: far below a file's accuracy, and well above rounding. */
const CLOSENESS = 1e-10;
/** Holds a hyperbola or an offset that closely in a few spans. */
const DEGREE = 7;

/** In the order of `GeomAbs_CurveType`. */
const CURVE_TYPES = ['line', 'circle', 'ellipse', 'hyperbola', 'parabola', 'bezier', 'b-spline'] as const;

type Adaptor = Occt.Adaptor3d_Curve | Occt.Adaptor2d_Curve2d;

const typeOf = (adaptor: Adaptor): (typeof CURVE_TYPES)[number] | undefined =>
  CURVE_TYPES[(adaptor.GetType() as unknown as { value: number }).value];

/** A spline with the same points at the same parameters. */
function toSpline(scope: Scope, adaptor: Adaptor, range: Range): NurbsCurve {
  const type = typeOf(adaptor);
  if (type === 'b-spline') return readSplineCurve(scope.own(adaptor.BSpline()).get(), range);
  if (type === 'bezier') return readSplineCurve(scope.own(adaptor.Bezier()).get(), range);
  const path: Path = (t) => takeVector(adaptor.Value(t));
  const size = distance(path(range[0]), path((range[0] + range[1]) / 2));
  return approximateCurve(path, range, CLOSENESS * size, { degree: type === 'parabola' ? 2 : DEGREE }).curve;
}

function rangeOfAdaptor(adaptor: Adaptor): Range {
  const range: Range = [adaptor.FirstParameter(), adaptor.LastParameter()];
  if (!(range[1] > range[0] && range[1] - range[0] < 1e50)) throw new Error('one of its edges has no length or no end');
  return range;
}

/** The curve of an edge, moved by `by`. Absent if the edge collapses to a point. */
export function readEdgeCurve(scope: Scope, edge: Occt.TopoDS_Edge, by: Similarity): Curve | undefined {
  if (scope.oc.BRep_Tool.Degenerated(edge)) return undefined;
  const placed = scope.own(new scope.oc.BRepAdaptor_Curve_2(edge));
  const adaptor = scope.own(placed.Is3DCurve() ? placed.Curve() : placed.CurveOnSurface());
  const move = after(by, takeSimilarity(placed.Trsf()));
  const [type, range, factor] = [typeOf(adaptor), rangeOfAdaptor(placed), factorOf(move)];
  if (type === 'line') {
    const line = scope.own(adaptor.Line());
    const origin = mapPoint(move, takeVector(line.Location()));
    const direction = normalize(mapVector(move, takeVector(line.Direction())));
    return { kind: type, origin, direction, range: [factor * range[0], factor * range[1]] };
  }
  if (type === 'circle' || type === 'ellipse') {
    const conic = scope.own(type === 'circle' ? adaptor.Circle() : adaptor.Ellipse());
    const { origin, axes } = takeFrame(conic.Position(), move);
    const placement = placementAbout(origin, cross(axes[0], axes[1]), axes[0]);
    if ('Radius' in conic) return { kind: 'circle', placement, radius: factor * conic.Radius(), range };
    return {
      kind: 'ellipse',
      placement,
      major: factor * conic.MajorRadius(),
      minor: factor * conic.MinorRadius(),
      range,
    };
  }
  const spline = toSpline(scope, adaptor, range);
  return { ...spline, poles: mapPoles(spline.poles, (pole) => mapPoint(move, pole)) };
}

/** An edge in the kernel's parameters of a face, in the edge's own direction and at its speed. */
export function readPcurve(scope: Scope, edge: Occt.TopoDS_Edge, face: Occt.TopoDS_Face): NurbsCurve {
  const adaptor = scope.own(new scope.oc.BRepAdaptor_Curve2d_2(edge, face));
  if (scope.own(adaptor.Curve()).IsNull()) throw new Error('one of its edges does not lie on its surface');
  const range = rangeOfAdaptor(adaptor);
  if (typeOf(adaptor) !== 'line') return toSpline(scope, adaptor, range);
  const [[u0, v0], [u1, v1]] = range.map((t): Vec3 => takeVector(adaptor.Value(t)));
  return lineBetween([u0, v0], [u1, v1], ...range);
}

/** As `readPcurve`, for a trim: a conic is exact and so runs at another speed, and a missing curve is no fault. */
export function readTrimCurve(
  oc: Occt.OpenCascadeInstance,
  edge: Occt.TopoDS_Edge,
  face: Occt.TopoDS_Face,
): NurbsCurve | undefined {
  const adaptor = new oc.BRepAdaptor_Curve2d_2(edge, face);
  const handle = adaptor.Curve();
  if (handle.IsNull()) return undefined;
  const whole = handle.get();
  const [from, to] = whole.IsPeriodic()
    ? [adaptor.FirstParameter(), adaptor.LastParameter()]
    : [
        Math.max(adaptor.FirstParameter(), whole.FirstParameter()),
        Math.min(adaptor.LastParameter(), whole.LastParameter()),
      ];
  if (!(to > from)) return undefined;
  const trimmed = new oc.Handle_Geom2d_Curve_2(new oc.Geom2d_TrimmedCurve(handle, from, to, true, false));
  const style = oc.Convert_ParameterisationType.Convert_TgtThetaOver2 as Occt.Convert_ParameterisationType;
  const spline = oc.Geom2dConvert.CurveToBSplineCurve(trimmed, style).get();
  return readSplineCurve(spline, [spline.FirstParameter(), spline.LastParameter()]);
}
