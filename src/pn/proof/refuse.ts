import { GeometryError } from '../../base/errors.js';
import { describeSpot, placeOf } from '../safe-offset.js';
import type { Spot } from '../sheet.js';
import type { Proof } from './proof.js';

/** A message names this many spots; the error's `places` hold them all. */
const NAMED_SPOTS = 3;

function list(spots: readonly Spot[]): string {
  const more = spots.length - NAMED_SPOTS;
  return spots.slice(0, NAMED_SPOTS).map(describeSpot).join('; ') + (more > 0 ? `; and ${more} more` : '');
}

/** Refuses a surface that is not proved regular. If that is allowed, returns the warnings instead. */
export function refuseFolds({ folds, undecided }: Proof, allowFolds: boolean, advice: string): string[] {
  const patches = (spots: readonly Spot[]): string => `${spots.length} ${spots.length === 1 ? 'patch' : 'patches'}`;
  const faults = [
    { code: 'folded' as const, spots: folds, text: `The surface folds in ${patches(folds)}, near ${list(folds)}.` },
    {
      code: 'undecided' as const,
      spots: undecided,
      text: `It is undecided whether the surface folds in ${patches(undecided)}, near ${list(undecided)}.`,
    },
  ].filter(({ spots }) => spots.length > 0);
  const texts = faults.map(({ text }) => text);
  if (allowFolds || faults.length === 0) return texts;
  throw new GeometryError(faults[0].code, [...texts, advice].join(' '), [...folds, ...undecided].map(placeOf));
}
