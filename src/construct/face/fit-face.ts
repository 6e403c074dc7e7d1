// Fits one face of a CAD file. Its parameters may degenerate where its shape is smooth, as at a collapsed corner, and a
// fit in those parameters has false bends there. It is then given new ones.
import { GeometryError, requirePositive } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { lazy } from '../../base/lazy.js';
import { untangleTrim } from '../../geometry/trim/trim-tails.js';
import { domainOf } from '../../geometry/nurbs/nurbs.js';
import { halveRect } from '../chart/partition.js';
import { fit } from '../fit/fit.js';
import type { FitOptions } from '../fit/options.js';
import type { TrimmedNurbs } from '../inputs.js';
import { nurbsSource } from '../source/continuous-source.js';
import type { Surface } from '../surface.js';
import { degeneracyOf, type Degeneracy } from './degeneracy.js';
import { findDoublingBack } from './doubling-back.js';
import { reparameterize } from './reparameterize.js';

export interface FittedFace {
  readonly surface: Surface;
  /** From the face that was given. That of `surface` leaves out what a change of parameters cost. */
  readonly maxDeviation: number;
  readonly reparameterized: boolean;
}

/** A face keeps its own parameters, and so needs no new trim, unless new ones widen its safe range this many times. */
const WORTHWHILE_GAIN = 1.25;
/** Halvings of a face that is too curved for one height field. Each leaves one more piece that is not joined. */
const MAX_HALVINGS = 2;
/** A fit may smooth a fold of the face that is within the tolerance. With more patches it follows the fold, for minutes. */
const PATCHES_OVER_FOLD = 400;

type Outcome = FittedFace | GeometryError;

function attempt(face: TrimmedNurbs, options: FitOptions, renewal?: number): Outcome {
  try {
    const surface = fit(face, { ...options, tolerance: options.tolerance - (renewal ?? 0) });
    return { surface, maxDeviation: (renewal ?? 0) + surface.maxDeviation, reparameterized: renewal !== undefined };
  } catch (error) {
    if (error instanceof GeometryError) return error;
    throw error;
  }
}

/** The safe distances against the normals and along them. Both are 0 for a fold or a refusal. */
function reachesOf(outcome: Outcome): number[] {
  if (outcome instanceof GeometryError) return [0, 0];
  const { min, max } = outcome.surface.safeOffset;
  return [-(min ?? -Infinity), max ?? Infinity];
}

function serves(outcome: Outcome, { offsets = [] }: FitOptions): boolean {
  const [below, above] = reachesOf(outcome);
  return below + above > 0 && offsets.every((d) => d >= -below && d <= above);
}

function bestFit(face: TrimmedNurbs, options: FitOptions, degeneracy?: Degeneracy): Outcome {
  const own = lazy(() => attempt(face, options));
  if (!degeneracy || (degeneracy.kind === 'tip' && (degeneracy.folds || serves(own(), options)))) return own();
  const field = reparameterize(face, options.tolerance);
  const renewed = field && attempt(field.face, options, field.deviation);
  if (!renewed || !serves(renewed, { ...options, offsets: [] })) return own();
  if (degeneracy.kind === 'full' && (degeneracy.folds || serves(renewed, options))) return renewed;
  if (serves(own(), options) !== serves(renewed, options)) return serves(renewed, options) ? renewed : own();
  return WORTHWHILE_GAIN * Math.min(...reachesOf(own())) >= Math.min(...reachesOf(renewed)) ? own() : renewed;
}

function bestPieces(face: TrimmedNurbs, options: FitOptions, halvings: number): Outcome[] {
  const prepared = nurbsSource(face, Boolean(options.flip), options.tolerance);
  const degeneracy = degeneracyOf(prepared, options.offsets);
  const position = !options.allowFolds && findDoublingBack(prepared.source);
  if (position) {
    const maxPatches = Math.min(options.maxPatches ?? Infinity, PATCHES_OVER_FOLD);
    const smoothed = bestFit(face, { ...options, maxPatches }, degeneracy);
    if (!(smoothed instanceof GeometryError)) return [smoothed];
    const cause = `The face itself doubles back near ${formatPoint(position)}: its normal flips there.`;
    return [new GeometryError('folded', `${cause} Mend it in the CAD system, or raise the tolerance.`, [{ position }])];
  }
  const whole = bestFit(face, options, degeneracy);
  if (halvings === 0 || !degeneracy || degeneracy.folds || face.trim || serves(whole, options)) return [whole];
  const pieces: Outcome[] = [];
  for (const domain of halveRect(face.domain ?? domainOf(face.surface), degeneracy.turnsAlong)) {
    pieces.push(...bestPieces({ ...face, domain }, options, halvings - 1));
    if (!pieces.every((piece) => serves(piece, options))) return [whole];
  }
  return pieces;
}

/** `fitFace`, which may also cut a degenerate face that is too curved for new parameters into pieces that are not. */
export function fitFaceInPieces(piece: TrimmedNurbs, options: FitOptions, halvings = MAX_HALVINGS): FittedFace[] {
  requirePositive('tolerance', options?.tolerance);
  const face = piece.trim ? { ...piece, trim: untangleTrim(piece.trim) } : piece;
  return bestPieces(face, options, halvings).map((outcome) => {
    if (outcome instanceof GeometryError) throw outcome;
    return outcome;
  });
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
  return fitFaceInPieces(piece, options, 0)[0];
}
