import { GeometryError, requirePositive } from '../../base/errors.js';
import { untangleTrim } from '../../geometry/trim/trim-tails.js';
import { fit, type FitOptions } from '../fit/fit.js';
import type { TrimmedNurbs } from '../inputs.js';
import type { Surface } from '../surface.js';
import { degeneracyOf } from './degeneracy.js';
import { reparameterize } from './reparameterize.js';

export interface FittedFace {
  readonly surface: Surface;
  /** From the face that was given. That of `surface` leaves out what a change of parameters cost. */
  readonly maxDeviation: number;
  readonly reparameterized: boolean;
}

/** A face keeps its own parameters, and so needs no new trim, unless new ones widen its safe range this many times. */
const WORTHWHILE_GAIN = 1.25;

const reachOf = ({ surface: { safeOffset } }: FittedFace): number =>
  Math.min(-(safeOffset.min ?? -Infinity), safeOffset.max ?? Infinity);

function unlessRefused(build: () => FittedFace): FittedFace | undefined {
  try {
    return build();
  } catch (error) {
    if (error instanceof GeometryError) return undefined;
    throw error;
  }
}

/**
 * Fits a piece of a CAD face as the command line does: in new parameters if its own degenerate, and without the thin
 * tails that edges leave where they cross at a sharp corner. If no way serves, the refusal is that of `fit`.
 *
 * @example
 * const { faces, size } = await readCad(bytes, 'step');
 * const { surface, maxDeviation } = fitFace(faces[0].pieces[0], { tolerance: 1e-4 * size });
 */
export function fitFace(piece: TrimmedNurbs, options: FitOptions): FittedFace {
  requirePositive('tolerance', options?.tolerance);
  const face = piece.trim ? { ...piece, trim: untangleTrim(piece.trim) } : piece;
  const asItIs = (): FittedFace => {
    const surface = fit(face, options);
    return { surface, maxDeviation: surface.maxDeviation, reparameterized: false };
  };
  const degeneracy = degeneracyOf(face, options.tolerance);
  const field = degeneracy && reparameterize(face, options.tolerance);
  const renewed =
    field &&
    unlessRefused(() => {
      const surface = fit(field.face, { ...options, tolerance: options.tolerance - field.deviation });
      return { surface, maxDeviation: field.deviation + surface.maxDeviation, reparameterized: true };
    });
  if (!renewed || renewed.surface.folds.length + renewed.surface.undecided.length > 0) return asItIs();
  const own = degeneracy === 'near' ? unlessRefused(asItIs) : undefined;
  return own && WORTHWHILE_GAIN * reachOf(own) >= reachOf(renewed) ? own : renewed;
}
