import { InputError } from '../../base/errors.js';

/** More need over four gigabytes. */
const MAX_POINTS = 4096 * 4096;

export function requireScanSize(points: number): void {
  if (points <= MAX_POINTS) return;
  throw new InputError(
    'too-large',
    `The scan has more than ${MAX_POINTS} points, which is the limit. Thin it out first.`,
  );
}
