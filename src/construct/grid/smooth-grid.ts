import { InputError } from '../../base/errors.js';
import { creaseAngleOf, type BuildOptions } from '../build-options.js';
import type { GridInput } from '../inputs.js';
import { findCrease } from './creases.js';
import { orientGrid, type OrientedGrid } from './oriented-grid.js';
import { findTouch } from './touching-sides.js';

/**
 * The oriented grid, if it samples one smooth sheet with two sides. Where folds are allowed, the refusals are warnings.
 *
 * @param tolerance A crease whose rounding stays within this is smoothed.
 */
export function requireSmoothGrid(input: GridInput, options: BuildOptions, tolerance = 0): OrientedGrid {
  const grid = orientGrid(input, options.flip);
  const crease = findCrease(grid, { angle: creaseAngleOf(options), tolerance });
  const touch = findTouch(grid);
  if (!options.allowFolds) {
    if (crease) throw crease;
    // The bare strip is sound.
    if (touch?.code === 'one-sided' && options.offsets?.length)
      throw new InputError(touch.code, touch.message, [touch.place]);
  }
  return { ...grid, warnings: [...grid.warnings, ...[crease, touch].flatMap((fault) => fault?.message ?? [])] };
}
