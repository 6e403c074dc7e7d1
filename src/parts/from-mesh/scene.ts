// Triangles as readers give them: meshes in a tree of placed nodes.
import { addScaled, cross, dot, setVector, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { Brep } from '../../topology/brep.js';

export interface MeshInput {
  /** x, y, z of each vertex. Vertices may repeat. */
  readonly positions: ArrayLike<number>;
  /** Three vertices a triangle, counter-clockwise seen from outside. */
  readonly indices: ArrayLike<number>;
  /** x, y, z at each vertex. They only tell where the mesh is shaded as smooth. */
  readonly normals?: ArrayLike<number>;
  /** The sRGB colour of each triangle. Triangles of one colour share one array. */
  readonly colors?: readonly (Vec3 | undefined)[];
}

/** 16 numbers, column by column. */
export type Matrix = readonly number[];

export interface MeshScene {
  readonly name?: string;
  /** Places this node in its parent. */
  readonly matrix?: Matrix;
  /** A mesh that is placed many times is the same object each time. */
  readonly mesh?: MeshInput;
  /** The part that the mesh was made from. It stands in for the mesh unless that is mirrored or stretched. */
  readonly exact?: Brep;
  /** sRGB, each from 0 to 1. */
  readonly color?: Vec3;
  readonly children?: readonly MeshScene[];
}

export const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export const multiply = (a: Matrix, b: Matrix = IDENTITY): Matrix =>
  a.map((_, k) => [0, 1, 2, 3].reduce((sum, i) => sum + a[4 * i + (k % 4)] * b[k - (k % 4) + i], 0));

export const columnsOf = (matrix: Matrix): Vec3[] => [0, 4, 8, 12].map((k) => vectorAt(matrix.slice(k), 0));

/** The mesh under a matrix. A mirror turns its triangles round, so that the outside stays outside. */
export function transformed(mesh: MeshInput, matrix: Matrix): MeshInput {
  if (matrix.every((entry, k) => entry === IDENTITY[k])) return mesh;
  const [x, y, z, origin] = columnsOf(matrix);
  const positions = new Float64Array(mesh.positions.length);
  for (let k = 0; 3 * k < positions.length; k++) {
    const point = vectorAt(mesh.positions, k);
    setVector(positions, k, addScaled(addScaled(addScaled(origin, x, point[0]), y, point[1]), z, point[2]));
  }
  const { indices } = mesh;
  const isMirror = dot(cross(x, y), z) < 0;
  return {
    ...mesh,
    positions,
    indices: isMirror ? Array.from(indices, (_, k) => indices[k + 2 - 2 * (k % 3)]) : indices,
  };
}

/** Each occurrence of a mesh, in the coordinates of the scene. */
export function placedMeshes(scene: MeshScene, parent = IDENTITY): MeshInput[] {
  const matrix = multiply(parent, scene.matrix);
  const inner = (scene.children ?? []).flatMap((child) => placedMeshes(child, matrix));
  return scene.mesh ? [transformed(scene.mesh, matrix), ...inner] : inner;
}

/** One colour for all the triangles if they have one, and else that of each. */
export function painted(mesh: MeshInput, colors: readonly (Vec3 | undefined)[]): Pick<MeshScene, 'mesh' | 'color'> {
  const distinct = new Map<string, Vec3 | undefined>();
  const shared = new Map(
    [...new Set(colors)].map((color) => {
      if (!distinct.has(`${color}`)) distinct.set(`${color}`, color);
      return [color, distinct.get(`${color}`)];
    }),
  );
  return distinct.size > 1
    ? { mesh: { ...mesh, colors: colors.map((color) => shared.get(color)) } }
    : { mesh, color: colors[0] };
}
