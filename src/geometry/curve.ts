// What can be asked of any curve, whatever its kind.
import { clampedKnots } from '../math/knots.js';
import { addScaled, scale, type Vec3 } from '../math/vec3.js';
import { evaluateCurve } from './nurbs/evaluate.js';
import type { NurbsCurve } from './nurbs/nurbs.js';
import { breaksOf, rangeOf, subCurve } from './nurbs/sub-curve.js';
import { evenly } from './parameters.js';
import { directionToWorld, pointToWorld } from './placement.js';
import type { Circle, Curve, Ellipse, Range } from './shapes.js';

export interface CurvePoint {
  readonly point: Vec3;
  /** The derivative, which is not a unit vector. */
  readonly tangent: Vec3;
}

export const curveRange = (curve: Curve): Range => (curve.kind ? curve.range : rangeOf(curve));

const semiAxes = (conic: Circle | Ellipse): [number, number] =>
  conic.kind === 'circle' ? [conic.radius, conic.radius] : [conic.major, conic.minor];

/** Past its range a spline goes on as its first or last span does. */
export function curveAt(curve: Curve, t: number): CurvePoint {
  if (!curve.kind) return evaluateCurve(curve, t);
  if (curve.kind === 'line') return { point: addScaled(curve.origin, curve.direction, t), tangent: curve.direction };
  const [a, b] = semiAxes(curve);
  const [cos, sin] = [Math.cos(t), Math.sin(t)];
  return {
    point: pointToWorld(curve.placement, [a * cos, b * sin, 0]),
    tangent: directionToWorld(curve.placement, [-a * sin, b * cos, 0]),
  };
}

/** Parameters that cut a curve into simple pieces, with both ends: a spline's knots, or at most quarter turns. */
export function curveBreaks(curve: Curve): number[] {
  if (!curve.kind) return breaksOf(curve);
  const [from, to] = curve.range;
  return evenly(from, to, curve.kind === 'line' ? 1 : Math.max(1, Math.ceil((to - from) / (Math.PI / 2) - 1e-9)));
}

/** The curve between two parameters, which it keeps. They may lie a little outside its range. */
export const trimCurve = (curve: Curve, from: number, to: number): Curve =>
  curve.kind ? { ...curve, range: [from, to] as const } : subCurve(curve, from, to);

/** The same points over the same range. A conic keeps its parameters only at its `curveBreaks` and midway between. */
export function curveToNurbs(curve: Curve): NurbsCurve {
  if (!curve.kind) return curve;
  const breaks = curveBreaks(curve);
  const points = [curveAt(curve, breaks[0]).point];
  const weights = [1];
  for (let k = 1; k < breaks.length; k++) {
    if (curve.kind !== 'line') {
      const half = (breaks[k] - breaks[k - 1]) / 2;
      const [a, b] = semiAxes(curve);
      const middle: Vec3 = [a * Math.cos(breaks[k] - half), b * Math.sin(breaks[k] - half), 0];
      points.push(pointToWorld(curve.placement, scale(middle, 1 / Math.cos(half))));
      weights.push(Math.cos(half));
    }
    points.push(curveAt(curve, breaks[k]).point);
    weights.push(1);
  }
  const degree = curve.kind === 'line' ? 1 : 2;
  const knots = clampedKnots(breaks, degree, degree);
  return { degree, knots, poles: Float64Array.from(points.flat()), weights: Float64Array.from(weights) };
}
