// A whole part and its offsets as triangles and edges, in the form that the page's shaders take for sheets.
import type { Unit } from '../../base/units.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import { meshBrep } from '../../mesh/mesh-brep.js';
import { faceNumber } from '../../topology/adjacency.js';
import { placedWhole } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import { brepSize } from '../../topology/extent.js';
import { placementOf, toDrawing, type Drawing, type Placement, type SurfaceDrawing } from './drawing.js';

/** The chord tolerance, as a share of the part's size: less than a pixel. */
const CHORD_SHARE = 4e-4;

/** Half-way between the lines that the shader draws at whole coordinates, so that it draws none. */
const BETWEEN_LINES = 0.5;

function meshOf(root: Brep): { points: Vec3[]; placed(placement: Placement): SurfaceDrawing } {
  const part = placedWhole(root);
  const { positions, normals, indices, faces, edges } = meshBrep(part, CHORD_SHARE * brepSize(part));
  const points = Array.from({ length: positions.length / 3 }, (_, k) => vectorAt(positions, k));
  const isSeam = seamsOf(part);
  const rim: number[] = [];
  edges.forEach((line, edge) => {
    for (let k = 0; k < line.length / 3 && !isSeam.has(edge); k++) {
      const vertex = points.push(vectorAt(line, k)) - 1;
      if (k > 0) rim.push(vertex - 1, vertex);
    }
  });
  const count = points.length;
  const regions = new Float32Array(3 * count).fill(BETWEEN_LINES);
  indices.forEach((vertex, corner) => {
    const face = faces[Math.floor(corner / 3)];
    regions[3 * vertex + 2] = faceNumber(part, face);
  });
  const padded = new Float32Array(3 * count);
  padded.set(normals);
  const placed = (placement: Placement): SurfaceDrawing => ({
    positions: Float32Array.from(points.flatMap((point) => toDrawing(placement, point))),
    normals: padded,
    areas: new Float32Array(3 * count),
    cells: new Float32Array(2 * count).fill(BETWEEN_LINES),
    regions,
    curvatures: new Float32Array(2 * count),
    indices,
    rim: Uint32Array.from(rim),
    omissions: [],
  });
  return { points, placed };
}

/** The edges that only close a face on itself, which CAD systems do not draw either. */
function seamsOf({ faces }: Brep): Set<number> {
  const twice = faces.flatMap(({ loops }) => {
    const seen = new Set<number>();
    return loops.flat().flatMap(({ edge }) => (seen.size === seen.add(edge).size ? [edge] : []));
  });
  return new Set(twice);
}

export function drawPart(part: Brep, unit: Unit): Drawing {
  const { points, placed } = meshOf(part);
  const placement = placementOf(points);
  return { ...placement, unit, part: placed(placement) };
}

/** Draws a body where its part is drawn. */
export const drawBody = (body: Brep, placement: Placement): SurfaceDrawing => meshOf(body).placed(placement);
