import { distance, type Vec3 } from '../../math/vec3.js';
import { evaluateCurve } from '../../geometry/nurbs/evaluate.js';
import { SplineFitter, splineSpace } from '../../math/least-squares.js';
import type { NurbsCurve, NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import type { TrimmedNurbs } from '../inputs.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import { endOf, gapBetween, startOf, withEnds } from '../../geometry/trim/pcurve.js';
import { project, type GroundPlane } from './ground-plane.js';
import { loopsOf, pointOnLoop, stepsOver } from './samples.js';

const DEGREE = 3;
/** Points along one curve. Every other one is fitted, and the rest measure the fit. */
const POINTS = 1024;
/** A span with fewer points than this is not halved, or its halves would not be determined. */
const LEAST_POINTS = 16;

/** Points of an edge in the plane, measured in lengths. */
type Trace = readonly Vec3[];

function traceOf(surface: NurbsSurface, curve: NurbsCurve, plane: GroundPlane): Trace {
  return stepsOver(curve.knots, curve.knots[0], curve.knots.at(-1)!, POINTS).map((t) => {
    const [u, v] = project(plane, pointOnLoop(surface, curve, t));
    return [u * plane.width, v * plane.depth, 0];
  });
}

function lengthsAlong(trace: Trace): number[] {
  let sum = 0;
  return trace.map((point, k) => (sum += distance(point, trace[Math.max(0, k - 1)])));
}

/** A C2 curve that runs by arc length, so that it has a tangent even where the face's own edge comes to rest. */
function follow(trace: Trace, tolerance: number): { curve: NurbsCurve; error: number } | undefined {
  const lengths = lengthsAlong(trace);
  const parameters = lengths.map((s) => s / lengths.at(-1)!);
  const isFitted = (_: unknown, k: number): boolean => k % 2 === 0;
  const [start, end] = [trace[0], trace.at(-1)!];
  for (let cuts = [0, trace.length - 1]; ;) {
    const breaks = cuts.map((k) => parameters[k]);
    const space = splineSpace(breaks, DEGREE, false);
    const fitter = new SplineFitter(space, parameters.filter(isFitted));
    const poles = fitter.solve(Float64Array.from(trace.filter(isFitted).flat()), 3);
    const free = { degree: DEGREE, knots: space.knots, poles, weights: new Float64Array(space.count).fill(1) };
    const curve = withEnds(free, [start[0], start[1]], [end[0], end[1]]);
    const misses = trace.map((point, k) => distance(point, evaluateCurve(curve, parameters[k]).point));
    const error = misses.reduce((a, b) => Math.max(a, b));
    if (error <= tolerance) return { curve, error };
    const finer = cuts.flatMap((to, k, all) => {
      const from = all[Math.max(0, k - 1)];
      const halve = to - from >= LEAST_POINTS && misses.slice(from, to + 1).some((miss) => miss > tolerance);
      return halve ? [(from + to) >> 1, to] : [to];
    });
    if (finer.length === cuts.length) return undefined;
    cuts = finer;
  }
}

const toParameters = (curve: NurbsCurve, { width, depth }: GroundPlane): NurbsCurve => ({
  ...curve,
  poles: curve.poles.map((x, k) => x / (k % 3 === 0 ? width : depth)),
});

/** Puts curves head to tail, in as many loops as they form. */
function chain(curves: readonly NurbsCurve[]): NurbsCurve[][] {
  const left = [...curves];
  const loops: NurbsCurve[][] = [];
  while (left.length > 0) {
    const loop = left.splice(0, 1);
    for (;;) {
      const gaps = [loop[0], ...left].map((curve) => gapBetween(endOf(loop.at(-1)!), startOf(curve)));
      const nearest = gaps.indexOf(Math.min(...gaps));
      if (nearest === 0) break;
      loop.push(...left.splice(nearest - 1, 1));
    }
    loops.push(loop);
  }
  return loops;
}

/**
 * The outline and holes of a face in the parameters of the plane, without its collapsed sides and seams, and how far
 * in the plane they were seen to stray. Nothing if an edge cannot be followed within the tolerance.
 */
export function projectOutline(
  face: TrimmedNurbs,
  plane: GroundPlane,
  tolerance: number,
): { trim: Trim; error: number } | undefined {
  const traces = loopsOf(face).map((loop) => loop.map((curve) => traceOf(face.surface, curve, plane)));
  const lengthOf = (trace: Trace): number => lengthsAlong(trace).at(-1)!;
  const retraces = (a: Trace, b: Trace): boolean =>
    a !== b && a.length === b.length && a.every((point, k) => distance(point, b[b.length - 1 - k]) <= tolerance);
  const trim: NurbsCurve[][] = [];
  let error = 0;
  let welded = 0;
  for (const loop of traces) {
    const curves: NurbsCurve[] = [];
    for (const trace of loop) {
      if (lengthOf(trace) <= tolerance || loop.some((other) => retraces(trace, other))) continue;
      const followed = follow(trace, tolerance);
      if (!followed) return undefined;
      error = Math.max(error, followed.error);
      curves.push(followed.curve);
    }
    // Without its seam, one loop round a ring falls into two.
    for (const closed of chain(curves)) {
      const starts = closed.map((_, k) => endOf(closed.at(k - 1)!));
      welded = Math.max(welded, ...closed.map((curve, k) => gapBetween(starts[k], startOf(curve))));
      trim.push(closed.map((curve, k) => toParameters(withEnds(curve, starts[k], endOf(curve)), plane)));
    }
  }
  return trim.length > 0 && welded <= 2 * tolerance ? { trim, error: error + welded } : undefined;
}
