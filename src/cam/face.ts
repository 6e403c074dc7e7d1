import type { Vec3 } from '../base/vec3.js';
import { distinctKnots } from '../bezier/nurbs.js';
import type { UV } from '../brep/pcurve.js';
import type { Sheet } from '../surface/sheet.js';

/** A sheet's parameters in the order of machining: `s` runs along the passes and `t` across them. */
export type ST = readonly [s: number, t: number];

/** The ball touching a face. */
export interface Touch {
  readonly centre: Vec3;
  readonly normal: Vec3;
}

/** Samples in each span of the surface. A span is a cubic in the model, so it has no feature narrower than this. */
const SAMPLES_PER_SPAN = 3;
/** The widest step between samples, for surfaces of few spans. */
const MAX_SAMPLE_STEP = 1 / 48;

function spanEnds(sheet: Sheet, key: 'knotsU' | 'knotsV'): number[] {
  const ends = new Set(sheet.faces().flatMap((face) => distinctKnots(face[key]).values));
  return [...ends].sort((a, b) => a - b);
}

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
    this.samples = this.reorder([samplesOver(spanEnds(sheet, 'knotsU')), samplesOver(spanEnds(sheet, 'knotsV'))]);
    this.closed = this.reorder([sheet.layout.closedU, sheet.layout.closedV]);
  }

  /** Turns a pair in the order (u, v) into the order (s, t), and back. */
  reorder<T>(pair: readonly [T, T]): readonly [T, T] {
    return this.along === 'u' ? pair : [pair[1], pair[0]];
  }

  touch(at: ST): Touch {
    const [u, v]: UV = this.reorder(at);
    return { centre: this.centres.point(u, v), normal: this.centres.normal(u, v) };
  }

  /** The ball's centre with its first two derivatives along the pass. */
  jet(at: ST): readonly [Vec3, Vec3, Vec3] {
    const { point, du, dv, duu, dvv } = this.centres.evaluate(...this.reorder(at));
    return this.along === 'u' ? [point, du, duu] : [point, dv, dvv];
  }
}
