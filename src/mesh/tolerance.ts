// What all meshers hold a chord to, and the limit on their triangles.
import { GeometryError, InputError } from '../base/errors.js';
import { formatNumber, formatPoint } from '../base/format.js';
import { addScaled, distance, dot, length, subtract, type Vec3 } from '../math/vec3.js';

/** About 220 MB of arrays. No viewer or IFC reader is of use past this. */
const MAX_TRIANGLES = 5_000_000;

/** Errors are sampled at quarters, which can miss 7% of the peak of a quadratic or a cubic. */
export const SAMPLED_SHARE = 0.9;

/** A solid's rim gets this much of the tolerance, and the twist of its wall the rest. */
export const RIM_SHARE = 0.6;

/** The sag of a 30° arc over its chord. It keeps small holes and thin tubes round under a coarse tolerance. */
const MAX_SAG_RATIO = 0.066;

/** Roundness asks for no less than this share of the tolerance, so that refinement ends at a cusp. */
const MIN_SAG_SHARE = 1 / 16;

export const allowedSag = (chord: number, tolerance: number): number =>
  Math.min(tolerance, Math.max(MAX_SAG_RATIO * chord, MIN_SAG_SHARE * tolerance));

/** How far the points of a curve stray from the chord between the first and the last, over what is allowed. */
export function chordExcess(points: readonly Vec3[], tolerance: number): number {
  const start = points[0];
  const chord = subtract(points[points.length - 1], start);
  const squared = dot(chord, chord);
  let sag = 0;
  for (let k = 1; k < points.length - 1; k++) {
    const along = squared > 0 ? dot(subtract(points[k], start), chord) / squared : 0;
    sag = Math.max(sag, distance(points[k], addScaled(start, chord, Math.min(1, Math.max(0, along)))));
  }
  return sag / allowedSag(length(chord), tolerance);
}

export function requireTriangleCount(count: number, tolerance: number): void {
  if (count <= MAX_TRIANGLES) return;
  // The count falls in proportion to the tolerance; the factor leaves room for the estimate's error.
  const enough = formatNumber((2 * tolerance * count) / MAX_TRIANGLES, 2);
  throw new InputError(
    'too-large',
    `A mesh within ${formatNumber(tolerance)} needs about ${formatNumber(count, 2)} triangles, and the limit is ` +
      `${MAX_TRIANGLES}. Try a mesh tolerance of ${enough} or more.`,
  );
}

export const notConverging = (tolerance: number, position: Vec3): GeometryError =>
  new GeometryError(
    'tolerance-not-met',
    `The mesh does not come within ${formatNumber(tolerance)} of the surface near ${formatPoint(position)}, ` +
      'where the surface is not smooth. Try a larger mesh tolerance.',
    [{ position }],
  );
