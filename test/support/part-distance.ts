// The nearest point of a part. A mesh says which faces and edges could hold it; each is then asked itself, so the answer
// lies on the true trimmed surface, whatever the mesh's tolerance.
import { curveRange } from '../../src/geometry/curve.js';
import { projectToCurve, projectToSurface } from '../../src/geometry/project.js';
import { normalAt } from '../../src/geometry/surface.js';
import type { UV } from '../../src/geometry/trim/pcurve.js';
import { boxAround, BoxTree, triangleBoxes } from '../../src/math/box-tree.js';
import { add, distance, dot, length, normalize, scale, subtract, vectorAt, type Vec3 } from '../../src/math/vec3.js';
import { meshBrep, type BrepMesh } from '../../src/mesh/mesh-brep.js';
import { defaultTolerance } from '../../src/mesh/tessellate.js';
import { edgeUses, type EdgeUse } from '../../src/topology/adjacency.js';
import { placedWhole } from '../../src/topology/assembly.js';
import type { Brep } from '../../src/topology/brep.js';
import { faceBox, insideFace, uvAt } from '../../src/topology/face-region.js';
import { largestGap } from '../../src/topology/tolerances.js';
import { cornersOf, nearestOnTriangle, pierce, uvOn } from '../../src/analysis/triangles.js';

/** A direction along which no part is likely to have an edge or a face. */
const RAY = normalize([0.5377, 0.6194, 0.5721]);
/** Where the normals at an edge add up to less than this, it is a knife's edge, and they do not tell the side. */
const MIN_MEAN_NORMAL = 0.1;

interface PartPoint {
  readonly distance: number;
  readonly point: Vec3;
  /** The index of the face; on an edge, of one of its faces. */
  readonly face: number;
  readonly u: number;
  readonly v: number;
  /** That face's unit normal, which points out of a solid. */
  readonly normal: Vec3;
  /** The index of the edge, if the point lies on one. */
  readonly edge?: number;
}

/** With the vector whose side tells inside from outside. A vertex has none. */
type Found = PartPoint & { readonly outward?: Vec3 };

export class PartDistance {
  private readonly part: Brep;
  private readonly triangles: BoxTree;
  private readonly edges: BoxTree;
  private readonly uses: EdgeUse[][];
  /** How far the mesh may be from the part. */
  private readonly doubt: number;

  constructor(
    brep: Brep,
    readonly mesh: BrepMesh = meshBrep(brep, defaultTolerance(brep)),
  ) {
    this.part = placedWhole(brep);
    this.uses = edgeUses(this.part);
    this.doubt = mesh.tolerance + largestGap(brep);
    this.triangles = new BoxTree(triangleBoxes(mesh.positions, mesh.indices));
    const boxes = mesh.edges.map((line) =>
      boxAround(
        line.length > 0 ? Array.from({ length: line.length / 3 }, (_, k) => vectorAt(line, k)) : [[0, 0, 0]],
        this.doubt,
      ),
    );
    this.edges = new BoxTree(Float64Array.from(boxes.flatMap((box) => [...box])));
  }

  private normalOf(face: number, [u, v]: UV): Vec3 {
    const { surface, reversed } = this.part.faces[face];
    return scale(normalAt(surface, u, v), reversed ? -1 : 1);
  }

  private onEdge(edge: number, target: Vec3): Found | undefined {
    const { curve, start } = this.part.edges[edge];
    const uses = this.uses[edge];
    if (uses.length === 0) return undefined;
    const foot = curve && projectToCurve(curve, target);
    const [point, t] = foot
      ? [foot.at.point, foot.t]
      : [this.part.vertices[start].point, curveRange(uses[0].coedge.pcurve)[0]];
    const places = uses.map(({ coedge }) => uvAt(coedge.pcurve, t));
    const normals = uses.map(({ face }, k) => this.normalOf(face, places[k]));
    const sum = normals.reduce(add);
    const outward = curve && !curveRange(curve).includes(t) && length(sum) > MIN_MEAN_NORMAL ? sum : undefined;
    const [u, v] = places[0];
    return { distance: distance(point, target), point, face: uses[0].face, u, v, normal: normals[0], edge, outward };
  }

