import type { NurbsCurve } from '../nurbs/nurbs.js';

/** A point in a surface's parameters. */
export type UV = readonly [number, number];

/** Closed loops of curves in (u, v), each run head to tail with the material on its left. */
export type Trim = readonly (readonly NurbsCurve[])[];

/** 0 for u, 1 for v. */
export type Axis = 0 | 1;
export const AXES: readonly Axis[] = [0, 1];

export const poleOf = ({ poles }: NurbsCurve, index: number): UV => [poles[3 * index], poles[3 * index + 1]];
export const startOf = (curve: NurbsCurve): UV => poleOf(curve, 0);
export const endOf = (curve: NurbsCurve): UV => poleOf(curve, curve.weights.length - 1);
export const gapBetween = (a: UV, b: UV): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const uvBetween = (a: UV, b: UV, share: number): UV => [
  a[0] + share * (b[0] - a[0]),
  a[1] + share * (b[1] - a[1]),
];

/** The straight line between two points, run over the parameters `t0` to `t1`. */
export const lineBetween = (from: UV, to: UV, t0 = 0, t1 = 1): NurbsCurve => ({
  degree: 1,
  knots: [t0, t0, t1, t1],
  poles: Float64Array.of(from[0], from[1], 0, to[0], to[1], 0),
  weights: Float64Array.of(1, 1),
});

/** The curve with its end poles moved. */
export function withEnds(curve: NurbsCurve, start: UV, end: UV): NurbsCurve {
  const poles = curve.poles.slice();
  poles.set(start);
  poles.set(end, poles.length - 3);
  return { ...curve, poles };
}

/** How far the poles spread along one axis. */
export function extentOf({ poles }: NurbsCurve, axis: Axis): number {
  let min = Infinity;
  let max = -Infinity;
  for (let k = axis; k < poles.length; k += 3) {
    min = Math.min(min, poles[k]);
    max = Math.max(max, poles[k]);
  }
  return max - min;
}

export const sizeOf = (curve: NurbsCurve): number => Math.hypot(extentOf(curve, 0), extentOf(curve, 1));

export function distanceToSegment(u: number, v: number, a: UV, b: UV): number {
  const du = b[0] - a[0];
  const dv = b[1] - a[1];
  const t = Math.min(1, Math.max(0, ((u - a[0]) * du + (v - a[1]) * dv) / (du * du + dv * dv) || 0));
  return Math.sqrt((u - a[0] - t * du) ** 2 + (v - a[1] - t * dv) ** 2);
}
