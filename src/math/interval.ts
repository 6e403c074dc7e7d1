/** The numbers from the first to the second. Rounding is not directed: callers keep a guard far above it. */
export type Interval = readonly [number, number];

export const plus = (a: Interval, b: Interval): Interval => [a[0] + b[0], a[1] + b[1]];
export const minus = (a: Interval, b: Interval): Interval => [a[0] - b[1], a[1] - b[0]];
export const shifted = (a: Interval, by: number): Interval => [a[0] + by, a[1] + by];
export const scaled = (a: Interval, by: number): Interval => (by < 0 ? [a[1] * by, a[0] * by] : [a[0] * by, a[1] * by]);

export function times(a: Interval, b: Interval): Interval {
  const p = a[0] * b[0];
  const q = a[0] * b[1];
  const r = a[1] * b[0];
  const s = a[1] * b[1];
  return [Math.min(p, q, r, s), Math.max(p, q, r, s)];
}

export function squared(a: Interval): Interval {
  const least = Math.max(a[0], -a[1], 0);
  const most = Math.max(-a[0], a[1]);
  return [least * least, most * most];
}

/** For an interval without zero. */
export const reciprocal = (a: Interval): Interval => [1 / a[1], 1 / a[0]];

/** 1 or -1 if the whole interval is further than `guard` from zero on that side, else 0. */
export const signOf = (a: Interval, guard = 0): number => (a[0] > guard ? 1 : a[1] < -guard ? -1 : 0);
