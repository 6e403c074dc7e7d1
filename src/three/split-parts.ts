import { InputError } from '../base/errors.js';
import { cross, dot, normalize, setVector, subtract, vectorAt } from '../math/vec3.js';
import { addTo } from '../topology/from-sheet/tiling.js';
import { firstAtPosition } from '../io/meshes/weld.js';
import type { Triangles } from './read-triangles.js';

/** A smooth, connected part of a geometry, with vertices of its own. */
export interface Part extends Triangles {
  /** The number that each vertex has in the geometry. */
  readonly vertices: Int32Array;
}

/** The cosine of 50°. Less of a turn is the faceting of a coarse, flat-shaded tube; more is an edge. */
const SMOOTH_COSINE = Math.cos((50 * Math.PI) / 180);

/** For each vertex, the normal of a triangle that has it. */
function faceNormals({ points, corners }: Triangles): Float64Array {
  const normals = new Float64Array(points.length);
  for (let k = 0; k < corners.length; k += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(points, corners[k + corner]));
    const normal = normalize(cross(subtract(b, a), subtract(c, a)));
    for (let corner = 0; corner < 3; corner++) setVector(normals, corners[k + corner], normal);
  }
  return normals;
}

function gather({ points, normals, rounding }: Triangles, corners: readonly number[]): Part {
  const vertices = Int32Array.from(new Set(corners)).sort();
  const renumbered = new Map(Array.from(vertices, (vertex, k) => [vertex, k]));
  const pick = (flat: Float64Array): Float64Array =>
    Float64Array.from({ length: 3 * vertices.length }, (_, k) => flat[3 * vertices[Math.floor(k / 3)] + (k % 3)]);
  return {
    points: pick(points),
    normals: normals && pick(normals),
    corners: Int32Array.from(corners, (vertex) => renumbered.get(vertex)!),
    rounding,
    vertices,
  };
}

/** Splits a geometry where it falls apart or has a sharp edge: a cylinder into side and caps, a box into six. */
export function splitParts(triangles: Triangles): Part[] {
  const { points, corners, normals = faceNormals(triangles) } = triangles;
  const parents = Int32Array.from({ length: points.length / 3 }, (_, vertex) => vertex);
  const rootOf = (vertex: number): number => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  const join = (a: number, b: number): void => void (parents[rootOf(a)] = rootOf(b));

  corners.forEach((vertex, k) => join(vertex, corners[k - (k % 3)]));
  const first = firstAtPosition(points);
  const atPosition = new Map<number, number[]>();
  for (const vertex of new Set(corners)) {
    const normal = vectorAt(normals, vertex);
    for (const other of atPosition.get(first[vertex]) ?? []) {
      if (dot(normal, vectorAt(normals, other)) > SMOOTH_COSINE) join(vertex, other);
    }
    addTo(atPosition, first[vertex], vertex);
  }

  const parts = new Map<number, number[]>();
  for (const vertex of corners) addTo(parts, rootOf(vertex), vertex);
  // Triangles without area may lie by themselves on an apex.
  const hasArea = (own: readonly number[]): boolean => new Set(own.map((vertex) => first[vertex])).size > 2;
  const found = [...parts.values()].filter(hasArea);
  if (found.length === 0) throw new InputError('not-a-grid', 'No triangle of the geometry has three distinct corners.');
  return found.map((own) => gather(triangles, own));
}
