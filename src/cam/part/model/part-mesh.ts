// What is to be machined as triangles with numbered faces, turned so that z is up.
import { InputError } from '../../../base/errors.js';
import { directionToLocal, WORLD, type Placement } from '../../../geometry/placement.js';
import { surfaceAt } from '../../../geometry/surface.js';
import { mapPoles } from '../../../geometry/transform.js';
import { setVector } from '../../../math/vec3.js';
import { placedMeshes, type MeshInput, type MeshScene } from '../../../parts/from-mesh/scene.js';
import { meshBrep } from '../../../mesh/mesh-brep.js';
import { tessellate } from '../../../mesh/tessellate.js';
import type { Sheet } from '../../../pn/sheet.js';
import { faceNumber } from '../../../topology/adjacency.js';
import { placedWhole } from '../../../topology/assembly.js';
import type { Brep, BrepFace } from '../../../topology/brep.js';
import { fromTriangles, numberedAs } from './drawn-mesh.js';
import type { PartMesh } from './faced-mesh.js';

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

/** The mesher's tolerance is sampled, so it is trusted only to this multiple. */
const MESH_MARGIN = 1.25;

/** Edges that lie further from their faces than this share of the mesh's tolerance are not followed. */
const SLOPPY_EDGE = 0.1;

/** Turns a part so that z is up, and an open one so that most of it faces that way. */
export function turned(mesh: PartMesh, machine: Placement): PartMesh {
  const turn = (vectors: Float64Array): Float64Array =>
    machine === WORLD ? vectors : mapPoles(vectors, (vector) => directionToLocal(machine, vector));
  const upright = { ...mesh, positions: turn(mesh.positions), normals: mesh.normals && turn(mesh.normals) };
  const [up, down] = mesh.closed ? [0, 0] : shadowsOf(upright);
  if (down <= 2 * up) return upright;
  const indices = mesh.indices.map((_, k) => mesh.indices[k + 2 - 2 * (k % 3)]);
  return { ...upright, indices, normals: upright.normals?.map((x) => -x) };
}

/** The areas, as seen from above, of the triangles that face up and of those that face down. */
export function shadowsOf({ positions: p, indices }: PartMesh): number[] {
  const areas = [0, 0];
  for (let k = 0; k < indices.length; k += 3) {
    const [a, b, c] = [3 * indices[k], 3 * indices[k + 1], 3 * indices[k + 2]];
    const twice = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    areas[twice > 0 ? 0 : 1] += Math.abs(twice) / 2;
  }
  return areas;
}

/** The radius of a face that is a hollow cylinder, sphere or tube. */
function hollowRadius({ surface, reversed }: BrepFace): number {
  if (!reversed || !surface.kind || surface.kind === 'plane' || surface.kind === 'cone') return Infinity;
  return surface.kind === 'torus' ? surface.minor : surface.radius;
}

/** The faces of a Brep, numbered as in its file. */
function fromBrep(part: Brep, tolerance: number): PartMesh {
  const brep = placedWhole(part);
  if (brep.faces.length === 0) throw new InputError('bad-option', 'The part has no faces.');
  const { positions, normals, uvs, indices, faces } = meshBrep(brep, tolerance / MESH_MARGIN);
  // A sloppy edge would pull the mesh below a face, and the ball with it. The ball does not mind a crack instead.
  const isSloppy = brep.faces.map(({ loops }) =>
    loops.flat().some(({ edge }) => {
      const { start, end } = brep.edges[edge];
      return [brep.edges[edge], brep.vertices[start], brep.vertices[end]].some(
        (each) => each.tolerance > SLOPPY_EDGE * tolerance,
      );
    }),
  );
  const moved = new Uint8Array(uvs.length / 2);
  indices.forEach((vertex, k) => {
    const face = faces[Math.floor(k / 3)];
    if (!isSloppy[face] || moved[vertex]) return;
    moved[vertex] = 1;
    setVector(positions, vertex, surfaceAt(brep.faces[face].surface, uvs[2 * vertex], uvs[2 * vertex + 1]).point);
  });
  const closed = brep.solids.flat().length === brep.shells.length;
  const radii = new Map(brep.faces.map((face, k) => [faceNumber(brep, k), hollowRadius(face)]));
  return {
    positions,
    normals,
    indices,
    faces: faces.map((face) => faceNumber(brep, face)),
    radii,
    error: tolerance,
    closed,
  };
}

const concatenated = (arrays: readonly ArrayLike<number>[]): Float64Array =>
  Float64Array.from(arrays.flatMap((array) => Array.from(array)));

function joined(meshes: readonly MeshInput[]): { positions: Float64Array; indices: Uint32Array } {
  let count = 0;
  const indices = meshes.map((mesh) => {
    const first = count;
    count += mesh.positions.length / 3;
    return Array.from(mesh.indices, (vertex) => first + vertex);
  });
  return { positions: concatenated(meshes.map((mesh) => mesh.positions)), indices: Uint32Array.from(indices.flat()) };
}

/** Each sheet is one face. */
function fromSheets(sheets: readonly Sheet[], tolerance: number): PartMesh {
  const meshes = sheets.map((sheet) => tessellate(sheet, { tolerance: tolerance / MESH_MARGIN }));
  const faces = Uint32Array.from(meshes.flatMap(({ indices }, k) => Array<number>(indices.length / 3).fill(k + 1)));
  const normals = concatenated(meshes.map((mesh) => mesh.normals));
  return { ...joined(meshes), normals, faces, error: tolerance, closed: false };
}

const isBrep = (part: Part): part is Brep => (part as Brep)?.kind === 'brep';

export const isSolid = (part: Part): boolean => isBrep(part) && placedWhole(part).solids.length > 0;

export function partMesh(part: Part, tolerance: number, numbering?: Brep): PartMesh {
  if (isBrep(part)) return fromBrep(part, tolerance);
  const sheets = [part].flat().filter((sheet): sheet is Sheet => (sheet as Sheet)?.kind === 'sheet');
  if (sheets.length > 0) return fromSheets(sheets, tolerance);
  const meshes = (part as MeshInput)?.positions ? [part as MeshInput] : placedMeshes((part as MeshScene) ?? {});
  if (
    meshes.length === 0 ||
    meshes.some((mesh) => !mesh.positions?.length || !mesh.indices?.length || mesh.indices.length % 3 !== 0)
  ) {
    throw new InputError(
      'bad-option',
      'Pass a Brep, a sheet, a scene, or a mesh with positions and three indices for each triangle.',
    );
  }
  const drawn = fromTriangles(meshes.length === 1 ? meshes[0] : joined(meshes));
  return numbering ? numberedAs(drawn, numbering) : drawn;
}
