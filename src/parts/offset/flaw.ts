import type { Vec3 } from '../../math/vec3.js';

/** Why a try at an offset is no good. It never reaches the caller, who gets `offset-failed`. */
export class Flaw extends Error {
  /** @param faces The numbers of the input's faces, from 1. */
  constructor(
    clause: string,
    readonly faces: readonly number[],
    readonly position: Vec3,
  ) {
    super(clause);
  }
}
