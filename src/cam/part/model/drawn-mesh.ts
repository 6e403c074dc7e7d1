// A mesh that is cut as it is drawn. It has no faces of its own, so its triangles are given numbers.
import { cornersOf, nearestOnTriangle } from '../../../analysis/triangles.js';
import { BoxTree, triangleBoxes } from '../../../math/box-tree.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { add, cross, dot, normalize, scale, subtract } from '../../../math/vec3.js';
import { meshBrep } from '../../../mesh/mesh-brep.js';
import { defaultTolerance } from '../../../mesh/tessellate.js';
import { cornersOf as cornersIn, triangleOf } from '../../../parts/from-mesh/mend/half-edges.js';
import { mend } from '../../../parts/from-mesh/mend/mend.js';
import type { MeshInput } from '../../../parts/from-mesh/scene.js';
import { faceNumber } from '../../../topology/adjacency.js';
import { placedWhole } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import type { PartMesh } from './faced-mesh.js';

/** Facets that meet at more than this angle, as a cosine, belong to different regions of a mesh. */
const REGION_BORDER = Math.cos(Math.PI / 6);

/** Each triangle gets the number of the face of `numbering` that is nearest to its middle. */
export function numberedAs(mesh: PartMesh, numbering: Brep): PartMesh {
  const brep = placedWhole(numbering);
  const faces = meshBrep(brep, defaultTolerance(brep) / 4);
  const tree = new BoxTree(triangleBoxes(faces.positions, faces.indices));
  const drawn = { points: mesh.positions, corners: Int32Array.from(mesh.indices) };
  const numberAt = (triangle: number): number => {
    const middle = scale(cornersIn(drawn, triangle).reduce(add), 1 / 3);
    const { item } = tree.nearest(middle, (other) => nearestOnTriangle(cornersOf(faces, other), middle).distance)!;
    return faceNumber(brep, faces.faces[item]);
  };
  return { ...mesh, faces: mesh.faces.map((_, triangle) => numberAt(triangle)), hasRegions: false };
}

/** The triangles, welded and wound alike. A region is a piece that no sharp edge divides, numbered in their order. */
export function fromTriangles(input: MeshInput): PartMesh {
  const { mesh } = mend(input);
  const count = mesh.corners.length / 3;
  const drawn = { positions: mesh.points, indices: Uint32Array.from(mesh.corners) };
  const normals = Array.from({ length: count }, (_, triangle) => {
    const [a, b, c] = cornersIn(mesh, triangle);
    return normalize(cross(subtract(b, a), subtract(c, a)));
  });
  const regions = new DisjointSets(count);
  mesh.twins.forEach((twin, half) => {
    if (twin < half) return;
    const [own, other] = [triangleOf(half), triangleOf(twin)];
    if (dot(normals[own], normals[other]) > REGION_BORDER) regions.join(own, other);
  });
  const faces = new Uint32Array(count);
  regions.groups().forEach((group, region) => group.forEach((triangle) => (faces[triangle] = region + 1)));
  return { ...drawn, faces, error: 0, closed: mesh.twins.every((twin) => twin >= 0), hasRegions: true };
}
