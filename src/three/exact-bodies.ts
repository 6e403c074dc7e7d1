import { Matrix3, Matrix4, Vector3, type BufferGeometry, type Mesh } from 'three';
import { InputError } from '../base/errors.js';
import type { Vec3 } from '../math/vec3.js';
import type { Body } from '../topology/body.js';
import type { Brep } from '../topology/brep.js';
import { PatchSheet } from '../pn/patch-sheet.js';
import type { Sheet, Spot } from '../pn/sheet.js';

interface Source {
  readonly body: Body | Brep;
  readonly origin: Vec3;
  readonly checksum: number;
}

/** Matrices that have been through single precision, as in glTF, are rotations only to about this. */
const SIMILARITY_TOLERANCE = 1e-6;

const sources = new WeakMap<BufferGeometry, Source>();

/** FNV-1a over the words of the positions and the index. */
function checksumOf(geometry: BufferGeometry): number {
  const positions = new Uint32Array(Float32Array.from(geometry.getAttribute('position')?.array ?? []).buffer);
  let hash = 0;
  for (const words of [positions, geometry.index?.array ?? []]) {
    for (const word of words) hash = Math.imul(hash ^ word, 0x01000193) ^ (hash >>> 15);
  }
  return hash;
}

export function rememberBody(geometry: BufferGeometry, body: Body | Brep, origin: Vec3): void {
  sources.set(geometry, { body, origin, checksum: checksumOf(geometry) });
}

function moveSheet(sheet: Sheet, matrix: Matrix4, factor: number): Sheet {
  const turn = new Matrix3().setFromMatrix4(matrix).multiplyScalar(1 / factor);
  const vector = new Vector3();
  const mapped = (flat: Float64Array, map: () => Vector3): Float64Array => {
    const result = new Float64Array(flat.length);
    for (let k = 0; k < flat.length; k += 3) {
      vector.fromArray(flat, k);
      map().toArray(result, k);
    }
    return result;
  };
  const moveSpot = (spot?: Spot): Spot | undefined =>
    spot && { ...spot, position: vector.fromArray(spot.position).applyMatrix4(matrix).toArray() };
  const { layout, safeOffset } = sheet;
  return new PatchSheet({
    faces: sheet.faces().map((face) => ({
      ...face,
      poles: mapped(face.poles, () => vector.applyMatrix4(matrix)),
      normals: mapped(face.normals, () => vector.applyMatrix3(turn)),
    })),
    layout: { ...layout, orientation: matrix.determinant() * layout.orientation > 0 ? 1 : -1 },
    safeOffset: {
      min: safeOffset.min && factor * safeOffset.min,
      max: safeOffset.max && factor * safeOffset.max,
      minAt: moveSpot(safeOffset.minAt),
      maxAt: moveSpot(safeOffset.maxAt),
    },
    seamGap: factor * sheet.seamGap,
    distance: factor * sheet.distance,
    size: factor * sheet.size,
  });
}

/** The factor by which a matrix scales all lengths. */
function uniformScaleOf(matrix: Matrix4): number {
  const linear = new Matrix3().setFromMatrix4(matrix);
  const { elements } = linear.clone().transpose().multiply(linear);
  const squared = (elements[0] + elements[4] + elements[8]) / 3;
  if (elements.every((x, k) => Math.abs(x / squared - (k % 4 === 0 ? 1 : 0)) < SIMILARITY_TOLERANCE)) {
    return Math.sqrt(squared);
  }
  throw new InputError(
    'bad-option',
    'The mesh is stretched unevenly, and an exact offset does not stay one under that. ' +
      'Scale it equally along all axes, or stretch the points and build the surface again.',
  );
}

/**
 * What `toGeometry` made a mesh's geometry from. There is none if the geometry is another's; one that has been edited
 * since, or is drawn in another shape or only in part, is `edited`.
 */
export function sourceOf(mesh: Mesh): Source | 'edited' | undefined {
  const { geometry } = mesh;
  const source = sources.get(geometry);
  if (!source) return undefined;
  const { start, count } = geometry.drawRange;
  const isCut = start > 0 || start + count < (geometry.index?.count ?? 0);
  const isPosed = 'isSkinnedMesh' in mesh || mesh.morphTargetInfluences?.some((influence) => influence !== 0);
  return isCut || isPosed || source.checksum !== checksumOf(geometry) ? 'edited' : source;
}

export const isFromBrep = (mesh: Mesh): boolean => sources.get(mesh.geometry)?.body.kind === 'brep';

/** The surface or solid that `sourceOf` finds, moved by a matrix. */
export function exactBodyOf(mesh: Mesh, matrix: Matrix4): Body | 'edited' | undefined {
  const source = sourceOf(mesh);
  if (typeof source !== 'object') return source;
  const { body, origin } = source;
  if (body.kind === 'brep') return undefined;
  const total = matrix.clone().multiply(new Matrix4().makeTranslation(-origin[0], -origin[1], -origin[2]));
  if (total.equals(new Matrix4())) return body;
  const factor = uniformScaleOf(total);
  if (body.kind === 'sheet') return moveSheet(body, total, factor);
  const [lower, upper] = [body.lower, body.upper].map((sheet) => moveSheet(sheet, total, factor));
  return { kind: 'solid', lower, upper, thickness: factor * body.thickness };
}
