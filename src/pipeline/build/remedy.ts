import { PnsurfError, type ErrorCode } from '../../base/errors.js';
import { estimateNoise } from '../../io/grids/noise.js';
import { enclosingBall } from '../../geometry/extent.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { buildOnGrid } from './grid-surface.js';
import type { BuildOptions } from '../options.js';
import type { Observer } from '../progress.js';

/** The refusals that noise or a wrong normal can cause. */
const CURABLE: readonly ErrorCode[] = ['folded', 'undecided', 'no-frame', 'tolerance-not-met', 'offset-folds'];
/** A fit covers every point, and the worst of many lies this many standard deviations out. */
const NOISE_REACH = 4;
/** Each try is a whole fit, which the user waits for. */
const MOST_TRIES = 4;
/** As shares of the size. Less noise than the first is rounding; a tolerance above the second changes the shape. */
const [LEAST_NOISE, LARGEST_TOLERANCE] = [1e-7, 0.02];
/** Where no noise shows, as when only the normals are rough, tries start from this share of the size. */
const FIRST_GUESS = 1e-4;

/** The next of 1, 2, 5, 10, 20, ... and their decimal fractions. */
function roundNumberAbove(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  return [1, 2, 5, 10, 20].map((digit) => Number(`${digit}e${exponent}`)).find((round) => round > value) ?? value;
}

function works(grid: FlatGrid, options: BuildOptions): boolean {
  try {
    buildOnGrid(grid, options);
    return true;
  } catch (error) {
    if (error instanceof PnsurfError) return false;
    throw error;
  }
}

/** A sentence that names an option with which the refused job was tried and succeeded, if one is found. */
export function findRemedy(
  error: PnsurfError,
  grid: FlatGrid,
  options: BuildOptions,
  { doubtful, onProgress }: Observer & { doubtful: boolean },
): string | undefined {
  // Whoever sets the tangents is studying the interpolant, and a fit would not be that.
  const studying = options.rule === 'published' || options.tangentScale !== undefined || options.optimize;
  if (studying || !CURABLE.includes(error.code)) return undefined;

  if (doubtful) {
    onProgress?.({ stage: 'Trying --estimate-normals' });
    if (works(grid, { ...options, estimateNormals: true })) return 'With --estimate-normals it works; that was tried.';
  }

  const { size } = enclosingBall(grid.points);
  const noise = estimateNoise(grid);
  const noisy = noise > LEAST_NOISE * size;
  if (error.code === 'offset-folds' && !noisy) return undefined;
  let tolerance = Math.max(noisy ? NOISE_REACH * noise : FIRST_GUESS * size, options.tolerance ?? 0);
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    tolerance = roundNumberAbove(tolerance);
    if (tolerance > LARGEST_TOLERANCE * size) break;
    onProgress?.({ stage: `Trying --tolerance ${tolerance}` });
    if (works(grid, { ...options, tolerance })) {
      return `With --tolerance ${tolerance}, which smooths the points, it works; that was tried.`;
    }
  }
  return undefined;
}
