import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatBound, formatNumber } from '../../base/format.js';
import { checkBuildOptions, creaseAngleOf, type BuildOptions } from '../build-options.js';
import type { FitSource, GridInput } from '../inputs.js';
import { requireSmoothGrid } from '../grid/smooth-grid.js';
import { isRegular } from '../../pn/proof/proof.js';
import { proveRegions } from '../../pn/proof/prove-regions.js';
import { refuseFolds } from '../../pn/proof/refuse.js';
import { measureSeams } from '../seams.js';
import { functionSource, nurbsSource } from '../source/continuous-source.js';
import { hermiteSource } from '../source/hermite-source.js';
import { smoothingSource } from '../source/smoothing-source.js';
import { createSurface, type Construction, type Surface } from '../surface.js';
import { cover } from './cover.js';
import type { Target } from './target.js';

export interface FitOptions extends BuildOptions {
  /** The distance allowed from the source, borders included, and the gap allowed between regions. */
  readonly tolerance: number;
  /** The fit gives up beyond this many patches. 10,000 by default. */
  readonly maxPatches?: number;
  /** For a grid: holds the root mean square of the points' distances to the tolerance, and not the largest. */
  readonly rms?: boolean;
}

const DEFAULT_MAX_PATCHES = 10_000;
/** Sampled errors are held to this share of the tolerance, since a peak may lie between samples. */
const SAMPLING_RESERVE = 0.95;
const MAX_REGIONS = 200;
/** A grid that needs more regions than this when it is followed node by node is noise. */
const MAX_GRID_REGIONS = 48;

/** One way to read the input as a continuous surface. */
export interface Reading {
  readonly target: Target;
  /** A distance from the input that the target does not see. */
  readonly unseen: number;
  readonly maxRegions: number;
  readonly warnings: readonly string[];
}

type Goal = Pick<Target, 'seamBudget' | 'offsets'>;

/** The tolerance that is advised is this many times what smoothing leaves. Less leaves the fit no room, and takes more patches. */
const ROOM_OVER_NOISE = 1.25;

const noiseWarning = (tolerance: number, scatter: number, needed: number): string =>
  `The tolerance ${tolerance} lies inside the noise of the points, which scatter by about ${formatNumber(scatter, 2)} ` +
  `(root mean square), so the surface follows the noise. A tolerance of ${formatBound(ROOM_OVER_NOISE * needed, 2, Math.ceil)} ` +
  'gives a smooth result, and so does a fit to the root-mean-square distance above that scatter.';

/** A dense grid is smoothed first, and a sparse one is followed through its points and normals. */
function* readGrid(input: GridInput, options: FitOptions, goal: Goal): Generator<Reading> {
  const { tolerance, rms, maxPatches = DEFAULT_MAX_PATCHES } = options;
  const grid = requireSmoothGrid(input, options, tolerance);
  const { points, axes, moved, warnings } = grid;
  const { source, domain, residual, scatter, settled } = smoothingSource(grid, tolerance);
  const [own, each] = rms ? [scatter, Infinity] : [residual, tolerance - moved];
  const smoothed: Reading = {
    target: {
      ...goal,
      source,
      budget: Math.max(rms ? Math.sqrt(Math.max(0, tolerance ** 2 - own ** 2)) : tolerance - 0.75 * own, 0.25 * own),
      given: {
        u: axes.u.knots.map((t) => (t - domain.u0) / (domain.u1 - domain.u0)),
        v: axes.v.knots.map((t) => (t - domain.v0) / (domain.v1 - domain.v0)),
        points,
        residual,
        tolerance: each,
      },
    },
    unseen: moved,
    maxRegions: MAX_REGIONS,
    warnings,
  };
  const smoothFirst = own < (settled ? tolerance : 0) || (settled && grid.rows * grid.columns > maxPatches);
  if (smoothFirst) yield smoothed;
  // Following noise takes a patch a node at least.
  if (!settled || grid.rows * grid.columns <= maxPatches) {
    const given = { u: axes.u.knots, v: axes.v.knots, points, residual: 0, tolerance: tolerance - moved };
    yield {
      ...smoothed,
      target: { ...goal, source: hermiteSource(grid), budget: tolerance, given },
      maxRegions: MAX_GRID_REGIONS,
      warnings: [...warnings, ...(settled && own >= tolerance ? [noiseWarning(tolerance, scatter, own)] : [])],
    };
  }
  if (!smoothFirst) yield smoothed;
}

