import { BufferAttribute, BufferGeometry, DoubleSide, Mesh, MeshStandardMaterial, type Material } from 'three';
import { InputError } from '../base/errors.js';
import { formatNumber } from '../base/format.js';
import type { Vec3 } from '../math/vec3.js';
import { isBody, type Body } from '../topology/body.js';
import { localOrigin } from '../mesh/local-origin.js';
import { defaultTolerance, sheetsOf, tessellate } from '../mesh/tessellate.js';
import { rememberBody } from './exact-bodies.js';

export interface MeshOptions {
  /** The greatest distance between the triangles and the body. By default 1/2000 of the body's size. */
  readonly tolerance?: number;
}

export interface GeometryOptions extends MeshOptions {
  /** The point that the positions are measured from. Give the mesh this position. */
  readonly origin?: Vec3;
}

/** Of the tolerance: what rounding to single precision may add. */
const ROUNDING_SHARE = 0.1;

function requireBody(body: Body): void {
  if (isBody(body)) return;
  throw new InputError('bad-option', 'Only what interpolate, fit, offset or thicken returns can be meshed.');
}

/**
 * An indexed, crack-free geometry of a surface, an offset or a solid, with the surface's own normals, and its
 * parameters as UVs. It is refused if single precision would spoil it; `toMesh` takes care of that.
 *
 * @example
 * const geometry = toGeometry(surface.offset(3), { tolerance: 0.01 });
 */
export function toGeometry(body: Body, options: GeometryOptions = {}): BufferGeometry {
  requireBody(body);
  const { tolerance = defaultTolerance(body), origin = [0, 0, 0] } = options;
  if (!(origin.length === 3 && origin.every(Number.isFinite))) {
    throw new InputError('bad-option', 'The origin must be an array of three finite numbers.');
  }
  const mesh = tessellate(body, { tolerance: tolerance > 0 ? (1 - ROUNDING_SHARE) * tolerance : tolerance });
  const positions = Float32Array.from(mesh.positions, (x, k) => x - origin[k % 3]);
  const rounding = mesh.positions.reduce((most, x, k) => Math.max(most, Math.abs(x - origin[k % 3] - positions[k])), 0);
  if (Math.sqrt(3) * rounding > ROUNDING_SHARE * tolerance) {
    throw new InputError(
      'bad-option',
      `Single precision moves these vertices by up to ${formatNumber(rounding, 2)}, too much for a tolerance of ` +
        `${formatNumber(tolerance, 2)}. Use toMesh, which keeps large coordinates in the mesh's position, ` +
        'pass an origin near the surface, or raise the tolerance.',
    );
  }
  const geometry = new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('normal', new BufferAttribute(Float32Array.from(mesh.normals), 3))
    .setAttribute('uv', new BufferAttribute(Float32Array.from(mesh.uvs), 2))
    .setIndex(new BufferAttribute(mesh.indices, 1));
  rememberBody(geometry, body, origin);
  return geometry;
}

/**
 * A mesh of a surface, an offset or a solid. Far from the origin, its `position` holds the large part of the
 * coordinates. The exporters write the exact body for it, not its triangles.
 *
 * @example
 * scene.add(toMesh(thicken(surface, 2), { material: new MeshStandardMaterial({ color: 'orange' }) }));
 */
export function toMesh(body: Body, options: MeshOptions & { readonly material?: Material } = {}): Mesh {
  requireBody(body);
  const origin = localOrigin(sheetsOf(body)[0]);
  const geometry = toGeometry(body, { tolerance: options.tolerance, origin });
  const mesh = new Mesh(geometry, options.material ?? new MeshStandardMaterial({ side: DoubleSide }));
  mesh.position.set(...origin);
  return mesh;
}
