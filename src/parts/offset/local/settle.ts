// Newton's method for the point that lies on several surfaces. What they leave free stays as it was.
import { symmetricEigen } from '../../../math/symmetric-eigen.js';
import { add, addScaled, cross, distance, dot, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';

/** The tangent plane of a surface at the foot of a point. */
export type Constraint = (point: Vec3) => { readonly origin: Vec3; readonly normal: Vec3 };

/** Planes within about 0.1° count as one. A lower bound lets the gaps of a file slide a vertex along them. */
const LEAST_EIGENVALUE = 1e-6;
/** Above this determinant Cramer's rule, which is far quicker than eigenvectors, loses few digits. */
const WELL_POSED = 1e-4;
/** About four are needed. A point that has not settled at the bound shows in `missOf`. */
const MAX_STEPS = 12;

export const shiftedBy =
  (constraint: Constraint, by: Vec3): Constraint =>
  (point) => {
    const { origin, normal } = constraint(subtract(point, by));
    return { origin: add(origin, by), normal };
  };

function stepFrom(start: Vec3, constraints: readonly Constraint[]): Vec3 {
  const matrix = new Float64Array(9);
  let pull: Vec3 = [0, 0, 0];
  for (const at of constraints) {
    const { normal, origin } = at(start);
    for (let k = 0; k < 9; k++) matrix[k] += normal[k % 3] * normal[Math.floor(k / 3)];
    pull = addScaled(pull, normal, dot(subtract(origin, start), normal));
  }
  const [a, b, c] = [0, 1, 2].map((row) => vectorAt(matrix, row));
  const inverse = [cross(b, c), cross(c, a), cross(a, b)];
  const determinant = dot(a, inverse[0]);
  if (determinant > WELL_POSED)
    return inverse.reduce((point, row, k) => addScaled(point, row, pull[k] / determinant), start);
  return symmetricEigen(matrix)
    .filter(({ value }) => value > LEAST_EIGENVALUE)
    .reduce((point, { value, vector }) => addScaled(point, vector, dot(pull, vector) / value), start);
}

/** The least-squares point near `start`. It stops at a step shorter than `resolution`. */
export function settle(constraints: readonly Constraint[], start: Vec3, resolution: number): Vec3 {
  let point = start;
  for (let step = 0, move = Infinity; step < MAX_STEPS && move > resolution; step++) {
    const next = stepFrom(point, constraints);
    [point, move] = [next, distance(next, point)];
  }
  return point;
}

/** How far a point is from the furthest of the surfaces. */
export const missOf = (constraints: readonly Constraint[], point: Vec3): number =>
  Math.max(
    0,
    ...constraints.map((at) => at(point)).map(({ origin, normal }) => Math.abs(dot(subtract(point, origin), normal))),
  );
