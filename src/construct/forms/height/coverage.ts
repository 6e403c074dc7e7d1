// Which part of the (s, t) plane a face covers. Only there, and in a margin round it, must a height field be regular.
import Delaunator from 'delaunator';
import type { Rect } from '../../../geometry/nurbs/nurbs.js';
import { clamp } from '../../../geometry/parameters.js';

/** A triangle between border samples spans a hole or a bay if it is this many times longer than most triangles. */
const GAP_RATIO = 1.5;
/** The share of the triangles that count as "most". */
const TYPICAL_SHARE = 0.95;
/** The rectangle is followed in so many tiles each way. More leave more of it out of the proof, and cost more. */
const TILES = 128;

const tileOf = (share: number): number => clamp(Math.floor(share * TILES), 0, TILES - 1);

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

/** The tiles of a rectangle that hold samples, or triangles of samples that lie on the face. */
export class Coverage {
  readonly rect: Rect;
  /** The number of covered tiles before each corner, in both directions. */
  private readonly sums = new Int32Array((TILES + 1) ** 2);
  /** The samples, with the rectangle as the unit square. */
  private readonly square: Float64Array;

  constructor(places: Float64Array, border?: Uint8Array) {
    const { u0, u1, v0, v1 } = (this.rect = rectAround(places));
    const square = (this.square = new Float64Array(places.length));
    for (let k = 0; k < places.length; k += 2) {
      square[k] = (places[k] - u0) / (u1 - u0);
      square[k + 1] = (places[k + 1] - v0) / (v1 - v0);
    }
    const { triangles } = new Delaunator(square);
    const apart = (a: number, b: number): number =>
      (square[2 * a] - square[2 * b]) ** 2 + (square[2 * a + 1] - square[2 * b + 1]) ** 2;
    const reaches = new Float64Array(triangles.length / 3);
    const inner: number[] = [];
    for (let k = 0; k < triangles.length; k += 3) {
      const a = triangles[k];
      const b = triangles[k + 1];
      const c = triangles[k + 2];
      reaches[k / 3] = Math.max(apart(a, b), apart(b, c), apart(c, a));
      if (!border || (border[a] && border[b] && border[c])) continue;
      inner.push(reaches[k / 3]);
      reaches[k / 3] = 0;
    }
    const sorted = new Float64Array(inner.length > 0 ? inner : reaches).sort();
    const longest = ((border ? 1 : 2) * GAP_RATIO) ** 2 * sorted[Math.floor(TYPICAL_SHARE * sorted.length)];
    for (let k = 0; k < triangles.length; k += 3) {
      if (reaches[k / 3] <= longest) this.mark(triangles[k], triangles[k + 1], triangles[k + 2]);
    }
    for (let k = 0; k < square.length / 2; k++) this.mark(k, k, k);
    const { sums } = this;
    for (let i = 1; i <= TILES; i++) {
      for (let j = 1, k = i * (TILES + 1) + 1; j <= TILES; j++, k++) {
        sums[k] += sums[k - 1] + sums[k - TILES - 1] - sums[k - TILES - 2];
      }
    }
  }

  /** Marks the tiles that the triangle of three samples meets, row by row. */
  private mark(a: number, b: number, c: number): void {
    const { square, sums } = this;
    const last = tileOf(Math.max(square[2 * a], square[2 * b], square[2 * c]));
    for (let i = tileOf(Math.min(square[2 * a], square[2 * b], square[2 * c])); i <= last; i++) {
      let low = Infinity;
      let high = -Infinity;
      for (let side = 0; side < 3; side++) {
        const from = 2 * (side === 0 ? a : side === 1 ? b : c);
        const to = 2 * (side === 0 ? b : side === 1 ? c : a);
        const least = Math.max(i / TILES, Math.min(square[from], square[to]));
        const most = Math.min((i + 1) / TILES, Math.max(square[from], square[to]));
        if (least > most) continue;
        const slope =
          square[to] === square[from] ? 0 : (square[to + 1] - square[from + 1]) / (square[to] - square[from]);
        const start = square[from + 1] + slope * (least - square[from]);
        const end = slope === 0 ? square[to + 1] : start + slope * (most - least);
        low = Math.min(low, start, end);
        high = Math.max(high, start, end);
      }
      for (let j = tileOf(low), end = tileOf(high); j <= end; j++) sums[(i + 1) * (TILES + 1) + j + 1] = 1;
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
