// The check of one move against a mesh. The tool's axis sweeps a flat sheet, so the move is clear if no triangle comes
// nearer to that sheet than the tool's radius.
import { clamp } from '../../geometry/parameters.js';
import type { BoxTree } from '../../math/box-tree.js';
import { add, dot, scale, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { hullsWithin } from './hull-gap.js';

/** The sheet that a tool's axis sweeps on one move: the ball's centre at both ends, then the far end of the shank. */
export type Sweep = readonly [start: Vec3, end: Vec3, startTop: Vec3, endTop: Vec3];

const share = (value: number): number => (value > 0 ? (value < 1 ? value : 1) : 0);

/** A plane that has the whole sweep behind it. Any such plane bounds the distance from below, and a good one closely. */
class Separator {
  x = 0;
  y = 0;
  z = 0;
  /** The sweep reaches this far along (x, y, z). */
  reach = 0;
  private readonly start: Vec3;
  private readonly move: Vec3;
  private readonly up: Vec3;
  private readonly across: Vec3;
  private readonly mm: number;
  private readonly mu: number;
  private readonly uu: number;

  constructor([start, end, startTop, endTop]: Sweep) {
    this.start = start;
    this.move = subtract(end, start);
    this.up = subtract(startTop, start);
    this.across = subtract(endTop, start);
    this.mm = dot(this.move, this.move);
    this.mu = dot(this.move, this.up);
    this.uu = dot(this.up, this.up);
  }

  /** Turns the plane to face a point from about the nearest point of the sweep. */
  face(px: number, py: number, pz: number): void {
    const { start, move, up, mm, mu, uu } = this;
    const x = px - start[0];
    const y = py - start[1];
    const z = pz - start[2];
    const tm = x * move[0] + y * move[1] + z * move[2];
    const tu = x * up[0] + y * up[1] + z * up[2];
    const along = share(tu * mm > tm * mu ? (tm * uu - tu * mu) / (mm * uu - mu * mu) : tm / mm);
    const rise = share((tu - along * mu) / uu);
    this.turn(
      x - along * move[0] - rise * up[0],
      y - along * move[1] - rise * up[1],
      z - along * move[2] - rise * up[2],
    );
  }

  turn(x: number, y: number, z: number): void {
    const inverse = 1 / Math.sqrt(x * x + y * y + z * z);
    this.x = x * inverse;
    this.y = y * inverse;
    this.z = z * inverse;
    const furthest = Math.max(0, this.along(this.move), this.along(this.up), this.along(this.across));
    this.reach = this.along(this.start) + furthest;
  }

  along(vector: ArrayLike<number>, at = 0): number {
    return this.x * vector[at] + this.y * vector[at + 1] + this.z * vector[at + 2];
  }
}

/** A mesh with the tree of its triangles' boxes. */
export interface BoxedMesh {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  readonly boxes: BoxTree;
}

/** A corner of some triangle that is nearer to the sweep than `gap`, if there is one. */
export function findNear({ positions: p, indices, boxes }: BoxedMesh, sweep: Sweep, gap: number): Vec3 | undefined {
  const plane = new Separator(sweep);
  const [mx, my, mz] = scale(add(sweep[0], sweep[1]), 0.5);
  const mayReach = (box: Float64Array, at: number): boolean => {
    plane.face(
      clamp(mx, box[at], box[at + 3]),
      clamp(my, box[at + 1], box[at + 4]),
      clamp(mz, box[at + 2], box[at + 5]),
    );
    const { x, y, z } = plane;
    const least = x * box[x > 0 ? at : at + 3] + y * box[y > 0 ? at + 1 : at + 4] + z * box[z > 0 ? at + 2 : at + 5];
    return !(least - plane.reach >= gap);
  };
  const isBeyond = (a: number, b: number, c: number): boolean =>
    Math.min(plane.along(p, a), plane.along(p, b), plane.along(p, c)) - plane.reach >= gap;
  const hit = boxes.search(mayReach, (triangle) => {
    const a = 3 * indices[3 * triangle];
    const b = 3 * indices[3 * triangle + 1];
    const c = 3 * indices[3 * triangle + 2];
    if (isBeyond(a, b, c)) return false;
    // The triangle's own plane settles most of those that the ball runs over.
    const ux = p[b] - p[a];
    const uy = p[b + 1] - p[a + 1];
    const uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a];
    const vy = p[c + 1] - p[a + 1];
    const vz = p[c + 2] - p[a + 2];
    plane.turn(uz * vy - uy * vz, ux * vz - uz * vx, uy * vx - ux * vy);
    if (isBeyond(a, b, c)) return false;
    // A plane that faces the nearest point of a side settles most of those beside them.
    for (let k = 0; k < 3; k++) {
      const from = k === 0 ? a : k === 1 ? b : c;
      const to = k === 0 ? b : k === 1 ? c : a;
      const x = p[to] - p[from];
      const y = p[to + 1] - p[from + 1];
      const z = p[to + 2] - p[from + 2];
      const t = share((x * (mx - p[from]) + y * (my - p[from + 1]) + z * (mz - p[from + 2])) / (x * x + y * y + z * z));
      plane.face(p[from] + t * x, p[from + 1] + t * y, p[from + 2] + t * z);
      if (isBeyond(a, b, c)) return false;
    }
    return hullsWithin(sweep, [vectorAt(p, a / 3), vectorAt(p, b / 3), vectorAt(p, c / 3)], gap);
  });
  return hit < 0 ? undefined : vectorAt(p, indices[3 * hit]);
}