  private find(target: Vec3, limit: number): Found | undefined {
    const { mesh, doubt } = this;
    // The nearest triangle in each quarter of each face, so that a foot beside a seam is sought from both sides.
    const starts = new Map<number, { distance: number; face: number; place: UV }>();
    let least = limit;
    const visit = (triangle: number): number => {
      const near = nearestOnTriangle(cornersOf(mesh, triangle), target);
      const face = mesh.faces[triangle];
      const place = uvOn(mesh, triangle, near.weights);
      const { u0, u1, v0, v1 } = faceBox(this.part.faces[face]);
      const key = 4 * face + (2 * place[0] > u0 + u1 ? 2 : 0) + (2 * place[1] > v0 + v1 ? 1 : 0);
      if (near.distance < (starts.get(key)?.distance ?? Infinity))
        starts.set(key, { distance: near.distance, face, place });
      least = Math.min(least, near.distance);
      return near.distance + 2 * doubt;
    };
    this.triangles.nearest(target, visit, limit + doubt);

    let best: Found | undefined;
    for (const { face: index, ...start } of starts.values()) {
      if (start.distance > least + 2 * doubt) continue;
      const face = this.part.faces[index];
      const { u, v, at, distance } = projectToSurface(face.surface, target, start.place);
      if (distance >= (best?.distance ?? limit) || !insideFace(face, u, v)) continue;
      const normal = this.normalOf(index, [u, v]);
      // A search that the end of a spline has stopped is on an edge.
      const isFoot = Math.abs(dot(subtract(target, at.point), normal)) >= 0.999 * distance - 1e-6 * doubt;
      if (isFoot) best = { distance, point: at.point, face: index, u, v, normal, outward: normal };
    }
    this.edges.nearest(
      target,
      (edge) => {
        const found = this.onEdge(edge, target);
        if (found && found.distance < (best?.distance ?? limit)) best = found;
        return found?.distance ?? Infinity;
      },
      Math.min(best?.distance ?? limit, least + 2 * doubt),
    );
    if (best || !(least + doubt < limit)) return best;
    // No search has settled, as at a centre of curvature, so the mesh's own point stands in.
    const { face, place } = [...starts.values()].reduce((a, b) => (b.distance < a.distance ? b : a));
    const { u, v, at, distance } = projectToSurface(this.part.faces[face].surface, target, place);
    return { distance, point: at.point, face, u, v, normal: this.normalOf(face, [u, v]) };
  }

  /** The nearest point of the part, if it is nearer than `limit`. A limit makes the search quicker. */
  nearest(point: Vec3, limit = Infinity): PartPoint | undefined {
    return this.find(point, limit);
  }

  /** Whether a ray leaves the mesh more often than it enters. */
  private isEnclosed(point: Vec3): boolean {
    let winding = 0;
    const meets = (boxes: Float64Array, at: number): boolean => {
      let [enter, leave] = [0, Infinity];
      for (let c = 0; c < 3; c++) {
        enter = Math.max(enter, (boxes[at + c] - point[c]) / RAY[c]);
        leave = Math.min(leave, (boxes[at + 3 + c] - point[c]) / RAY[c]);
      }
      return enter <= leave * (1 + 1e-9);
    };
    this.triangles.search(meets, (triangle) => {
      const hit = pierce(cornersOf(this.mesh, triangle), point, RAY);
      if (hit && hit.t > 0) winding += hit.leaves ? 1 : -1;
    });
    return winding > 0;
  }

  /** Negative inside a solid, or behind a sheet. Within the mesh's tolerance of a vertex, the mesh tells the side. */
  signedDistance(point: Vec3): number {
    const { distance, point: foot, normal, outward } = this.find(point, Infinity)!;
    const side = outward ?? (this.part.solids.length === 0 ? normal : undefined);
    return (side ? dot(subtract(point, foot), side) < 0 : this.isEnclosed(point)) ? -distance : distance;
  }

  contains(point: Vec3): boolean {
    return this.part.solids.length > 0 && this.signedDistance(point) < 0;
  }
}
