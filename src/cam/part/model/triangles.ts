// The distance from a point to one triangle, and from the tool's axis to it. These are the innermost loops of planning,
// so they leave their results in fields.
import { BoxTree, triangleBoxes } from '../../../math/box-tree.js';
import type { BoxedMesh } from '../../motion/sweep.js';

/** Numbers kept for each triangle: a corner, two edges from it, and the three products of those edges. */
const STRIDE = 12;

const share = (value: number): number => (value > 0 ? (value < 1 ? value : 1) : 0);

export class Triangles implements BoxedMesh {
  readonly boxes: BoxTree;
  /** The least x, y and z of the mesh, then the greatest. */
  readonly box: Float64Array;
  /** From the nearest point that was last found to what was measured. */
  dx = 0.5;
  dy = 0.5;
  dz = 0.5;
  /** The weights of the second and the third corner in that point. */
  s = 0.5;
  t = 0.5;
  private readonly data: Float64Array;

  constructor(
    readonly positions: Float64Array,
    readonly indices: Uint32Array,
  ) {
    this.boxes = new BoxTree(triangleBoxes(positions, indices));
    this.box = this.boxes.nodeBoxes.subarray(0, 6);
    const data = (this.data = new Float64Array((STRIDE * indices.length) / 3));
    for (let k = 0, at = 0; k < indices.length; k += 3, at += STRIDE) {
      for (let c = 0; c < 3; c++) {
        const corner = (data[at + c] = positions[3 * indices[k] + c]);
        const u = (data[at + 3 + c] = positions[3 * indices[k + 1] + c] - corner);
        const v = (data[at + 6 + c] = positions[3 * indices[k + 2] + c] - corner);
        data[at + 9] += u * u;
        data[at + 10] += u * v;
        data[at + 11] += v * v;
      }
    }
  }

  /** Sets the weights that bring `s·u + t·v` nearest to `p`, from the products of the three vectors. */
  private solve(uu: number, uv: number, vv: number, pu: number, pv: number): void {
    const area = uu * vv - uv * uv;
    const s = pu * vv - pv * uv;
    const t = pv * uu - pu * uv;
    if (s >= 0 && t >= 0 && s + t <= area && area > 1e-14 * uu * vv) {
      this.s = s / area;
      this.t = t / area;
      return;
    }
    const a = share(pu / uu);
    const b = share(pv / vv);
    const c = share((pv - pu + uu - uv) / (uu - 2 * uv + vv));
    const onU = a * (a * uu - 2 * pu);
    const onV = b * (b * vv - 2 * pv);
    const between = (1 - c) * ((1 - c) * uu + 2 * c * uv - 2 * pu) + c * (c * vv - 2 * pv);
    const isBetween = between < onU && between < onV;
    this.s = isBetween ? 1 - c : onU <= onV ? a : 0;
    this.t = isBetween ? c : onU <= onV ? 0 : b;
  }

  /** The squared distance to a point. */
  toPoint(triangle: number, x: number, y: number, z: number): number {
    const d = this.data;
    const at = STRIDE * triangle;
    x -= d[at];
    y -= d[at + 1];
    z -= d[at + 2];
    const pu = x * d[at + 3] + y * d[at + 4] + z * d[at + 5];
    const pv = x * d[at + 6] + y * d[at + 7] + z * d[at + 8];
    this.solve(d[at + 9], d[at + 10], d[at + 11], pu, pv);
    const dx = (this.dx = x - this.s * d[at + 3] - this.t * d[at + 6]);
    const dy = (this.dy = y - this.s * d[at + 4] - this.t * d[at + 7]);
    const dz = (this.dz = z - this.s * d[at + 5] - this.t * d[at + 8]);
    return dx * dx + dy * dy + dz * dz;
  }

  /** The squared distance to the half-line that rises from a point. */
  toAxis(triangle: number, x: number, y: number, z: number): number {
    const squared = this.toPoint(triangle, x, y, z);
    if (this.dz >= 0) return squared;
    // The distance is convex along the axis and falls upwards, so it is least beside the shank, as seen from above.
    const d = this.data;
    const at = STRIDE * triangle;
    const ux = d[at + 3];
    const uy = d[at + 4];
    const vx = d[at + 6];
    const vy = d[at + 7];
    x -= d[at];
    y -= d[at + 1];
    this.solve(ux * ux + uy * uy, ux * vx + uy * vy, vx * vx + vy * vy, x * ux + y * uy, x * vx + y * vy);
    const dx = (this.dx = x - this.s * ux - this.t * vx);
    const dy = (this.dy = y - this.s * uy - this.t * vy);
    this.dz = 0;
    return dx * dx + dy * dy;
  }
}
