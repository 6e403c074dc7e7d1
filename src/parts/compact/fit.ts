// `fit` as the package exports it: the tensor patches of `construct/fit`, or a compact form where the options ask for one.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { checkBuildOptions } from '../../construct/build-options.js';
import type { FittedFace } from '../../construct/face/fit-face.js';
import { fit as fitPatches } from '../../construct/fit/fit.js';
import type { FitOptions as PatchOptions } from '../../construct/fit/options.js';
import { readingsOf, type Reading } from '../../construct/fit/readings.js';
import type { GivenPoints } from '../../construct/fit/target.js';
import { DEFAULT_MAX_DEGREE } from '../../construct/forms/samples.js';
import type { FitSource, TrimmedNurbs } from '../../construct/inputs.js';
import type { Surface } from '../../construct/surface.js';
import { untangleTrim } from '../../geometry/trim/trim-tails.js';
import { distance, vectorAt } from '../../math/vec3.js';
import type { Sheet } from '../../pn/sheet.js';
import { compactShape, type CompactForm, type CompactOptions } from './compact-shape.js';
import { FormSheet } from './form-sheet.js';
import type { Shape } from './sample-shape.js';

export interface FitOptions extends PatchOptions {
  /**
   * Takes whichever has the fewest poles: a plane, cylinder, cone, sphere or torus, an extruded, revolved or pipe
   * surface, a height form, or the patches of a plain fit. The parameters of a form are not the source's, it may be
   * trimmed, and it has no `regions`.
   */
  readonly compact?: boolean;
  /** No face has a higher degree. Where the patches of a plain fit have (11 or 13), a compact form takes their place. */
  readonly maxDegree?: number;
}

/** The degrees of the isotropic and the mirror model. */
const [LEAST_PATCH_DEGREE, MOST_PATCH_DEGREE] = [11, 13];
/** No plain fit has fewer poles. */
const FEW_POLES = (LEAST_PATCH_DEGREE + 1) ** 2;
/** Readings of a grid that are tried. Later ones serve grids too rough for one form. */
const READINGS = 2;

export const degreeOf = (sheet: Sheet): number =>
  sheet.faces().reduce((most, face) => Math.max(most, face.degreeU, face.degreeV), 0);

const polesOf = (sheet: Sheet): number => sheet.faces().reduce((sum, face) => sum + face.weights.length, 0);

/** A bound on the distance of a grid's points from a form. Only those that may pass the tolerance are projected. */
function distanceOfGiven(
  { u: us, v: vs, points, residual, tolerance }: GivenPoints,
  source: Shape,
  { net, deviation }: CompactForm,
): number {
  if (residual + deviation <= tolerance) return residual + deviation;
  let most = 0;
  for (let k = 0; k < points.length / 3 && most <= tolerance; k++) {
    const place = [us[Math.floor(k / vs.length)], vs[k % vs.length]] as const;
    const point = vectorAt(points, k);
    const bound = distance(point, source.contact(...place).point) + deviation;
    most = Math.max(most, bound <= tolerance ? bound : net.footOf(point, place).distance);
  }
  return most;
}

function formOfReading(
  { target, unseen, warnings }: Reading,
  limits: Omit<CompactOptions, 'tolerance'>,
): FormSheet | undefined {
  const { source, budget, given } = target;
  // What smoothing leaves seldom adds up with the form's own error, but where it does the form gets only the rest.
  const rest = given ? Math.max(given.tolerance - given.residual, budget / 4) : budget;
  for (const tolerance of rest < budget ? [budget, rest] : [budget]) {
    const found = compactShape(source, { ...limits, tolerance });
    if (!found) return undefined;
    const { form, net, layout, deviation } = found;
    const reached = given ? distanceOfGiven(given, source, found) : deviation;
    if (reached > (given?.tolerance ?? tolerance)) continue;
    return FormSheet.of(net.patch, layout, net.safeOffset, source.size, {
      form,
      maxDeviation: unseen + reached,
      warnings,
    });
  }
  return undefined;
}

