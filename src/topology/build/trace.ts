// An edge followed across a surface: its feet, with angles unwrapped, and the pcurve through them.
import { approximateCurve } from '../../geometry/approximate.js';
import { curveAt, curveBreaks, curveRange } from '../../geometry/curve.js';
import { clamp, subdivide } from '../../geometry/parameters.js';
import { directionToLocal, placementAbout, pointToLocal } from '../../geometry/placement.js';
import type { SurfaceFoot } from '../../geometry/project.js';
import type { Curve, Plane, Range } from '../../geometry/shapes.js';
import { surfaceAt } from '../../geometry/surface.js';
import { mapPoles } from '../../geometry/transform.js';
import { AXES, gapBetween, lineBetween, uvBetween, type UV } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import { distinctKnots } from '../../math/knots.js';
import { distance, normalize, type Vec3 } from '../../math/vec3.js';
import { isStraight, uvAt } from '../face-region.js';
import { otherAxis, placeOn, type Apex, type Chart } from './chart.js';

/** Steps along an edge. Fewer are quicker, and may miss a short trip across a seam. */
const STEPS = 24;
/** A step that takes more than this share of a period, as beside an apex, is halved, up to so many times. */
const MAX_STEP_SHARE = 1 / 12;
const MAX_HALVINGS = 10;
/** An angle is noise at an apex, so over this share of an edge it is extrapolated. */
const APEX_CLEARANCE = 2e-3;
/** A pcurve follows the feet to this share of the edge's own distance from the surface. More would buy nothing. */
const GAP_SHARE = 0.1;

export interface Trace {
  readonly curve: Curve;
  readonly ts: readonly number[];
  readonly places: readonly UV[];
  /** The largest sampled distance of the curve from the surface. */
  readonly gap: number;
  /** The apexes at which it starts and ends. */
  readonly apexes: readonly (Apex | undefined)[];
  readonly at: (t: number) => UV;
  /** The caller's own pcurve, which `places` then lie on. */
  readonly given?: Curve;
}

export const shifted = (place: UV, by: UV): UV => [place[0] + by[0], place[1] + by[1]];
const placeOf = ({ u, v }: SurfaceFoot): UV => [u, v];

/** Feet at `ts`, each found from its neighbour's, outwards from the best of three searches of the whole surface. */
function march(chart: Chart, points: readonly Vec3[], reach: number, near?: (k: number) => UV): SurfaceFoot[] {
  const starts = (near || chart.surface.kind ? [2] : [2, 1, 3]).map((quarter) => (quarter * (points.length - 1)) >> 2);
  const tries = starts.map((k) => ({ k, foot: chart.foot(points[k], near?.(k)) }));
  const first = tries.reduce((best, one) => (one.foot.distance + reach < best.foot.distance ? one : best));
  const feet: SurfaceFoot[] = [];
  feet[first.k] = first.foot;
  for (const step of [1, -1]) {
    for (let k = first.k + step; points[k]; k += step) {
      const last = feet[k - step];
      feet[k] = chart.foot(points[k], placeOf(last));
      if (chart.surface.kind || feet[k].distance <= 4 * last.distance + reach) continue;
      const fresh = chart.foot(points[k], near?.(k));
      const [u, v] = shifted(placeOf(fresh), chart.shift(placeOf(fresh), placeOf(last)));
      if (fresh.distance < feet[k].distance / 2) feet[k] = { ...fresh, u, v };
    }
  }
  return feet;
}

export function traceEdge(chart: Chart, curve: Curve, reach: number, given?: Curve, near?: (t: number) => UV): Trace {
  const [from, to] = curveRange(curve);
  const pointAt = (t: number): Vec3 => curveAt(curve, t).point;
  const breaks = curveBreaks(curve);
  const isFlat = chart.surface.kind === 'plane' && isStraight(curve);
  const ts = subdivide(breaks, isFlat ? 2 : Math.max(2, Math.ceil(STEPS / (breaks.length - 1))));
  const points = ts.map(pointAt);
  const feet = given ? [] : march(chart, points, reach, near && ((k) => near(ts[k])));
  const places = given ? ts.map((t) => uvAt(given, t)) : feet.map(placeOf);
  const gap = places.reduce(
    (most, place, k) => Math.max(most, given ? distance(chart.at(...place).point, points[k]) : feet[k].distance),
    0,
  );
  const apexes = [points[0], points[points.length - 1]].map((point, end, both) =>
    chart.apexes.find((apex) => {
      const miss = distance(apex.point, point);
      return (
        miss <= reach + 2 * gap &&
        miss <= distance(apex.point, both[1 - end]) + 1e-3 * distance(point, points[points.length >> 1])
      );
    }),
  );
  if (given) return { curve, ts, places, gap, apexes, given, at: (t) => uvAt(given, t) };

  const footAt = (t: number): UV => {
    const k = findInterval(ts, t);
    return placeOf(chart.foot(pointAt(t), uvBetween(places[k], places[k + 1], (t - ts[k]) / (ts[k + 1] - ts[k]))));
  };
  const clearance = APEX_CLEARANCE * (to - from);
  const tips = apexes.map((apex, end) => {
    if (!apex) return undefined;
    const [t, step, k] = end ? [to, -clearance, ts.length - 1] : [from, clearance, 0];
    const seed = places[end ? k - 1 : 1];
    const [inner, outer] = [1, 2].map((n) => placeOf(chart.foot(pointAt(t + n * step), seed)));
    const along = otherAxis(apex.axis);
    places[k] = placeOn(apex.axis, apex.level, 2 * inner[along] - outer[along]);
    return { t, tip: places[k], inner };
  });
  const at = (t: number): UV => {
    const own = tips.find((tip) => tip && Math.abs(t - tip.t) < clearance);
    return own ? uvBetween(own.tip, own.inner, Math.abs(t - own.t) / clearance) : footAt(t);
  };
  const isLong = (k: number): boolean =>
    AXES.some(
      (axis) =>
        chart.periods[axis] > 0 &&
        Math.abs(places[k + 1][axis] - places[k][axis]) > MAX_STEP_SHARE * chart.periods[axis],
    );
  for (let round = 0; round < MAX_HALVINGS; round++) {
    for (let k = ts.length - 2; k >= 0; k--) {
      if (!isLong(k)) continue;
      const t = (ts[k] + ts[k + 1]) / 2;
      places.splice(k + 1, 0, at(t));
      ts.splice(k + 1, 0, t);
    }
  }
  return { curve, ts, places, gap, apexes, at };
}

