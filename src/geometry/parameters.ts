import { InputError } from '../base/errors.js';
import type { Rect } from './nurbs/nurbs.js';

/** Parameters that rounding or a trim curve has put this far outside the square are moved onto its border. */
const SLACK = 1e-6;

export const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);

export function checkedParameter(t: number): number {
  if (t >= -SLACK && t <= 1 + SLACK) return clamp(t, 0, 1);
  throw new InputError('bad-option', `The parameters of a sheet run from 0 to 1, but one is ${t}.`);
}

/** How far (u, v) is outside a rectangle; 0 inside. */
const distanceTo = ({ u0, u1, v0, v1 }: Rect, u: number, v: number): number =>
  Math.max(0, u0 - u, u - u1, v0 - v, v - v1);

/** The index of the rectangle that holds (u, v), or else of the nearest: a trimmed sheet has none where it is cut away. */
export function findRect(rects: readonly Rect[], u: number, v: number): number {
  let best = 0;
  let least = Infinity;
  for (let k = 0; k < rects.length && least > 0; k++) {
    const gap = distanceTo(rects[k], u, v);
    if (gap < least) [best, least] = [k, gap];
  }
  return best;
}

/** `count + 1` evenly spaced values from `from` to `to`, with exact ends. */
export const evenly = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, k) => (k === count ? to : from + ((to - from) * k) / count));

/** Cuts every interval into `parts` equal ones. */
export function subdivide(values: readonly number[], parts: number): number[] {
  const out = [values[0]];
  for (let k = 1; k < values.length; k++) out.push(...evenly(values[k - 1], values[k], parts).slice(1));
  return out;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The `k`th of a run of indices below `count`, spread by the golden ratio so that they fall in step with no grid. */
export const scatteredIndex = (k: number, count: number): number => Math.floor(((k * GOLDEN) % 1) * count);
