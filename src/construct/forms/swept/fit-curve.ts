// Fits the PH spline of a swept form: a profile through samples in the plane, or the spine from which samples in
// space keep one distance. Spans are added, and spread by the error, until distances and normals are within bounds.
import { evenly } from '../../../geometry/parameters.js';
import { footOnCurve } from '../../../geometry/project.js';
import type { Range } from '../../../geometry/shapes.js';
import { findInterval } from '../../../math/basis.js';
import * as vec from '../../../math/vec3.js';
import { allowedAngle, sampleCount, type FormOptions, type Samples } from '../samples.js';
import type { Guide } from './guide.js';
import { evaluator, inner, spanThrough, type PhPoint, type PhSpline } from './ph-spline.js';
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
/** A span is fitted to the worst and the first sample of each of so many parts. More cost time. */
const PARTS_PER_SPAN = 12;
/** The scale of a slide along the curve against that of distances, step by step. Larger gains more, and may overshoot. */
const SLIDES = [3, 10, 10, 10, 3];
/** The scale of distances, as a share of the largest. Smaller converges sooner, or not at all. */
const LOOSENING = 0.5;
/** The scale of the gaps between spans, in tolerances. Smaller costs the equations their precision. */
const GAP = 0.01;
/** The scale of a pipe's twist against its guide, in radians. Smaller narrows its arc, and costs spans. */
const TWIST = 0.2;
/** The search ends after so many rounds in a row that each keep more than `STALLED` of the least error so far. */
const MAX_STALLS = 3;
const STALLED = 0.85;
/** Denser samples are asked for when a stretch without one is this share of its span, up to a bound. */
const SPARSE = 0.35;
const MAX_SAMPLES = 40_000;

/** Breaks that share out the `loads` of the intervals between `breaks` evenly. */
function spreadBreaks(breaks: readonly number[], loads: readonly number[], count: number): number[] {
  const sums = [0];
  for (const load of loads) sums.push(sums[sums.length - 1] + load);
  return evenly(0, sums[loads.length], count).map((sum, i) => {
    const k = findInterval(sums, sum);
    return i === count ? breaks[loads.length] : breaks[k] + ((breaks[k + 1] - breaks[k]) * (sum - sums[k])) / loads[k];
  });
}

/** About a span for each quarter turn of the frame. */
function firstBreaks({ lengths, at, closure }: Guide): number[] {
  const loads = lengths.slice(1).map((to, k) => {
    const turn = 2 * Math.acos(Math.min(1, inner(at(lengths[k]).root, at(to).root)));
    return turn / (Math.PI / 2) + (0.5 * (to - lengths[k])) / lengths[lengths.length - 1];
  });
  return spreadBreaks(lengths, loads, Math.max(closure ? 4 : 1, Math.floor(loads.reduce((a, b) => a + b))));
}

/** The feet of one set of samples on a changing curve. */
class Feet {
  readonly samples: Samples;
  readonly ts: Float64Array;
  /** Each sample's error as a share of what is allowed. */
  readonly excesses: Float64Array;
  deviation = 0;
  angle = 0;

  constructor(
    readonly source: Samples,
    private readonly problem: CurveProblem,
  ) {
    const { points, normals } = (this.samples = problem.reduce(source));
    this.excesses = new Float64Array(sampleCount(source));
    this.ts = this.excesses.map((_, k) => {
      const normal = vec.vectorAt(normals, k);
      return problem.guide.locate(vec.addScaled(vec.vectorAt(points, k), normal, -problem.radius), normal);
    });
  }

  project(k: number, curve: (t: number) => PhPoint, steps: number): PhPoint {
    const { closure, lengths } = this.problem.guide;
    const end = lengths[lengths.length - 1];
    const wrap = (t: number): number => (closure && (t < 0 || t > end) ? t - end * Math.floor(t / end) : t);
    const foot = footOnCurve((t) => curve(wrap(t)), vec.vectorAt(this.samples.points, k), this.ts[k], undefined, steps);
    this.ts[k] = wrap(foot.t);
    return foot.at;
  }

  measure(spline: PhSpline, radius: number, options: FormOptions): number {
    const curve = evaluator(spline);
    let worst = (this.deviation = this.angle = 0);
    for (let k = 0; k < this.ts.length; k++) {
      const { point, tangent } = this.project(k, curve, 8);
      const away = vec.subtract(vec.vectorAt(this.samples.points, k), point);
      const normal: vec.Vec3 = radius ? vec.scale(away, radius) : [-tangent[1], tangent[0], 0];
      const gap = Math.abs(vec.length(away) - Math.abs(radius));
      const turn = vec.angleBetween(normal, vec.vectorAt(this.samples.normals, k));
      this.excesses[k] = Math.max(gap / options.tolerance, turn / allowedAngle(this.samples, k, options));
      this.deviation = Math.max(this.deviation, gap);
      this.angle = Math.max(this.angle, turn);
      worst = Math.max(worst, this.excesses[k]);
    }
    return worst;
  }

