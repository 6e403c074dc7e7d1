// The feet of samples on a PH spline that is being fitted, and the errors there.
import { findInterval } from '../../../math/basis.js';
import { addScaled, vectorAt } from '../../../math/vec3.js';
import { allowedAngle, allowedDistance, sampleCount, type FormOptions, type Samples } from '../samples.js';
import type { Guide } from './guide.js';
import { breaksOfSpline, hodograph, mix, type PhSpline } from './ph-spline.js';

/** A span is fitted to the worst and the first sample of each of so many parts. More cost time. */
const PARTS_PER_SPAN = 6;
/** Newton's method ends after so many steps, or at one of this share of the span. */
const [FOOT_STEPS, SETTLED] = [8, 1e-6];

/** A spline in powers of each span's share, for evaluation that allocates nothing. */
export class PowerCurve {
  readonly breaks: number[];
  /** The point and its first two derivatives, where `moveTo` was last called. */
  readonly jet = new Float64Array(9);
  private readonly powers: Float64Array;

  constructor(
    spline: PhSpline,
    private readonly closed: boolean,
  ) {
    this.breaks = breaksOfSpline(spline);
    this.powers = new Float64Array(18 * spline.length);
    spline.forEach(({ from, to, roots, start }, k) => {
      const terms = [roots[0], mix(2, roots[1], -2, roots[0]), mix(1, roots[0], -2, roots[1], 1, roots[2])];
      for (let i = 0; i < 3; i++) {
        this.powers[18 * k + 6 * i] = start[i];
        for (let j = 0; j < 3; j++) {
          const product = hodograph(terms[i], terms[j]);
          for (let c = 0; c < 3; c++)
            this.powers[18 * k + 6 * c + i + j + 1] += (product[c] * (to - from)) / (i + j + 1);
        }
      }
    });
  }

  /** Gives the length of the span that `t` lies in. */
  moveTo(t: number): number {
    const { breaks, powers, jet } = this;
    const k = findInterval(breaks, t);
    const width = breaks[k + 1] - breaks[k];
    const s = (t - breaks[k]) / width;
    for (let c = 0; c < 3; c++) {
      let value = 0;
      let slope = 0;
      let bend = 0;
      for (let at = 18 * k + 6 * c, i = 5; i >= 0; i--) {
        bend = bend * s + 2 * slope;
        slope = slope * s + value;
        value = value * s + powers[at + i];
      }
      jet[c] = value;
      jet[3 + c] = slope / width;
      jet[6 + c] = bend / (width * width);
    }
    return width;
  }

  /** Moves to the foot of point `index`, starting from `t`, and gives its parameter. */
  moveToFoot(points: Float64Array, index: number, t: number): number {
    const { jet, breaks } = this;
    const end = breaks[breaks.length - 1];
    for (let step = 0; ; step++) {
      if (this.closed) t -= end * Math.floor(t / end);
      const width = this.moveTo(t);
      let pull = 0;
      let speed = 0;
      let bend = 0;
      for (let c = 0; c < 3; c++) {
        const away = points[3 * index + c] - jet[c];
        pull += away * jet[3 + c];
        speed += jet[3 + c] * jet[3 + c];
        bend += away * jet[6 + c];
      }
      const move = pull / Math.max(speed - bend, 0.2 * speed);
      if (step === FOOT_STEPS || !(Math.abs(move) > SETTLED * width)) return t;
      t += Math.max(-width / 2, Math.min(width / 2, move));
    }
  }
}

/** The feet of one set of samples on a changing curve. */
export class Feet {
  readonly ts: Float64Array;
  /** Each sample's error as a share of what is allowed. */
  readonly excesses: Float64Array;
  deviation = 0;
  angle = 0;

  /** @param samples Those of `source` in the curve's coordinates. */
  constructor(
    readonly source: Samples,
    readonly samples: Samples,
    guide: Guide,
    radius: number,
  ) {
    this.excesses = new Float64Array(sampleCount(source));
    this.ts = this.excesses.map((_, k) => {
      const normal = vectorAt(samples.normals, k);
      return guide.locate(addScaled(vectorAt(samples.points, k), normal, -radius), normal);
    });
  }

  /** Finds every foot, and gives the largest excess. */
  measure(curve: PowerCurve, radius: number, options: FormOptions): number {
    const { ts, samples, excesses } = this;
    const { points, normals } = samples;
    const { jet } = curve;
    let worst = 0;
    let deviation = 0;
    let angle = 0;
    for (let k = 0; k < ts.length; k++) {
      ts[k] = curve.moveToFoot(points, k, ts[k]);
      let x = points[3 * k] - jet[0];
      let y = points[3 * k + 1] - jet[1];
      let z = points[3 * k + 2] - jet[2];
      const gap = Math.abs(Math.sqrt(x * x + y * y + z * z) - Math.abs(radius));
      if (!radius) {
        x = -jet[4];
        y = jet[3];
        z = 0;
      }
      const unit = (radius < 0 ? -1 : 1) / Math.sqrt(x * x + y * y + z * z);
      const chord =
        (unit * x - normals[3 * k]) ** 2 + (unit * y - normals[3 * k + 1]) ** 2 + (unit * z - normals[3 * k + 2]) ** 2;
      const turn = 2 * Math.asin(Math.min(1, Math.sqrt(chord) / 2));
      excesses[k] = Math.max(gap / allowedDistance(samples, k, options), turn / allowedAngle(samples, k, options));
      deviation = Math.max(deviation, gap);
      angle = Math.max(angle, turn);
      worst = Math.max(worst, excesses[k]);
    }
    this.deviation = deviation;
    this.angle = angle;
    return worst;
  }

  /** The samples to fit to, and the longest stretch without any as a share of its span. */
  choose(breaks: readonly number[]): { chosen: number[]; sparseness: number } {
    const { ts, excesses } = this;
    const parts = PARTS_PER_SPAN * (breaks.length - 1);
    const [firsts, worsts] = [new Int32Array(parts).fill(-1), new Int32Array(parts).fill(-1)];
    for (let k = 0; k < ts.length; k++) {
      const span = findInterval(breaks, ts[k]);
      const share = Math.min(0.999, Math.max(0, (ts[k] - breaks[span]) / (breaks[span + 1] - breaks[span])));
      const part = Math.floor(PARTS_PER_SPAN * (span + share));
      if (firsts[part] < 0) firsts[part] = worsts[part] = k;
      if (excesses[k] >= excesses[worsts[part]]) worsts[part] = k;
    }
    const chosen: number[] = [];
    let [run, longest] = [0, 0];
    firsts.forEach((first, part) => {
      longest = Math.max(longest, (run = first < 0 ? run + 1 : 0));
      if (first >= 0) chosen.push(first);
      if (worsts[part] !== first) chosen.push(worsts[part]);
    });
    return { chosen, sparseness: longest / PARTS_PER_SPAN };
  }
}
