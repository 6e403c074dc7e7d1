// What is to be machined as triangles with numbered faces, turned so that z is up.
import { InputError } from '../../../base/errors.js';
import { directionToLocal, WORLD, type Placement } from '../../../geometry/placement.js';
import { mapPoles } from '../../../geometry/transform.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { cross, dot, normalize, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import type { MeshInput, MeshScene } from '../../../parts/from-mesh/scene.js';
import { meshBrep } from '../../../mesh/mesh-brep.js';
import { tessellate } from '../../../mesh/tessellate.js';
import type { Sheet } from '../../../pn/sheet.js';
import { faceNumber } from '../../../topology/adjacency.js';
import { placedWhole } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import type { PartMesh } from './surface.js';

/** What can be cut as a whole. */
export type Part = Brep | MeshInput | MeshScene | Sheet | readonly Sheet[];

/** The machine's axes in the part's coordinates, by the part's axis that points up. Each is a turn, never a mirror. */
export const MACHINE_AXES = {
  z: WORLD,
  '-z': { ...WORLD, axis: [0, 0, -1] },
  y: { ...WORLD, axis: [0, 1, 0] },
  '-y': { ...WORLD, axis: [0, -1, 0] },
  x: { ...WORLD, axis: [1, 0, 0], reference: [0, 0, -1] },
  '-x': { ...WORLD, axis: [-1, 0, 0], reference: [0, 0, 1] },
} satisfies Record<string, Placement>;

/** Facets that meet at more than this angle, as a cosine, belong to different faces of a mesh. */
const FACE_BORDER = Math.cos(Math.PI / 6);
/** The mesher's tolerance is sampled, so it is trusted only to this multiple. */
const MESH_MARGIN = 1.25;

export function turned(mesh: PartMesh, machine: Placement): PartMesh {
  if (machine === WORLD) return mesh;
  const turn = (vectors: Float64Array): Float64Array =>
    mapPoles(vectors, (vector) => directionToLocal(machine, vector));
  return { ...mesh, positions: turn(mesh.positions), normals: mesh.normals && turn(mesh.normals) };
}

/** The faces of a Brep, numbered as in its file. */
function fromBrep(part: Brep, tolerance: number): PartMesh {
  const brep = placedWhole(part);
  if (brep.faces.length === 0) throw new InputError('bad-option', 'The part has no faces.');
  const { positions, normals, indices, faces } = meshBrep(brep, tolerance / MESH_MARGIN);
  const closed = brep.solids.flat().length === brep.shells.length;
  return { positions, normals, indices, faces: faces.map((face) => faceNumber(brep, face)), error: tolerance, closed };
}

/** Each sheet is one face. */
function fromSheet(sheet: Sheet, tolerance: number): PartMesh {
  const { positions, normals, indices } = tessellate(sheet, { tolerance: tolerance / MESH_MARGIN });
  const faces = new Uint32Array(indices.length / 3).fill(1);
  return { positions, normals, indices, faces, error: tolerance, closed: false };
}

/** Several pieces as one part, with their faces numbered on. */
function joined(pieces: readonly PartMesh[]): PartMesh {
  if (pieces.length === 0) throw new InputError('bad-option', 'Pass a Brep, a sheet, a mesh or a scene with meshes.');
  if (pieces.length === 1) return pieces[0];
  const [indices, faces]: number[][] = [[], []];
  let [vertexCount, faceCount] = [0, 0];
  for (const piece of pieces) {
    for (const vertex of piece.indices) indices.push(vertexCount + vertex);
    for (const face of piece.faces) faces.push(faceCount + face);
    vertexCount += piece.positions.length / 3;
    faceCount += piece.faces.reduce((a, b) => Math.max(a, b), 0);
  }
  const all = (key: 'positions' | 'normals'): Float64Array =>
    Float64Array.from(pieces.flatMap((piece) => [...piece[key]!]));
  return {
    positions: all('positions'),
    normals: pieces[0].normals && all('normals'),
    indices: Uint32Array.from(indices),
    faces: Uint32Array.from(faces),
    error: pieces[0].error,
    closed: pieces.every(({ closed }) => closed),
  };
}

const isBrep = (part: Part): part is Brep => (part as Brep)?.kind === 'brep';

export const isSolid = (part: Part): boolean => isBrep(part) && placedWhole(part).solids.length > 0;

export function partMesh(part: Part, tolerance: number): PartMesh {
  if (isBrep(part)) return fromBrep(part, tolerance);
  const sheets = [part].flat().filter((sheet): sheet is Sheet => (sheet as Sheet)?.kind === 'sheet');
  if (sheets.length > 0) return joined(sheets.map((sheet) => fromSheet(sheet, tolerance)));
  if ((part as MeshScene)?.children || (part as MeshScene)?.matrix)
    throw new InputError('bad-option', 'A scene of placed meshes cannot be cut.');
  return fromTriangles((part as MeshScene)?.mesh ?? (part as MeshInput));
}

/** The triangles as they are drawn. A face is a piece that no sharp edge divides, numbered in the order of the triangles. */
function fromTriangles(mesh: MeshInput): PartMesh {
  if (!mesh?.positions?.length || !mesh.indices?.length || mesh.indices.length % 3 !== 0) {
    throw new InputError('bad-option', 'Pass a Brep, or a mesh with positions and three indices for each triangle.');
  }
  const positions = Float64Array.from(mesh.positions);
  const firstAt = new Map<string, number>();
  const indices = Uint32Array.from(mesh.indices, (vertex) => {
    const point = vectorAt(positions, vertex);
    if (!point.every(Number.isFinite)) {
      throw new InputError('not-finite', `Vertex ${vertex} of the mesh is missing or not finite.`, [{ vertex }]);
    }
    const key = String(point);
    return firstAt.get(key) ?? (firstAt.set(key, vertex), vertex);
  });
  const count = indices.length / 3;
  const normals: Vec3[] = [];
  const pieces = new DisjointSets(count);
  /** The edges that only one triangle has run along so far, by their start and end. */
  const open = new Map<number, number>();
  const keyOf = (from: number, to: number): number => from * positions.length + to;
  let volume = 0;
  for (let triangle = 0; triangle < count; triangle++) {
    const corners = vectorAt(indices, triangle);
    const [a, b, c] = corners.map((vertex) => vectorAt(positions, vertex));
    const normal = cross(subtract(b, a), subtract(c, a));
    volume += dot(normal, subtract(a, vectorAt(positions, indices[0])));
    normals.push(normalize(normal));
    corners.forEach((from, k) => {
      const to = corners[(k + 1) % 3];
      const other = open.get(keyOf(to, from));
      if (other !== undefined) {
        open.delete(keyOf(to, from));
        if (dot(normals[other], normals[triangle]) > FACE_BORDER) pieces.join(triangle, other);
      } else if (from !== to) open.set(keyOf(from, to), triangle);
    });
  }
  const faces = new Uint32Array(count);
  pieces.groups().forEach((group, face) => group.forEach((triangle) => (faces[triangle] = face + 1)));
  const closed = open.size === 0;
  for (let k = 0; closed && volume < 0 && k < indices.length; k += 3) indices.subarray(k, k + 3).reverse();
  return { positions, indices, faces, error: 0, closed };
}
