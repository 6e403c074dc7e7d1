// The part as the surface to be finished. Where the mesh stands for exact faces, the normals at its corners bend each
// triangle back onto them, so that what is left is measured from the faces and not from their facets.
import { boxAround } from '../../../math/box-tree.js';
import { addScaled, cross, dot, length, scale, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import type { PartMesh } from './faced-mesh.js';
import { bulgesOf, sunk } from './sink.js';
import { Triangles } from './triangles.js';

/** A point of the finished surface, which lies the allowance above the part. */
export interface Site {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly face: number;
  readonly triangle: number;
}

/** A wall may lean over by this much, as the z of its normal, and count as vertical. */
export const VERTICAL = 0.01;

export class PartSurface {
  readonly triangles: Triangles;
  private readonly bulges: Float64Array;

  constructor(
    readonly mesh: PartMesh,
    readonly allowance: number,
  ) {
    this.bulges = bulgesOf(mesh);
    this.triangles = new Triangles(sunk(mesh, this.bulges), mesh.indices);
  }

  corners(triangle: number): [Vec3, Vec3, Vec3] {
    const { positions, indices } = this.mesh;
    const at = 3 * triangle;
    return [
      vectorAt(positions, indices[at]),
      vectorAt(positions, indices[at + 1]),
      vectorAt(positions, indices[at + 2]),
    ];
  }

  private facetNormal(triangle: number): Vec3 {
    const corners = this.corners(triangle);
    return cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]));
  }

  private blend(values: Float64Array, triangle: number, s: number, t: number): Vec3 {
    const { indices } = this.mesh;
    const i = 3 * indices[3 * triangle];
    const j = 3 * indices[3 * triangle + 1];
    const k = 3 * indices[3 * triangle + 2];
    const r = 1 - s - t;
    return [
      r * values[i] + s * values[j] + t * values[k],
      r * values[i + 1] + s * values[j + 1] + t * values[k + 1],
      r * values[i + 2] + s * values[j + 2] + t * values[k + 2],
    ];
  }

  /** The site with the weights `s` and `t` of a triangle's second and third corner. */
  site(triangle: number, s: number, t: number): Site {
    const { bulges, mesh } = this;
    const rough = mesh.normals ? this.blend(mesh.normals, triangle, s, t) : this.facetNormal(triangle);
    const size = length(rough) || 1;
    const side = !mesh.closed && rough[2] < -VERTICAL * size ? -1 : 1;
    const normal = scale(rough, side / size);
    const at = 3 * triangle;
    const bulge = 4 * ((1 - s - t) * (s * bulges[at] + t * bulges[at + 2]) + s * t * bulges[at + 1]);
    const point = addScaled(this.blend(mesh.positions, triangle, s, t), normal, side * bulge + this.allowance);
    return { point, normal, face: mesh.faces[triangle], triangle };
  }

  private siteOn(triangle: number, [x, y, z]: Vec3): Site {
    this.triangles.toPoint(triangle, x, y, z);
    return this.site(triangle, this.triangles.s, this.triangles.t);
  }

  /** The site nearest to a point that lies about on the finished surface, whose normal there is about `normal`. */
  nearest(point: Vec3, normal: Vec3, limit: number, face?: number): Site | undefined {
    const { triangles, mesh } = this;
    const below = addScaled(point, normal, -this.allowance);
    const gapTo = (triangle: number): number =>
      face !== undefined && mesh.faces[triangle] !== face
        ? Infinity
        : Math.sqrt(triangles.toPoint(triangle, below[0], below[1], below[2]));
    const found = triangles.boxes.nearest(below, gapTo, limit);
    return found && this.siteOn(found.item, below);
  }

  /** The sites within `limit` of a point of the part whose normals agree with `normal`, until `accept` takes one. */
  someFacing(
    point: Vec3,
    normal: Vec3,
    limit: number,
    cosine: number,
    first: number,
    accept: (site: Site) => boolean,
  ): boolean {
    const isTaken = (triangle: number): boolean => {
      if (this.triangles.toPoint(triangle, point[0], point[1], point[2]) > limit * limit) return false;
      const site = this.site(triangle, this.triangles.s, this.triangles.t);
      return dot(site.normal, normal) >= cosine && accept(site);
    };
    return isTaken(first) || this.triangles.boxes.overlapping(boxAround([point], limit), isTaken) >= 0;
  }
}
