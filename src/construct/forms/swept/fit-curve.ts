// Fits the PH spline of a swept form: a profile through samples in the plane, or the spine from which samples in
// space keep one distance. Spans are added, and spread by the error, until distances and normals are within bounds.
import { clamp } from '../../../geometry/parameters.js';
import type { Range } from '../../../geometry/shapes.js';
import { findInterval } from '../../../math/basis.js';
import * as vec from '../../../math/vec3.js';
import { allowedAngle, allowedDistance, type FormOptions, type Samples } from '../samples.js';
import { spreadBreaks } from '../spread-breaks.js';
import { Feet, PowerCurve } from './curve-feet.js';
import type { Guide } from './guide.js';
import { evaluator, inner, spanThrough, type PhSpline } from './ph-spline.js';
import { PhSystem, smoothed } from './ph-system.js';

/** At `t` the curve lies in the plane through `point` across `direction`. Without a point its tangent does. */
export interface Pin {
  readonly t: number;
  readonly direction: vec.Vec3;
  readonly point?: vec.Vec3;
}

export interface CurveProblem {
  readonly guide: Guide;
  /** The samples in the curve's coordinates. */
  readonly reduce: (samples: Samples) => Samples;
  /** How far the samples lie from the curve along their normals, which the fit refines. 0 for a profile. */
  readonly radius: number;
  readonly pins: readonly Pin[];
  /** The fewest poles that the surface has across the curve. */
  readonly columns: number;
}

export interface CurveFit {
  readonly spline: PhSpline;
  readonly radius: number;
  /** The parameter of each sample that was passed in. */
  readonly feet: Float64Array;
  /** The densest samples that were used, reduced, and their parameters. */
  readonly dense: { readonly samples: Samples; readonly feet: Float64Array };
  readonly range: Range;
  readonly deviation: number;
  readonly angle: number;
}

/** A surface of degree 9 that is C1 has this many rows of poles a span, and two more. */
const ROWS_PER_SPAN = 8;
const MAX_SPANS = 200;
/** The scale of a slide along the curve against that of distances, step by step. Larger gains more, and may overshoot. */
const SLIDES = [5, 10, 5, 1];
/** The scale of distances, as a share of the largest. Smaller converges sooner, or not at all. */
const LOOSENING = 0.5;
/** The scale of the gaps between spans, in tolerances. Smaller costs the equations their precision. */
const GAP = 0.01;
/** The scale of a pipe's twist against its guide, in radians. Smaller narrows its arc, and costs spans. */
const TWIST = 0.1;
/** The shares of a span at which its slide and its twist are held. */
const HELD = [0.15, 0.5, 0.85];
/** The search ends after so many rounds in a row that each keep more than `STALLED` of the least error so far. */
const [MAX_STALLS, STALLED] = [2, 0.75];
/** Reweighting lowers the worst error by up to this factor, in this many rounds, and ends at this share of the limit. */
const [LEVELLING_GAIN, LEVELLING_ROUNDS, AIM] = [2.5, 2, 0.95];
/** A fit whose normals are within this angle is a better start for the next than the guide. */
const TRUSTED_ANGLE = 0.2;
/** Denser samples are asked for when a stretch without one is this share of its span, up to a bound. */
const [SPARSE, MAX_SAMPLES] = [0.4, 30_000];
/** With fewer samples a span, a fit is checked on denser ones. */
const SAMPLES_PER_SPAN = 120;

/** About a span for each quarter turn of the frame. */
function firstBreaks({ lengths, at, closure }: Guide): number[] {
  const loads = lengths.slice(1).map((to, k) => {
    const turn = 2 * Math.acos(Math.min(1, inner(at(lengths[k]).root, at(to).root)));
    return turn / (Math.PI / 2) + (0.5 * (to - lengths[k])) / lengths[lengths.length - 1];
  });
  return spreadBreaks(lengths, loads, Math.max(closure ? 4 : 1, Math.floor(loads.reduce((a, b) => a + b))));
}

