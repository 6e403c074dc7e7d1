import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { approximateSurface, type Direction } from '../../../../geometry/approximate-surface.js';
import type { NurbsSurface, Rect } from '../../../../geometry/nurbs/nurbs.js';
import type { Vec3 } from '../../../../math/vec3.js';
import type { Scope } from '../../kernel/scope.js';
import { SURFACE_TYPES, type SurfaceType } from '../cad-model.js';
import { readSplineSurface, upTo } from './kernel-splines.js';

/** A range may pass the end of a period by this share of it and still count as inside. */
const PERIOD_SLACK = 1e-6;

/** A surface of the kernel, which can be read as NURBS with the same parameters. */
export class KernelSurface {
  readonly adaptor: Occt.GeomAdaptor_Surface;
  readonly type: SurfaceType;
  /** The kernel stands ±2e100 for no bound. */
  readonly bounds: Rect;

  constructor(
    private readonly scope: Scope,
    handle: Occt.Handle_Geom_Surface,
  ) {
    const adaptor = scope.own(new scope.oc.GeomAdaptor_Surface_2(handle));
    // Loading again drops the bounds of a trimmed surface, which a face's edges may pass.
    adaptor.Load_1(scope.own(adaptor.Surface()));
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

  /** Splines are copied exactly. The rest are approximated. */
  toNurbs(rect: Rect): { surface: NurbsSurface; error: number } {
    const { adaptor, scope, type } = this;
    if (type === 'b-spline' || type === 'bezier') {
      const handle = scope.own(type === 'bezier' ? adaptor.Bezier() : adaptor.BSpline());
      return { surface: readSplineSurface(handle.get(), rect), error: 0 };
    }
    const point = scope.own(new scope.oc.gp_Pnt_1());
    const evaluate = (u: number, v: number): Vec3 => {
      adaptor.D0(u, v, point);
      return [point.X(), point.Y(), point.Z()];
    };
    return approximateSurface(evaluate, this.direction('U', rect.u0, rect.u1), this.direction('V', rect.v0, rect.v1));
  }

  private direction(name: 'U' | 'V', from: number, to: number): Direction {
    const { scope, adaptor, type } = this;
    const straight = type === 'plane' || (name === 'V' && ['cylinder', 'cone', 'extrusion'].includes(type));
    const smooth = scope.oc.GeomAbs_Shape.GeomAbs_CN as Occt.GeomAbs_Shape;
    const count = adaptor[`Nb${name}Intervals`](smooth) + 1;
    const array = scope.own(new scope.oc.TColStd_Array1OfReal_2(1, count));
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
