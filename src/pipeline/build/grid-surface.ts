import { GeometryError, InputError, type PnsurfError } from '../../base/errors.js';
import { orientGrid } from '../../construct/grid/oriented-grid.js';
import { findTouch, type Touch } from '../../construct/grid/touching-sides.js';
import { reword } from '../report/failure.js';
import type { Body } from '../../topology/body.js';
import { fit } from '../../parts/compact/fit.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { interpolate } from '../../construct/interpolate/interpolate.js';
import { strayingWarnings } from '../../construct/interpolate/straying.js';
import type { Surface } from '../../construct/surface.js';
import { bodiesOf, distancesOf } from './bodies.js';
import type { BuildOptions } from '../options.js';
import type { Observer } from '../progress.js';

/** An offset that fails on a grid with a sharp closing edge, such as a wing's, is told of that edge first. */
function withSharpEdge(error: GeometryError, touch?: Touch): PnsurfError {
  if (!touch) return error;
  const inward = 'Any offset into the wedge behind that edge runs into the other side.';
  return reword(error, `${touch.message} ${inward}\n${error.message}`, [touch.place, ...error.places]);
}

/** Interpolates or fits a grid, and makes the bodies that the options ask for. */
export function buildOnGrid(
  given: FlatGrid,
  options: BuildOptions,
  observer: Observer = {},
): { surface: Surface; bodies: Record<string, Body>; warnings: string[] } {
  const { tolerance, model, flip, allowFolds, maxPatches, rule, tangentScale, optimize, seamTolerance } = options;
  const { rms, compact, maxDegree } = options;
  const grid = options.estimateNormals ? { ...given, normals: undefined } : given;
  const shared = { model, allowFolds, creaseAngle: options.creaseAngle, offsets: distancesOf(options) };
  const verb = tolerance === undefined ? 'Interpolating' : 'Fitting';
  observer.onProgress?.({ stage: `${verb} ${grid.rows} x ${grid.columns} points` });
  const oriented = orientGrid(grid, flip);
  const touch = findTouch(oriented);
  // The bare strip is sound.
  if (touch?.code === 'one-sided' && !allowFolds && shared.offsets.length > 0) {
    throw new InputError(touch.code, touch.message, [touch.place]);
  }
  const surface =
    tolerance === undefined
      ? interpolate(oriented, { ...shared, rule, tangentScale, optimize, seamTolerance })
      : fit(oriented, { ...shared, tolerance, maxPatches, rms, compact, maxDegree });
  const interpolates = surface.continuity === 'G1' && surface.regions.length > 0;
  const mayStray = interpolates && surface.folds.length + surface.undecided.length === 0;
  const remarks = [
    ...(touch ? [touch.message] : []),
    ...(mayStray ? strayingWarnings(oriented, (u, v) => surface.point(u, v)) : []),
  ];
  const warnings = [...new Set([...surface.warnings, ...remarks])];
  if (shared.offsets.length > 0) observer.onProgress?.({ stage: 'Checking the offsets' });
  try {
    return { surface, warnings, bodies: bodiesOf(surface, '', options) };
  } catch (error) {
    throw error instanceof GeometryError ? withSharpEdge(error, touch) : error;
  }
}
