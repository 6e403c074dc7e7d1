import { Matrix3, Mesh, Vector3, type BufferGeometry, type Matrix4 } from 'three';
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
function halfStep({ array, normalized }: Attribute, largest: number): number {
  if (array instanceof Float64Array) return largest * 2 ** -53;
  if (array instanceof Float32Array) return largest * 2 ** -24;
  return normalized ? 2 ** (-8 * array.BYTES_PER_ELEMENT) : 0.5;
}

/** What the renderer would draw: the draw range, and for a mesh its morphs and skin. */
export function readTriangles(source: Mesh | BufferGeometry, matrix: Matrix4): Triangles {
  const mesh = 'isMesh' in source ? source : new Mesh(source, []);
  const { index, drawRange, attributes } = mesh.geometry;
  const { position, normal } = attributes;
  const first = Math.max(0, drawRange.start);
  const count = Math.min((index ?? position)?.count ?? 0, drawRange.start + drawRange.count) - first;
  if (!position || count < 3) throw new InputError('not-a-grid', 'The geometry has no triangles.');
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
    vector.fromBufferAttribute(normal, vertex).applyNormalMatrix(normalMatrix);
    vector.toArray(normals, 3 * vertex);
  }

  // Under a mirror the renderer swaps front and back, so that the outside stays outside.
  const corners = Int32Array.from({ length: count - (count % 3) }, (_, k) => {
    const corner = first + (determinant < 0 ? k - 2 * (k % 3) + 2 : k);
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
