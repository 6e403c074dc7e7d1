// What the worker sends the page to draw: plain arrays, in coordinates that single precision can hold.
import type { Unit } from '../../base/units.js';
import { addScaled, distance, scale, subtract, type Vec3 } from '../../math/vec3.js';

/**
 * Where a drawing lies in the user's space. Its own coordinates are measured from `centre` in units of `size`,
 * so that single precision serves map coordinates and microscopic parts alike.
 */
export interface Placement {
  readonly centre: Vec3;
  readonly size: number;
}

export function placementOf(points: readonly Vec3[]): Placement {
  const bound = (pick: typeof Math.min): Vec3 =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]);
  const [low, high] = [bound(Math.min), bound(Math.max)];
  return { centre: addScaled(scale(low, 0.5), high, 0.5), size: distance(low, high) || 1 };
}

export const toDrawing = ({ centre, size }: Placement, point: Vec3): Vec3 => scale(subtract(point, centre), 1 / size);

/** Triangles on the sheets. The offset at `d` is the same mesh, with `position + d·normal`. */
export interface SurfaceDrawing {
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  /** Three numbers a vertex: the signed area element of the offset at `d` is `a₀ + a₁d + a₂d²`. */
  readonly areas: Float32Array;
  /** Two numbers a vertex, which are whole on the borders of patches. */
  readonly cells: Float32Array;
  /** Three numbers a vertex: its place in its region's unit square, and the region's number. */
  readonly regions: Float32Array;
  /** The two principal curvatures of each vertex. */
  readonly curvatures: Float32Array;
  readonly indices: Uint32Array;
  /** Pairs of vertices along the sheets' borders. */
  readonly rim: Uint32Array;
  /** A sentence for each sheet that could not be meshed. */
  readonly omissions: readonly string[];
}

/** An offset or a wall of a whole part. */
export interface BodyDrawing {
  readonly role: 'grown' | 'shrunk' | 'wall';
  readonly mesh: SurfaceDrawing;
}

/** The input's points, or every `stride`th row and column of them. */
export interface Nodes {
  readonly positions: Float32Array;
  /** Absent when the file has none and no surface could be built. */
  readonly normals?: Float32Array;
  readonly stride: number;
  /** The mean distance between neighbours that are shown. */
  readonly spacing: number;
}

/** What the page draws, in the coordinates of its placement. */
export interface Drawing extends Placement {
  readonly unit: Unit;
  readonly surface?: SurfaceDrawing;
  /** A whole part, in place of `surface`. Its regions are its faces, by number, and its rim is every edge. */
  readonly part?: SurfaceDrawing;
  readonly nodes?: Nodes;
}

/** Pairs of points on a tool path: the moves at a feed, and the rapids. */
export interface PathDrawing {
  readonly feeds: Float32Array;
  readonly rapids: Float32Array;
  /** Points on the part where more than the scallop stays. */
  readonly rest?: Float32Array;
}
