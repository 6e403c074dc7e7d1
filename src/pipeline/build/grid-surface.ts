import { GeometryError, type PnsurfError } from '../../base/errors.js';
import { orientGrid } from '../../construct/grid/oriented-grid.js';
import { findTouch } from '../../construct/grid/touching-sides.js';
import { reword } from '../report/failure.js';
import type { Body } from '../../topology/body.js';
import { fit } from '../../construct/fit/fit.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { interpolate } from '../../construct/interpolate/interpolate.js';
import type { Surface } from '../../construct/surface.js';
import { bodiesOf, distancesOf } from './bodies.js';
import type { BuildOptions } from '../options.js';
import type { Observer } from '../progress.js';

/** An offset that fails on a grid with a sharp closing edge, such as a wing's, is told of that edge first. */
function withSharpEdge(error: GeometryError, grid: FlatGrid): PnsurfError {
  const touch = findTouch(orientGrid(grid));
  if (!touch) return error;
  const inward = 'Any offset into the wedge behind that edge runs into the other side.';
  return reword(error, `${touch.message} ${inward}\n${error.message}`, [touch.place, ...error.places]);
}

/** Interpolates or fits a grid, and makes the bodies that the options ask for. */
export function buildOnGrid(
  given: FlatGrid,
  options: BuildOptions,
  observer: Observer = {},
): { surface: Surface; bodies: Record<string, Body> } {
  const { tolerance, model, flip, allowFolds, maxPatches, rule, tangentScale, optimize, seamTolerance } = options;
  const grid = options.estimateNormals ? { ...given, normals: undefined } : given;
  const shared = { model, flip, allowFolds, creaseAngle: options.creaseAngle, offsets: distancesOf(options) };
  const verb = tolerance === undefined ? 'Interpolating' : 'Fitting';
  observer.onProgress?.({ stage: `${verb} ${grid.rows} x ${grid.columns} points` });
  const surface =
    tolerance === undefined
      ? interpolate(grid, { ...shared, rule, tangentScale, optimize, seamTolerance })
      : fit(grid, { ...shared, tolerance, maxPatches, rms: options.rms });
  if (shared.offsets.length > 0) observer.onProgress?.({ stage: 'Checking the offsets' });
  try {
    return { surface, bodies: bodiesOf(surface, '', options) };
  } catch (error) {
    throw error instanceof GeometryError ? withSharpEdge(error, grid) : error;
  }
}
