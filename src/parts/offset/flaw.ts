import type { Vec3 } from '../../math/vec3.js';

/** Why a try at an offset is no good. It never reaches the caller, who gets `offset-failed`. */
export class Flaw extends Error {
  /**
   * @param faces The numbers of the input's faces, from 1.
   * @param others Further places with flaws, so that all can be mended at once.
   */
  constructor(
    clause: string,
    readonly faces: readonly number[],
    readonly position: Vec3,
    readonly others: readonly Vec3[] = [],
  ) {
    super(clause);
  }
}

export type Finding = Pick<Flaw, 'faces' | 'position'>;

/** Throws a `Flaw` that names the first of some findings, if there are any. */
export function requireNone(clause: string, [first, ...rest]: readonly Finding[]): void {
  const others = rest.map(({ position }) => position);
  if (first) throw new Flaw(clause, first.faces, first.position, others);
}
