import { InputError } from '../base/errors.js';
import type { Sheet } from '../pn/sheet.js';
import type { Solid } from '../topology/body.js';
import { integrate } from '../topology/from-sheet/integrate.js';

/**
 * The area of a surface or an offset, within its trim. It is found by Gauss quadrature, to about 1e-10 of itself.
 *
 * @example
 * const paintedArea = area(surface.offset(2));
 */
export function area(sheet: Sheet): number {
  if (sheet?.kind !== 'sheet') {
    throw new InputError('bad-option', 'Only a surface has an area. For a solid, pass its "lower" or "upper" side.');
  }
  return integrate(sheet, () => 1);
}

/**
 * The volume of a solid, by Steiner's formula and Gauss quadrature, to about 1e-10 of itself.
 *
 * @example
 * const kilograms = volume(thicken(roof, 0.08)) * 2400;
 */
export function volume(solid: Solid): number {
  if (solid?.kind !== 'solid') {
    throw new InputError('bad-option', 'Only a solid has a volume. Make one from a surface with thicken.');
  }
  const t = solid.thickness;
  return integrate(solid.lower, ({ curvatures: [a, b] }) => t * (1 + t * ((a + b) / 2 + (t * a * b) / 3)));
}
