import Delaunator from 'delaunator';
import { Constrainautor } from './constrainautor.js';

/**
 * The constrained Delaunay triangles to the left of directed edges, counter-clockwise.
 * Returns nothing if the edges cross or do not enclose that side.
 */
export function fillPolygons(
  coordinates: readonly number[],
  edges: readonly [number, number][],
  extent: number,
): number[] | undefined {
  // A frame of four far points keeps every edge off the hull.
  const count = coordinates.length / 2;
  const [low, high] = [-2 * extent, 3 * extent];
  const delaunay = new Delaunator(Float64Array.from([...coordinates, low, low, high, low, high, high, low, high]));
  let constrained: Constrainautor;
  try {
    constrained = new Constrainautor(delaunay, edges);
  } catch {
    return undefined;
  }
  const { triangles, halfedges } = delaunay;

  // Delaunator's triangles run clockwise, so the one left of an edge holds it backwards.
  const pending = edges.map(([from, to]) => Math.floor(constrained.findEdge(to, from) / 3));
  const taken = new Uint8Array(triangles.length / 3);
  const result: number[] = [];
  for (let triangle = pending.pop(); triangle !== undefined; triangle = pending.pop()) {
    if (taken[triangle]) continue;
    taken[triangle] = 1;
    for (let edge = 3 * triangle + 2; edge >= 3 * triangle; edge--) {
      if (!(triangles[edge] < count)) return undefined;
      result.push(triangles[edge]);
      if (!constrained.isConstrained(edge)) pending.push(Math.floor(halfedges[edge] / 3));
    }
  }
  return result;
}
