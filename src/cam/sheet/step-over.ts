// Spacing rows by the cusp that two neighbouring balls really leave between them.
import { addScaled, distance, dot, subtract, type Vec3 } from '../../math/vec3.js';
import { flatStep } from '../settings.js';
import type { Face, ST } from './face.js';

/** Steps aim this far below the cusp allowed, which covers the rise between samples. */
const AIM = 0.98;
/** Each step first tries this multiple of the one before. More follows a fast change sooner, and costs more tries. */
const GROWTH = 1.5;
/** The widest step in t. Two passes on a closed face must not be one curve. */
const MAX_STEP = 0.5;
/** No step is narrower than this share of the step on a flat. It carries the passes over the gap of a seam. */
const MIN_STEP_SHARE = 0.02;
const NEWTON_STEPS = 4;
const BALANCE_STEPS = 5;

/** Measures the material that stays between two passes. It assumes no curvature, and no angle between s and t. */
class Cusps {
  constructor(
    private readonly face: Face,
    private readonly radius: number,
    private readonly height: number,
  ) {}

  /** The centre on the pass `t` that is nearest to `target`. With `extend`, the pass runs on past its ends. */
  private nearestCentre(target: Vec3, [s, t]: ST, extend: boolean): Vec3 {
    let best: Vec3 | undefined;
    for (let k = 0; k < NEWTON_STEPS; k++) {
      const [centre, speed, bend] = this.face.jet([s, t]);
      if (best && !(distance(centre, target) < distance(best, target))) break;
      best = centre;
      const away = subtract(centre, target);
      const slope = dot(away, speed);
      const step = -slope / (dot(speed, speed) + dot(away, bend));
      // The step lowers the ball by about slope·step/2R. Stop where that is nothing, or undefined as at an apex.
      if (!(-slope * step > 2e-3 * this.radius * this.height)) break;
      const next = Math.min(1, Math.max(0, s + step));
      if (next === s) return extend ? addScaled(addScaled(centre, speed, step), bend, (step * step) / 2) : centre;
      s = next;
    }
    return best!;
  }

  /** The depth of material, along the normal, that the pass `t` leaves on the point `at`. */
  private leftBy(t: number, at: ST, { centre, normal }: { centre: Vec3; normal: Vec3 }, extend: boolean): number {
    const { radius } = this;
    const point = addScaled(centre, normal, -radius);
    const toBall = subtract(this.nearestCentre(addScaled(point, normal, this.height), [at[0], t], extend), point);
    const above = dot(toBall, normal);
    const inside = radius ** 2 - dot(toBall, toBall) + above ** 2;
    return inside > 0 ? Math.max(0, above - Math.sqrt(inside)) : radius;
  }

  /**
   * The cusp between the passes `t0` and `t1` at `s`. What a pass leaves grows with the distance from it, so the
   * larger of the two depths at any point between them bounds the cusp; it is least where they are equal.
   */
  between(s: number, t0: number, t1: number, extend: boolean): number {
    let share = 0.5;
    let bound = Infinity;
    for (let k = 0; k < BALANCE_STEPS; k++) {
      const at: ST = [s, t0 + share * (t1 - t0)];
      const touch = this.face.touch(at);
      const first = this.leftBy(t0, at, touch, extend);
      const second = this.leftBy(t1, at, touch, extend);
      bound = Math.min(bound, Math.max(first, second));
      if (bound <= this.height || Math.abs(first - second) < 0.005 * bound) break;
      const [rise0, rise1] = [Math.sqrt(first) / share, Math.sqrt(second) / (1 - share)];
      share = Math.min(0.95, Math.max(0.05, rise1 / (rise0 + rise1)));
    }
    return bound;
  }
}

export interface Rows {
  /** The t of each row, from the first border to the last. */
  readonly levels: readonly number[];
  /** The ends, s = 0 or s = 1, that need a pass of their own because the rows meet them at a slant. */
  readonly slanted: readonly number[];
  /** The highest cusp measured. */
  readonly cusp: number;
}

/** Spaces rows over the box from `low` to `high`, each as far from the one before as the cusp allows. */
export function spaceRows(face: Face, [low, high]: readonly [ST, ST], radius: number, maxCusp: number): Rows {
  const aim = AIM * maxCusp;
  const cusps = new Cusps(face, radius, aim);
  const stations = [low[0], ...face.samples[0].filter((s) => s > low[0] && s < high[0]), high[0]];
  const tooNarrow = (s: number, t0: number, t1: number): boolean => {
    const [a, b] = [face.touch([s, t0]), face.touch([s, t1])];
    const width = Math.max(distance(a.centre, b.centre), radius * distance(a.normal, b.normal));
    return t1 - t0 < 1e-7 || width < MIN_STEP_SHARE * flatStep(radius, aim);
  };

  const levels = [low[1]];
  let step = MAX_STEP;
  let tightest = stations[stations.length >> 1];
  let cusp = 0;
  for (let t0 = low[1]; t0 < high[1]; t0 = levels.at(-1)!) {
    let t1 = Math.min(high[1], t0 + Math.min(MAX_STEP, GROWTH * step));
    // The station that bound the last step most likely binds this one, and then the others are measured only once.
    for (const s of [tightest, ...stations]) {
      let height = cusps.between(s, t0, t1, true);
      while (height > aim && !tooNarrow(s, t0, t1)) {
        t1 = t0 + (t1 - t0) * Math.max(0.5, 0.998 * Math.sqrt(aim / height));
        height = cusps.between(s, t0, t1, true);
        tightest = s;
      }
      cusp = Math.max(cusp, height);
    }
    step = t1 - t0;
    levels.push(t1);
  }

  const slanted: number[] = [];
  for (const s of face.closed[0] || face.sheet.layout.trim ? [] : [0, 1]) {
    const atEnd = levels.slice(1).reduce((most, t, k) => Math.max(most, cusps.between(s, levels[k], t, false)), 0);
    if (atEnd > maxCusp) slanted.push(s);
    else cusp = Math.max(cusp, atEnd);
  }
  return { levels, slanted, cusp };
}
