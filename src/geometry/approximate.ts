// Adaptive spline approximation of a path at equal parameters: least squares between its ends, with a knot added
// wherever the error is too large. It makes edges, their images in a face's parameters, and intersection curves.
import { evaluateBasis } from '../math/basis.js';
import { NormalEquations } from '../math/normal-equations.js';
import { distance, subtract, type Vec3 } from '../math/vec3.js';
import { evaluateCurve } from './nurbs/evaluate.js';
import type { NurbsCurve } from './nurbs/nurbs.js';

export type Path = (t: number) => Vec3;

export interface ApproximateOptions {
  /** 5 by default: quintics need far fewer poles than cubics, and every system takes them. */
  readonly degree?: number;
  /** How many derivatives the paths keep at the inner `breaks`. 1 by default, and 0 for a corner. */
  readonly continuity?: number;
  /** The error of path `index` at `t`, where the spline has `found` for `wanted`. Their distance by default. */
  readonly errorAt?: (found: Vec3, wanted: Vec3, t: number, index: number) => number;
  /** Spans beyond those of `breaks`. At the bound the best spline so far is returned, with its error. */
  readonly maxSpans?: number;
}

export interface Approximation {
  readonly curve: NurbsCurve;
  /** The largest error at the samples, half of which the fit has not seen. */
  readonly error: number;
}

/** Halvings of one span. At the bound the span is kept, and shows in the error. */
const MAX_DEPTH = 16;

/** The least-squares spline through the first and the last sample. Every second one is left out, to be checked. */
function fitSamples(knots: number[], degree: number, ts: readonly number[], points: readonly Vec3[]): NurbsCurve {
  const count = knots.length - degree - 1;
  const [start, end] = [points[0], points[points.length - 1]];
  const chord = subtract(end, start);
  const equations = NormalEquations.banded(count - 2, degree, 3);
  const basis = new Float64Array(3 * (degree + 1));
  for (let k = 2; k < ts.length - 1; k += 2) {
    const first = evaluateBasis(knots, degree, ts[k], basis);
    const [low, high] = [Math.max(1, first), Math.min(count - 2, first + degree)];
    const ofEnd = first + degree === count - 1 ? basis[degree] : 0;
    equations.add(
      Array.from({ length: high - low + 1 }, (_, i) => low + i - 1),
      basis.subarray(low - first),
      subtract(points[k], start).map((x, c) => x - ofEnd * chord[c]),
    );
  }
  const poles = new Float64Array(3 * count);
  poles.set(start);
  equations.solve().forEach((x, k) => (poles[3 + k] = x + start[k % 3]));
  poles.set(end, 3 * count - 3);
  return { degree, knots, poles, weights: new Float64Array(count).fill(1) };
}

/**
 * Splines on one knot vector that follow the paths within `tolerance`, and end exactly where they do.
 *
 * @param breaks The ends of the range, and between them each value at which a path is known not to be smooth.
 */
export function approximateCurves(
  paths: readonly Path[],
  breaks: readonly number[],
  tolerance: number,
  { degree = 5, continuity = 1, errorAt = distance, maxSpans = 400 }: ApproximateOptions = {},
): Approximation[] {
  // A power of two, so that the halves of a span reuse its samples.
  const perSpan = 2 ** Math.ceil(Math.log2(2 * degree + 2));
  const known = new Map<number, Vec3[]>();
  const samplesAt = (t: number): Vec3[] =>
    known.get(t) ??
    known
      .set(
        t,
        paths.map((path) => path(t)),
      )
      .get(t)!;
  const fill = (from: number, to: number, count: number): number[] =>
    count === 1 ? [from] : [...fill(from, (from + to) / 2, count / 2), ...fill((from + to) / 2, to, count / 2)];
  const last = breaks[breaks.length - 1];

  let spans = breaks.slice(1).map((to, k) => ({ from: breaks[k], to, depth: 0, repeats: degree - continuity }));
  let best: { fits: Approximation[]; error: number } | undefined;
  for (;;) {
    const knots = spans.flatMap(({ from, repeats }, k) => Array<number>(k === 0 ? degree + 1 : repeats).fill(from));
    knots.push(...Array<number>(degree + 1).fill(last));
    const ts = [...spans.flatMap(({ from, to }) => fill(from, to, perSpan)), last];
    const spanErrors = spans.map(() => 0);
    const fits = paths.map((_, index) => {
      const points = ts.map((t) => samplesAt(t)[index]);
      const curve = fitSamples(knots, degree, ts, points);
      let error = 0;
      for (let k = 1; k < ts.length - 1; k++) {
        const here = errorAt(evaluateCurve(curve, ts[k]).point, points[k], ts[k], index);
        const span = Math.floor(k / perSpan);
        spanErrors[span] = Math.max(spanErrors[span], here);
        error = Math.max(error, here);
      }
      return { curve, error };
    });
    const error = spanErrors.reduce((a, b) => Math.max(a, b));
    if (!best || error < best.error) best = { fits, error };
    // A bad span spoils its neighbours, which mend with it, so only the worse ones are halved.
    const bar = Math.max(tolerance, error / 8);
    const next = spans.flatMap((span, k) => {
      if (!(spanErrors[k] > bar) || span.depth === MAX_DEPTH) return [span];
      const [middle, depth] = [(span.from + span.to) / 2, span.depth + 1];
      return [
        { ...span, to: middle, depth },
        { from: middle, to: span.to, depth, repeats: 1 },
      ];
    });
    if (next.length === spans.length || next.length >= breaks.length + maxSpans) return best.fits;
    spans = next;
  }
}

/** `approximateCurves` for one path. */
export const approximateCurve = (
  path: Path,
  breaks: readonly number[],
  tolerance: number,
  options?: ApproximateOptions,
): Approximation => approximateCurves([path], breaks, tolerance, options)[0];
