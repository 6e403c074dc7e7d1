import { addScaled, distance, scale, setVector, subtract, type Vec3 } from '../../math/vec3.js';
import { evaluateCurve, evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import type { NurbsCurve, NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { clampedKnots } from '../../math/knots.js';
import { breaksOf } from '../../geometry/nurbs/sub-curve.js';

/** Quintics need about a quarter of the spans that cubics do, and are still a degree that every system takes. */
const DEGREE = 5;
/** Halvings of a span of the trim. At the bound the span is kept, and its error is reported in the tolerance. */
const MAX_DEPTH = 12;
/** Places at which each span is compared with the true curve. None of them is a place that it was fitted at. */
const CHECKS = [0.06, 0.14, 0.23, 0.42, 0.5, 0.58, 0.77, 0.86, 0.94];

type Path = (t: number) => { point: Vec3; tangent: Vec3 };

const imageOn =
  (surface: NurbsSurface, pcurve: NurbsCurve): Path =>
  (t) => {
    const { point: at, tangent } = evaluateCurve(pcurve, t);
    const { point, du, dv } = evaluateNurbs(surface, at[0], at[1]);
    return { point, tangent: addScaled(scale(du, tangent[0]), dv, tangent[1]) };
  };

function polynomialCurve(breaks: readonly number[], points: readonly Vec3[]): NurbsCurve {
  const poles = new Float64Array(3 * points.length);
  points.forEach((point, i) => setVector(poles, i, point));
  const weights = new Float64Array(points.length).fill(1);
  return { degree: DEGREE, knots: clampedKnots(breaks, DEGREE, DEGREE - 1), poles, weights };
}

/** The poles of the quintic with the path's points and tangents at both ends, and its points at the thirds. */
function quinticPoles(path: Path, from: number, to: number): Vec3[] {
  const step = to - from;
  const start = path(from);
  const end = path(to);
  const p1 = scale(start.tangent, step / DEGREE);
  const p5 = subtract(end.point, start.point);
  const p4 = addScaled(p5, end.tangent, -step / DEGREE);
  // At 1/3 the Bernstein polynomials are (32, 80, 80, 40, 10, 1) / 243, and at 2/3 the same backwards.
  const rest = (share: number, b1: number, b4: number, b5: number): Vec3 => {
    const target = scale(subtract(path(from + share * step).point, start.point), 243);
    return addScaled(addScaled(addScaled(target, p1, -b1), p4, -b4), p5, -b5);
  };
  const a = scale(rest(1 / 3, 80, 10, 1), 1 / 120);
  const b = scale(rest(2 / 3, 10, 80, 32), 1 / 120);
  const inner = [p1, subtract(scale(a, 2), b), subtract(scale(b, 2), a), p4];
  return [start.point, ...inner.map((pole) => addScaled(start.point, pole, 1)), end.point];
}

/**
 * Approximates the image of a trim curve on each surface by a C1 spline with the trim curve's parameters.
 * All the splines have the same knots and weights, so a ruled wall can join two of them.
 *
 * @returns For each surface the spline, and its largest sampled distance from the image.
 */
export function approximateTrimEdge(
  surfaces: readonly NurbsSurface[],
  pcurve: NurbsCurve,
  tolerance: number,
): { curve: NurbsCurve; error: number }[] {
  const paths = surfaces.map((surface) => imageOn(surface, pcurve));
  const spans = breaksOf(pcurve);
  const breaks = [spans[0]];
  const fits = paths.map((path) => ({ poles: [path(spans[0]).point], error: 0 }));

  const fitSpan = (from: number, to: number, depth: number): void => {
    const trials = paths.map((path) => {
      const poles = quinticPoles(path, from, to);
      const span = polynomialCurve([from, to], poles);
      const errorAt = (t: number): number => distance(evaluateCurve(span, t).point, path(t).point);
      return { poles, error: Math.max(...CHECKS.map((share) => errorAt(from + share * (to - from)))) };
    });
    if (depth < MAX_DEPTH && trials.some(({ error }) => error > tolerance)) {
      fitSpan(from, (from + to) / 2, depth + 1);
      fitSpan((from + to) / 2, to, depth + 1);
      return;
    }
    breaks.push(to);
    trials.forEach(({ poles, error }, i) => {
      // A joint between spans is implied by the poles on either side of it.
      fits[i].poles.push(...poles.slice(1, to === spans.at(-1) ? undefined : DEGREE));
      fits[i].error = Math.max(fits[i].error, error);
    });
  };
  spans.slice(1).forEach((to, i) => fitSpan(spans[i], to, 0));
  return fits.map(({ poles, error }) => ({ curve: polynomialCurve(breaks, poles), error }));
}
