import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { setVector, type Vec3 } from '../../../math/vec3.js';
import type { NurbsCurve, NurbsSurface, Rect } from '../../../geometry/nurbs/nurbs.js';
import { clampedKnots } from '../../../math/knots.js';
import { rangeOf, subCurve } from '../../../geometry/nurbs/sub-curve.js';
import { subSurface } from '../../../geometry/nurbs/sub-surface.js';
import { approximateSurface, type Direction } from './approximate.js';

/** In the order of `GeomAbs_SurfaceType`. */
const SURFACE_TYPES = [
  'plane',
  'cylinder',
  'cone',
  'sphere',
  'torus',
  'bezier',
  'b-spline',
  'revolution',
  'extrusion',
  'offset',
  'other',
] as const;
export type SurfaceType = (typeof SURFACE_TYPES)[number];

/** A range may pass the end of a period by this share of it and still count as inside. */
const PERIOD_SLACK = 1e-6;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k + 1);
const toVec3 = (point: Occt.gp_Pnt): Vec3 => [point.X(), point.Y(), point.Z()];

const readKnots = (count: number, knot: (k: number) => number, repeats: (k: number) => number): number[] =>
  upTo(count).flatMap((k) => Array<number>(repeats(k)).fill(knot(k)));

/** The edge in the face's parameters, in the edge's own direction. Absent if the kernel has none. */
export function readPcurve(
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
  spline.SetNotPeriodic();
  const indices = upTo(spline.NbPoles());
  const curve = {
    degree: spline.Degree(),
    knots: readKnots(spline.NbKnots(), spline.Knot.bind(spline), spline.Multiplicity.bind(spline)),
    poles: Float64Array.from(indices.map((k) => spline.Pole(k)).flatMap((pole) => [pole.X(), pole.Y(), 0])),
    weights: Float64Array.from(indices, (k) => spline.Weight(k)),
  };
  return subCurve(curve, ...rangeOf(curve));
}

function readNet(
  source: Occt.Geom_BSplineSurface | Occt.Geom_BezierSurface,
  knotsU: number[],
  knotsV: number[],
): NurbsSurface {
  const columns = source.NbVPoles();
  const weights = new Float64Array(source.NbUPoles() * columns);
  const poles = new Float64Array(3 * weights.length);
  for (let k = 0; k < weights.length; k++) {
    const [i, j] = [Math.floor(k / columns) + 1, (k % columns) + 1];
    setVector(poles, k, toVec3(source.Pole(i, j)));
    weights[k] = source.Weight(i, j);
  }
  return { degreeU: source.UDegree(), degreeV: source.VDegree(), knotsU, knotsV, poles, weights };
}

/** A surface of the kernel, which can be read as NURBS with the same parameters. */
export class KernelSurface {
  private readonly adaptor: Occt.GeomAdaptor_Surface;
  readonly type: SurfaceType;
  /** The kernel stands ±2e100 for no bound. */
  readonly bounds: Rect;

  constructor(
    private readonly oc: Occt.OpenCascadeInstance,
    handle: Occt.Handle_Geom_Surface,
  ) {
    const adaptor = new oc.GeomAdaptor_Surface_2(handle);
    // Loading again drops the bounds of a trimmed surface, which a face's edges may pass.
    adaptor.Load_1(adaptor.Surface());
    this.adaptor = adaptor;
    this.type = SURFACE_TYPES[(adaptor.GetType() as unknown as { value: number }).value];
    this.bounds = {
      u0: adaptor.FirstUParameter(),
      u1: adaptor.LastUParameter(),
      v0: adaptor.FirstVParameter(),
      v1: adaptor.LastVParameter(),
    };
  }

  /** The part of `rect` on which the surface exists. */
  limit(rect: Rect): Rect {
    const limit = (from: number, to: number, first: number, last: number, periodic: boolean): number[] => {
      const slack = PERIOD_SLACK * (last - first);
      if (periodic && (from < first - slack || to > last + slack)) return [from, Math.min(to, from + last - first)];
      return [Math.max(from, first), Math.min(to, last)];
    };
    const [u0, u1] = limit(rect.u0, rect.u1, this.bounds.u0, this.bounds.u1, this.adaptor.IsUPeriodic());
    const [v0, v1] = limit(rect.v0, rect.v1, this.bounds.v0, this.bounds.v1, this.adaptor.IsVPeriodic());
    return { u0, u1, v0, v1 };
  }

  /** Splines are copied exactly, unless `rect` runs over the end of their period. The rest are approximated. */
  toNurbs(rect: Rect): { surface: NurbsSurface; error: number } {
    const { adaptor, bounds, type } = this;
    const inside = rect.u0 >= bounds.u0 && rect.u1 <= bounds.u1 && rect.v0 >= bounds.v0 && rect.v1 <= bounds.v1;
    if (inside && (type === 'b-spline' || type === 'bezier'))
      return { surface: subSurface(this.spline(), rect), error: 0 };
    const point = new this.oc.gp_Pnt_1();
    const evaluate = (u: number, v: number): Vec3 => {
      adaptor.D0(u, v, point);
      return toVec3(point);
    };
    return approximateSurface(evaluate, this.direction('U', rect.u0, rect.u1), this.direction('V', rect.v0, rect.v1));
  }

  private spline(): NurbsSurface {
    if (this.type === 'bezier') {
      const patch = this.adaptor.Bezier().get();
      return readNet(patch, clampedKnots([0, 1], patch.UDegree()), clampedKnots([0, 1], patch.VDegree()));
    }
    // A copy, because other faces may share the surface. The kernel's types do not know that it keeps its class.
    const spline = this.adaptor.BSpline().get().Copy().get() as Occt.Geom_BSplineSurface;
    spline.SetUNotPeriodic();
    spline.SetVNotPeriodic();
    const knotsU = readKnots(spline.NbUKnots(), spline.UKnot.bind(spline), spline.UMultiplicity.bind(spline));
    const knotsV = readKnots(spline.NbVKnots(), spline.VKnot.bind(spline), spline.VMultiplicity.bind(spline));
    return readNet(spline, knotsU, knotsV);
  }

  private direction(name: 'U' | 'V', from: number, to: number): Direction {
    const { oc, adaptor, type } = this;
    const straight = type === 'plane' || (name === 'V' && ['cylinder', 'cone', 'extrusion'].includes(type));
    const smooth = oc.GeomAbs_Shape.GeomAbs_CN as Occt.GeomAbs_Shape;
    const count = adaptor[`Nb${name}Intervals`](smooth) + 1;
    const array = new oc.TColStd_Array1OfReal_2(1, count);
    adaptor[`${name}Intervals`](array, smooth);
    let breaks = upTo(count).map((k) => array.Value(k));
    if (adaptor[`Is${name}Periodic`]()) {
      const period = adaptor[`${name}Period`]();
      const turn = Math.floor((from - breaks[0]) / period);
      const inOnePeriod = count > 2 ? breaks.slice(0, -1) : [];
      breaks = [turn, turn + 1].flatMap((turns) => inOnePeriod.map((value) => value + turns * period));
    }
    const margin = PERIOD_SLACK * (to - from);
    return { breaks: [from, ...breaks.filter((t) => t > from + margin && t < to - margin), to], straight };
  }
}
