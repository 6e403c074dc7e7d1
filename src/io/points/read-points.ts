// The points of any file that holds points or vertices, in no order.
import { InputError } from '../../base/errors.js';
import type { Unit } from '../../base/units.js';
import { vectorAt } from '../../math/vec3.js';
import { readGrid } from '../grids/read-grid.js';
import { isMeshFile, readMesh } from '../meshes/read-mesh.js';
import type { ReadOptions, Remarks } from '../text/grid-file.js';

export interface PointFile extends Remarks {
  /** x, y, z of each point. */
  readonly points: ArrayLike<number>;
  readonly normals?: ArrayLike<number>;
  /** The unit that the file states, if it does. */
  readonly unit?: Unit;
}

/** Each place once: STL repeats a vertex for every triangle at it. */
function distinct(positions: ArrayLike<number>): Float64Array {
  const all = Array.from({ length: positions.length / 3 }, (_, k) => vectorAt(positions, k));
  return Float64Array.from([...new Map(all.map((point) => [point.join(), point])).values()].flat());
}

/**
 * Reads XYZ, CSV and other tables, PTS, PCD, any grid format, or the vertices of PLY, OBJ or STL. Blank points are left
 * out, and counted in the notes. It needs no file system, so it runs in a browser too.
 *
 * @example
 * const { points, normals } = await readPoints(await readFile('panel.pcd'), { name: 'panel.pcd' });
 * const { surface } = fitScan(points, { normals });
 */
export async function readPoints(
  bytes: Uint8Array,
  { name, spacing }: Pick<ReadOptions, 'name' | 'spacing'>,
): Promise<PointFile> {
  if (!isMeshFile(name, bytes)) {
    const { grid, unit, notes, warnings } = readGrid(bytes, { name, spacing, cloud: 'always' });
    return { points: grid.points, normals: grid.normals, unit, notes, warnings };
  }
  const { scene, points, unit, notes, warnings } = await readMesh(bytes, { name });
  if (points) return { ...points, unit, notes, warnings };
  const meshes = [scene, ...(scene?.children ?? [])].filter((node) => node?.mesh || node?.matrix);
  if (meshes.length === 0 || meshes.some((node) => node?.matrix)) {
    throw new InputError('bad-option', 'A scene is not read as a scan. Export its mesh as PLY, OBJ or STL.', [
      { file: name },
    ]);
  }
  const positions = meshes.flatMap((node) => Array.from(node!.mesh!.positions));
  return { points: distinct(positions), unit, notes: [...notes, 'The faces of the mesh are ignored.'], warnings };
}
