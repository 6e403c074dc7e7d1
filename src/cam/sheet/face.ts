// One sheet as the ball sees it: its exact offset, in parameters that run along and across the passes.
import { scale, subtract, type Vec3 } from '../../math/vec3.js';
import { sheetLines } from '../../mesh/sheet-lines.js';
import type { Sheet } from '../../pn/sheet.js';
import type { Touch } from '../motion/moves.js';

/** A sheet's parameters in the order of machining: `s` runs along the passes and `t` across them. */
export type ST = readonly [s: number, t: number];

/** Samples in each span of the surface. A span is a cubic in the model, so it has no feature narrower than this. */
const SAMPLES_PER_SPAN = 3;
/** The widest step between samples, for surfaces of few spans. */
const MAX_SAMPLE_STEP = 1 / 48;
/** The step in s for a second derivative, which only steers a search. The exact one would cost a whole patch. */
const DIFFERENCE = 1e-6;

function samplesOver(ends: readonly number[]): number[] {
  const samples = ends.slice(1).flatMap((to, i) => {
    const width = to - ends[i];
    const count = Math.max(SAMPLES_PER_SPAN, Math.ceil(width / MAX_SAMPLE_STEP));
    return Array.from({ length: count }, (_, k) => ends[i] + (width * k) / count);
  });
  return [...samples, 1];
}

/** A sheet as one ball meets it, in the parameters (s, t). */
export class Face {
  /** The exact offset on which the ball's centre rides. */
  readonly centres: Sheet;
  /** Values of s, and of t, close enough together to miss no feature. */
  readonly samples: readonly [number[], number[]];
  /** Whether the face closes along s, and along t. */
  readonly closed: readonly [boolean, boolean];

  constructor(
    readonly name: string,
    readonly sheet: Sheet,
    readonly along: 'u' | 'v',
    offset: number,
  ) {
    // The caller has checked the safe range, and says so in the terms of a ball.
    this.centres = sheet.offset(offset, { allowFolds: true });
    const { u, v } = sheetLines(sheet);
    this.samples = this.reorder([samplesOver(u.breaks), samplesOver(v.breaks)]);
    this.closed = this.reorder([sheet.layout.closedU, sheet.layout.closedV]);
  }

  /** Turns a pair in the order (u, v) into the order (s, t), and back. */
  reorder<T>(pair: readonly [T, T]): readonly [T, T] {
    return this.along === 'u' ? pair : [pair[1], pair[0]];
  }

  touch(at: ST): Touch {
    const [u, v] = this.reorder(at);
    return { centre: this.centres.point(u, v), normal: this.centres.normal(u, v) };
  }

  private motion(at: ST): readonly [centre: Vec3, speed: Vec3] {
    const { point, du, dv } = this.centres.evaluate(...this.reorder(at));
    return [point, this.along === 'u' ? du : dv];
  }

  /** The ball's centre with its first two derivatives along the pass. */
  jet([s, t]: ST): readonly [Vec3, Vec3, Vec3] {
    const [centre, speed] = this.motion([s, t]);
    const step = s + DIFFERENCE <= 1 ? DIFFERENCE : -DIFFERENCE;
    return [centre, speed, scale(subtract(this.motion([s + step, t])[1], speed), 1 / step)];
  }
}
