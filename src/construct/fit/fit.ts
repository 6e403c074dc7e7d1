// Fitting to a tolerance: each reading of the input is covered with regions, until one is regular, close enough and
// smooth across its seams. If none is, the closest tells the refusal what stood in the way.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatBound, formatNumber } from '../../base/format.js';
import { lazy } from '../../base/lazy.js';
import { allowsOffset, isRegular } from '../../pn/proof/proof.js';
import { proveRegions } from '../../pn/proof/prove-regions.js';
import { refuseFolds } from '../../pn/proof/refuse.js';
import { checkBuildOptions, creaseAngleOf } from '../build-options.js';
import { cellsOf } from '../grid/grid.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import type { FitSource } from '../inputs.js';
import { measureSeams } from '../seams.js';
import { createSurface, type Construction, type Surface } from '../surface.js';
import { cellsIn, cover } from './cover.js';
import { smallInterpolant } from './interpolant.js';
import { DEFAULT_MAX_PATCHES, type FitOptions } from './options.js';
import { MAX_REGIONS, readingsOf, type Reading } from './readings.js';

export type { FitOptions } from './options.js';
export { readingsOf, type Reading } from './readings.js';

/** Patches beyond its cells that a grid's fit may try before its interpolant is. Fewer cut short a search that would return. */
const SPARE_PATCHES = 1500;

/** The fit of one reading. */
interface Candidate extends Construction {
  readonly reading: Reading;
  readonly cells: number;
  /** The larger of the distance from the input and the gaps at seams. */
  readonly reached: number;
  readonly seamAngle: number;
  /** The cells that the next refinement would have taken, if that was more than allowed. */
  readonly wanted?: number;
}

function fitReading(reading: Reading, options: FitOptions, maxPatches: number): Candidate | undefined {
  const { target, unseen, maxRegions, warnings } = reading;
  const { layout, size } = target.source;
  if (options.model === 'isotropic' && layout.pinched.length > 0) {
    throw new InputError('bad-option', 'A surface with an apex needs the mirror model.');
  }
  const fits = cover(target, options.model, maxPatches, maxRegions);
  if (!fits) return undefined;
  if (fits.length === 0) throw new InputError('malformed', 'The trim keeps nothing of the surface.');
  const regions = fits.map(({ region }) => region);
  const maxDeviation = unseen + Math.max(...fits.map(({ deviation }) => deviation));
  const seams = target.offsets.map((d) => measureSeams(regions, layout, d));
  const squares = fits.reduce((sum, part) => sum + part.squares, 0);
  const distance = options.rms ? unseen + Math.sqrt((3 * squares) / target.given!.points.length) : maxDeviation;
  const wanted = fits.reduce((sum, part) => sum + (part.wanted ?? cellsIn([part])), 0);
  return {
    regions,
    layout,
    size,
    maxDeviation,
    warnings,
    allowFolds: options.allowFolds ?? false,
    proof: proveRegions(regions, layout.orientation, size),
    reading,
    cells: cellsIn(fits),
    reached: Math.max(distance, ...seams.map(({ gap }) => gap)),
    seamAngle: seams[0].angle,
    wanted: wanted > maxPatches ? wanted : undefined,
  };
}

const servesOffsets = ({ proof, reading }: Candidate): boolean =>
  reading.target.offsets.every((d) => allowsOffset(proof, d));

function isBetter(a: Candidate, b: Candidate, tolerance: number): boolean {
  if (isRegular(a.proof) !== isRegular(b.proof)) return isRegular(a.proof);
  if (Math.max(a.reached, b.reached) > tolerance) return a.reached < b.reached;
  return servesOffsets(a) === servesOffsets(b) ? a.seamAngle < b.seamAngle : servesOffsets(a);
}

