import { InputError } from '../base/errors.js';
import { formatNumber } from '../base/format.js';
import type { OffsetOptions, Sheet } from '../pn/sheet.js';
import type { Solid } from './body.js';

/** The least thickness as a share of the sheet's size. Below it the two sides differ by little more than rounding. */
const MIN_THICKNESS = 1e-9;

/**
 * The solid between two exact offsets of a sheet. Throws `offset-folds` if either lies outside the safe range.
 *
 * @param thickness A signed distance along the normals, for the solid between the sheet and that offset,
 *   or the distances of both offsets in any order.
 * @example
 * const wall = thicken(surface, 2);
 * const centred = thicken(surface, [-1, 1]);
 */
export function thicken(sheet: Sheet, thickness: number | readonly [number, number], options?: OffsetOptions): Solid {
  if (sheet?.kind !== 'sheet') {
    throw new InputError('bad-option', 'Only a surface or one of its offsets can be thickened.');
  }
  const ends = typeof thickness === 'number' ? [0, thickness] : thickness;
  if (!Array.isArray(ends) || ends.length !== 2 || !ends.every(Number.isFinite)) {
    throw new InputError(
      'bad-option',
      `The thickness must be a finite number or a pair of them, such as 2 or [-1, 1], but is ${String(thickness)}.`,
    );
  }
  const low = Math.min(...ends);
  const high = Math.max(...ends);
  if (high - low < MIN_THICKNESS * sheet.size) {
    throw new InputError(
      'bad-option',
      `The offsets ${low} and ${high} leave no room for a solid. ` +
        `Use a thickness of more than ${formatNumber(MIN_THICKNESS * sheet.size, 2)}.`,
    );
  }
  const sheetAt = (distance: number): Sheet => (distance === 0 ? sheet : sheet.offset(distance, options));
  return { kind: 'solid', lower: sheetAt(low), upper: sheetAt(high), thickness: high - low };
}
