// Triangles that say nothing: collapsed ones, repeated ones, and the backs of a sheet that is drawn from both sides.
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { firstEqual } from '../weld.js';

/** The numbers of the other triangles. Two that lie back to back both stay where they part two bodies. */
export function distinctTriangles(corners: Int32Array, vertexCount: number): Int32Array {
  const keys = new Int32Array(corners.length);
  const sides = new Uint8Array(corners.length / 3);
  const pieces = new DisjointSets(vertexCount);
  for (let k = 0; k < corners.length; k += 3) {
    const [a, b, c] = [corners[k], corners[k + 1], corners[k + 2]];
    keys[k] = Math.min(a, b, c);
    keys[k + 2] = Math.max(a, b, c);
    keys[k + 1] = a + b + c - keys[k] - keys[k + 2];
    // A bit for each winding, and none for a collapsed triangle.
    sides[k / 3] = a === b || b === c || c === a ? 0 : (a - b) * (b - c) * (c - a) > 0 ? 1 : 2;
    pieces.join(a, b);
    pieces.join(c, b);
  }
  const first = firstEqual(keys);
  const seen = new Uint8Array(sides.length);
  const fresh = first
    .map((_, triangle) => triangle)
    .filter((triangle) => {
      const before = seen[first[triangle]];
      return (seen[first[triangle]] |= sides[triangle]) !== before;
    });
  const hasSingles = new Uint8Array(vertexCount);
  for (const triangle of fresh) if (seen[first[triangle]] !== 3) hasSingles[pieces.find(corners[3 * triangle])] = 1;
  return fresh.filter((triangle) => first[triangle] === triangle || hasSingles[pieces.find(corners[3 * triangle])]);
}
