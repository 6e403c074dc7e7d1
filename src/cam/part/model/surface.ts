// The part as the surface to be finished. Where the mesh stands for exact faces, the normals at its corners bend each
// triangle back onto them, so that what is left is measured from the faces and not from their facets.
import { boxAround } from '../../../math/box-tree.js';
import { addScaled, cross, dot, length, scale, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { Triangles } from './triangles.js';

/** A part as triangles, with z up. */
export interface PartMesh {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  /** The number, from 1, of each triangle's face. */
  readonly faces: Uint32Array;
  /** Those numbers count the pieces of a mesh between its sharp edges, and not the faces of a Brep. */
  readonly hasRegions?: boolean;
  /** By face, the radius of its hollow where that is known exactly. */
  readonly radii?: ReadonlyMap<number, number>;
  /** The normals of the exact faces. Absent where the triangles are the part. */
  readonly normals?: Float64Array;
  /** How far the triangles may lie from the part. */
  readonly error: number;
  /** A closed part has its normals outward. An open one is cut on whichever side is up. */
  readonly closed: boolean;
}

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
  /** For each triangle, its unit normal, and how far the face bulges above the middle of each edge, times four. */
  private readonly facets: Float64Array;

  constructor(
    readonly mesh: PartMesh,
    readonly allowance: number,
  ) {
    const { positions, indices, normals } = mesh;
    this.triangles = new Triangles(positions, indices);
    this.facets = new Float64Array(2 * indices.length);
    for (let k = 0; k < indices.length; k += 3) {
      const [a, b, c] = this.corners(k / 3);
      const normal = cross(subtract(b, a), subtract(c, a));
      this.facets.set(scale(normal, 1 / (length(normal) || 1)), 2 * k);
      for (let edge = 0; normals && edge < 3; edge++) {
        const [i, j] = [3 * indices[k + edge], 3 * indices[k + ((edge + 1) % 3)]];
        let bulge = 0;
        for (let c = 0; c < 3; c++) bulge += (normals[i + c] - normals[j + c]) * (positions[i + c] - positions[j + c]);
        this.facets[2 * k + 3 + edge] = Math.max(-4 * mesh.error, Math.min(4 * mesh.error, bulge / 2));
      }
    }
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

  /** About how far a triangle lies above its face. A ball on it leaves that much more. */
  heightAbove(triangle: number): number {
    const at = 6 * triangle + 3;
    return -Math.min(0, this.facets[at], this.facets[at + 1], this.facets[at + 2]) / 4;
  }

  /** The site with the weights `s` and `t` of a triangle's second and third corner. */
  site(triangle: number, s: number, t: number): Site {
    const { positions, indices, normals, faces, closed } = this.mesh;
    const [i, j, k, r] = [
      3 * indices[3 * triangle],
      3 * indices[3 * triangle + 1],
      3 * indices[3 * triangle + 2],
      1 - s - t,
    ];
    const blend = (values: Float64Array): Vec3 => [
      r * values[i] + s * values[j] + t * values[k],
      r * values[i + 1] + s * values[j + 1] + t * values[k + 1],
      r * values[i + 2] + s * values[j + 2] + t * values[k + 2],
    ];
    const rough = normals ? blend(normals) : vectorAt(this.facets, 2 * triangle);
    const side = !closed && rough[2] < -VERTICAL ? -1 : 1;
    const normal = scale(rough, side / (length(rough) || 1));
    const at = 6 * triangle + 3;
    const bulge = r * s * this.facets[at] + s * t * this.facets[at + 1] + t * r * this.facets[at + 2];
    const point = addScaled(blend(positions), normal, side * bulge + this.allowance);
    return { point, normal, face: faces[triangle], triangle };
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
