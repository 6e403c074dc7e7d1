// Points and normals of what a trim keeps of a face, with some in every span and along every loop.
import { cross, length, normalize, type Vec3 } from '../../math/vec3.js';
import { evaluateCurve, evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import { domainOf, type NurbsCurve, type NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import type { TrimmedNurbs } from '../inputs.js';
import { evenly, subdivide } from '../../geometry/parameters.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import { lineBetween, type UV } from '../../geometry/trim/pcurve.js';
import { healTrim } from '../../geometry/trim/trim-heal.js';
import { insideTrim } from '../../geometry/trim/trim.js';

/** A point of a face. */
export interface Sample {
  readonly point: Vec3;
  /** Along `du × dv`. Absent where the area is too small to give a direction. */
  readonly normal?: Vec3;
}

/** An area element below this share of the mean one gives no normal worth keeping. */
const VANISHING_AREA = 0.02;
/** So that no span of the face goes unseen, however narrow. */
const LEAST_PER_SPAN = 2;

/** The loops round a face, in its parameters. */
export function loopsOf({ surface, domain = domainOf(surface), trim }: TrimmedNurbs): Trim {
  if (trim) return healTrim(trim);
  const { u0, u1, v0, v1 } = domain;
  const corners = [0, 1, 2, 3].map((k): UV => [k === 1 || k === 2 ? u1 : u0, k < 2 ? v0 : v1]);
  return [corners.map((corner, k) => lineBetween(corner, corners[(k + 1) % 4]))];
}

export function pointOnLoop(surface: NurbsSurface, curve: NurbsCurve, t: number): Vec3 {
  const [u, v] = evaluateCurve(curve, t).point;
  return evaluateNurbs(surface, u, v).point;
}

/** At least `count` steps from `from` to `to`, with some in every span between the knots. */
export function stepsOver(knots: readonly number[], from: number, to: number, count: number): number[] {
  const breaks = [from, ...distinctKnots(knots).values.filter((t) => t > from && t < to), to];
  const stepsIn = (k: number): number =>
    Math.max(LEAST_PER_SPAN, Math.ceil((count * (breaks[k + 1] - breaks[k])) / (to - from)));
  return [from, ...breaks.slice(1).flatMap((end, k) => evenly(breaks[k], end, stepsIn(k)).slice(1))];
}

const middlesOf = (steps: readonly number[]): number[] => subdivide(steps, 2).filter((_, k) => k % 2 === 1);

/**
 * Samples what the trim keeps of a face, on about `count` lines each way and along its loops. With `between`, every
 * sample lies midway between those taken without it.
 */
export function sampleFace(face: TrimmedNurbs, count: number, between = false): Sample[] {
  const { surface, domain = domainOf(surface), trim } = face;
  const lines = (knots: readonly number[], from: number, to: number): number[] => {
    const steps = stepsOver(knots, from, to, count);
    return between ? middlesOf(steps) : steps;
  };
  const linesV = lines(surface.knotsV, domain.v0, domain.v1);
  const inner = lines(surface.knotsU, domain.u0, domain.u1).flatMap((u) =>
    linesV.filter((v) => insideTrim(trim, u, v)).map((v): UV => [u, v]),
  );
  const onLoops = loopsOf(face)
    .flat()
    .flatMap((curve) => lines(curve.knots, curve.knots[0], curve.knots.at(-1)!).map((t) => evaluateCurve(curve, t)));
  const samples = [...inner, ...onLoops.map(({ point }) => point)].map(([u, v]) => {
    const { point, du, dv } = evaluateNurbs(surface, u, v);
    return { point, area: cross(du, dv) };
  });
  const least = (VANISHING_AREA * samples.reduce((sum, { area }) => sum + length(area), 0)) / samples.length;
  return samples.map(({ point, area }) => ({ point, normal: length(area) > least ? normalize(area) : undefined }));
}
