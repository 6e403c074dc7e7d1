// The offset of a polyhedron that keeps its topology: each plane moves, and each vertex to where its planes then meet.
import { symmetricEigen } from '../../math/symmetric-eigen.js';
import { addScaled, cross, dot, normalize, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { sidesOf, type Polygon, type Polyhedron } from './polyhedron.js';
import { findIntrusion, findTangle, type Flaw } from './verify.js';

/** Planes within about 1e-5 radians count as one. A lower bound lets rounding slide a vertex along them. */
const LEAST_EIGENVALUE = 1e-10;
/** Above this determinant Cramer's rule, which is far quicker than eigenvectors, loses few digits. */
const WELL_POSED = 1e-4;

/** A plane, such as one that touches a surface. */
export type Tangent = Pick<Polygon, 'origin' | 'normal'>;

/** The least-squares point of some planes that is nearest to `start`. */
export function meetingPoint(planes: readonly Tangent[], start: Vec3): Vec3 {
  const matrix = new Float64Array(9);
  let pull: Vec3 = [0, 0, 0];
  for (const { normal, origin } of planes) {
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

/** The verified offset, in which the `open` faces stay in their planes, or else its first flaw. */
export function moveFaces(
  part: Polyhedron,
  offset: number,
  open: ReadonlySet<number>,
  tolerance: number,
): Polyhedron | Flaw {
  if (offset === 0) return part;
  const faces = part.faces.map((face) =>
    open.has(face.source) ? face : { ...face, origin: addScaled(face.origin, face.normal, offset) },
  );
  const around = part.points.map((): Polygon[] => []);
  for (const face of faces) for (const k of face.loops.flat()) around[k].push(face);
  const points = part.points.map((point, k) => meetingPoint(around[k], point));
  for (const [k, position] of points.entries()) {
    if (around[k].some(({ normal, origin }) => !(Math.abs(dot(subtract(position, origin), normal)) <= tolerance))) {
      return { cause: 'the faces of a vertex no longer meet', faces: around[k].map(({ source }) => source), position };
    }
  }
  for (const { loops, source } of faces) {
    for (const [i, j] of loops.flatMap(sidesOf)) {
      const left = dot(subtract(points[j], points[i]), normalize(subtract(part.points[j], part.points[i])));
      if (!(left > tolerance)) return { cause: 'an edge vanishes', faces: [source], position: points[i] };
    }
  }
  const moved = { ...part, points, faces };
  return findTangle(moved, tolerance) ?? findIntrusion(part, moved, offset, open, tolerance) ?? moved;
}
