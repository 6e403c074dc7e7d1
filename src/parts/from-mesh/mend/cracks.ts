// Closes hairline cracks: border vertices that nearly meet, and those that lie on another border edge (T-junctions).
// Closes pinholes too, as a mesher leaves where it fails on a tiny face.
import { boxAround, BoxTree } from '../../../math/box-tree.js';
import { distance, dot, length, normalize, reject, subtract, vectorAt } from '../../../math/vec3.js';
import { firstWithin } from '../weld.js';
import { nextOf, startOf, type PairedTriangles } from './half-edges.js';

/** A hole with more edges was made on purpose. */
const PINHOLE_EDGES = 10;

const bordersOf = ({ twins }: PairedTriangles): number[] => {
  const halves: number[] = [];
  twins.forEach((twin, half) => twin < 0 && halves.push(half));
  return halves;
};

/** For each border vertex within `width` of an earlier one, that one. */
export function nearBorderVertices(mesh: PairedTriangles, width: number): Map<number, number> {
  const vertices = [...new Set(bordersOf(mesh).map((half) => mesh.corners[half]))];
  const first = firstWithin(Float64Array.from(vertices.flatMap((vertex) => vectorAt(mesh.points, vertex))), width);
  return new Map(vertices.flatMap((vertex, k) => (first[k] === k ? [] : [[vertex, vertices[first[k]]] as const])));
}

/** For each border half-edge that has some, the border vertices within `width` of its inside, in order. */
export function verticesOnBorders(mesh: PairedTriangles, width: number): Map<number, number[]> {
  const borders = bordersOf(mesh);
  const vertices = [...new Set(borders.map((half) => mesh.corners[half]))];
  const points = vertices.map((vertex) => vectorAt(mesh.points, vertex));
  const tree = new BoxTree(Float64Array.from(points.flatMap((point) => [...point, ...point])));
  const found = new Map<number, number[]>();
  for (const half of borders) {
    const [a, b] = [startOf(mesh, half), startOf(mesh, nextOf(half))];
    const [direction, reach] = [normalize(subtract(b, a)), length(subtract(b, a))];
    const hits: { vertex: number; along: number }[] = [];
    tree.overlapping(boxAround([a, b], width), (k) => {
      const step = subtract(points[k], a);
      const along = dot(step, direction);
      if (vertices[k] === mesh.corners[nextOf(nextOf(half))] || along <= width || along >= reach - width) return;
      if (length(reject(step, direction)) <= width) hits.push({ vertex: vertices[k], along });
    });
    if (hits.length > 0)
      found.set(
        half,
        hits.sort((p, q) => p.along - q.along).map(({ vertex }) => vertex),
      );
  }
  return found;
}

/** The rims of the holes, as half-edges, if every one is within `width` and has few edges. Otherwise none. */
export function pinholes(mesh: PairedTriangles, width: number): number[][] {
  const borders = bordersOf(mesh);
  const leaving = new Map(borders.map((half) => [mesh.corners[half], half]));
  if (leaving.size < borders.length) return [];
  const rims: number[][] = [];
  for (const first of leaving.values()) {
    const rim: number[] = [];
    for (let half: number | undefined = first; half !== undefined; half = leaving.get(mesh.corners[nextOf(half)])) {
      leaving.delete(mesh.corners[rim[rim.push(half) - 1]]);
    }
    const isClosed = mesh.corners[nextOf(rim[rim.length - 1])] === mesh.corners[first];
    const isSmall =
      rim.length <= PINHOLE_EDGES && rim.every((half) => distance(startOf(mesh, half), startOf(mesh, first)) <= width);
    // The rim of a lone triangle or quad is no hole.
    const isOfOne = rim.every((half) => mesh.twins[nextOf(half)] < 0 || mesh.twins[nextOf(nextOf(half))] < 0);
    if (!isClosed || !isSmall || isOfOne) return [];
    rims.push(rim);
  }
  return rims;
}

/** Triangles that close a rim, as its half-edges' starts. Each cuts off the corner that leaves the shortest new edge. */
export function patchOf(mesh: PairedTriangles, rim: readonly number[]): number[] {
  const [left, patch]: number[][] = [rim.toReversed(), []];
  const earAt = (k: number): number[] => [0, 1, 2].map((step) => left[(k + step) % left.length]);
  const gapAt = (k: number): number => distance(startOf(mesh, earAt(k)[0]), startOf(mesh, earAt(k)[2]));
  while (left.length >= 3) {
    const best = [...left.keys()].reduce((a, b) => (gapAt(b) < gapAt(a) ? b : a));
    patch.push(...earAt(best));
    left.splice((best + 1) % left.length, 1);
  }
  return patch;
}