function fitOneForm(input: FitSource, options: FitOptions): FormSheet | undefined {
  const { maxDegree = DEFAULT_MAX_DEGREE, offsets = [], maxPatches = Infinity } = options;
  let tried = 0;
  for (const reading of readingsOf(input, options)) {
    const sheet = formOfReading(reading, { maxDegree, offsets });
    if (sheet && sheet.patchCount <= maxPatches) return sheet;
    if (!reading.target.given || ++tried === READINGS) break;
  }
  return undefined;
}

/** What `fitFace` gives, as one form, if the options ask for a form and one serves. */
export function faceAsForm(piece: TrimmedNurbs, options: FitOptions): FittedFace[] | undefined {
  if (!options.compact && (options.maxDegree ?? Infinity) >= MOST_PATCH_DEGREE) return undefined;
  const surface = fitOneForm({ ...piece, trim: piece.trim && untangleTrim(piece.trim) }, options);
  return surface && [{ surface, maxDeviation: surface.maxDeviation, reparameterized: false }];
}

/** The plain fit if it keeps to the degree, and otherwise why there is none. */
function patchesWithin(input: FitSource, options: FitOptions): Surface | GeometryError | undefined {
  const { maxDegree = Infinity, model = 'auto' } = options;
  if (maxDegree < LEAST_PATCH_DEGREE) return undefined;
  try {
    const surface = fitPatches(input, options);
    if (degreeOf(surface) <= maxDegree) return surface;
    if (model !== 'auto' || surface.layout.pinched.length > 0) return undefined;
    const lower = patchesWithin(input, { ...options, model: 'isotropic' });
    return lower instanceof GeometryError ? undefined : lower;
  } catch (error) {
    if (error instanceof GeometryError) return error;
    throw error;
  }
}

/**
 * Builds a small rational surface with exact offsets within a tolerance of a function, a NURBS surface or a grid. A noisy
 * grid is smoothed. Unless it is `compact`, it has the source's parameters, and each region is one C1, G2 B-spline face.
 *
 * @throws `GeometryError` if the tolerance is not met within `maxPatches` or `maxDegree`, or the surface is not proved regular.
 * @example
 * const wave = (u: number, v: number) => [100 * u, 100 * v, 8 * Math.sin(6 * u) * Math.cos(5 * v)];
 * const surface = fit(wave, { tolerance: 0.01 });
 * const smaller = fit(wave, { tolerance: 0.01, compact: true });
 */
export function fit(input: FitSource, options: FitOptions): Surface {
  const { compact, maxDegree = Infinity } = options ?? {};
  if (maxDegree !== Infinity && !(Number.isInteger(maxDegree) && maxDegree >= 1)) {
    throw new InputError('bad-option', `The highest degree must be a whole number from 1, but is ${maxDegree}.`);
  }
  if (!compact && maxDegree >= MOST_PATCH_DEGREE) return fitPatches(input, options);
  requirePositive('tolerance', options.tolerance);
  checkBuildOptions(options);
  const first = compact ? undefined : patchesWithin(input, options);
  if (first && !(first instanceof GeometryError)) return first;
  const form = fitOneForm(input, options);
  if (form && (!compact || polesOf(form) < FEW_POLES)) return form;
  const patches = compact ? patchesWithin(input, options) : first;
  if (patches && !(patches instanceof GeometryError)) {
    const sound = patches.folds.length + patches.undecided.length === 0;
    return form && (!sound || polesOf(form) < polesOf(patches)) ? form : patches;
  }
  if (form) return form;
  throw (
    patches ??
    new GeometryError(
      'degree-too-high',
      `No one form of degree ${maxDegree} or less meets the tolerance ${options.tolerance}` +
        `${options.offsets?.length ? ' and keeps the offsets from folding' : ''}. Raise the degree or the tolerance.`,
    )
  );
}
