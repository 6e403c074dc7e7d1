// Refuses a cloud that no one surface stands for: a closed object, two layers, separate pieces, a line or a mist.
import { InputError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import type { Vec3 } from '../../math/vec3.js';
import { indicesWhere } from './cloud.js';
import type { FieldFit } from './field-fit.js';

/** Of the size: points that scatter more about their cell lie on no thin sheet. */
const THICKEST = 0.02;
/** The shares of the points that may lie in such cells, as along a steep step, and that may be strays. */
const [MOST_THICK, MOST_STRAYS] = [0.04, 0.2];
/** Of noise of any usual kind over 13% lies within 0.3 of its root mean square. Of two layers none does. */
const [MIDDLE, LEAST_IN_MIDDLE] = [0.3, 0.07];
/** Of the size: two layers that scatter less are one, as those of a probe with backlash are. */
const THINNEST_LAYERS = 0.001;
/** With fewer points the middle can be empty by chance. */
const FEWEST_FOR_LAYERS = 150;

export const notOneSheet = (what: string, position?: Vec3): InputError =>
  new InputError(
    'not-one-sheet',
    `The points are not one sheet: ${what}${position ? `, as near ${formatPoint(position)}` : ''}. ` +
      'Cut the cloud down to one surface that can be seen whole from one side, or mesh it and convert the mesh.',
    position ? [{ position }] : [],
  );

export function requireOneSheet(
  { verdict, residuals, rms }: FieldFit,
  size: number,
  positionOf: (point: number) => Vec3,
): void {
  const { kept, keptCount, spreads } = verdict;
  const count = kept.length;
  const middleOf = (points: Int32Array): Vec3 => positionOf(points[points.length >> 1]);
  const thick = indicesWhere(
    count,
    (k) => spreads[k] > THICKEST * size && Math.abs(residuals[k]) > (THICKEST * size) / 2,
  );
  if (thick.length > MOST_THICK * count)
    throw notOneSheet('seen from any side, they lie behind each other', middleOf(thick));
  if (count - keptCount > MOST_STRAYS * count) {
    const share = formatNumber((100 * (count - keptCount)) / count, 2);
    throw notOneSheet(
      `${share}% of them lie off the surface that the others form`,
      middleOf(indicesWhere(count, (k) => !kept[k])),
    );
  }
  const inMiddle = indicesWhere(count, (k) => Math.abs(residuals[k]) < MIDDLE * rms).length;
  if (count >= FEWEST_FOR_LAYERS && rms > THINNEST_LAYERS * size && inMiddle < LEAST_IN_MIDDLE * keptCount) {
    throw notOneSheet(`they lie in two layers, about ${formatNumber(2 * rms, 2)} apart`);
  }
}
