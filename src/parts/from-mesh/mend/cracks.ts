// Closes hairline cracks: border vertices that nearly meet, and those that lie on another border edge (T-junctions).
import { boxAround, BoxTree } from '../../../math/box-tree.js';
import { dot, length, normalize, reject, subtract, vectorAt } from '../../../math/vec3.js';
import { firstWithin } from '../weld.js';
import { nextOf, startOf, type PairedTriangles } from './half-edges.js';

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
