// The pcurves of a Brep, from the kernel's. Most files hold none, and the kernel then draws one through 23 points,
// which can stray a thousand times further from the edge than the surface does. Such a one is drawn again.
import { approximateCurve } from '../../../../geometry/approximate.js';
import { curveAt, curveBreaks, curveRange } from '../../../../geometry/curve.js';
import type { NurbsCurve } from '../../../../geometry/nurbs/nurbs.js';
import { rangeOf } from '../../../../geometry/nurbs/sub-curve.js';
import { subdivide } from '../../../../geometry/parameters.js';
import { directionToLocal, pointToLocal, type Placement } from '../../../../geometry/placement.js';
import { projectToSurface } from '../../../../geometry/project.js';
import type { Curve, FaceSurface, Range } from '../../../../geometry/shapes.js';
import { surfaceAt } from '../../../../geometry/surface.js';
import { mapPoles } from '../../../../geometry/transform.js';
import { endOf, lineBetween, startOf } from '../../../../geometry/trim/pcurve.js';
import { distance, normalize, type Vec3 } from '../../../../math/vec3.js';
import type { SurfaceReading } from '../geometry/face-surface.js';

/** A pcurve is kept if it strays at most this many times as far as the edge lies off the surface. Less costs spans. */
const SLACK = 1.5;
/** Or at most this share of the edge's size. Less makes pcurves long, for errors below any file's accuracy. */
const CLOSENESS = 2e-8;
/** Bounds the work on an edge that cannot be followed, as one that passes near an apex. */
const MAX_SPANS = 64;
/** Samples along an edge when pcurves are compared. */
const SAMPLES = 24;
/** A direction this near to a plane or its normal, in radians, lies in it. What is left shows in the tolerance. */
const ALIGNED = 1e-6;

const flat = ([x, y]: Vec3): Vec3 => [x, y, 0];

/** In a plane the pcurve is the curve itself. */
function inPlane(curve: Curve, plane: Placement): Curve | undefined {
  if (!curve.kind) return { ...curve, poles: mapPoles(curve.poles, (pole) => flat(pointToLocal(plane, pole))) };
  if (curve.kind === 'line') {
    const direction = directionToLocal(plane, curve.direction);
    if (Math.abs(direction[2]) > ALIGNED) return undefined;
    return { ...curve, origin: flat(pointToLocal(plane, curve.origin)), direction: normalize(flat(direction)) };
  }
  const { origin, axis, reference } = curve.placement;
  const [x, y, z] = directionToLocal(plane, axis);
  if (Math.hypot(x, y) > ALIGNED) return undefined;
  const placement: Placement = {
    origin: flat(pointToLocal(plane, origin)),
    axis: [0, 0, Math.sign(z)],
    reference: normalize(flat(directionToLocal(plane, reference))),
  };
  return { ...curve, placement };
}

function mapped(pcurve: NurbsCurve, { u, v }: SurfaceReading, [from, to]: Range): NurbsCurve {
  const [first, last] = rangeOf(pcurve);
  const stretched = (t: number): number => (t === last ? to : from + ((t - first) * (to - from)) / (last - first));
  return {
    ...pcurve,
    knots: first === from && last === to ? pcurve.knots : pcurve.knots.map(stretched),
    poles: mapPoles(pcurve.poles, ([x, y]) => [u[0] * x + u[1], v[0] * y + v[1], 0]),
  };
}

/** The straight pcurve, the given one or a new one: the first that is about as near to the curve as the surface is. */
function improved(given: NurbsCurve, curve: Curve, surface: FaceSurface): NurbsCurve {
  const [range, breaks] = [curveRange(curve), curveBreaks(curve)];
  const ts = subdivide(breaks, Math.max(2, Math.ceil(SAMPLES / (breaks.length - 1))));
  const points = ts.map((t) => curveAt(curve, t).point);
  const image = ([u, v]: Vec3): Vec3 => surfaceAt(surface, u, v).point;
  const strayOf = (pcurve: NurbsCurve): number =>
    ts.reduce((most, t, k) => Math.max(most, distance(image(curveAt(pcurve, t).point), points[k])), 0);
  const close = CLOSENESS * points.reduce((most, point) => Math.max(most, distance(point, points[0])), 0);
  const footAt = (t: number): Vec3 => {
    const [[u, v], target] = [curveAt(given, t).point, curveAt(curve, t).point];
    // At an apex any angle is right, and only the given one closes the loop.
    if (distance(image([u, v, 0]), target) <= close / 4) return [u, v, 0];
    const foot = projectToSurface(surface, target, [u, v]);
    return [foot.u, foot.v, 0];
  };
  const straight = lineBetween(startOf(given), endOf(given), ...range);
  const [ofStraight, ofGiven] = [strayOf(straight), strayOf(given)];
  if (ofStraight <= Math.max(close / 100, 1.01 * ofGiven)) {
    if (ofStraight <= close) return straight;
  } else if (ofGiven <= close) return given;
  const gap = ts.reduce((most, t, k) => Math.max(most, distance(image(footAt(t)), points[k])), 0);
  if (ofStraight <= SLACK * gap) return straight;
  if (ofGiven <= SLACK * gap) return given;
  const errorAt = (found: Vec3, wanted: Vec3): number => distance(image(found), image(wanted));
  const drawn = approximateCurve(footAt, range, Math.max(close, gap / 2), { errorAt, maxSpans: MAX_SPANS }).curve;
  return strayOf(drawn) < ofGiven / SLACK ? drawn : given;
}

/** The pcurve of an edge on the surface that was read. The kernel's is asked for only if it is needed. */
export function toPcurve(kernels: () => NurbsCurve, curve: Curve | undefined, reading: SurfaceReading): Curve {
  const { surface } = reading;
  if (!curve) return mapped(kernels(), reading, rangeOf(kernels()));
  const exact = surface.kind === 'plane' ? inPlane(curve, surface.placement) : undefined;
  return exact ?? improved(mapped(kernels(), reading, curveRange(curve)), curve, surface);
}
