import { addScaled, angleBetween, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../math/vec3.js';
import type { UV } from '../geometry/trim/pcurve.js';
import type { Sheet } from '../pn/sheet.js';
import { weldedPoint, type ParameterMesh } from './parameter-mesh.js';
import { requireTriangleCount, RIM_SHARE } from './tolerance.js';
import type { MeshBuilder } from './triangle-mesh.js';

/** Edges of the rim that meet at less than this angle, in radians, share their vertices. */
const SMOOTH_ANGLE = 1e-6;
/** Of the chord, added to a tangent: enough to give it a direction where the parametrisation stands still. */
const CHORD_SHARE = 1e-9;

/** The straight line of a wall over one vertex of the rim. */
interface Ruling {
  readonly uv: UV;
  /** On the lower and on the upper sheet. */
  readonly ends: readonly Vec3[];
  /** The wall's outward normal at each end, scaled so that it varies linearly between them. */
  readonly normals: readonly Vec3[];
}

const between = (a: Vec3, b: Vec3, t: number): Vec3 => (t === 1 ? b : addScaled(a, subtract(b, a), t));

function rulingsOf(sheets: readonly Sheet[], { uvs, rim }: ParameterMesh): Ruling[][] {
  return rim.map(({ from, to, tangents }) => {
    const places = [from, to].map((vertex): UV => [uvs[2 * vertex], uvs[2 * vertex + 1]]);
    const ends = places.map((uv) => sheets.map((sheet) => weldedPoint(sheet, ...uv)));
    return places.map((uv, k) => {
      const [alongU, alongV] = tangents[k];
      const normals = sheets.map((sheet, level) => {
        const { du, dv, normal } = sheet.evaluate(...uv);
        const tangent = addScaled(scale(du, alongU), dv, alongV);
        const chord = subtract(ends[1][level], ends[0][level]);
        const direction = Number.isFinite(length(tangent)) ? addScaled(tangent, chord, CHORD_SHARE) : chord;
        return scale(cross(direction, normal), sheet.layout.orientation);
      });
      return { uv, ends: ends[k], normals };
    });
  });
}

/** How far the middle of the strip between two rulings lies from its diagonal. */
function twistOf([a, b]: readonly Ruling[]): number {
  const [first, second] = [a, b].map(({ ends }) => subtract(ends[1], ends[0]));
  const normal = cross(subtract(between(b.ends[0], b.ends[1], 0.5), between(a.ends[0], a.ends[1], 0.5)), first);
  return length(normal) > 0 ? Math.abs(dot(subtract(second, first), normalize(normal))) / 4 : 0;
}

/** Joins the rims of a solid's lower and upper sheet. A wall that twists is cut into layers. */
export function addWalls(builder: MeshBuilder, sheets: readonly Sheet[], mesh: ParameterMesh, tolerance: number): void {
  const strips = rulingsOf(sheets, mesh);
  const twist = strips.reduce((largest, strip) => Math.max(largest, twistOf(strip)), 0);
  const layers = Math.max(1, Math.ceil(twist / ((1 - RIM_SHARE) * tolerance)));
  requireTriangleCount((2 * mesh.triangles.length) / 3 + 2 * layers * strips.length, tolerance);

  const addColumn = ({ uv, ends, normals }: Ruling): number[] =>
    Array.from({ length: layers + 1 }, (_, k) => {
      const normal = normalize(between(normals[0], normals[1], k / layers));
      return builder.addVertex(between(ends[0], ends[1], k / layers), normal, uv);
    });
  const reversed = sheets[0].layout.orientation < 0;
  let right: number[] = [];
  strips.forEach(([start, end], k) => {
    const smooth =
      k > 0 &&
      mesh.rim[k - 1].to === mesh.rim[k].from &&
      angleBetween(strips[k - 1][1].normals[0], start.normals[0]) < SMOOTH_ANGLE;
    const left = smooth ? right : addColumn(start);
    right = addColumn(end);
    for (let layer = 0; layer < layers; layer++) {
      builder.addTriangle(left[layer], right[layer], right[layer + 1], reversed);
      builder.addTriangle(left[layer], right[layer + 1], left[layer + 1], reversed);
    }
  });
}
