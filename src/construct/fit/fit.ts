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
import { requireSmoothGrid } from '../grid/smooth-grid.js';
import type { FitSource } from '../inputs.js';
import { measureSeams } from '../seams.js';
import { createSurface, type Construction, type Surface } from '../surface.js';
import { cellsIn, cover } from './cover.js';
import { smallInterpolant } from './interpolant.js';
import { DEFAULT_MAX_PATCHES, type FitOptions } from './options.js';
import { isGrid, MAX_REGIONS, readGrid, readingsOf, type Reading } from './readings.js';
import { thinInterpolant } from './thin.js';

/** Patches beyond its cells that a grid's fit may try before its interpolant is. Fewer cut short a search that would return. */
const SPARE_PATCHES = 1500;

/** The fit of one reading. */
interface Candidate extends Construction {
  readonly reading: Reading;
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
    reached: Math.max(distance, ...seams.map(({ gap }) => gap)),
    seamAngle: seams[0].angle,
    wanted: wanted > maxPatches ? wanted : undefined,
  };
}

const servesOffsets = ({ proof }: Construction, { offsets = [] }: FitOptions): boolean =>
  offsets.every((d) => allowsOffset(proof, d));

function isBetter(a: Candidate, b: Candidate, options: FitOptions): boolean {
  if (isRegular(a.proof) !== isRegular(b.proof)) return isRegular(a.proof);
  if (Math.max(a.reached, b.reached) > options.tolerance) return a.reached < b.reached;
  return servesOffsets(a, options) === servesOffsets(b, options)
    ? a.seamAngle < b.seamAngle
    : servesOffsets(a, options);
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

/** The best fit of any reading. One that needs far more patches than a grid has cells ends there, if `mayInterpolate`. */
function bestCandidate(
  readings: Iterable<Reading>,
  options: FitOptions,
  cells: number,
  mayInterpolate: () => boolean,
): Candidate {
  const { tolerance, maxPatches = DEFAULT_MAX_PATCHES } = options;
  const limit = Math.min(maxPatches, cells + SPARE_PATCHES);
  let best: Candidate | undefined;
  for (const reading of readings) {
    let next = fitReading(reading, options, limit);
    if (next?.wanted && limit < maxPatches) {
      if (mayInterpolate()) return next;
      next = fitReading(reading, options, maxPatches);
    }
    if (next && (!best || isBetter(next, best, options))) best = next;
    if (!best || !isRegular(best.proof) || !(best.reached <= tolerance)) continue;
    // Another reading of a grid may have smoother seams, and one of a trimmed surface a wider safe range.
    if (reading.target.given ? best.seamAngle <= creaseAngleOf(options) : servesOffsets(best, options)) break;
  }
  if (best) return best;
  throw new GeometryError(
    'no-frame',
    `The surface turns too sharply, in too many places, to be covered with ${MAX_REGIONS} regions. Look for creases ` +
      'or noise in it, or raise the tolerance.',
  );
}

function accept(best: Candidate, options: FitOptions): Surface {
  const { tolerance, maxPatches = DEFAULT_MAX_PATCHES } = options;
  const advice = 'Look for a crease or a fold in the input there, or try another tolerance.';
  const warnings = [...best.warnings, ...refuseFolds(best.proof, best.allowFolds, advice)];
  if (best.seamAngle > creaseAngleOf(options)) {
    const degrees = formatNumber((best.seamAngle * 180) / Math.PI, 2);
    warnings.push(`The regions meet at angles of up to ${degrees}°. A smaller tolerance makes their seams smoother.`);
  }
  const surface = createSurface({ ...best, warnings });
  if (best.reached <= tolerance && surface.patchCount <= maxPatches) return surface;
  throw refusal(best, surface.patchCount, options);
}

function fitGrid(grid: OrientedGrid, options: FitOptions): Surface {
  const { maxPatches = DEFAULT_MAX_PATCHES, allowFolds = false } = options;
  const thin = options.quick && !options.rms && thinInterpolant(grid, options);
  if (thin && isRegular(thin.proof) && servesOffsets(thin, options)) {
    const surface = createSurface({ ...thin, allowFolds });
    if (surface.patchCount <= maxPatches) return surface;
  }
  const cells = cellsOf(grid);
  const interpolant = lazy(() => cells <= maxPatches && (smallInterpolant(grid, options) ?? false));
  const best = bestCandidate(readGrid(grid, options), options, cells, () => Boolean(interpolant()));
  const patches = best.wanted ?? createSurface(best).patchCount;
  const built = patches > cells && interpolant();
  if (!built) return accept(best, options);
  const note = `A fit would take more patches than the grid's ${cells} cells, so the points are interpolated instead.`;
  return createSurface({ ...built, allowFolds, warnings: [...new Set([...best.warnings, note, ...built.warnings])] });
}

/** The fit in tensor patches with the source's own parameters. `parts/compact/fit.ts` adds the compact forms to it. */
export function fit(input: FitSource, options: FitOptions): Surface {
  requirePositive('tolerance', options?.tolerance);
  checkBuildOptions(options);
  requirePositive('patch limit', options.maxPatches ?? DEFAULT_MAX_PATCHES);
  if (isGrid(input)) return fitGrid(requireSmoothGrid(input, options, options.tolerance), options);
  return accept(
    bestCandidate(readingsOf(input, options), options, Infinity, () => false),
    options,
  );
}
