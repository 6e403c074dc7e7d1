import { vectorAt, type Vec3 } from '../../math/vec3.js';
import type { TriangleMesh } from '../../mesh/triangle-mesh.js';
import { flag, list } from '../exchange/part21.js';
import { NONE, real, type IfcFile } from './ifc-file.js';

/**
 * Adds a mesh as an IfcTriangulatedFaceSet, with coordinates rounded to `resolution` or finer. Each place is one
 * vertex, as a closed set requires. Normals are left out, because they would need two vertices on a sharp rim.
 */
export function addFaceSet(
  file: IfcFile,
  { positions, indices }: TriangleMesh,
  closed: boolean,
  place: (point: Vec3) => Vec3,
  resolution: number,
): string {
  const decimals = Math.min(100, Math.max(0, Math.ceil(-Math.log10(resolution))));
  const numbers = new Map<string, number>();
  const welded = Uint32Array.from({ length: positions.length / 3 }, (_, k) => {
    const text = list(place(vectorAt(positions, k)).map((x) => real(Number(x.toFixed(decimals)))));
    if (!numbers.has(text)) numbers.set(text, numbers.size + 1);
    return numbers.get(text)!;
  });
  const triangles: string[] = [];
  for (let k = 0; k < indices.length; k += 3) {
    const [a, b, c] = [welded[indices[k]], welded[indices[k + 1]], welded[indices[k + 2]]];
    if (a !== b && b !== c && c !== a) triangles.push(list([a, b, c]));
  }
  const points = file.add('IfcCartesianPointList3D', list([...numbers.keys()]));
  return file.add('IfcTriangulatedFaceSet', points, NONE, flag(closed), list(triangles), NONE);
}
