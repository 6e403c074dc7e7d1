// Straight moves along a curve of the exact offset: it is sampled finely, and each chord then spans all the samples it can.
import { addScaled, dot, length, subtract, type Vec3 } from '../../math/vec3.js';
import { uvBetween } from '../../geometry/trim/pcurve.js';
import type { Face, ST } from './face.js';
import type { Touch } from '../motion/moves.js';
import { budgetOf, type Budget, type Settings } from '../settings.js';

/**
 * A track is first sampled to this share of the budget, and chords then span as many samples as the rest allows.
 * Less gives slightly longer chords for more samples.
 */
const SAMPLING_SHARE = 1 / 8;
/** Halvings of one step between samples. Only the gap of a seam reaches the bound, and is crossed in one move. */
const MAX_DEPTH = 16;
/** The most that a five-axis move turns the tool, in radians, so that post-processors have little to fill in. */
const MAX_TURN = Math.PI / 90;

/** Turns the tracks of one face into straight moves. */
export class Chords {
  /** The most material that any chord so far leaves above its track. */
  lift = 0;
  private readonly budget: Budget;
  /** The slope of the ball at the cusp, which turns a sideways error into a higher cusp. */
  private readonly slope: number;

  constructor(
    private readonly face: Face,
    private readonly settings: Settings,
  ) {
    this.budget = budgetOf(settings);
    this.slope = Math.tan(Math.acos(1 - (2 * settings.scallop) / settings.ball));
  }

  /** How far the ball passes from `exact` on the move from `a` to `b`, and how much material that leaves. */
  private miss(a: Touch, b: Touch, exact: Touch): { stray: number; lift: number } {
    const chord = subtract(b.centre, a.centre);
    const fromStart = subtract(a.centre, exact.centre);
    const share = Math.min(1, Math.max(0, -dot(fromStart, chord) / dot(chord, chord) || 0));
    let error: Vec3 = addScaled(fromStart, chord, share);
    // The collision check sweeps the centre along this straight line, so that must keep the tolerance too.
    const straight = length(error);
    if (this.settings.axes === 5) {
      // The tip moves straight while the axis turns, so the centre swings out.
      const axis = addScaled(a.normal, subtract(b.normal, a.normal), share);
      error = addScaled(error, axis, (this.settings.ball / 2) * (1 / length(axis) - 1));
    }
    const stray = length(error);
    const up = dot(error, exact.normal);
    return {
      stray: Math.max(stray, straight),
      lift: up + this.slope * Math.sqrt(Math.max(0, stray * stray - up * up)),
    };
  }

  private isWithin(share: number, a: Touch, b: Touch, exact: Touch): boolean {
    if (this.settings.axes === 5) {
      if (Math.min(dot(a.normal, b.normal), dot(a.normal, exact.normal)) < Math.cos(MAX_TURN)) return false;
    }
    const { stray, lift } = this.miss(a, b, exact);
    return stray <= share * this.budget.stray && lift <= share * this.budget.lift;
  }

  /** Appends samples after `a`, up to and with `b`. */
  private refine(from: ST, to: ST, a: Touch, b: Touch, samples: Touch[], depth = 0): void {
    const middle = uvBetween(from, to, 0.5);
    const touch = this.face.touch(middle);
    // Keeping the middle quarters the error.
    if (depth === MAX_DEPTH || this.isWithin(4 * SAMPLING_SHARE, a, b, touch)) samples.push(touch, b);
    else {
      this.refine(from, middle, a, touch, samples, depth + 1);
      this.refine(middle, to, touch, b, samples, depth + 1);
    }
  }

  private sample(corners: readonly ST[]): Touch[] {
    const samples = [this.face.touch(corners[0])];
    corners.slice(1).forEach((to, k) => {
      const from = corners[k];
      const shares = this.face.samples
        .flatMap((values, axis) => values.map((value) => (value - from[axis]) / (to[axis] - from[axis])))
        .filter((share) => share > 0 && share < 1)
        .sort((a, b) => a - b);
      let previous = from;
      for (const next of [...shares.map((share) => uvBetween(from, to, share)), to]) {
        this.refine(previous, next, samples.at(-1)!, this.face.touch(next), samples);
        previous = next;
      }
    });
    return samples;
  }

  /** The furthest sample that one chord from the sample `start` is found to reach. */
  private reach(samples: readonly Touch[], start: number): number {
    const fits = (end: number): boolean => {
      for (let k = start + 1; k < end; k++) {
        if (!this.isWithin(1 - SAMPLING_SHARE, samples[start], samples[end], samples[k])) return false;
      }
      return true;
    };
    let good = start + 1;
    let bad = samples.length;
    while (bad - good > 1) {
      const end = Math.min(2 * good - start, (good + bad) >> 1);
      if (fits(end)) good = end;
      else bad = end;
    }
    return good;
  }

  /** The ends of the chords along a track. */
  along(corners: readonly ST[]): Touch[] {
    const samples = this.sample(corners);
    const ends = [samples[0]];
    for (let start = 0; start < samples.length - 1;) {
      const end = this.reach(samples, start);
      for (let k = start + 1; k < end; k++) {
        this.lift = Math.max(this.lift, this.miss(samples[start], samples[end], samples[k]).lift);
      }
      ends.push(samples[end]);
      start = end;
    }
    return ends;
  }
}