export function readingsOf(input: FitSource, options: FitOptions): Iterable<Reading> {
  const { tolerance } = options;
  const flip = Boolean(options.flip);
  const goal = { seamBudget: (SAMPLING_RESERVE * tolerance) / 2, offsets: [0, ...(options.offsets ?? [])] };
  if (typeof input !== 'function' && !(input instanceof Object && ('surface' in input || 'knotsU' in input))) {
    return readGrid(input, options, goal);
  }
  if (options.rms)
    throw new InputError('bad-option', 'Only a grid of points can be fitted to the root-mean-square distance.');
  const { source, cutAway } =
    typeof input === 'function'
      ? functionSource(input, flip, tolerance)
      : nurbsSource('surface' in input ? input : { surface: input }, flip, tolerance, creaseAngleOf(options));
  const warnings =
    cutAway > 0
      ? [
          `The surface has a tip or a degenerate corner; a sliver under ${formatNumber(cutAway, 2)} wide is left off there.`,
        ]
      : [];
  return [
    {
      target: { ...goal, source, budget: SAMPLING_RESERVE * tolerance - cutAway },
      unseen: cutAway,
      maxRegions: MAX_REGIONS,
      warnings,
    },
  ];
}

/**
 * Builds a small C1, G2 rational surface with exact offsets within a tolerance of a function, a NURBS surface or a
 * grid. A noisy grid is smoothed. Each region is one B-spline face.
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
  let best: (Construction & { reached: number; limited: boolean }) | undefined;
  for (const { target, unseen, maxRegions, warnings } of readingsOf(input, options)) {
    const { layout, size } = target.source;
    if (options.model === 'isotropic' && layout.pinched.length > 0) {
      throw new InputError('bad-option', 'A surface with an apex needs the mirror model.');
    }
    const fits = cover(target, options.model, maxPatches, maxRegions);
    if (!fits) continue;
    if (fits.length === 0) throw new InputError('malformed', 'The trim keeps nothing of the surface.');
    const regions = fits.map(({ region }) => region);
    const maxDeviation = unseen + Math.max(...fits.map(({ deviation }) => deviation));
    const built = {
      regions,
      layout,
      size,
      maxDeviation,
      warnings,
      allowFolds,
      proof: proveRegions(regions, layout.orientation, size),
    };
    const gaps = target.offsets.map((d) => measureSeams(regions, layout, d).gap);
    const squares = fits.reduce((sum, part) => sum + part.squares, 0);
    const distance = options.rms ? unseen + Math.sqrt((3 * squares) / target.given!.points.length) : maxDeviation;
    const reached = Math.max(distance, ...gaps);
    const limited = fits.some(({ outcome }) => outcome === 'limit');
    const regular = isRegular(built.proof);
    if (!best || (regular === isRegular(best.proof) ? reached < best.reached : regular))
      best = { ...built, reached, limited };
    if (regular && reached <= tolerance) break;
  }
  if (!best) {
    throw new GeometryError(
      'no-frame',
      'The surface turns too sharply, in too many places, to be covered with regions. Look for creases or noise in it, ' +
        'or raise the tolerance.',
    );
  }
  const advice = 'Look for a crease or a fold in the input there, or try another tolerance.';
  const warnings = [...best.warnings, ...refuseFolds(best.proof, allowFolds, advice)];
  const surface = createSurface({ ...best, warnings });
  const patches = surface.patchCount;
  if (best.reached <= tolerance && patches <= maxPatches) return surface;
  const closest = `The closest fit, with ${patches}, reaches ${formatBound(best.reached, 2, Math.ceil)}.`;
  const cause =
    patches > maxPatches
      ? `within ${maxPatches} patches: the shape takes ${patches}, in ${best.regions.length} regions. ${closest} Allow more patches.`
      : best.limited
        ? `within ${maxPatches} patches. ${closest} Raise the tolerance.`
        : `as more patches stopped helping; the input is too rough for it. ${closest} Raise the tolerance.`;
  throw new GeometryError('tolerance-not-met', `The tolerance ${tolerance} cannot be met ${cause}`);
}
