import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Mesh,
  MeshStandardMaterial,
  SRGBColorSpace,
  type Material,
} from 'three';
import { InputError } from '../base/errors.js';
import { formatNumber } from '../base/format.js';
import { add, scale, vectorAt, type Vec3 } from '../math/vec3.js';
import { flatten } from '../topology/assembly.js';
import type { Brep } from '../topology/brep.js';
import { brepBox, brepSize } from '../topology/extent.js';
import { meshBrep } from '../mesh/mesh-brep.js';
import { isBody, sheetsOf, type Body } from '../topology/body.js';
import { localOrigin, roundedPoint } from '../mesh/local-origin.js';
import { defaultTolerance, tessellate } from '../mesh/tessellate.js';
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

/** Of the size of a part: as for a surface. */
const TOLERANCE_SHARE = 1 / 2000;

function requireBody(body: Body | Brep): void {
  if (body?.kind === 'brep' ? flatten(body).length > 0 : isBody(body)) return;
  throw new InputError(
    'bad-option',
    'Only what interpolate, fit, offset or thicken returns can be meshed, or a Brep with faces.',
  );
}

/** The distinct colours of a part or an assembly, and which of them each face has. */
function paletteOf(brep: Brep): { colors: (Vec3 | undefined)[]; ofFaces: number[] } {
  const colors: (Vec3 | undefined)[] = [];
  const numbers = new Map<string, number>();
  const ofFaces = flatten(brep).flatMap((instance) =>
    instance.brep.faces.map(({ color }) => {
      // A face without a colour of its own has that of each occurrence of its part.
      const key = color ? `face ${color}` : `part ${instance.color}`;
      return numbers.get(key) ?? numbers.set(key, colors.push(color ?? instance.color) - 1).get(key)!;
    }),
  );
  return { colors, ofFaces };
}

/** The material of a part, or one for each of its colours. `known` holds those that may be shared. */
export function materialsOf(brep: Brep, known = new Map<string, Material>()): Material | Material[] {
  const materials = paletteOf(brep).colors.map((rgb) => {
    const color = rgb ? new Color().setRGB(...rgb, SRGBColorSpace) : new Color();
    return (
      known.get(`${rgb}`) ?? known.set(`${rgb}`, new MeshStandardMaterial({ side: DoubleSide, color })).get(`${rgb}`)!
    );
  });
  return materials.length > 1 ? materials : materials[0];
}

/** A group for each run of triangles of one colour. `faces` is the face of each triangle. */
function addColorGroups(geometry: BufferGeometry, brep: Brep, faces: Uint32Array): void {
  const { colors, ofFaces } = paletteOf(brep);
  for (let [start, end] = [0, 1]; colors.length > 1 && end <= faces.length; end++) {
    if (ofFaces[faces[end]] === ofFaces[faces[start]]) continue;
    geometry.addGroup(3 * start, 3 * (end - start), ofFaces[faces[start]]);
    start = end;
  }
}

/**
 * An indexed, crack-free geometry of a surface, an offset, a solid or a `Brep`, with the surface's own normals, and its
 * parameters as UVs. It is refused if single precision would spoil it; `toMesh` takes care of that.
 *
 * @example
 * const geometry = toGeometry(surface.offset(3), { tolerance: 0.01 });
 */
export function toGeometry(body: Body | Brep, options: GeometryOptions = {}): BufferGeometry {
  requireBody(body);
  const {
    tolerance = body.kind === 'brep' ? TOLERANCE_SHARE * brepSize(body) : defaultTolerance(body),
    origin = [0, 0, 0],
  } = options;
  if (!(origin.length === 3 && origin.every(Number.isFinite))) {
    throw new InputError('bad-option', 'The origin must be an array of three finite numbers.');
  }
  const within = tolerance > 0 ? (1 - ROUNDING_SHARE) * tolerance : tolerance;
  const ofPart = body.kind === 'brep' ? meshBrep(body, within) : undefined;
  const mesh = ofPart ?? tessellate(body as Body, { tolerance: within });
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
  if (ofPart) addColorGroups(geometry, body as Brep, ofPart.faces);
  rememberBody(geometry, body, origin);
  return geometry;
}

/**
 * A mesh of a surface, an offset, a solid or a `Brep`. Far from the origin, its `position` holds the large part of the
 * coordinates. The exporters write the exact body for it, not its triangles.
 *
 * @example
 * scene.add(toMesh(thicken(surface, 2), { material: new MeshStandardMaterial({ color: 'orange' }) }));
 */
export function toMesh(body: Body | Brep, options: MeshOptions & { readonly material?: Material } = {}): Mesh {
  requireBody(body);
  const middleOf = (box: Float64Array): Vec3 => scale(add(vectorAt(box, 0), vectorAt(box, 1)), 1 / 2);
  const origin =
    body.kind === 'brep' ? roundedPoint(middleOf(brepBox(body)), brepSize(body)) : localOrigin(sheetsOf(body)[0]);
  const geometry = toGeometry(body, { tolerance: options.tolerance, origin });
  const mesh = new Mesh(
    geometry,
    options.material ?? (body.kind === 'brep' ? materialsOf(body) : new MeshStandardMaterial({ side: DoubleSide })),
  );
  mesh.position.set(...origin);
  return mesh;
}