  /** The samples to fit to, and the longest stretch without any as a share of its span. */
  choose(breaks: readonly number[]): { chosen: number[]; sparseness: number } {
    const parts = PARTS_PER_SPAN * (breaks.length - 1);
    const [firsts, worsts] = [new Int32Array(parts).fill(-1), new Int32Array(parts).fill(-1)];
    this.ts.forEach((t, k) => {
      const span = findInterval(breaks, t);
      const share = Math.min(0.999, Math.max(0, (t - breaks[span]) / (breaks[span + 1] - breaks[span])));
      const part = Math.floor(PARTS_PER_SPAN * (span + share));
      if (firsts[part] < 0) firsts[part] = k;
      if (!(this.excesses[worsts[part]] > this.excesses[k])) worsts[part] = k;
    });
    let [run, longest] = [0, 0];
    for (const k of firsts) longest = Math.max(longest, (run = k < 0 ? run + 1 : 0));
    return { chosen: [...new Set([...firsts, ...worsts])].filter((k) => k >= 0), sparseness: longest / PARTS_PER_SPAN };
  }
}

export function fitCurve(source: Samples, problem: CurveProblem, options: FormOptions): CurveFit | undefined {
  const { guide, pins } = problem;
  const { tolerance, maxPoles = Infinity } = options;
  const most = Math.min(MAX_SPANS, Math.floor((maxPoles / problem.columns - 2) / ROWS_PER_SPAN));
  const given = new Feet(source, problem);
  let [feet, radius, breaks] = [given, problem.radius, firstBreaks(guide)];
  let spline: PhSpline = [];

  /** With no samples it only closes the gaps and meets the pins. */
  const step = (chosen: readonly number[], slide = 0): void => {
    const [system, curve] = [new PhSystem(spline, guide.closure), evaluator(spline)];
    const shortest = Math.min(...spline.map(({ from, to }) => to - from));
    const found = chosen.map((k) => {
      const { point, tangent } = feet.project(k, curve, 2);
      return { k, miss: vec.subtract(point, vec.vectorAt(feet.samples.points, k)), along: vec.normalize(tangent) };
    });
    // Far from the samples the scales grow with the error, so that the damping holds the step back.
    const error = found.reduce((most, { miss }) => Math.max(most, Math.abs(vec.length(miss) - Math.abs(radius))), 0);
    const scale = Math.max(tolerance, LOOSENING * error);
    for (const { k, miss, along } of found) {
      const [t, [x, y, z]] = [feet.ts[k], vec.vectorAt(feet.samples.normals, k)];
      const normal: vec.Vec3 = [x, y, radius ? z : 0];
      const angle = Math.max(
        allowedAngle(feet.samples, k, options),
        (LOOSENING * error) / (Math.abs(radius) || shortest / 4),
      );
      const outward = vec.normalize(radius ? vec.scale(miss, -radius) : [-along[1], along[0], 0]);
      system.point(t, outward, vec.dot(miss, outward) + radius, scale, radius ? 1 : 0);
      system.point(t, along, 0, slide * scale);
      system.across(t, normal, angle);
      if (!radius) continue;
      const aside = vec.cross(along, normal);
      system.point(t, aside, vec.dot(miss, aside), Math.abs(radius) * angle);
      system.untwisted(t, guide.at(t).root, TWIST);
    }
    for (const { t, direction, point } of pins) {
      if (point) system.point(t, direction, vec.dot(vec.subtract(curve(t).point, point), direction), GAP * tolerance);
      else system.across(t, direction, (GAP * tolerance) / (breaks[1] - breaks[0]));
    }
    const [next, growth] = system.solve(GAP * tolerance, chosen.length > 0 ? 0.05 : (30 * tolerance) / shortest);
    [spline, radius] = [next, radius + growth];
  };

  for (let [least, stalls] = [Infinity, 0]; stalls < MAX_STALLS && breaks.length - 1 <= most;) {
    spline = smoothed(
      breaks.slice(1).map((to, k) => spanThrough(guide.at, breaks[k], to)),
      guide.closure,
    );
    while (feet.choose(breaks).sparseness > SPARSE && feet.source.denser && 4 * feet.ts.length <= MAX_SAMPLES) {
      feet = new Feet(feet.source.denser(), problem);
      feet.measure(spline, radius, options);
    }
    const { chosen, sparseness } = feet.choose(breaks);
    if (sparseness > 1.5) return undefined;
    for (const slide of SLIDES) step(chosen, slide);
    for (let k = 0; k < 3; k++) step([]);
    const excess = feet.measure(spline, radius, options);
    if (!Number.isFinite(excess)) return undefined;
    if (feet.deviation > breaks[breaks.length - 1]) return undefined;
    if (excess <= 1 && (feet === given || given.measure(spline, radius, options) <= 1)) {
      const all = [...given.ts, ...feet.ts];
      const range: Range = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
      const [deviation, angle] = [Math.max(given.deviation, feet.deviation), Math.max(given.angle, feet.angle)];
      return {
        spline,
        radius,
        feet: given.ts,
        dense: { samples: feet.samples, feet: feet.ts },
        range,
        deviation,
        angle,
      };
    }
    [least, stalls] = [Math.min(least, excess), excess > STALLED * least ? stalls + 1 : 0];
    // The error falls about as the fourth power of a span's length.
    const loads = spline.map(() => 0.8);
    feet.ts.forEach((t, k) => {
      const span = findInterval(breaks, t);
      loads[span] = Math.max(loads[span], Math.min(2, (1.5 * feet.excesses[k]) ** 0.28));
    });
    breaks = spreadBreaks(breaks, loads, Math.max(breaks.length, Math.round(loads.reduce((a, b) => a + b))));
  }
  return undefined;
}
