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
}

export function requireChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError('bad-option', `The ${name} must be one of ${choices.join(', ')}, but is "${value}".`);
}

export function checkBuildOptions({ model, offsets }: BuildOptions): void {
  requireChoice('model', model, ['auto', 'isotropic', 'mirror']);
  offsets?.forEach(requireFiniteOffset);
}
