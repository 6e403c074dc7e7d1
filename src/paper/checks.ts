import { InputError } from '../base/errors.js';
import { length, normalize, type Vec3 } from '../math/vec3.js';

export function checkedVector(name: string, value: ArrayLike<number>): Vec3 {
  if (value?.length === 3 && Array.from(value).every(Number.isFinite)) return [value[0], value[1], value[2]];
  throw new InputError('not-finite', `The ${name} must be three finite numbers, but is ${String(value)}.`);
}

export function unitNormal(value: ArrayLike<number>): Vec3 {
  const normal = checkedVector('normal', value);
  if (length(normal) === 0) throw new InputError('zero-normal', 'The normal is zero, so it has no direction.');
  return normalize(normal);
}
