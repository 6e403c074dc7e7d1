import { InputError } from '../base/errors.js';
import type { ModelName } from '../pn/model/model.js';
import { requireFiniteOffset } from '../pn/safe-offset.js';

/** Options that `interpolate` and `fit` share. */
export interface BuildOptions {
  /** `'auto'` takes the isotropic model (degree 11) where it is comfortably regular, else the mirror (degree 13). */
  readonly model?: 'auto' | ModelName;
  /** Turns the normals round. */
  readonly flip?: boolean;
  /** The offsets that will be taken. Seams between regions are refined for them too. */
  readonly offsets?: readonly number[];
  /** Returns a surface that is not proved regular, and its offsets, instead of refusing it. */
  readonly allowFolds?: boolean;
  /** In degrees. A larger jump of the normal is refused as a crease. About 5 by default; 180 smooths every crease. */
  readonly creaseAngle?: number;
}

/** In radians. Normals at one point that differ by more than this mean a crease or a tip, and not noise. */
export const CREASE_ANGLE = 0.09;

/** The `creaseAngle` of the options, in radians. */
export const creaseAngleOf = ({ creaseAngle }: BuildOptions): number =>
  creaseAngle === undefined ? CREASE_ANGLE : (creaseAngle * Math.PI) / 180;

export function requireChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError('bad-option', `The ${name} must be one of ${choices.join(', ')}, but is "${value}".`);
}

export function checkBuildOptions({ model, offsets, creaseAngle }: BuildOptions): void {
  if (creaseAngle !== undefined && !(creaseAngle > 0 && creaseAngle <= 180)) {
    throw new InputError(
      'bad-option',
      `The crease angle must be above 0 and at most 180 degrees, but is ${creaseAngle}.`,
    );
  }
  requireChoice('model', model, ['auto', 'isotropic', 'mirror']);
  offsets?.forEach(requireFiniteOffset);
}
