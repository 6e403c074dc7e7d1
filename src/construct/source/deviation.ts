// How far a region is from its source: inside by projection, and along its edges, where sliding sideways counts too.
import { addScaled, angleBetween, dot, subtract, type Vec3 } from '../../math/vec3.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import type { Contact } from '../../pn/model/model.js';
import { contactAt, rectOf, type Region } from '../../pn/model/region.js';
import { footOnCurve, footOnSurface } from '../../geometry/project.js';
import { EDGE_STEPS, lineOf, type SeamMeasure } from '../seams.js';
import type { Layout, Side } from '../../pn/sheet.js';
import { layoutOf, onSide, UNIT_SQUARE, type Source } from './source.js';

/** Steps toward a foot. Stopping early only overstates the distance. */
const MAX_STEPS = 5;
/** A step that overshoots shows badly bent parameters. Halving it would let such a fit pass, to fold and be refined at length. */
const HALVINGS = 0;
/** A squared distance is found when a step, or the miss along the normal, shows that it cannot fall below this share. */
const SETTLED = 0.98;

/** The distance from a point to one of the region that is found near (u, v): never less than the true distance. */
export function distanceToRegion(region: Region, whole: Layout): (target: Vec3, u: number, v: number) => number {
  const rect = rectOf(region);
  const { closedU, closedV } = layoutOf(whole, rect);
  const bounds = {
    u0: closedU ? -Infinity : rect.u0,
    u1: closedU ? Infinity : rect.u1,
    v0: closedV ? -Infinity : rect.v0,
    v1: closedV ? Infinity : rect.v1,
  };
  const wrap = (t: number, closed: boolean): number => (closed && (t < 0 || t > 1) ? t - Math.floor(t) : t);
  const contact = (u: number, v: number): Contact => contactAt(region, wrap(u, closedU), wrap(v, closedV));
  return (target, u, v) => {
    let before = Infinity;
    const isSettled = ({ point, normal }: Contact, distance: number): boolean => {
      const stalled = distance * distance > SETTLED * before;
      before = distance * distance;
      return stalled || dot(subtract(target, point), normal) ** 2 > SETTLED * before;
    };
    return footOnSurface(contact, target, [u, v], bounds, MAX_STEPS, isSettled, HALVINGS).distance;
  };
}

/** The sides of a part that are real edges, each marked if another part lies beyond it. */
export function edgesOf(layout: Layout, rect: Rect): { side: Side; seam: boolean }[] {
  const own = layoutOf(layout, rect);
  return (['u0', 'u1', 'v0', 'v1'] as const)
    .filter((side) => !own.pinched.includes(side) && !(side[0] === 'u' ? own.closedU : own.closedV))
    .map((side) => ({
      side,
      seam: rect[side] !== UNIT_SQUARE[side] || (side[0] === 'u' ? layout.closedU : layout.closedV),
    }));
}

/** How far the source's point at `t` along a side is from the region's edge, and their normals, at worst over offsets. */
export function missOfEdge(
  source: Source,
  region: Region,
  rect: Rect,
  side: Side,
  t: number,
  offsets: readonly number[],
): SeamMeasure {
  const { point, normal } = source.contact(...onSide(rect, side, t));
  const along = side[0] === 'u' ? 'v' : 'u';
  const range = along === 'u' ? ([rect.u0, rect.u1] as const) : ([rect.v0, rect.v1] as const);
  let gap = 0;
  let angle = 0;
  for (const offset of offsets) {
    const target = addScaled(point, normal, offset);
    // Corners must meet corners.
    const steps = range.includes(t) ? 0 : EDGE_STEPS;
    const foot = footOnCurve(lineOf(region, along, rect[side], offset), target, t, range, steps);
    gap = Math.max(gap, foot.distance);
    angle = Math.max(angle, angleBetween(foot.at.normal, normal));
  }
  return { gap, angle };
}
