// The ways to read a fit's input as a continuous surface, best first. A trimmed surface is taken whole or close to its
// trim. A grid may be smoothed, followed node by node, or calmed as far as the tolerance allows.
import { InputError } from '../../base/errors.js';
import { formatBound, formatNumber } from '../../base/format.js';
import { creaseAngleOf } from '../build-options.js';
import { partition } from '../chart/partition.js';
import { isDense, isNoisy, isRough } from '../grid/noisy.js';
import { withoutNormals, type OrientedGrid } from '../grid/oriented-grid.js';
import { requireSmoothGrid } from '../grid/smooth-grid.js';
import type { FitSource, GridInput } from '../inputs.js';
import { calmSource } from '../source/calm-source.js';
import { functionSource, nurbsSource } from '../source/continuous-source.js';
import type { Smoothing } from '../source/grid-spline.js';
import { hermiteSource } from '../source/hermite-source.js';
import { smoothingSource } from '../source/smoothing-source.js';
import { UNIT_SQUARE } from '../source/source.js';
import { hugTrim } from './hug-trim.js';
import { DEFAULT_MAX_PATCHES, type FitOptions } from './options.js';
import type { Target } from './target.js';

/** One way to read the input as a continuous surface. */
export interface Reading {
  readonly target: Target;
  /** A distance from the input that the target does not see. */
  readonly unseen: number;
  readonly maxRegions: number;
  readonly warnings: readonly string[];
}

/** Sampled errors are held to this share of the tolerance, since a peak may lie between samples. Less costs patches. */
const SAMPLING_RESERVE = 0.95;
/** Cutting a source up takes time in proportion, and is wasted on one that is creased or noisy. */
export const MAX_REGIONS = 200;
/** A grid that needs more regions than this when it is followed node by node is noise. */
const MAX_GRID_REGIONS = 48;
/** The tolerance that is advised is this many times what smoothing leaves. Less leaves the fit no room. */
const ROOM_OVER_NOISE = 1.25;
/** A calm source is sought if the points scatter by less than this share of the tolerance. More would follow noise. */
const CALM_SCATTER = 1 / 3;
/** In radians: one degree across the seams of a calm source. Less takes more patches along them. */
const CALM_SEAM_ANGLE = Math.PI / 180;

type Goal = Pick<Target, 'seamBudget' | 'offsets' | 'quick'>;

const noiseWarning = (tolerance: number, scatter: number, needed: number): string =>
  `The tolerance ${tolerance} lies inside the noise of the points, which scatter by about ${formatNumber(scatter, 2)} ` +
  `(root mean square), so the surface follows the noise. A tolerance of ${formatBound(ROOM_OVER_NOISE * needed, 2, Math.ceil)} ` +
  'gives a smooth result, and so does a fit to the root-mean-square distance above that scatter.';

const goalOf = ({ tolerance, offsets = [], quick }: FitOptions): Goal => ({
  seamBudget: (SAMPLING_RESERVE * tolerance) / 2,
  offsets: [0, ...offsets],
  quick,
});

export function* readGrid(grid: OrientedGrid, options: FitOptions): Generator<Reading> {
  const goal = goalOf(options);
  const { tolerance, rms, maxPatches = DEFAULT_MAX_PATCHES } = options;
  const { points, axes, moved, warnings } = grid;
  const common = { unseen: moved, maxRegions: MAX_REGIONS, warnings };
  const through = ({ source, domain, residual, scatter }: Smoothing, seamAngle?: number): Reading => {
    const given = {
      u: axes.u.knots.map((t) => (t - domain.u0) / (domain.u1 - domain.u0)),
      v: axes.v.knots.map((t) => (t - domain.v0) / (domain.v1 - domain.v0)),
      points,
      residual,
      tolerance: rms ? Infinity : tolerance - moved,
    };
    // The fit's worst errors seldom fall on the worst points, and measuring the points catches those that do.
    const budget = rms
      ? Math.max(Math.sqrt(Math.max(0, tolerance ** 2 - scatter ** 2)), scatter / 4)
      : Math.max(tolerance - 0.75 * residual, residual / 4);
    return { ...common, target: { ...goal, source, budget, given, seamAngle } };
  };
  const smoothing = smoothingSource(grid, tolerance);
  const { settled, scatter } = smoothing;
  const left = rms ? scatter : smoothing.residual;
  const smoothed = (): Reading => through(smoothing);
  const followed = (): Reading => {
    const given = { u: axes.u.knots, v: axes.v.knots, points, residual: 0, tolerance: tolerance - moved };
    // A tight bend, such as a wing's nose, defeats the smoothing too.
    const inNoise = settled && left >= tolerance && isRough(withoutNormals(grid) ?? grid);
    return {
      ...common,
      target: { ...goal, source: hermiteSource(grid), budget: tolerance, given },
      maxRegions: MAX_GRID_REGIONS,
      warnings: [...warnings, ...(inNoise ? [noiseWarning(tolerance, scatter, left)] : [])],
    };
  };
  const calmed = (): Reading[] => {
    const calm = scatter < (rms ? 1 : CALM_SCATTER) * tolerance && calmSource(grid, tolerance, rms);
    return calm ? [through(calm, CALM_SEAM_ANGLE)] : [];
  };
  // Following noise takes a patch a node at least.
  const tooLarge = settled && grid.rows * grid.columns > maxPatches;
  const [first, second] = tooLarge
    ? [smoothed]
    : settled && left < tolerance
      ? [smoothed, followed]
      : [followed, smoothed];
  const usual = first();
  const rough = isNoisy(grid) && !partition(usual.target.source, UNIT_SQUARE, 2);
  if (rough) yield* calmed();
  yield usual;
  if (second) yield second();
  if (!rough && isDense(grid)) yield* calmed();
}

export const isGrid = (input: FitSource): input is GridInput =>
  typeof input !== 'function' && !(input instanceof Object && ('surface' in input || 'knotsU' in input));

export function* readingsOf(input: FitSource, options: FitOptions): Iterable<Reading> {
  const { tolerance } = options;
  const flip = Boolean(options.flip);
  if (isGrid(input)) {
    return yield* readGrid(requireSmoothGrid(input, options, tolerance), options);
  }
  if (options.rms) {
    throw new InputError('bad-option', 'Only a grid of points can be fitted to the root-mean-square distance.');
  }
  const { source, cutAway } =
    typeof input === 'function'
      ? functionSource(input, flip, tolerance)
      : nurbsSource('surface' in input ? input : { surface: input }, flip, tolerance, creaseAngleOf(options));
  const sliver = `The surface has a tip or a degenerate corner; a sliver under ${formatNumber(cutAway, 2)} wide is left off there.`;
  const target = { ...goalOf(options), source, budget: SAMPLING_RESERVE * tolerance - cutAway };
  const whole = { target, unseen: cutAway, maxRegions: MAX_REGIONS, warnings: cutAway > 0 ? [sliver] : [] };
  yield whole;
  const rects = hugTrim(target);
  if (rects) yield { ...whole, target: { ...target, rects } };
}