/** Rows for a sample's distance and normal at its foot. A slide of the curve along itself changes none of them. */
function wishSample(system: PhSystem, { jet }: PowerCurve, { samples, ts }: Feet, k: number, radius: number, scale: number, angle: number): void {
  const speed = Math.sqrt(jet[3] ** 2 + jet[4] ** 2 + jet[5] ** 2);
  const along = vec.scale(vec.vectorAt(jet, 1), 1 / speed);
  const away = vec.subtract(vec.vectorAt(samples.points, k), vec.vectorAt(jet, 0));
  const normal = vec.vectorAt(samples.normals, k);
  const outward: vec.Vec3 = radius ? vec.scale(away, Math.sign(radius) / vec.length(away)) : [-along[1], along[0], 0];
  const curvature = vec.dot(vec.vectorAt(jet, 2), outward) / (speed * speed);
  // By so much the surface is longer here than the curve.
  const stretch = Math.max(0.2, 1 - radius * curvature);
  system.wish(ts[k], radius - vec.dot(away, outward), scale, outward, undefined, radius ? 1 : 0);
  const [ofPoint, ofTangent] = [vec.scale(along, -curvature / stretch), vec.scale(outward, 1 / (speed * stretch))];
  system.wish(ts[k], vec.dot(normal, along), angle, ofPoint, ofTangent);
  if (!radius) return;
  const aside = vec.cross(along, outward);
  system.wish(ts[k], radius * vec.dot(normal, aside), Math.abs(radius) * angle, aside);
}

interface Shape {
  readonly spline: PhSpline;
  readonly radius: number;
}

/** One step of Gauss and Newton. With no samples chosen it only closes the gaps and meets the pins. */
function stepped({ spline, radius }: Shape, { guide, pins }: CurveProblem, options: FormOptions, feet: Feet, chosen: readonly number[], slide = 0): Shape {
  const { tolerance } = options;
  const { samples, ts } = feet;
  const [system, curve] = [new PhSystem(spline, guide.closure), new PowerCurve(spline, guide.closure !== 0)];
  const { jet } = curve;
  const shortest = Math.min(...spline.map(({ from, to }) => to - from));
  let error = 0;
  for (const k of chosen) {
    ts[k] = curve.moveToFoot(samples.points, k, ts[k]);
    error = Math.max(error, Math.abs(vec.distance(vec.vectorAt(samples.points, k), vec.vectorAt(jet, 0)) - Math.abs(radius)));
  }
  // Far from the samples the scales grow with the error, so that the damping holds the step back.
  const loose = LOOSENING * error;
  for (const k of chosen) {
    const angle = Math.max(allowedAngle(samples, k, options), loose / Math.max(Math.abs(radius), curve.moveTo(ts[k]) / 4));
    wishSample(system, curve, feet, k, radius, Math.max(loose, allowedDistance(samples, k, options)), angle);
  }
  spline.forEach(({ from, to }, k) => {
    for (const share of chosen.length > 0 ? HELD : []) {
      const t = from + share * (to - from);
      curve.moveTo(t);
      system.wish(t, 0, Math.min((to - from) / 20, slide * Math.max(tolerance, loose)), vec.normalize(vec.vectorAt(jet, 1)));
      if (radius) system.untwisted(k, share, guide.at(t).root, TWIST);
    }
  });
  for (const { t, direction, point } of pins) {
    const width = curve.moveTo(t);
    if (point) system.wish(t, vec.dot(vec.subtract(vec.vectorAt(jet, 0), point), direction), GAP * tolerance, direction);
    else system.wish(t, vec.dot(vec.vectorAt(jet, 1), direction), (GAP * tolerance) / width, [0, 0, 0], direction);
  }
  const [next, growth] = system.solve(GAP * tolerance, chosen.length > 0 ? 0.05 : (30 * tolerance) / shortest);
  return { spline: next, radius: radius + growth };
}

function rangeOf(...lists: Float64Array[]): Range {
  let [from, to] = [Infinity, -Infinity];
  for (const ts of lists) {
    for (let k = 0; k < ts.length; k++) {
      from = Math.min(from, ts[k]);
      to = Math.max(to, ts[k]);
    }
  }
  return [from, to];
}

