// Interpolation: one region in the best chart is tried first, then in the next, then several regions, and last a local
// repair. The first that is proved regular is taken.
import { InputError } from '../../base/errors.js';
import { distance, vectorAt } from '../../math/vec3.js';
import { isotropicChart, ISOTROPIC_MARGIN, mirrorChart, type RatedChart } from '../chart/choose.js';
import { sampleGrid, type ShapeSamples } from '../chart/shape-samples.js';
import { checkBuildOptions, type BuildOptions } from '../build-options.js';
import type { GridInput } from '../inputs.js';
import { place } from '../../pn/model/frame.js';
import { isotropic } from '../../pn/model/isotropic.js';
import { mirror } from '../../pn/model/mirror.js';
import { pointAt, rectOf, type Chart, type Region } from '../../pn/model/region.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { requireSmoothGrid } from '../grid/smooth-grid.js';
import { findRect } from '../../geometry/parameters.js';
import { isRegular, type Proof } from '../../pn/proof/proof.js';
import { proveRegions } from '../../pn/proof/prove-regions.js';
import { refuseFolds } from '../../pn/proof/refuse.js';
import { describeSpot } from '../../pn/safe-offset.js';
import { optimizeRegion } from '../shape/optimize-region.js';
import { repairFolds } from '../shape/repair-folds.js';
import { createSurface, type Construction, type Surface } from '../surface.js';
import { regionThrough } from './one-region.js';
import { checkOptions, type InterpolateOptions } from './options.js';
import { regionsThrough } from './several-regions.js';

interface Attempt {
  readonly regions: readonly Region[];
  readonly proof: Proof;
  readonly warnings?: readonly string[];
}

/** The published rule leaves the input's frame when a normal's z is above this. */
const NEAR_FORBIDDEN = 0.9;

/** The charts that the samples suggest, best first. */
export function* chartsOfSamples(
  samples: ShapeSamples,
  pinched: boolean,
  model: BuildOptions['model'],
): Generator<RatedChart> {
  if (model === 'isotropic') return yield isotropicChart(samples);
  if (model !== 'mirror' && !pinched) {
    const chart = isotropicChart(samples);
    if (chart.margin >= ISOTROPIC_MARGIN) yield chart;
  }
  yield mirrorChart(samples);
}

/** The charts to try for a single region, best first. */
function* charts(
  grid: OrientedGrid,
  { model = 'auto', rule, frame }: InterpolateOptions,
): Generator<Chart & { margin?: number }> {
  const pinched = grid.layout.pinched.length > 0;
  if (pinched && model === 'isotropic') {
    throw new InputError('bad-option', 'A grid with a collapsed row needs the mirror model.');
  }
  if (frame) return yield { model: model === 'mirror' ? mirror : isotropic, frame: place(frame) };
  const paper = rule === 'published' && model !== 'mirror';
  if (paper && grid.normals.every((x, k) => k % 3 < 2 || x < NEAR_FORBIDDEN)) {
    return yield { model: isotropic, frame: place({ origin: [0, 0, 0], axis: [0, 0, 1], scale: 1 }) };
  }
  yield* chartsOfSamples(sampleGrid(grid), pinched, paper ? 'isotropic' : model);
}

/** Below this margin one region is too distorted to be preferred to several. */
export const LEAST_MARGIN = 0.05;

/** Shape control is handed in, so that a bundle which only fits goes without it. */
type Request = InterpolateOptions & { readonly reshape?: typeof optimizeRegion };

function* attempts(grid: OrientedGrid, options: Request): Generator<readonly Region[] | undefined> {
  const { rule, model, frame, knots, tangentScale, tangentLengths, reshape } = options;
  // These options speak of the one spline through the given nodes.
  let maySplit =
    rule !== 'published' && model !== 'isotropic' && !(frame || knots || tangentScale || tangentLengths || reshape);
  for (const chart of charts(grid, options)) {
    if (maySplit && (chart.margin ?? 1) < LEAST_MARGIN) {
      maySplit = false;
      yield regionsThrough(grid, options);
    }
    const region = regionThrough(grid, chart, options);
    yield [reshape?.(region, grid.layout) ?? region];
  }
  if (maySplit) yield regionsThrough(grid, options);
}

