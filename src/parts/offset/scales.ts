// The lengths by which one try at an offset works.

export interface Scales {
  /** The size of the largest offset. */
  readonly distance: number;
  /** How far an edge may lie from its faces. */
  readonly tolerance: number;
  /** Points that are nearer to each other than this, and than the input's gaps there, are one. */
  readonly snap: number;
  /** How near the cubic over two spans of a track follows the true curve. That over one is about 16 times as near. */
  readonly accuracy: number;
  /** How far from its face a moved surface is searched for new edges. */
  readonly reach: number;
  /** How far a track may be bent aside to reach a node, where its supports are so nearly tangent that it stays on both. */
  readonly play: number;
  /** The longest step along a track. */
  readonly stride: number;
  /** Whether a face is never extended past an edge where it is tangent to its neighbour. */
  readonly endsAtTangents: boolean;
}

/** How far from its computed place something may truly lie, where what fixes it is within `tolerance` and meets at `sine`. */
export const leeway = (tolerance: number, sine: number, { play }: Scales): number =>
  Math.max(tolerance, Math.min(play, (2 * tolerance) / sine));
