import type Delaunator from 'delaunator';

/** Flips the edges of a Delaunay triangulation, in place, until it holds the given ones. Throws if they cross. */
export declare class Constrainautor {
  constructor(delaunay: Delaunator<Float64Array>, edges: readonly [number, number][]);
  isConstrained(halfEdge: number): boolean;
  /** The half-edge between two points. */
  findEdge(from: number, to: number): number;
}
