// Cuts a spline at the knot lines across which its normal jumps, since one fit cannot follow a crease.
import { angleBetween, cross, length, type Vec3 } from '../../../../math/vec3.js';
import { evaluateNurbs } from '../../../../geometry/nurbs/evaluate.js';
import type { NurbsSurface, Rect } from '../../../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../../../math/knots.js';

/** Half a degree, which CAD systems accept as tangent. A fit rounds off a smaller kink within its tolerance. */
const SPLIT_ANGLE = Math.PI / 360;
/** Normals are taken this share of a span to each side of a knot, since a derivative may vanish on it. */
const STEP = 1e-5;
/** Places looked at along each knot line: at least two for each span that it crosses, up to this many. */
const MAX_STATIONS = 200;
/** A normal this much shorter than the surface's size squared is made of rounding. */
const DEGENERATE = 1e-12;
/** A knot this near a side or a crease would cut off a sliver. */
const LEAST_WIDTH = 1e-5;

function stationsAlong(breaks: readonly number[]): number[] {
  const all = breaks.slice(1).flatMap((to, k) => [0.2, 0.8].map((share) => breaks[k] + share * (to - breaks[k])));
  const stride = Math.ceil(all.length / MAX_STATIONS);
  return all.filter((_, k) => k % stride === 0);
}

/** 0, the breaks across which the normal jumps, and 1. */
function cutsAmong(
  breaks: readonly number[],
  stations: readonly number[],
  normal: (across: number, along: number) => Vec3 | undefined,
): number[] {
  const cuts = [0];
  for (let k = 1; k < breaks.length - 1; k++) {
    const at = breaks[k];
    const jumps = (station: number): boolean => {
      const before = normal(at - STEP * (at - breaks[k - 1]), station);
      const after = normal(at + STEP * (breaks[k + 1] - at), station);
      return before !== undefined && after !== undefined && angleBetween(before, after) > SPLIT_ANGLE;
    };
    if (at - cuts[cuts.length - 1] > LEAST_WIDTH && 1 - at > LEAST_WIDTH && stations.some(jumps)) cuts.push(at);
  }
  return [...cuts, 1];
}

/** The rectangles between the creases of a surface over the unit square. Only a knot line can be one. */
export function smoothRects(surface: NurbsSurface, size: number): Rect[] {
  const normal = (u: number, v: number): Vec3 | undefined => {
    const { du, dv } = evaluateNurbs(surface, u, v);
    const product = cross(du, dv);
    return length(product) > DEGENERATE * size * size ? product : undefined;
  };
  const [breaksU, breaksV] = [surface.knotsU, surface.knotsV].map((knots) => distinctKnots(knots).values);
  const us = cutsAmong(breaksU, stationsAlong(breaksV), normal);
  const vs = cutsAmong(breaksV, stationsAlong(breaksU), (v, u) => normal(u, v));
  return us.slice(1).flatMap((u1, i) => vs.slice(1).map((v1, j) => ({ u0: us[i], u1, v0: vs[j], v1 })));
}
