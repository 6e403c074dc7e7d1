// How far a region is from its source: inside by projection, and along its edges, where sliding sideways counts too.
import { addScaled, angleBetween, dot, subtract, type Vec3 } from '../../math/vec3.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { parameterStep } from '../../pn/contact.js';
import { contactAt, type Region } from '../../pn/model/region.js';
import { clamp } from '../../geometry/parameters.js';
import { footOnCurve } from '../../geometry/project.js';
import { EDGE_STEPS, lineOf, type SeamMeasure } from '../seams.js';
import type { Layout, Side } from '../../pn/sheet.js';
import { layoutOf, onSide, UNIT_SQUARE, type Source } from './source.js';

/** Steps toward a foot. Stopping early only overstates the distance. */
const MAX_STEPS = 6;

/** The distance from `target` to a point of the region found near (u, v): never less than the true distance. */
export function distanceToRegion(
  region: Region,
  rect: Rect,
  layout: Layout,
  target: Vec3,
  u: number,
  v: number,
): number {
  let least = Infinity;
  for (let step = 0; step < MAX_STEPS; step++) {
    const here = contactAt(region, u, v);
    const miss = subtract(target, here.point);
    const squared = dot(miss, miss);
    const stalled = squared > 0.98 * least;
    least = Math.min(least, squared);
    if (stalled || dot(miss, here.normal) ** 2 > 0.98 * squared) break;
    const [s, t] = parameterStep(here, miss);
    const move = (x: number, low: number, high: number, closed: boolean): number =>
      closed ? x - Math.floor(x) : clamp(x, low, high);
    const [nextU, nextV] = [
      move(u + s, rect.u0, rect.u1, layout.closedU),
      move(v + t, rect.v0, rect.v1, layout.closedV),
    ];
    // Held by a border, the best step along it is not the free one.
    const slide = (along: Vec3, held: Vec3, by: number): number =>
      dot(addScaled(miss, held, -by), along) / dot(along, along) || 0;
    const heldU = !layout.closedU && nextU !== u + s;
    const heldV = !layout.closedV && nextV !== v + t;
    [u, v] = [
      heldV && !heldU ? move(u + slide(here.du, here.dv, nextV - v), rect.u0, rect.u1, layout.closedU) : nextU,
      heldU && !heldV ? move(v + slide(here.dv, here.du, nextU - u), rect.v0, rect.v1, layout.closedV) : nextV,
    ];
  }
  return Math.sqrt(least);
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
