// Triangles for any body. Sheets and their solids are meshed on one grid of parameters, and a Brep face by face.
import { requirePositive } from '../base/errors.js';
import { scale } from '../math/vec3.js';
import { sheetsOf, type AnyBody } from '../topology/body.js';
import { brepSize } from '../topology/extent.js';
import { meshBrep } from './mesh-brep.js';
import type { Sheet } from '../pn/sheet.js';
import { meshTrimmed } from './mesh-trimmed.js';
import { meshWholeSquare, weldedPoint, type ParameterMesh } from './parameter-mesh.js';
import { planGrid } from './plan-grid.js';
import { MeshBuilder, type TriangleMesh } from './triangle-mesh.js';
import { addWalls } from './walls.js';

export type { TriangleMesh };

export interface TessellateOptions {
  /** The greatest distance between the mesh and the body. By default 1/2000 of the body's size. */
  readonly tolerance?: number;
}

/** Smooth on screen at a few thousand triangles. */
const DEFAULT_TOLERANCE_SHARE = 5e-4;

export const defaultTolerance = (body: AnyBody): number =>
  DEFAULT_TOLERANCE_SHARE * (body.kind === 'brep' ? brepSize(body) : sheetsOf(body)[0].size);

/** `facing` is 1 to face along the sheet's normals, and -1 to face against them. */
function addSheet(builder: MeshBuilder, sheet: Sheet, { uvs, triangles }: ParameterMesh, facing: 1 | -1): void {
  const vertices = new Int32Array(uvs.length / 2).fill(-1);
  for (const k of triangles) vertices[k] = 0;
  vertices.forEach((used, k) => {
    if (used < 0) return;
    const [u, v] = [uvs[2 * k], uvs[2 * k + 1]];
    vertices[k] = builder.addVertex(weldedPoint(sheet, u, v), scale(sheet.normal(u, v), facing), [u, v]);
  });
  const reversed = facing !== sheet.layout.orientation;
  for (let k = 0; k < triangles.length; k += 3) {
    builder.addTriangle(vertices[triangles[k]], vertices[triangles[k + 1]], vertices[triangles[k + 2]], reversed);
  }
}

/**
 * Meshes a sheet, a solid or a Brep without cracks. The tolerance is checked by sampling each triangle; a sheet's
 * `seamGap` adds to it beside a seam, and so does the tolerance of a Brep's edge.
 *
 * @example
 * const { positions, normals, indices } = tessellate(thicken(surface, 2), { tolerance: 0.01 });
 */
export function tessellate(
  body: AnyBody,
  { tolerance = defaultTolerance(body) }: TessellateOptions = {},
): TriangleMesh {
  requirePositive('mesh tolerance', tolerance);
  if (body.kind === 'brep') return meshBrep(body, tolerance);
  const sheets = sheetsOf(body);
  const { layout } = sheets[0];
  const grid = planGrid(sheets, tolerance);
  const mesh = layout.trim ? meshTrimmed(layout.trim, sheets, grid, tolerance) : meshWholeSquare(grid, layout);
  const builder = new MeshBuilder();
  addSheet(builder, sheets[sheets.length - 1], mesh, 1);
  if (body.kind === 'solid') {
    addSheet(builder, body.lower, mesh, -1);
    addWalls(builder, sheets, mesh, tolerance);
  }
  return builder.build();
}
