// Triangles as readers give them: meshes in a tree of placed nodes.
import type { Vec3 } from '../../math/vec3.js';

export interface MeshInput {
  /** x, y, z of each vertex. Vertices may repeat. */
  readonly positions: ArrayLike<number>;
  /** Three vertices a triangle, counter-clockwise seen from outside. */
  readonly indices: ArrayLike<number>;
}

export interface MeshScene {
  readonly name?: string;
  /** 16 numbers, column by column, that place this node in its parent. */
  readonly matrix?: readonly number[];
  /** A mesh that is placed many times is the same object each time. */
  readonly mesh?: MeshInput;
  /** sRGB, each from 0 to 1. */
  readonly color?: Vec3;
  readonly children?: readonly MeshScene[];
}
