// Newton's method for a point that lies on two supports, or on more. What they leave free stays as it was.
import type { UV } from '../../../geometry/trim/pcurve.js';
import { symmetricEigen } from '../../../math/symmetric-eigen.js';
import { add, addScaled, distance, dot, length, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Foot, Support } from '../support.js';

export type Pair<T> = readonly [T, T];

/** About three are needed. At the bound the surfaces are taken not to meet. */
const MAX_STEPS = 14;
/** A search ends at a step below this share of how far it may go. */
const SETTLED = 1e-8;
/** Below this angle, in radians, two surfaces may be left apart by a slack, since their intersection would be far off. */
export const SHALLOW = 0.05;
/** Directions in which the constraints hold a point less than two planes at about 2° do are left free. */
const LEAST_EIGENVALUE = 5e-4;

export interface Meeting {
  readonly point: Vec3;
  readonly feet: Pair<Foot>;
  /** The heights over the supports that were sought. They carry over the gap that the input had at a shallow edge. */
  readonly rests: Pair<number>;
}

export interface Search {
  readonly near: Pair<UV | undefined>;
  readonly rests: Pair<number>;
  /** How far the point may move. */
  readonly range: number;
  /** How far tangent surfaces may stay apart. */
  readonly slack: number;
}

export function meet([a, b]: Pair<Support>, start: Vec3, { near, rests, range, slack }: Search): Meeting | undefined {
  let point = start;
  let [nearA, nearB] = near;
  for (let step = 0; step < MAX_STEPS; step++) {
    const p = a.foot(point, nearA);
    const q = p && b.foot(point, nearB);
    if (!p || !q) return undefined;
    const sum = add(p.normal, q.normal);
    const difference = subtract(p.normal, q.normal);
    const angle = length(difference);
    const apart = p.height - rests[0] - q.height + rests[1];
    const excess = slack === Infinity ? 0 : Math.max(0, Math.abs(apart) - slack * Math.max(0, 1 - angle / SHALLOW));
    let next = addScaled(point, sum, (rests[0] + rests[1] - p.height - q.height) / dot(sum, sum));
    if (excess > 0) next = addScaled(next, difference, (-Math.sign(apart) * excess) / (angle * angle));
    if (!(distance(next, start) <= range)) return undefined;
    if (distance(next, point) < SETTLED * range) return { point: next, feet: [p, q], rests };
    point = next;
    nearA = p.uv;
    nearB = q.uv;
  }
  return undefined;
}

/** A plane by its unit normal, and the height of some point over it. */
export type Level = Pick<Foot, 'normal' | 'height'>;

/** The least-squares step that takes a point to all the planes. */
export function stepOnto(levels: readonly Level[]): Vec3 {
  const matrix = new Float64Array(9);
  let pull: Vec3 = [0, 0, 0];
  for (const { normal, height } of levels) {
    for (let k = 0; k < 9; k++) matrix[k] += normal[k % 3] * normal[Math.floor(k / 3)];
    pull = addScaled(pull, normal, -height);
  }
  return symmetricEigen(matrix)
    .filter(({ value }) => value > LEAST_EIGENVALUE)
    .reduce<Vec3>((step, { value, vector }) => addScaled(step, vector, dot(pull, vector) / value), [0, 0, 0]);
}
