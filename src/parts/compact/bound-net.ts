// Gives a form the border of its shape: its own sides where those are the border, as on a vase, and else a trim.
import { SIDES } from '../../construct/grid/grid-layout.js';
import { onSide, UNIT_SQUARE } from '../../construct/source/source.js';
import { approximateCurve } from '../../geometry/approximate.js';
import { chainLoops } from '../../geometry/chain.js';
import { evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { rangeOf } from '../../geometry/nurbs/sub-curve.js';
import { endOf, gapBetween, startOf, type Trim, type UV } from '../../geometry/trim/pcurve.js';
import { findTangle, insideTrim } from '../../geometry/trim/trim.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Layout } from '../../pn/sheet.js';
import type { Net } from './form-net.js';
import { borderPlaces, placeOn, type Shape } from './sample-shape.js';

/** The border is compared with a form's sides as finely as a lattice of so many steps would. */
const SIDE_CHECKS = [40, 40];
/** In the form's parameters: ends that are nearer belong together. */
const SAME_END = 1e-5;
/** A border that needs more spans jumps, as it does where it crosses a form's seam. */
const MAX_SPANS = 120;

const closures = ({ closedU, closedV }: Layout): number => Number(closedU) + Number(closedV);

/** How far the shape's border is from the form's sides, or infinity if those do not bound it. */
export function gapToSides(net: Net, shape: Shape, borders: readonly NurbsCurve[], limit: number): number {
  const { layout, patch } = net;
  if (closures(layout) !== closures(shape.layout) || layout.pinched.length !== shape.layout.pinched.length)
    return Infinity;
  const open = SIDES.filter(
    (side) => !(side[0] === 'u' ? layout.closedU : layout.closedV) && !layout.pinched.includes(side),
  );
  let widest = 0;
  for (const place of borderPlaces(borders, SIDE_CHECKS)) {
    const { point } = shape.contact(...place);
    const { u, v } = net.footOf(point, place);
    const gaps = open.map((side) =>
      distance(point, evaluateNurbs(patch, ...onSide(UNIT_SQUARE, side, side[0] === 'u' ? v : u)).point),
    );
    widest = Math.max(widest, Math.min(...gaps));
    if (widest > limit) return Infinity;
  }
  return widest;
}

function chained(curves: readonly NurbsCurve[]): Trim | undefined {
  const starts = curves.map(startOf);
  const nameOf = (end: UV): string => String(starts.findIndex((start) => gapBetween(start, end) < SAME_END));
  const links = curves.map((curve) => ({
    curve,
    tail: nameOf(startOf(curve)),
    head: nameOf(endOf(curve)),
    path: [startOf(curve), endOf(curve)],
  }));
  const open = new Error();
  try {
    return chainLoops(links, () => open).map((loop) => loop.map(({ curve }) => curve));
  } catch (error) {
    if (error === open) return undefined;
    throw error;
  }
}

/** The shape's border in the form's parameters, within `sideways` along the form, and its whole distance from there. */
export function trimOf(
  net: Net,
  shape: Shape,
  borders: readonly NurbsCurve[],
  inner: readonly UV[],
  sideways: number,
): { trim: Trim; gap: number } | undefined {
  const { layout, patch } = net;
  if (closures(layout) > 0 || borders.length === 0) return undefined;
  const backwards = layout.orientation !== shape.layout.orientation;
  const imageOf = ([u, v]: Vec3): Vec3 => evaluateNurbs(patch, u, v).point;
  let [across, along] = [0, 0];
  const curves: NurbsCurve[] = [];
  for (const border of borders) {
    const [from, to] = rangeOf(border);
    const path = (t: number): Vec3 => {
      const place = placeOn(border, from + (to - from) * (backwards ? 1 - t : t));
      const foot = net.footOf(shape.contact(...place).point, place);
      across = Math.max(across, foot.distance);
      return [foot.u, foot.v, 0];
    };
    const errorAt = (found: Vec3, wanted: Vec3): number => distance(imageOf(found), imageOf(wanted));
    const { curve, error } = approximateCurve(path, [0, 1], sideways, { errorAt, maxSpans: MAX_SPANS });
    if (!(error <= sideways)) return undefined;
    along = Math.max(along, error);
    curves.push(curve);
  }
  const trim = chained(curves);
  const holds = (place: UV): boolean => {
    const { u, v } = net.footOf(shape.contact(...place).point, place);
    return insideTrim(trim, u, v);
  };
  return trim && !findTangle(trim) && inner.filter(holds).length > 0.9 * inner.length
    ? { trim, gap: Math.hypot(across, along) }
    : undefined;
}
