import type { Vec3 } from '../math/vec3.js';
import type { UV } from '../geometry/trim/pcurve.js';

/** An indexed mesh. Vertices that differ only in normal or parameters have the same position to the last bit. */
export interface TriangleMesh {
  readonly positions: Float64Array;
  /** Unit normals of the surface itself. On a solid they point out of the material. */
  readonly normals: Float64Array;
  /** The parameters (u, v) of each vertex. A wall has those of its rim. */
  readonly uvs: Float64Array;
  /** Three vertices a triangle, counter-clockwise seen from where the normals point. */
  readonly indices: Uint32Array;
}

export class MeshBuilder {
  private readonly positions: number[] = [];
  private readonly normals: number[] = [];
  private readonly uvs: number[] = [];
  private readonly indices: number[] = [];

  addVertex(position: Vec3, normal: Vec3, uv: UV): number {
    this.positions.push(position[0], position[1], position[2]);
    this.normals.push(normal[0], normal[1], normal[2]);
    return this.uvs.push(uv[0], uv[1]) / 2 - 1;
  }

  /** Skips a triangle with two corners in one place, as a cell at an apex has. */
  addTriangle(a: number, b: number, c: number, reversed: boolean): void {
    if (this.coincide(a, b) || this.coincide(b, c) || this.coincide(c, a)) return;
    this.indices.push(a, reversed ? c : b, reversed ? b : c);
  }

  get triangleCount(): number {
    return this.indices.length / 3;
  }

  build(): TriangleMesh {
    return {
      positions: Float64Array.from(this.positions),
      normals: Float64Array.from(this.normals),
      uvs: Float64Array.from(this.uvs),
      indices: Uint32Array.from(this.indices),
    };
  }

  private coincide(a: number, b: number): boolean {
    const p = this.positions;
    return p[3 * a] === p[3 * b] && p[3 * a + 1] === p[3 * b + 1] && p[3 * a + 2] === p[3 * b + 2];
  }
}
