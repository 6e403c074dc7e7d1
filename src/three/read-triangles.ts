import { Matrix3, Mesh, Vector3, type BufferGeometry, type Matrix4, type SkinnedMesh } from 'three';
import { InputError } from '../base/errors.js';

/** A geometry's triangles in world coordinates and double precision. */
export interface Triangles {
  readonly points: Float64Array;
  /** Unit vectors, or zero. */
  readonly normals?: Float64Array;
  /** Three vertices a triangle, counter-clockwise seen from the front. */
  readonly corners: Int32Array;
  /** The furthest that storing them can have moved a point. */
  readonly rounding: number;
}

type Attribute = ReturnType<BufferGeometry['getAttribute']>;

/** Half the gap between the numbers that an attribute can hold near `largest`. */
function halfStep(attribute: Attribute, largest: number): number {
  const { array, normalized } = attribute;
  if ('isFloat16BufferAttribute' in attribute || array.constructor.name === 'Float16Array') return largest * 2 ** -11;
  if (array instanceof Float64Array) return largest * 2 ** -53;
  if (array instanceof Float32Array) return largest * 2 ** -24;
  return normalized ? 2 ** (-8 * array.BYTES_PER_ELEMENT) : 0.5;
}

/** The first corner of each triangle in the draw range. With `onlyVisible`, of those that a visible material draws. */
export function drawnTriangles({ geometry, material }: Mesh, onlyVisible: boolean): number[] {
  const { index, attributes, drawRange, groups } = geometry;
  const all = [{ start: 0, count: Infinity }];
  const shown = Array.isArray(material)
    ? groups.filter(({ materialIndex = 0 }) => material[materialIndex]?.visible)
    : all.filter(() => material.visible);
  const last = Math.min((index ?? attributes.position)?.count ?? 0, drawRange.start + drawRange.count);
  const drawn = new Set<number>();
  for (const { start, count } of onlyVisible ? shown : all) {
    for (let k = Math.max(0, start, drawRange.start); k + 3 <= Math.min(last, start + count); k += 3) drawn.add(k);
  }
  return [...drawn];
}

/** A vertex's normal under the mesh's morphs and bones, as the renderer's shader has it. */
function posedNormal(mesh: Mesh, vertex: number, target: Vector3): Vector3 {
  const { attributes, morphAttributes, morphTargetsRelative } = mesh.geometry;
  const base = new Vector3().fromBufferAttribute(attributes.normal, vertex);
  target.copy(base);
  morphAttributes.normal?.forEach((morph, k) => {
    const change = new Vector3().fromBufferAttribute(morph, vertex);
    target.addScaledVector(morphTargetsRelative ? change : change.sub(base), mesh.morphTargetInfluences?.[k] ?? 0);
  });
  if (!('isSkinnedMesh' in mesh)) return target;
  // The bones act on each vertex as one affine map, whose linear part this is.
  const skinned = mesh as SkinnedMesh;
  return skinned.applyBoneTransform(vertex, target).sub(skinned.applyBoneTransform(vertex, base.set(0, 0, 0)));
}

/** What the renderer would draw: the draw range, and for a mesh its morphs and skin. */
export function readTriangles(source: Mesh | BufferGeometry, matrix: Matrix4, onlyVisible = false): Triangles {
  const mesh = 'isMesh' in source ? source : new Mesh(source, []);
  if ('isSkinnedMesh' in mesh) {
    // Only updateMatrixWorld renews the bind matrix, and the bones may hang anywhere in the scene.
    for (const bone of (mesh as SkinnedMesh).skeleton.bones) bone.updateWorldMatrix(true, false);
    mesh.updateMatrixWorld(true);
  }
  const { index, attributes } = mesh.geometry;
  const { position, normal } = attributes;
  const drawn = drawnTriangles(mesh, onlyVisible);
  if (!position || drawn.length === 0) throw new InputError('not-a-grid', 'The geometry has no triangles.');
  const determinant = matrix.determinant();
  if (!(Math.abs(determinant) > 0)) {
    throw new InputError('bad-option', 'The mesh has a scale of zero, or a transform that is not finite.');
  }

  const vector = new Vector3();
  const points = new Float64Array(3 * position.count);
  let largest = 0;
  for (let vertex = 0; vertex < position.count; vertex++) {
    mesh.getVertexPosition(vertex, vector);
    if (!Number.isFinite(vector.lengthSq())) {
      throw new InputError('not-finite', `The position of vertex ${vertex} is not finite.`, [{ vertex }]);
    }
    largest = Math.max(largest, Math.abs(vector.x), Math.abs(vector.y), Math.abs(vector.z));
    vector.applyMatrix4(matrix).toArray(points, 3 * vertex);
  }

  const normalMatrix = new Matrix3().getNormalMatrix(matrix);
  const normals = normal?.count === position.count ? new Float64Array(points.length) : undefined;
  for (let vertex = 0; normals && vertex < position.count; vertex++) {
    posedNormal(mesh, vertex, vector).applyNormalMatrix(normalMatrix);
    vector.toArray(normals, 3 * vertex);
  }

  // Under a mirror the renderer swaps front and back, so that the outside stays outside.
  const corners = Int32Array.from({ length: 3 * drawn.length }, (_, k) => {
    const corner = drawn[Math.floor(k / 3)] + (determinant < 0 ? 2 - (k % 3) : k % 3);
    const vertex = index ? index.getX(corner) : corner;
    if (vertex < position.count) return vertex;
    throw new InputError('malformed', `The index names vertex ${vertex}, but there are only ${position.count}.`);
  });
  return {
    points,
    normals,
    corners,
    rounding: Math.sqrt(3) * halfStep(position, largest) * matrix.getMaxScaleOnAxis(),
  };
}
