// Finds vertices at one position: equal ones by hashing, and then near ones by a sweep.
import { normalize } from '../../math/vec3.js';

/** Any direction will do along which the vertices of real meshes do not line up. */
const SWEEP = normalize([1, Math.SQRT2, Math.PI]);

/** For each triple of a flat array, the first that equals it. */
export function firstEqual(triples: Float64Array | Int32Array): Int32Array {
  const first = new Int32Array(triples.length / 3);
  const words = new Int32Array(triples.buffer, triples.byteOffset, triples.byteLength / 4);
  const width = (3 * triples.BYTES_PER_ELEMENT) / 4;
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * first.length + 1))).fill(-1);
  const isSame = (a: number, b: number): boolean =>
    triples[a] === triples[b] && triples[a + 1] === triples[b + 1] && triples[a + 2] === triples[b + 2];
  for (let item = 0; item < first.length; item++) {
    let hash = 0;
    for (let k = 0; k < width; k++) {
      hash = Math.imul(hash ^ words[width * item + k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & (slots.length - 1);
    while (slots[slot] >= 0 && !isSame(3 * slots[slot], 3 * item)) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = item;
    first[item] = slots[slot];
  }
  return first;
}

/** For each vertex, the first one within `tolerance` of it. */
export function firstWithin(points: Float64Array, tolerance: number): Int32Array {
  const equal = firstEqual(points);
  const sorted = equal.filter((first, vertex) => first === vertex);
  const depth = new Float64Array(equal.length);
  for (const v of sorted)
    depth[v] = points[3 * v] * SWEEP[0] + points[3 * v + 1] * SWEEP[1] + points[3 * v + 2] * SWEEP[2];
  sorted.sort((a, b) => depth[a] - depth[b]);
  const group = equal.slice();
  const lowest = equal.slice();
  sorted.forEach((vertex, rank) => {
    for (let k = rank - 1; k >= 0 && depth[vertex] - depth[sorted[k]] <= tolerance; k--) {
      let squared = 0;
      for (let c = 0; c < 3; c++) squared += (points[3 * vertex + c] - points[3 * sorted[k] + c]) ** 2;
      if (squared > tolerance * tolerance) continue;
      group[vertex] = group[sorted[k]];
      lowest[group[vertex]] = Math.min(lowest[group[vertex]], vertex);
      break;
    }
  });
  return equal.map((first) => lowest[group[first]]);
}
