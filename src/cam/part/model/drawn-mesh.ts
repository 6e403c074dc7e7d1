// A mesh that is cut as it is drawn. It has no faces of its own, so its triangles are given numbers.
import { cornersOf, nearestOnTriangle } from '../../../analysis/triangles.js';
import { InputError } from '../../../base/errors.js';
import { BoxTree, triangleBoxes } from '../../../math/box-tree.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { add, cross, dot, normalize, scale, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { meshBrep } from '../../../mesh/mesh-brep.js';
import { defaultTolerance } from '../../../mesh/tessellate.js';
import type { MeshInput } from '../../../parts/from-mesh/scene.js';
import { faceNumber } from '../../../topology/adjacency.js';
import { placedWhole } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import type { PartMesh } from './faced-mesh.js';

/** Facets that meet at more than this angle, as a cosine, belong to different regions of a mesh. */
const FACE_BORDER = Math.cos(Math.PI / 6);

/** Each triangle gets the number of the face of `numbering` that is nearest to its middle. */
export function numberedAs(mesh: PartMesh, numbering: Brep): PartMesh {
  const brep = placedWhole(numbering);
  const faces = meshBrep(brep, defaultTolerance(brep) / 4);
  const tree = new BoxTree(triangleBoxes(faces.positions, faces.indices));
  const numberAt = (triangle: number): number => {
    const corners = vectorAt(mesh.indices, triangle).map((vertex) => vectorAt(mesh.positions, vertex));
    const middle = scale(corners.reduce(add), 1 / 3);
    const { item } = tree.nearest(middle, (other) => nearestOnTriangle(cornersOf(faces, other), middle).distance)!;
    return faceNumber(brep, faces.faces[item]);
  };
  return { ...mesh, faces: mesh.faces.map((_, triangle) => numberAt(triangle)), hasRegions: false };
}

/** The triangles as they are drawn. A region is a piece that no sharp edge divides, numbered in the order of the triangles. */
export function fromTriangles(mesh: MeshInput): PartMesh {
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
  return { positions, indices, faces, error: 0, closed, hasRegions: true };
}
