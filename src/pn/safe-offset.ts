// The range of offsets that are proved not to fold, and the refusal of one outside it.
import { GeometryError, InputError, type Place } from '../base/errors.js';
import { formatBound, formatPoint } from '../base/format.js';
import type { SafeOffset, Sheet, Spot } from './sheet.js';

export const placeOf = ({ cell, position }: Spot): Place => ({ cell, position });

export const describeSpot = ({ cell, position }: Spot): string => `${formatPoint(position)}, cell (${cell.join(', ')})`;

/** A limit for a message, rounded toward zero so that the printed value is safe too. */
export const formatLimit = (limit: number): string => formatBound(limit, 4, Math.trunc);

/** The same range, measured from the offset at `distance`. Nothing is safe from an offset that is not safe itself. */
export function shiftRange(range: SafeOffset, distance: number): SafeOffset {
  const min = range.min === null ? null : range.min - distance;
  const max = range.max === null ? null : range.max - distance;
  if ((min ?? 0) > 0) return { min: 0, max: 0, minAt: range.minAt, maxAt: range.minAt };
  if ((max ?? 0) < 0) return { min: 0, max: 0, minAt: range.maxAt, maxAt: range.maxAt };
  return { ...range, min, max };
}

export function requireFiniteOffset(distance: number): void {
  if (!Number.isFinite(distance)) {
    throw new InputError('bad-option', `An offset must be a finite number, but is ${distance}.`);
  }
}

/** Refuses an offset outside a sheet's safe range. */
export function requireSafeOffset(sheet: Sheet, distance: number): void {
  requireFiniteOffset(distance);
  const { min, max, minAt, maxAt } = sheet.safeOffset;
  const [limit, spot] = distance < 0 ? [min, minAt] : [max, maxAt];
  if (limit === null || Math.abs(distance) <= Math.abs(limit)) return;
  const safe = distance < 0 ? `from ${formatLimit(limit)} up` : `up to ${formatLimit(limit)}`;
  const advice = limit === 0 ? 'the surface itself is not proved regular' : `offsets ${safe} are safe`;
  throw new GeometryError(
    'offset-folds',
    `The offset ${distance} folds${spot ? ` near ${describeSpot(spot)}` : ''}; ${advice}.`,
    spot ? [placeOf(spot)] : [],
  );
}