/** The straight pcurve between two places: a `line` if its speed is 1. */
export function straightPcurve(a: UV, b: UV, range: Range): Curve {
  const span = gapBetween(a, b);
  if (!(Math.abs(span / (range[1] - range[0]) - 1) < 1e-12)) return lineBetween(a, b, ...range);
  const direction: Vec3 = [(b[0] - a[0]) / span, (b[1] - a[1]) / span, 0];
  return {
    kind: 'line',
    origin: [a[0] - range[0] * direction[0], a[1] - range[0] * direction[1], 0],
    direction,
    range,
  };
}

/** A spline's shadow on a plane is exact, and so is that of a conic which lies in it. */
function shadowOn({ placement }: Plane, curve: Curve, allowed: number): Curve | undefined {
  const flat = ([x, y]: Vec3): Vec3 => [x, y, 0];
  if (!curve.kind) return { ...curve, poles: mapPoles(curve.poles, (pole) => flat(pointToLocal(placement, pole))) };
  if (curve.kind === 'line') return undefined;
  const { origin, axis, reference } = curve.placement;
  const tilt = directionToLocal(placement, axis)[2];
  if ((1 - Math.abs(tilt)) * (curve.kind === 'circle' ? curve.radius : curve.major) > allowed) return undefined;
  const x = normalize(flat(directionToLocal(placement, reference)));
  return { ...curve, placement: placementAbout(flat(pointToLocal(placement, origin)), [0, 0, Math.sign(tilt)], x) };
}

function shiftCurve(curve: Curve, by: UV): Curve {
  if (by[0] === 0 && by[1] === 0) return curve;
  const move = ([u, v]: Vec3): Vec3 => [u + by[0], v + by[1], 0];
  if (!curve.kind) return { ...curve, poles: mapPoles(curve.poles, move) };
  if (curve.kind === 'line') return { ...curve, origin: move(curve.origin) };
  return { ...curve, placement: { ...curve.placement, origin: move(curve.placement.origin) } };
}

/** The pcurve of a trace that is moved by whole periods. */
export function pcurveOf(chart: Chart, trace: Trace, shift: UV, tolerance: number): Curve {
  const { surface, ranges } = chart;
  const { curve, ts, places, gap, given } = trace;
  if (given) return shiftCurve(given, shift);
  const allowed = Math.max(tolerance, GAP_SHARE * gap);
  const shadow = surface.kind === 'plane' && shadowOn(surface, curve, allowed);
  if (shadow) return shadow;

  const held = (place: UV): UV => {
    const [u, v] = shifted(place, shift);
    return surface.kind ? [u, v] : [clamp(u, ...ranges[0]), clamp(v, ...ranges[1])];
  };
  const miss = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
    distance(surfaceAt(surface, a[0], a[1]).point, surfaceAt(surface, b[0], b[1]).point);
  const range = curveRange(curve);
  const [start, end] = [held(places[0]), held(places[places.length - 1])];
  const shareAt = (k: number): number => (ts[k] - range[0]) / (range[1] - range[0]);
  if (places.every((place, k) => miss(held(place), uvBetween(start, end, shareAt(k))) <= allowed)) {
    return straightPcurve(start, end, range);
  }
  // The pcurve is as smooth as the curve, and has its knots.
  const inner = curve.kind ? [] : distinctKnots(curve.knots).multiplicities.slice(1, -1);
  const degree = curve.kind || inner.length === 0 ? 5 : clamp(curve.degree, 3, 5);
  const continuity = curve.kind
    ? degree - 1
    : inner.reduce((least, m) => Math.min(least, curve.degree - m), degree - 1);
  const options = { degree, continuity: Math.max(0, continuity), errorAt: miss, maxSpans: 200 };
  return approximateCurve((t) => [...held(trace.at(t)), 0], curveBreaks(curve), allowed, options).curve;
}
