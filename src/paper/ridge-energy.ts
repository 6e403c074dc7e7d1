import { integrate } from '../topology/from-sheet/integrate.js';
import type { Sheet } from '../pn/sheet.js';

/** The integrand has only two derivatives where the Gauss curvature changes sign, so more digits come slowly. */
const AGREEMENT = 1e-5;

/**
 * The paper's ridge energy: the integral of K² over the Gauss image, which is that of |K|³ over the sheet, by Gauss
 * quadrature. It is infinite for a sheet that is not proved regular.
 *
 * @example
 * ridgeEnergy(interpolate(grid, { optimize: true }));
 */
export function ridgeEnergy(sheet: Sheet): number {
  if (sheet.safeOffset.min === 0 && sheet.safeOffset.max === 0) return Infinity;
  return integrate(sheet, ({ curvatures: [a, b] }) => Math.abs(a * b) ** 3, AGREEMENT);
}
