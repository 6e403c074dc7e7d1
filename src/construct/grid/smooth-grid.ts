import { creaseAngleOf, type BuildOptions } from '../build-options.js';
import type { GridInput } from '../inputs.js';
import { findCrease } from './creases.js';
import { orientGrid, type OrientedGrid } from './oriented-grid.js';

/**
 * The oriented grid, if it samples one smooth sheet. Where folds are allowed, a crease is only a warning.
 *
 * @param tolerance A crease whose rounding stays within this is smoothed.
 */
export function requireSmoothGrid(input: GridInput, options: BuildOptions, tolerance = 0): OrientedGrid {
  const grid = orientGrid(input, options.flip);
  const crease = findCrease(grid, { angle: creaseAngleOf(options), tolerance });
  if (!crease) return grid;
  if (!options.allowFolds) throw crease;
  return { ...grid, warnings: [...grid.warnings, crease.message] };
}
