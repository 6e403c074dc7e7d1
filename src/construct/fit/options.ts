import type { BuildOptions } from '../build-options.js';

export interface FitOptions extends BuildOptions {
  /** The distance allowed from the source, borders included, and the gap allowed between regions. */
  readonly tolerance: number;
  /** The fit gives up beyond this many patches. 10,000 by default. */
  readonly maxPatches?: number;
  /** For a grid: holds the root mean square of the points' distances to the tolerance, and not the largest. */
  readonly rms?: boolean;
  /**
   * Takes the first fit that passes, and not the smallest: many times faster, with more patches. A clean grid
   * is interpolated on as few of its rows and columns as serve, which gives a G1 surface with a face for each patch.
   */
  readonly quick?: boolean;
}

/** About 150 MB of STEP. More is beyond what CAD systems open in good time. */
export const DEFAULT_MAX_PATCHES = 10_000;
