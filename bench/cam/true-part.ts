// Points of a part's exact faces and edges, on which a program's cut is measured. Nothing here comes from the planner.
import { cornersOf, nearestOnTriangle, uvOn, type Corners } from '../../src/analysis/triangles.js';
import { curveAt, curveRange } from '../../src/geometry/curve.js';
import { evenly } from '../../src/geometry/parameters.js';
import { mapPoles } from '../../src/geometry/transform.js';
import { normalAt, surfaceAt } from '../../src/geometry/surface.js';
import { BoxTree, triangleBoxes } from '../../src/math/box-tree.js';
import { addScaled, cross, length, normalize, scale, subtract, type Vec3 } from '../../src/math/vec3.js';
import { meshBrep, type BrepMesh } from '../../src/mesh/mesh-brep.js';
import type { Brep } from '../../src/topology/brep.js';
import { insideFace } from '../../src/topology/face-region.js';
import type { Line } from '../../test/cam/stock.js';
import { cutBy, scatter } from '../../test/cam/stock.js';

const FACE_POINTS = 40_000;
const EDGE_POINTS = 40;
/** In mm. It is also the peer's mesh, and as fine as the one that pnsurf makes for itself. */
const MESH_TOLERANCE = 0.0016;

export class TruePart {
  /** In the machine's mm, as all else here. */
  readonly mesh: BrepMesh;
  /** The points that the ball can touch, with the ball's centre there. */
  readonly reached: { point: Vec3; normal: Vec3; centre: Vec3 }[] = [];
  private readonly points: Vec3[] = [];
  private readonly tree: BoxTree;

  /** @param toMachine Turns the part, and scales it to mm. */
  constructor(
    brep: Brep,
    toMachine: (vector: Vec3) => Vec3,
    private readonly ball: number,
    readonly floor: number,
  ) {
    const own = meshBrep(brep, MESH_TOLERANCE / length(toMachine([1, 0, 0])));
    const mesh = (this.mesh = { ...own, positions: mapPoles(own.positions, toMachine) });
    this.tree = new BoxTree(triangleBoxes(mesh.positions, mesh.indices));
    const areas = Array.from(mesh.faces, (_, triangle) => {
      const [a, b, c] = cornersOf(mesh, triangle);
      return length(cross(subtract(b, a), subtract(c, a)));
    });
    const share = areas.reduce((a, b) => a + b) / FACE_POINTS;
    let [triangle, passed] = [0, areas[0]];
    scatter(FACE_POINTS).forEach(([s, t], k) => {
      while (passed < (k + 0.5) * share) passed += areas[++triangle];
      const face = brep.faces[mesh.faces[triangle]];
      const [u, v] = uvOn(mesh, triangle, s + t > 1 ? [s + t - 1, 1 - s, 1 - t] : [1 - s - t, s, t]);
      if (!insideFace(face, u, v)) return;
      const point = toMachine(surfaceAt(face.surface, u, v).point);
      const normal = normalize(toMachine(scale(normalAt(face.surface, u, v), face.reversed ? -1 : 1)));
      const centre = addScaled(point, normal, ball / 2);
      this.points.push(point);
      if (normal[2] > -1e-6 && centre[2] - ball / 2 >= floor && this.fits(centre))
        this.reached.push({ point, normal, centre });
    });
    for (const { curve } of brep.edges) {
      if (curve)
        this.points.push(...evenly(...curveRange(curve), EDGE_POINTS).map((t) => toMachine(curveAt(curve, t).point)));
    }
  }

  /** Whether ball and shank are clear of the mesh, to within its tolerance. */
  private fits(centre: Vec3): boolean {
    const room = this.ball / 2 - MESH_TOLERANCE;
    const gapIn = (box: Float64Array, at: number, c: number): number =>
      Math.max(0, centre[c] - box[at + 3 + c], c < 2 ? box[at + c] - centre[c] : 0);
    const mayTouch = (box: Float64Array, at: number): boolean =>
      gapIn(box, at, 0) ** 2 + gapIn(box, at, 1) ** 2 + gapIn(box, at, 2) ** 2 < room * room;
    const touches = (triangle: number): boolean => {
      const corners = cornersOf(this.mesh, triangle);
      const { distance, weights } = nearestOnTriangle(corners, centre);
      const isAbove = weights.reduce((z, weight, k) => z + weight * corners[k][2], 0) > centre[2];
      if (distance < room || !isAbove) return distance < room;
      const shadow = corners.map(([x, y]): Vec3 => [x, y, centre[2]]) as unknown as Corners;
      return nearestOnTriangle(shadow, centre).distance < room;
    };
    return this.tree.search(mayTouch, touches) < 0;
  }

  /** The deepest cut anywhere, and the most that stays where the ball can touch. */
  measure(lines: Line[]): { gouge: number; scallop: number } {
    const left = cutBy(lines, this.ball);
    const depths = new Map(this.points.map((point) => [point, left(point)]));
    return {
      gouge: [...depths.values()].reduce((most, depth) => Math.max(most, -depth), 0),
      scallop: this.reached.reduce((most, { point }) => Math.max(most, depths.get(point)!), 0),
    };
  }
}