/** More breaks, spread by the errors. Ends that no pin holds move to those of the samples. */
function finerBreaks(old: readonly number[], { ts, excesses }: Feet, { guide, pins }: CurveProblem): number[] {
  const worst = new Float64Array(old.length - 1);
  for (let k = 0; k < ts.length; k++) {
    const span = findInterval(old, ts[k]);
    worst[span] = Math.max(worst[span], excesses[k]);
  }
  // The error falls about as the fourth power of a span's length.
  const loads = Array.from(worst, (excess) => clamp((1.5 * excess) ** 0.28, 0.8, 2.5));
  const breaks = [...old];
  rangeOf(ts).forEach((t, side) => {
    const [end, next] = side ? [old.length - 1, old.length - 2] : [0, 1];
    const isFree = !guide.closure && !pins.some((pin) => pin.t === old[end]);
    if (isFree && (t - old[next]) / (old[end] - old[next]) > 0.5) breaks[end] = t;
  });
  return spreadBreaks(breaks, loads, Math.max(old.length, Math.round(loads.reduce((a, b) => a + b))));
}

export function fitCurve(source: Samples, problem: CurveProblem, options: FormOptions): CurveFit | undefined {
  const { guide, reduce } = problem;
  const most = Math.min(MAX_SPANS, Math.floor(((options.maxPoles ?? Infinity) / problem.columns - 2) / ROWS_PER_SPAN));
  let shape: Shape = { spline: [], radius: problem.radius };
  const given = new Feet(source, reduce(source), guide, shape.radius);
  let feet = given;
  const measure = (some: Feet): number => some.measure(new PowerCurve(shape.spline, guide.closure !== 0), shape.radius, options);
  const densify = (): boolean => {
    const denser = 4 * feet.ts.length <= MAX_SAMPLES && feet.source.denser?.();
    if (denser) feet = new Feet(denser, reduce(denser), guide, shape.radius);
    return Boolean(denser);
  };

  let breaks = firstBreaks(guide);
  let start = guide.at;
  for (let [least, nearest, stalls] = [Infinity, Infinity, 0]; stalls < MAX_STALLS && breaks.length - 1 <= most; ) {
    const spans = breaks.slice(1).map((to, k) => spanThrough(start, breaks[k], to));
    shape = { spline: smoothed(spans, guide.closure), radius: shape.radius };
    if (least === Infinity) measure(feet);
    const isSparse = (): boolean =>
      feet.ts.length < (SAMPLES_PER_SPAN / 2) * spans.length && feet.choose(breaks).sparseness > SPARSE;
    while (isSparse() && densify()) measure(feet);
    const { chosen, sparseness } = feet.choose(breaks);
    if (sparseness > 1.5) return undefined;
    for (const slide of SLIDES) shape = stepped(shape, problem, options, feet, chosen, slide);
    let excess = measure(feet);
    // The samples that are worst now count once more, which moves the fit toward the least worst error.
    for (let round = 0; round < LEVELLING_ROUNDS && excess > AIM && excess < LEVELLING_GAIN; round++) {
      const missed = feet.choose(breaks).chosen.filter((k) => feet.excesses[k] > 0.6 * excess);
      chosen.push(...missed, ...missed);
      for (const slide of SLIDES.slice(-2)) shape = stepped(shape, problem, options, feet, chosen, slide);
      excess = measure(feet);
    }
    if (excess <= 1) {
      for (let k = 0; k < 3; k++) shape = stepped(shape, problem, options, feet, []);
      if (feet.ts.length < SAMPLES_PER_SPAN * spans.length) densify();
      excess = measure(feet);
      if (excess <= 1 && (feet === given || measure(given) <= 1)) {
        const [deviation, angle] = [Math.max(given.deviation, feet.deviation), Math.max(given.angle, feet.angle)];
        const dense = { samples: feet.samples, feet: feet.ts };
        return { ...shape, feet: given.ts, dense, range: rangeOf(given.ts, feet.ts), deviation, angle };
      }
    }
    if (!Number.isFinite(excess) || feet.deviation > breaks[breaks.length - 1]) return undefined;
    const gains = excess < STALLED * least || (feet.deviation > options.tolerance && feet.deviation < nearest / 2);
    stalls = gains ? 0 : stalls + (excess < 3 ? 0.5 : 1);
    [least, nearest] = [Math.min(least, excess), Math.min(nearest, feet.deviation)];
    start = feet.angle < TRUSTED_ANGLE ? evaluator(shape.spline) : guide.at;
    breaks = finerBreaks(breaks, feet, problem);
  }
  return undefined;
}