/** The first attempt that is proved regular, or else the one with the fewest faults. */
function bestAttempt(grid: OrientedGrid, options: Request): Attempt {
  const faults = ({ proof }: Attempt): number => proof.folds.length + proof.undecided.length;
  let best: Attempt | undefined;
  for (const regions of attempts(grid, options)) {
    if (!regions) continue;
    const attempt = { regions, proof: proveRegions(regions, grid.layout.orientation, grid.size) };
    if (isRegular(attempt.proof)) return attempt;
    if (!best || faults(attempt) < faults(best)) best = attempt;
  }
  return options.rule === 'published' ? best! : repaired(grid, best!);
}

/** A last resort: a repaired surface is regular, but bends sharply there. */
function repaired(grid: OrientedGrid, attempt: Attempt): Attempt {
  const faults = [...attempt.proof.folds, ...attempt.proof.undecided];
  const region = repairFolds(
    attempt.regions[0],
    grid.layout,
    faults.map(({ cell }) => cell),
  );
  if (region === attempt.regions[0]) return attempt;
  const proof = proveRegions([region], grid.layout.orientation, grid.size);
  if (!isRegular(proof)) return attempt;
  const warning =
    `Folds in ${faults.length} of the cells were repaired, the first near ${describeSpot(faults[0])}. The surface ` +
    'bends sharply there; more nodes, or a fit to a tolerance, would give it a wider safe offset range.';
  return { regions: [region], proof, warnings: [warning] };
}

/** How far the nodes are from the surface. Only rounding and welding move them. */
function deviation({ rows, columns, points, moved }: OrientedGrid, regions: readonly Region[]): number {
  const rects = regions.map(rectOf);
  let largest = 0;
  for (let k = 0; k < rows * columns; k++) {
    const u = Math.floor(k / columns) / (rows - 1);
    const v = (k % columns) / (columns - 1);
    largest = Math.max(
      largest,
      distance(pointAt(regions[findRect(rects, u, v)], u, v).point, vectorAt(points, k)) || 0,
    );
  }
  return largest + moved;
}

/** The best interpolant that is found, whether it folds or not. */
export function interpolantOf(grid: OrientedGrid, options: Request): Construction {
  const { regions, proof, warnings = [] } = bestAttempt(grid, options);
  return {
    regions,
    proof,
    layout: grid.layout,
    size: grid.size,
    maxDeviation: deviation(grid, regions),
    warnings: [...grid.warnings, ...warnings],
    allowFolds: options.allowFolds ?? false,
  };
}

/**
 * Builds G1 rational patches with exact offsets through every point and normal of a grid. Node (i, j) lies at the
 * parameters `(i / (rows - 1), j / (columns - 1))`. Without normals they are estimated.
 *
 * @throws `InputError` for a faulty grid, and `GeometryError` if the surface is not proved regular.
 * @example
 * const surface = interpolate({ points, normals });
 * const tool = surface.offset(3);
 */
export function interpolate(input: GridInput, options: InterpolateOptions = {}): Surface {
  checkBuildOptions(options);
  const grid = requireSmoothGrid(input, options);
  checkOptions(options, grid);
  const built = interpolantOf(grid, { ...options, reshape: options.optimize ? optimizeRegion : undefined });
  const advice =
    options.rule === 'published'
      ? 'Try shorter tangents, optimising, or the default rule.'
      : 'If the data are noisy, fit them to a tolerance; if they are sparse there, add nodes.';
  return createSurface({
    ...built,
    warnings: [...built.warnings, ...refuseFolds(built.proof, built.allowFolds, advice)],
  });
}
