// Fits the PH spline of a swept form: a profile through samples in the plane, or the spine from which samples in
// space keep one distance. Spans are added, and spread by the error, until distances and normals are within bounds.
import { clamp } from '../../../geometry/parameters.js';
import type { Range } from '../../../geometry/shapes.js';
import { findInterval } from '../../../math/basis.js';
import type { FormOptions, Samples } from '../samples.js';
import { spreadBreaks } from '../spread-breaks.js';
import { Feet, PowerCurve } from './curve-feet.js';
import { stepped, type CurveProblem, type Shape } from './curve-step.js';
import type { Guide } from './guide.js';
import { breaksOfSpline, evaluator, inner, spanThrough } from './ph-spline.js';
import { smoothed } from './ph-system.js';

export interface CurveFit extends Shape {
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
const SLIDES = [6, 8, 2];
/** The search ends after so many rounds in a row that each keep more than `STALLED` of the least error so far. */
const [MAX_STALLS, STALLED] = [2, 0.75];
/** Reweighting lowers the worst error by up to this factor, in this many rounds, and ends at this share of the limit. */
const [LEVELLING_GAIN, LEVELLING_ROUNDS, AIM] = [2.5, 2, 0.95];
/** A curve that is this many tolerances off must halve that with each round. */
const FAR = 10;
/** A fit whose normals are within this angle is a better start for the next than the guide. */
const TRUSTED_ANGLE = 0.2;
/** Denser samples are asked for when a stretch without one is this share of its span, up to a bound. */
const [SPARSE, MAX_SAMPLES] = [0.4, 30_000];
/** With fewer samples a span, a fit is checked on denser ones. */
const SAMPLES_PER_SPAN = 120;
/** The share of the spans that pruning tries to do with. */
const PRUNED_SHARE = 0.88;

/** About a span for each quarter turn of the frame. */
function firstBreaks({ lengths, at, closure }: Guide): number[] {
  const loads = lengths.slice(1).map((to, k) => {
    const turn = 2 * Math.acos(Math.min(1, inner(at(lengths[k]).root, at(to).root)));
    return turn / (Math.PI / 2) + (0.5 * (to - lengths[k])) / lengths[lengths.length - 1];
  });
  return spreadBreaks(lengths, loads, Math.max(closure ? 4 : 1, Math.floor(loads.reduce((a, b) => a + b))));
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

class CurveSearch {
  private readonly given: Feet;
  feet: Feet;
  shape: Shape;
  /** The largest error as a share of what is allowed. */
  excess = Infinity;

  constructor(
    source: Samples,
    private readonly problem: CurveProblem,
    private readonly options: FormOptions,
  ) {
    this.shape = { spline: [], radius: problem.radius };
    this.feet = this.given = new Feet(source, problem.reduce(source), problem.guide, problem.radius);
  }

  private measure(feet = this.feet): number {
    const { spline, radius } = this.shape;
    return feet.measure(new PowerCurve(spline, this.problem.guide.closure !== 0), radius, this.options);
  }

  private densify(): boolean {
    const denser = 4 * this.feet.ts.length <= MAX_SAMPLES && this.feet.source.denser?.();
    if (denser) this.feet = new Feet(denser, this.problem.reduce(denser), this.problem.guide, this.shape.radius);
    return Boolean(denser);
  }

  private step(chosen: readonly number[], slides: readonly number[]): void {
    for (const slide of slides) this.shape = stepped(this.shape, this.problem, this.options, this.feet, chosen, slide);
  }

  /** Fits a spline on these breaks, and gives it if it meets the limits. */
  fit(breaks: readonly number[]): CurveFit | undefined {
    const { guide } = this.problem;
    const isFirst = this.shape.spline.length === 0;
    const start = !isFirst && this.feet.angle < TRUSTED_ANGLE ? evaluator(this.shape.spline) : guide.at;
    const spans = breaks.slice(1).map((to, k) => spanThrough(start, breaks[k], to));
    this.shape = { ...this.shape, spline: smoothed(spans, guide.closure) };
    if (isFirst) this.measure();
    const hasFew = (share: number): boolean => this.feet.ts.length < share * SAMPLES_PER_SPAN * spans.length;
    while (hasFew(0.5) && this.feet.choose(breaks).sparseness > SPARSE && this.densify()) this.measure();
    const { chosen, sparseness } = this.feet.choose(breaks);
    this.excess = NaN;
    if (sparseness > 1.5) return undefined;
    this.step(chosen, SLIDES);
    this.excess = this.measure();
    // The samples that are worst now count thrice, which moves the fit toward the least worst error.
    for (let round = 0; round < LEVELLING_ROUNDS && this.excess > AIM && this.excess < LEVELLING_GAIN; round++) {
      const missed = this.feet.choose(breaks).chosen.filter((k) => this.feet.excesses[k] > 0.6 * this.excess);
      chosen.push(...missed, ...missed);
      this.step(chosen, SLIDES.slice(round - 2));
      this.excess = this.measure();
    }
    if (!(this.excess <= 1)) return undefined;
    this.step([], [0, 0, 0]);
    if (hasFew(1)) this.densify();
    const { given, feet } = this;
    this.excess = Math.max(this.measure(), feet === given ? 0 : this.measure(given));
    if (!(this.excess <= 1)) return undefined;
    return {
      ...this.shape,
      feet: given.ts.slice(),
      dense: { samples: feet.samples, feet: feet.ts.slice() },
      range: rangeOf(given.ts, feet.ts),
      deviation: Math.max(given.deviation, feet.deviation),
      angle: Math.max(given.angle, feet.angle),
    };
  }

  /** The present breaks, and the worst excess between each two. Ends that no pin holds move to those of the samples. */
  private errors(): [number[], number[]] {
    const { ts, excesses } = this.feet;
    const breaks = breaksOfSpline(this.shape.spline);
    const worst = new Float64Array(breaks.length - 1);
    for (let k = 0; k < ts.length; k++) {
      const span = findInterval(breaks, ts[k]);
      worst[span] = Math.max(worst[span], excesses[k]);
    }
    const { guide, pins } = this.problem;
    rangeOf(ts).forEach((t, side) => {
      const [end, next] = side ? [breaks.length - 1, breaks.length - 2] : [0, 1];
      const isFree = !guide.closure && !pins.some((pin) => pin.t === breaks[end]);
      if (isFree && (t - breaks[next]) / (breaks[end] - breaks[next]) > 0.5) breaks[end] = t;
    });
    return [breaks, [...worst]];
  }

  /** Breaks spread by the errors: as many as those call for, or `count`. */
  spread(count?: number): number[] {
    const [breaks, worst] = this.errors();
    // The error falls about as the fourth power of a span's length.
    const loads = worst.map((excess) => clamp((1.5 * excess) ** 0.28, 0.8, 2.5));
    return spreadBreaks(breaks, loads, count ?? Math.max(breaks.length, Math.round(loads.reduce((a, b) => a + b))));
  }

  /** Breaks with the spans that fail halved, which loses nothing that has been reached. */
  halved(): number[] {
    const [breaks, worst] = this.errors();
    const bar = Math.min(1, 0.9 * Math.max(...worst));
    return breaks.flatMap((t, k) => (worst[k] > bar ? [t, (t + breaks[k + 1]) / 2] : [t]));
  }

  /** The fit with as few spans as still meet the limits. */
  pruned(fit: CurveFit): CurveFit {
    for (let next: CurveFit | undefined = fit; next;) {
      fit = next;
      const count = Math.floor(PRUNED_SHARE * fit.spline.length);
      if (count < 4) break;
      next = this.fit(this.spread(count)) ?? (this.excess < LEVELLING_GAIN ? this.fit(this.spread(count)) : undefined);
    }
    return fit;
  }
}

export function fitCurve(source: Samples, problem: CurveProblem, options: FormOptions): CurveFit | undefined {
  const { tolerance, maxPoles = Infinity } = options;
  const most = Math.min(MAX_SPANS, Math.floor((maxPoles / problem.columns - 2) / ROWS_PER_SPAN));
  const search = new CurveSearch(source, problem, options);
  let breaks = firstBreaks(problem.guide);
  for (let [least, nearest, stalls] = [Infinity, Infinity, 0]; stalls < MAX_STALLS && breaks.length - 1 <= most;) {
    const fit = search.fit(breaks);
    if (fit) return options.smallest ? search.pruned(fit) : fit;
    const { excess } = search;
    const { deviation } = search.feet;
    if (!Number.isFinite(excess) || deviation > breaks[breaks.length - 1]) return undefined;
    const [isFar, isNear] = [deviation > FAR * tolerance, excess < LEVELLING_GAIN];
    const gains = (deviation > tolerance && deviation < nearest / 2) || (!isFar && excess < STALLED * least);
    breaks = isNear && !gains ? search.halved() : search.spread();
    stalls = gains ? 0 : stalls + (isNear && excess < 0.95 * least ? 0.55 : isFar && breaks.length > 16 ? 2 : 1);
    [least, nearest] = [Math.min(least, excess), Math.min(nearest, deviation)];
  }
  return undefined;
}