function refusal(
  best: Candidate,
  patches: number,
  { tolerance, rms, maxPatches = DEFAULT_MAX_PATCHES }: FitOptions,
): Error {
  const closest = `The closest fit, with ${patches} patches, reaches ${formatBound(best.reached, 2, Math.ceil)}.`;
  const residual = best.reading.target.given?.residual ?? 0;
  const cause =
    patches > maxPatches
      ? `within ${maxPatches} patches: the shape takes ${patches}, in ${best.regions.length} regions. ${closest} Allow more patches.`
      : residual >= tolerance && !rms
        ? `as the points are too rough: smoothing leaves them up to ${formatNumber(residual, 2)} away. ${closest} Raise the tolerance.`
        : best.wanted
          ? `within ${maxPatches} patches: the next finer fit would take ${best.wanted}. ${closest} Raise the tolerance.`
          : `as more patches stopped helping; the input is too rough for it. ${closest} Raise the tolerance.`;
  return new GeometryError('tolerance-not-met', `The tolerance ${tolerance} cannot be met ${cause}`);
}

/**
 * Builds a small C1, G2 rational surface with exact offsets within a tolerance of a function, a NURBS surface or a
 * grid. A noisy grid is smoothed. Each region is one B-spline face. A grid that would take more patches than it has
 * cells is interpolated instead, with a warning.
 *
 * @throws `GeometryError` if the tolerance is not met within `maxPatches`, or the surface is not proved regular.
 * @example
 * const surface = fit((u, v) => [100 * u, 100 * v, 8 * Math.sin(6 * u) * Math.cos(5 * v)], { tolerance: 0.01 });
 */
export function fit(input: FitSource, options: FitOptions): Surface {
  requirePositive('tolerance', options?.tolerance);
  checkBuildOptions(options);
  const { tolerance, maxPatches = DEFAULT_MAX_PATCHES, allowFolds = false } = options;
  requirePositive('patch limit', maxPatches);
  const creaseAngle = creaseAngleOf(options);
  let grid: OrientedGrid | undefined;
  const interpolant = lazy(() => ({ built: grid && smallInterpolant(grid, options) }));
  const gridCells = (): number => (grid ? cellsOf(grid) : Infinity);

  let best: Candidate | undefined;
  for (const reading of readingsOf(input, options)) {
    grid = reading.grid;
    const limit = Math.min(maxPatches, gridCells() + SPARE_PATCHES);
    let next = fitReading(reading, options, limit);
    if (next?.wanted && limit < maxPatches) {
      if (interpolant().built) {
        best = next;
        break;
      }
      next = fitReading(reading, options, maxPatches);
    }
    if (next && (!best || isBetter(next, best, tolerance))) best = next;
    if (!best || !isRegular(best.proof) || !(best.reached <= tolerance)) continue;
    // Another reading of a grid may have smoother seams, and one of a trimmed surface a wider safe range.
    if (grid ? best.seamAngle <= creaseAngle : servesOffsets(best)) break;
  }
  if (!best) {
    throw new GeometryError(
      'no-frame',
      `The surface turns too sharply, in too many places, to be covered with ${MAX_REGIONS} regions. Look for creases ` +
        'or noise in it, or raise the tolerance.',
    );
  }

  const warnings = [...best.warnings];
  const patches = createSurface(best).patchCount;
  const built = (best.wanted ?? patches) > gridCells() && gridCells() <= maxPatches && interpolant().built;
  if (built) {
    warnings.push(
      `A fit would take more patches than the grid's ${gridCells()} cells, so the points are interpolated instead.`,
    );
    return createSurface({ ...built, allowFolds, warnings: [...new Set([...warnings, ...built.warnings])] });
  }
  const advice = 'Look for a crease or a fold in the input there, or try another tolerance.';
  warnings.push(...refuseFolds(best.proof, allowFolds, advice));
  if (!(best.reached <= tolerance && patches <= maxPatches)) throw refusal(best, patches, options);
  if (best.seamAngle > creaseAngle) {
    const degrees = formatNumber((best.seamAngle * 180) / Math.PI, 2);
    warnings.push(`The regions meet at angles of up to ${degrees}°. A smaller tolerance makes their seams smoother.`);
  }
  return createSurface({ ...best, warnings });
}
