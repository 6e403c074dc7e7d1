// Which part of the (s, t) plane a face covers. Only there, and in a margin round it, must a height field be regular.
import Delaunator from 'delaunator';
import type { Rect } from '../../../geometry/nurbs/nurbs.js';
import { clamp } from '../../../geometry/parameters.js';

/** A triangle between border samples spans a hole or a bay if it is this many times longer than most triangles. */
const GAP_RATIO = 1.5;
/** The share of the triangles that count as "most". */
const TYPICAL_SHARE = 0.95;

/** The least rectangle round places that stand two numbers each in a flat array. */
export function rectAround(places: Float64Array): Rect {
  let [u0, u1, v0, v1] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let k = 0; k < places.length; k += 2) {
    u0 = Math.min(u0, places[k]);
    u1 = Math.max(u1, places[k]);
    v0 = Math.min(v0, places[k + 1]);
    v1 = Math.max(v1, places[k + 1]);
  }
  return { u0, u1, v0, v1 };
}

/** The rectangle is followed in so many tiles each way. More leave more of it out of the proof, and cost more. */
const TILES = 48;

/** The tiles of a rectangle that hold samples, or triangles of samples that lie on the face. */
export class Coverage {
  readonly rect: Rect;
  /** The number of covered tiles before each corner, in both directions. */
  private readonly sums = new Int32Array((TILES + 1) ** 2);

  constructor(places: Float64Array, border?: Uint8Array) {
    const { u0, u1, v0, v1 } = (this.rect = rectAround(places));
    const square = new Float64Array(places.length);
    for (let k = 0; k < places.length; k += 2) {
      square[k] = (places[k] - u0) / (u1 - u0);
      square[k + 1] = (places[k + 1] - v0) / (v1 - v0);
    }
    const { triangles } = new Delaunator(square);
    const boxes = new Float64Array((4 * triangles.length) / 3);
    const reaches = new Float64Array(triangles.length / 3);
    const isInner = (k: number): boolean =>
      !!border && !(border[triangles[3 * k]] && border[triangles[3 * k + 1]] && border[triangles[3 * k + 2]]);
    for (let k = 0; k < reaches.length; k++) {
      for (let axis = 0; axis < 2; axis++) {
        const a = square[2 * triangles[3 * k] + axis];
        const b = square[2 * triangles[3 * k + 1] + axis];
        const c = square[2 * triangles[3 * k + 2] + axis];
        reaches[k] += ((boxes[4 * k + 2 * axis + 1] = Math.max(a, b, c)) - (boxes[4 * k + 2 * axis] = Math.min(a, b, c))) ** 2;
      }
    }
    const inner = reaches.filter((_, k) => isInner(k));
    const sorted = (inner.length > 0 ? inner : reaches.slice()).sort();
    const longest = ((border ? 1 : 2) * GAP_RATIO) ** 2 * sorted[Math.floor(TYPICAL_SHARE * sorted.length)];
    for (let k = 0; k < reaches.length; k++) {
      if (isInner(k) || reaches[k] <= longest) this.mark(boxes[4 * k], boxes[4 * k + 1], boxes[4 * k + 2], boxes[4 * k + 3]);
    }
    for (let k = 0; k < square.length; k += 2) this.mark(square[k], square[k], square[k + 1], square[k + 1]);
    const { sums } = this;
    for (let i = 1; i <= TILES; i++) {
      for (let j = 1, k = i * (TILES + 1) + 1; j <= TILES; j++, k++) {
        sums[k] += sums[k - 1] + sums[k - TILES - 1] - sums[k - TILES - 2];
      }
    }
  }

  private mark(s0: number, s1: number, t0: number, t1: number): void {
    for (let i = tileOf(s0); i <= tileOf(s1); i++) {
      for (let j = tileOf(t0); j <= tileOf(t1); j++) this.sums[(i + 1) * (TILES + 1) + j + 1] = 1;
    }
  }

  /** Whether a covered tile lies within `marginS` and `marginT` of a rectangle that is itself that near to the whole. */
  touches(part: Rect, marginS: number, marginT: number): boolean {
    const { u0, u1, v0, v1 } = this.rect;
    const first = tileOf((part.u0 - marginS - u0) / (u1 - u0)) * (TILES + 1);
    const last = (tileOf((part.u1 + marginS - u0) / (u1 - u0)) + 1) * (TILES + 1);
    const from = tileOf((part.v0 - marginT - v0) / (v1 - v0));
    const to = tileOf((part.v1 + marginT - v0) / (v1 - v0)) + 1;
    return this.sums[last + to] - this.sums[last + from] - this.sums[first + to] + this.sums[first + from] > 0;
  }

  /** Whether the corners and middles of a rectangle all lie that near to covered tiles, so that cutting it would gain little. */
  fills({ u0, u1, v0, v1 }: Rect, marginS: number, marginT: number): boolean {
    const near = (u: number, v: number): boolean => this.touches({ u0: u, u1: u, v0: v, v1: v }, marginS, marginT);
    return [u0, (u0 + u1) / 2, u1].every((u) => near(u, v0) && near(u, (v0 + v1) / 2) && near(u, v1));
  }
}

const tileOf = (share: number): number => clamp(Math.floor(share * TILES), 0, TILES - 1);
