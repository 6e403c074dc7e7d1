// The foot of a point on a height field. The point p lies δ below the surface at σ = (s, t) exactly if
// σ = p_xy + (p_z − δ)·∇f, which Newton's method solves with the field's second derivatives alone.
import { jetAt, type HeightField } from './height-field.js';

/** Steps end when they move the point by less than this share of the distances involved. */
const SETTLED = 1e-7;

/** One is filled again and again, since a fit asks for some hundred thousand. */
export class FieldFoot {
  s = 0.5;
  t = 0.5;
  /** The gradient of the field at the foot. */
  fs = 0.5;
  ft = 0.5;
  /** How far the surface lies from the point along its normal. */
  height = 0.5;
  /** How far the point lay beside the last normal that was looked at. */
  aside = 0.5;
  /** By how much the gradient at the foot changes if the field's slope in s, or in t, changes by 1. */
  gainS = 0.5;
  gainT = 0.5;

  /**
   * Looks for the foot of (x, y, z), in the field's coordinates, from (s, t). The last step is taken to first order.
   *
   * @param steps The most evaluations of the field.
   */
  find(field: HeightField, x: number, y: number, z: number, s: number, t: number, steps: number): this {
    for (let step = 0; step < steps; step++) {
      const { 0: f, 1: fs, 2: ft, 3: fss, 4: fst, 5: ftt } = jetAt(field, s, t);
      const q = 2 / (1 + fs * fs + ft * ft);
      const height = f + q * (fs * (x - s) + ft * (y - t)) - (q - 1) * (z - f);
      const lever = z - height;
      const missS = x + lever * fs - s;
      const missT = y + lever * ft - t;
      const a = 1 - lever * fss;
      const b = lever * fst;
      const c = 1 - lever * ftt;
      const inverse = 1 / (a * c - b * b);
      const moveS = (c * missS + b * missT) * inverse;
      const moveT = (a * missT + b * missS) * inverse;
      const turnS = fss * moveS + fst * moveT;
      const turnT = fst * moveS + ftt * moveT;
      this.s = s += moveS;
      this.t = t += moveT;
      this.fs = fs + turnS;
      this.ft = ft + turnT;
      this.height = height + (q * (missS * turnS + missT * turnT)) / 2;
      this.aside = Math.sqrt(missS * missS + missT * missT);
      this.gainS = Math.sqrt(c * c + b * b) * Math.abs(inverse);
      this.gainT = Math.sqrt(a * a + b * b) * Math.abs(inverse);
      if (this.aside < SETTLED * (Math.abs(x) + Math.abs(y) + Math.abs(z))) break;
    }
    return this;
  }

  /** The angle between the normal at the foot and the one whose gradient is (fs, ft). */
  angleTo(fs: number, ft: number): number {
    const apart = (this.fs - fs) ** 2 + (this.ft - ft) ** 2;
    const sine = Math.sqrt(apart / ((1 + fs * fs + ft * ft) * (1 + this.fs ** 2 + this.ft ** 2)));
    return 2 * (sine < 1e-3 ? sine : Math.asin(Math.min(1, sine)));
  }
}
