// A fit that takes more patches than its grid has cells is only following the points. Their interpolant does that too,
// with one patch a cell.
import { GeometryError } from '../../base/errors.js';
import { isRegular } from '../../pn/proof/proof.js';
import { cellsOf } from '../grid/grid.js';
import { isRough } from '../grid/noisy.js';
import { withoutNormals, type OrientedGrid } from '../grid/oriented-grid.js';
import { interpolantOf } from '../interpolate/interpolate.js';
import { createSurface, type Construction } from '../surface.js';
import type { FitOptions } from './options.js';

function interpolantThatServes(
  grid: OrientedGrid,
  { tolerance, model, offsets = [] }: FitOptions,
): Construction | undefined {
  try {
    const built = interpolantOf(grid, { model, offsets, seamTolerance: tolerance });
    const surface = createSurface(built);
    const gaps = [0, ...offsets].map((distance) => surface.offset(distance).seamGap);
    const small = surface.patchCount <= cellsOf(grid) && Math.max(built.maxDeviation, ...gaps) <= tolerance;
    return small && isRegular(built.proof) ? built : undefined;
  } catch (error) {
    if (error instanceof GeometryError) return undefined;
    throw error;
  }
}

/** The interpolant, if it has a patch a cell and neither it nor an offset that was asked for folds. */
export function smallInterpolant(grid: OrientedGrid, options: FitOptions): Construction | undefined {
  const built = interpolantThatServes(grid, options);
  const estimated = !built && grid.normalsGiven && isRough(grid) && withoutNormals(grid);
  if (!estimated) return built;
  const warnings = ['The given normals are too noisy to be interpolated, so they were estimated from the points.'];
  return interpolantThatServes({ ...estimated, warnings }, options);
}
