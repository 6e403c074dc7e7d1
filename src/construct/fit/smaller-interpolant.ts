import { GeometryError } from '../../base/errors.js';
import { toGrid } from '../grid/grid.js';
import type { GridInput } from '../inputs.js';
import { interpolate } from '../interpolate/interpolate.js';
import type { Surface } from '../surface.js';
import type { FitOptions } from './fit.js';

/** A fit of measured points that takes more patches than they have cells gives way to their interpolant, if that serves. */
export function smallerInterpolant(
  input: GridInput,
  options: FitOptions,
  fitted: Surface,
): { surface: Surface; warnings: string[] } | undefined {
  if (input.normals) return undefined;
  const { rows, columns } = toGrid(input);
  const cells = (rows - 1) * (columns - 1);
  if (fitted.patchCount <= cells) return undefined;
  try {
    // The fit has judged the creases already, with its tolerance.
    const surface = interpolate(input, { ...options, creaseAngle: 180, seamTolerance: options.tolerance });
    for (const distance of options.offsets ?? []) surface.offset(distance);
    const note = `A fit would take ${fitted.patchCount} patches for ${cells} cells, so the points are interpolated instead.`;
    const serves = surface.patchCount <= cells && surface.folds.length + surface.undecided.length === 0;
    return serves && surface.maxDeviation <= options.tolerance
      ? { surface, warnings: [...fitted.warnings, note] }
      : undefined;
  } catch (error) {
    if (error instanceof GeometryError) return undefined;
    throw error;
  }
}
