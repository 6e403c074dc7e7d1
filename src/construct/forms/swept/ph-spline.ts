// Pythagorean-hodograph splines: c′ = A i A* for a C1 quadratic quaternion spline A. The curve is a C2 quintic, and
// its frame A (i, j, k) A*/|A|² is rational. A curve in the plane z = 0 has an A with only its first and last part.
import { findInterval } from '../../../math/basis.js';
import { gaussRule } from '../../../math/gauss.js';
import { addScaled, type Vec3 } from '../../../math/vec3.js';

export type Quaternion = readonly [number, number, number, number];

export interface PhSpan {
  readonly from: number;
  readonly to: number;
  /** The Bézier coefficients of A. */
  readonly roots: readonly [Quaternion, Quaternion, Quaternion];
  readonly start: Vec3;
}

/** Spans that follow each other. The parameter is close to arc length. */
export type PhSpline = readonly PhSpan[];

export interface PhPoint {
  readonly point: Vec3;
  readonly tangent: Vec3;
  readonly root: Quaternion;
}

/** Exact for the hodograph, a quartic. */
export const QUADRATURE = gaussRule(3);

export const mix = (s: number, a: Quaternion, t: number, b: Quaternion, u = 0, c = b): Quaternion => [
  s * a[0] + t * b[0] + u * c[0],
  s * a[1] + t * b[1] + u * c[1],
  s * a[2] + t * b[2] + u * c[2],
  s * a[3] + t * b[3] + u * c[3],
];

export const inner = (a: Quaternion, b: Quaternion): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];

/** A i A*, or for two quaternions the mean of A i B* and B i A*. */
export const hodograph = (a: Quaternion, b = a): Vec3 => [
  a[0] * b[0] + a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
  a[0] * b[3] + a[3] * b[0] + a[1] * b[2] + a[2] * b[1],
  a[1] * b[3] + a[3] * b[1] - a[0] * b[2] - a[2] * b[0],
];

/** A j A* and A k A*: across the curve, and as long as its tangent. */
export const crossFrame = ([a, b, c, d]: Quaternion): [Vec3, Vec3] => [
  [2 * (b * c - a * d), a * a - b * b + c * c - d * d, 2 * (a * b + c * d)],
  [2 * (a * c + b * d), 2 * (c * d - a * b), a * a - b * b - c * c + d * d],
];

/** A at a share of the span. */
export const rootAt = ({ roots }: PhSpan, s: number): Quaternion =>
  mix((1 - s) * (1 - s), roots[0], 2 * s * (1 - s), roots[1], s * s, roots[2]);

/** Past its ends a span goes on as the same polynomial. */
export function spanAt(span: PhSpan, t: number): PhPoint {
  const share = (t - span.from) / (span.to - span.from);
  let point = span.start;
  for (const rule of QUADRATURE) {
    point = addScaled(point, hodograph(rootAt(span, share * rule[0])), rule[1] * (t - span.from));
  }
  const root = rootAt(span, share);
  return { point, tangent: hodograph(root), root };
}

export const breaksOfSpline = (spline: PhSpline): number[] => [spline[0].from, ...spline.map(({ to }) => to)];

export function evaluator(spline: PhSpline): (t: number) => PhPoint {
  const breaks = breaksOfSpline(spline);
  return (t) => spanAt(spline[findInterval(breaks, t)], t);
}

/** The span whose A is that of `curve` at both ends and midway. */
export function spanThrough(curve: (t: number) => Omit<PhPoint, 'tangent'>, from: number, to: number): PhSpan {
  const [first, middle, last] = [from, (from + to) / 2, to].map(curve);
  const roots = [first.root, mix(2, middle.root, -0.5, first.root, -0.5, last.root), last.root] as const;
  return { from, to, roots, start: first.point };
}

/** The same polynomials, with the end spans lengthened to hold a range. */
export const holding = (spline: PhSpline, [least, most]: readonly number[]): PhSpline =>
  spline.map((span, k) => {
    const from = k === 0 ? Math.min(least, span.from) : span.from;
    const to = k === spline.length - 1 ? Math.max(most, span.to) : span.to;
    return from === span.from && to === span.to ? span : spanThrough((t) => spanAt(span, t), from, to);
  });

/** An end span is continued by up to this share of its length. Further would save poles, and may curl. */
const MAX_CONTINUATION = 0.5;

/** The spline up to `end`. Well past its own end it unbends over one more span, and then runs straight. */
function runTo(spline: PhSpline, end: number): PhSpline {
  const spans = spline.filter(({ from, to }, k) => k === 0 || from + 1e-3 * (to - from) < end);
  let last = spans.pop()!;
  const length = last.to - last.from;
  for (let added = 0; added < 2 && end > last.to + MAX_CONTINUATION * (last.to - last.from); added++) {
    const { from, to, roots } = last;
    const next = Math.min(end, to + length);
    const share = (next - to) / (to - from);
    const level = mix(1 + share, roots[2], -share, roots[1]);
    spans.push(last);
    last = { from: to, to: next, roots: [roots[2], level, level], start: spanAt(last, to).point };
  }
  return [...spans, spanThrough((t) => spanAt(last, t), last.from, end)];
}

/** The curve turned through the origin and run backwards, which keeps its hodograph. Twice is the identity. */
const mirrored = (spline: PhSpline): PhSpline =>
  spline
    .map((span): PhSpan => {
      const [x, y, z] = spanAt(span, span.to).point;
      return {
        from: -span.to,
        to: -span.from,
        roots: [span.roots[2], span.roots[1], span.roots[0]],
        start: [-x, -y, -z],
      };
    })
    .reverse();

/** The same curve, cut or continued to a range. */
export const overRange = (spline: PhSpline, from: number, to: number): PhSpline =>
  mirrored(runTo(mirrored(runTo(spline, to)), -from));
