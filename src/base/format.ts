/** A number for a message, without trailing zeros. */
export const formatNumber = (value: number, digits = 4): string => String(Number(value.toPrecision(digits)));

/** A bound for a message, cut to `digits` by `round`, so that the printed value still holds. */
export function formatBound(value: number, digits: number, round: (x: number) => number): string {
  if (value === 0) return '0';
  const step = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
  return formatNumber(round(value / step) * step);
}

/** More would print the rounding error of a point at the origin. */
const MOST_DECIMALS = 13;

/** A position for a message. Three decimals at least, so that map coordinates still tell places apart. */
export function formatPoint(point: readonly number[]): string {
  const largest = Math.max(...point.map(Math.abs));
  const decimals = largest > 0 ? Math.min(MOST_DECIMALS, Math.max(3, 3 - Math.floor(Math.log10(largest)))) : 0;
  return `(${point.map((x) => Number(x.toFixed(decimals))).join(', ')})`;
}
