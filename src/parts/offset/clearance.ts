// Which faces of a part are near a point. A mesh names the candidates; where it matters, each is then asked itself.
import { cornersOf, nearestOnTriangle, uvOn } from '../../analysis/triangles.js';
import { clamp } from '../../geometry/parameters.js';
import { projectToCurve, projectToSurface } from '../../geometry/project.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { boxAround, BoxTree, squaredGap, triangleBoxes } from '../../math/box-tree.js';
import { addScaled, distance, dot, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { meshBrep, type BrepMesh } from '../../mesh/mesh-brep.js';
import { edgeUses, type EdgeUse } from '../../topology/adjacency.js';
import type { Brep } from '../../topology/brep.js';
import { brepSize } from '../../topology/extent.js';
import { faceBox, insideFace } from '../../topology/face-region.js';

/** A place on a face, by the face's index. */
export interface FacePlace {
  readonly face: number;
  readonly uv: UV;
}

const THIRDS: Vec3 = [1 / 3, 1 / 3, 1 / 3];

function distanceToPolyline(line: Float64Array, point: Vec3): number {
  let least = Infinity;
  for (let k = 1; k < line.length / 3; k++) {
    const start = vectorAt(line, k - 1);
    const side = subtract(vectorAt(line, k), start);
    const share = Math.min(1, Math.max(0, dot(subtract(point, start), side) / dot(side, side) || 0));
    least = Math.min(least, distance(point, addScaled(start, side, share)));
  }
  return least;
}

export class Clearance {
  readonly mesh: BrepMesh;
  /** For each face the largest tolerance of its edges and vertices. */
  readonly gaps: readonly number[];
  readonly triangles: BoxTree;
  private readonly edges: BoxTree;
  readonly uses: readonly EdgeUse[][];
  /** How far the mesh may be from the part. */
  private readonly doubt: number;

  constructor(
    readonly part: Brep,
    meshTolerance: number,
  ) {
    const { faces, edges, vertices } = part;
    this.mesh = meshBrep(part, meshTolerance);
    this.gaps = faces.map(({ loops }) =>
      loops.flat().reduce((most, { edge }) => {
        const { start, end, tolerance } = edges[edge];
        return Math.max(most, tolerance, vertices[start].tolerance, vertices[end].tolerance);
      }, 0),
    );
    this.doubt = meshTolerance + this.gaps.reduce((a, b) => Math.max(a, b), 0);
    this.triangles = new BoxTree(triangleBoxes(this.mesh.positions, this.mesh.indices));
    const boxes = this.mesh.edges.map((line) =>
      boxAround(Array.from({ length: Math.max(1, line.length / 3) }, (_, k) => vectorAt(line, k))),
    );
    this.edges = new BoxTree(Float64Array.from(boxes.flatMap((box) => [...box])));
    this.uses = edgeUses(part);
  }

  middleOfTriangle(triangle: number): UV {
    return uvOn(this.mesh, triangle, THIRDS);
  }

  /** The middles of some triangles of each face, at most `most`. A chord may cut off a hole, so each is tested. */
  samples(most: number): FacePlace[] {
    const triangles = this.part.faces.map((): number[] => []);
    this.mesh.faces.forEach((face, triangle) => triangles[face].push(triangle));
    return triangles.flatMap((own, face) =>
      own
        .filter((_, k) => k % Math.ceil(own.length / most) === 0)
        .map((triangle) => ({ face, uv: this.middleOfTriangle(triangle) }))
        .filter(({ uv }) => insideFace(this.part.faces[face], ...uv)),
    );
  }

  /** Visits the triangles whose boxes are within their face's radius of a point, until `visit` returns true. */
  private within(
    point: Vec3,
    most: number,
    radiusOf: (face: number) => number,
    visit: (triangle: number, near: { distance: number; weights: Vec3 }) => boolean | void,
  ): boolean {
    const { mesh, triangles } = this;
    const found = triangles.overlapping(boxAround([point], most), (triangle) => {
      const radius = radiusOf(mesh.faces[triangle]);
      if (radius < 0 || squaredGap(triangles.itemBoxes, 6 * triangle, point) > radius * radius) return false;
      const near = nearestOnTriangle(cornersOf(mesh, triangle), point);
      return near.distance <= radius && visit(triangle, near);
    });
    return found >= 0;
  }

  /** Whether the mesh of a face that passes `counts` is within `radius` of a point. */
  reaches(point: Vec3, radius: number, counts: (face: number) => boolean): boolean {
    const radiusOf = (face: number): number => (counts(face) ? radius : -1);
    return this.within(point, radius, radiusOf, () => true);
  }

  /** The nearest place on the mesh of each face that is within `radius` of a point. */
  facesNear(point: Vec3, radius: number, counts: (face: number) => boolean = () => true): FacePlace[] {
    const best = new Map<number, { triangle: number; distance: number; weights: Vec3 }>();
    const radiusOf = (face: number): number => (counts(face) ? (best.get(face)?.distance ?? radius) : -1);
    this.within(point, radius, radiusOf, (triangle, { distance, weights }) => {
      const face = this.mesh.faces[triangle];
      if (distance < (best.get(face)?.distance ?? Infinity)) best.set(face, { triangle, distance, weights });
    });
    return [...best].map(([face, { triangle, weights }]) => ({ face, uv: uvOn(this.mesh, triangle, weights) }));
  }

  /** The indices of the edges whose polylines are within `radius` of a point. */
  edgesNear(point: Vec3, radius: number): number[] {
    const found: number[] = [];
    this.edges.overlapping(boxAround([point], radius), (edge) => {
      if (distanceToPolyline(this.mesh.edges[edge], point) <= radius) found.push(edge);
    });
    return found;
  }

  /** Whether a point of a face's surface lies on the face. */
  isOver(index: number, point: Vec3, near: UV): boolean {
    const face = this.part.faces[index];
    const { u, v } = projectToSurface(face.surface, point, face.surface.kind ? this.middleOf(index) : near);
    return insideFace(face, u, v);
  }

  private middleOf(face: number): UV {
    const { u0, u1, v0, v1 } = faceBox(this.part.faces[face]);
    return [(u0 + u1) / 2, (v0 + v1) / 2];
  }

  /**
   * A face that is nearer to a point than its limit, less its gap and `slack`, or else -1.
   *
   * @param limits For each face, and none above `most`.
   */
  intruder(point: Vec3, limits: (face: number) => number, most: number, slack: number): number {
    const { faces, edges, vertices } = this.part;
    const limitOf = (face: number): number => limits(face) - this.gaps[face] - slack;
    // An edge can be near only if the surfaces of both its faces are.
    const close = new Set<number>();
    const isNear = (face: number, start: UV): boolean => {
      const { u, v, distance } = projectToSurface(faces[face].surface, point, start);
      if (distance >= Math.max(limitOf(face), limits(face) === most ? 0 : most)) return false;
      close.add(face);
      return distance < limitOf(face) && insideFace(faces[face], u, v);
    };
    const seen = new Set<number>();
    this.triangles.overlapping(boxAround([point], most + this.doubt), (k) => void seen.add(this.mesh.faces[k]));
    for (const face of seen) if (faces[face].surface.kind && isNear(face, this.middleOf(face))) return face;
    if ([...seen].some((face) => !faces[face].surface.kind)) {
      const splines = this.facesNear(point, most + this.doubt, (face) => !faces[face].surface.kind);
      for (const { face, uv } of splines) if (isNear(face, uv)) return face;
    }
    let found = -1;
    if (close.size === 0) return found;
    this.edges.overlapping(boxAround([point], most + this.doubt), (edge) => {
      const own = this.uses[edge].map(({ face }) => face);
      if (own.length === 0 || !own.every((face) => close.has(face))) return false;
      const face = own.reduce((a, b) => (limits(b) > limits(a) ? b : a));
      const { curve, start } = edges[edge];
      const rough = curve ? distanceToPolyline(this.mesh.edges[edge], point) : distance(point, vertices[start].point);
      const isDoubtful = curve && Math.abs(rough - limitOf(face)) < this.doubt;
      if ((isDoubtful ? projectToCurve(curve, point).distance : rough) < limitOf(face)) found = face;
      return found >= 0;
    });
    return found;
  }
}

/** The tolerance of a mesh, as a share of the distance, within these shares of the part's size. Finer finds shallower crossings. */
const [MESH_SHARE, FINEST, COARSEST] = [0.1, 2e-4, 1e-3];
const known = new WeakMap<Brep, Clearance>();

/** The clearance of a part for offsets of about a distance. It is kept for as long as the part is. */
export function clearanceOf(part: Brep, distance: number): Clearance {
  const size = brepSize(part);
  const tolerance = clamp(MESH_SHARE * Math.abs(distance), FINEST * size, COARSEST * size);
  if ((known.get(part)?.mesh.tolerance ?? Infinity) > 2 * tolerance) known.set(part, new Clearance(part, tolerance));
  return known.get(part)!;
}
