// What a mesh and its options may be. Readers check these too, so that a refusal comes before any work.
import { InputError } from '../../base/errors.js';

/** Each takes up to 1.5 kB of memory. */
const MAX_TRIANGLES = 2_000_000;
/** Each takes about 10 kB of memory, and 1 kB of STEP. */
const MAX_FACES = 250_000;

export function checkCreaseAngle(creaseAngle: number | undefined): void {
  if (creaseAngle === undefined || (typeof creaseAngle === 'number' && creaseAngle >= 0 && creaseAngle <= 180)) return;
  throw new InputError('bad-option', `The crease angle must be from 0 to 180 degrees, but is ${creaseAngle}.`);
}

export function requireTriangleCount(count: number): void {
  if (count <= MAX_TRIANGLES) return;
  throw new InputError(
    'too-large',
    `There are more than ${MAX_TRIANGLES} triangles, which is the limit. Decimate the mesh first.`,
  );
}

export function requireFaceCount(count: number): void {
  if (count <= MAX_FACES) return;
  const message = `The mesh would have ${count} faces, and the limit is ${MAX_FACES}.`;
  throw new InputError('too-large', `${message} Decimate it first, or give a wider tolerance.`);
}
