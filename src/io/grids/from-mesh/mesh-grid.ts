// Finds the rows and columns of a mesh that is one grid of quads, however its faces are split and ordered.
import { InputError } from '../../../base/errors.js';
import { angleBetween, length, setVector, vectorAt } from '../../../math/vec3.js';
import { arrange } from '../order/arrange.js';
import { nameOf, type Reading, type ReadOptions, type Remarks } from '../../text/grid-file.js';
import { requireNodeCount } from '../../text/limits.js';
import { NONE, type Mesh } from '../../meshes/mesh.js';
import { refuseCreases } from './creases.js';
import { arrangeFaces } from './mesh-strips.js';
import { Topology } from './mesh-topology.js';
import { arrangement, toReading, type Arrangement } from '../order/point-list.js';
import { firstAtPosition, mergeCorners } from '../../meshes/weld.js';

type Merge = (vertex: number) => number;

/** Normals of one vertex that differ by more than printing can explain (in radians) belong to its faces instead. */
const SAME_NORMAL = 2e-3;

const dropNormals = (remarks: Remarks, cause: string): undefined =>
  void remarks.warnings.push(`${cause}, so the file's normals are ignored, and estimated from the points instead.`);

function vertexNormals(mesh: Mesh, merged: Merge, remarks: Remarks): Float64Array | undefined {
  const { corners, cornerNormals = corners, normals } = mesh;
  if (!normals) return undefined;
  const chosen = new Int32Array(mesh.points.length / 3).fill(NONE);
  const result = new Float64Array(mesh.points.length);
  for (let corner = 0; corner < corners.length; corner++) {
    if (corners[corner] === NONE) continue;
    const [vertex, index] = [merged(corners[corner]), cornerNormals[corner]];
    if (index !== NONE && index === chosen[vertex]) continue;
    const normal = vectorAt(normals, index);
    if (index === NONE || !(length(normal) > 0)) {
      return dropNormals(remarks, `There is no normal for ${nameOf(mesh.placeOf(corners[corner]))}`);
    }
    if (chosen[vertex] === NONE) {
      chosen[vertex] = index;
      setVector(result, vertex, normal);
    } else if (angleBetween(normal, vectorAt(result, vertex)) > SAME_NORMAL) {
      const where = nameOf(mesh.placeOf(vertex));
      return dropNormals(remarks, `The faces at ${where} give it different normals, as in flat shading or at a crease`);
    }
  }
  return result;
}

/** The faces as they are first, since a seam or an apex may repeat vertices and still be a grid; then welded. */
export function findGrid(mesh: Mesh, remarks: Remarks): { found: Arrangement; merged: Merge } {
  const attempt = (merged: Merge): { found: Arrangement; merged: Merge } => {
    const corners = mergeCorners(mesh.corners, merged);
    if (corners.length === 0) throw new InputError('not-a-grid', 'No face of the mesh has three distinct corners.');
    return { found: arrangeFaces(new Topology(mesh, corners)), merged };
  };
  try {
    return attempt((vertex) => vertex);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const first = firstAtPosition(mesh.points);
    const repeats = first.reduce((count, other, vertex) => count + Number(other !== vertex), 0);
    if (repeats === 0) throw error;
    remarks.notes.push(`Merged ${repeats} vertices with others at the same position.`);
    return attempt((vertex) => first[vertex]);
  }
}

function warnOfLooseVertices(mesh: Mesh, remarks: Remarks): void {
  const used = new Uint8Array(mesh.points.length / 3);
  for (const vertex of mesh.corners) if (vertex !== NONE) used[vertex] = 1;
  if (!used.includes(0)) return;
  // Exporters leave spare copies of an apex behind, which lose nothing.
  const first = firstAtPosition(mesh.points);
  first.forEach((other, vertex) => (used[other] |= used[vertex]));
  const loose = first.filter((other) => used[other] === 0);
  if (loose.length === 0) return;
  remarks.warnings.push(
    `Ignored vertices that belong to no face: ${loose.length}, from ${nameOf(mesh.placeOf(loose[0]))} on.`,
  );
}

const quarterTurn = ({ rows, columns, order }: Arrangement): Arrangement =>
  arrangement(columns, rows, (i, j) => order[(rows - 1 - j) * columns + i]);

/** The grid that a mesh's faces form. Vertices without any faces are taken as a list of points. */
export function readMeshGrid(mesh: Mesh, shape: ReadOptions['grid'], remarks: Remarks, creaseAngle?: number): Reading {
  if (mesh.corners.length === 0) {
    requireNodeCount(mesh.points.length / 3);
    remarks.notes.push('The file has no faces, so its vertices were read as a list of points.');
    const normals = mesh.normals?.every((x) => x === 0) ? dropNormals(remarks, 'Every normal is zero') : mesh.normals;
    return toReading({ ...mesh, normals }, arrange(mesh, shape, remarks));
  }
  const { found, merged } = findGrid(mesh, remarks);
  requireNodeCount(found.order.length);
  warnOfLooseVertices(mesh, remarks);
  // A quarter turn gives the shape that the user asked for, and keeps the side that the faces point to.
  const turn = shape?.[0] === found.columns && shape[0] !== found.rows;
  const grid = turn ? quarterTurn(found) : found;
  remarks.notes.push(`The faces form a ${grid.rows} x ${grid.columns} grid.`);
  const reading = toReading({ ...mesh, normals: vertexNormals(mesh, merged, remarks) }, grid);
  refuseCreases(reading.grid, creaseAngle);
  return reading;
}
