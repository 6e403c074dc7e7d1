// The offset of a part with round joins, as far as a tool can reach it from above. It is never built: it is where the
// tool's axis is one radius from the part. That holds on faces, round outer edges and along vertical walls alike, and
// what an offset must trim away at inner edges and in tight hollows never appears.
import { addScaled, distance, dot, scale, type Vec3 } from '../../../math/vec3.js';
import { UP, type Touch } from '../../motion/moves.js';
import type { PartSurface, Site } from './surface.js';
import type { Triangles } from './triangles.js';

/** Stands for a triangle where the ball rests on the floor, below which its tip may not go. */
export const FLOOR = -1;

export interface Contact extends Touch {
  readonly triangle: number;
  /** How far the tool reaches into that triangle. Negative if it is clear of it. */
  readonly depth: number;
}

/** A place of the ball, with all that it rests on: one contact on a face, two in an inner edge, three in a corner. */
export type Seat = readonly Contact[];

/** How hard a ball is pressed on the part, as a share of its radius. More finds the part from further off, and slides more. */
const PRESS = 0.05;
/** A ball settles in two or three. At the bound it is taken not to fit. */
const MAX_SETTLE_STEPS = 12;
/** Contacts that are kept while a ball settles. A corner needs three. */
const MAX_CONTACTS = 4;

/** The multiples of up to three normals that move a point by `needs` along each, or nothing if they are dependent. */
function pushes(normals: readonly Vec3[], needs: readonly number[]): number[] | undefined {
  const [p, q = 0, r = 0] = needs;
  const a = normals.length > 1 ? dot(normals[0], normals[1]) : 0;
  const [b, c] = normals.length > 2 ? [dot(normals[0], normals[2]), dot(normals[1], normals[2])] : [0, 0];
  const determinant = 1 + 2 * a * b * c - a * a - b * b - c * c;
  if (determinant < 1e-9) return undefined;
  const [ab, ac, bc] = [b * c - a, a * c - b, a * b - c];
  const all = [(1 - c * c) * p + ab * q + ac * r, ab * p + (1 - b * b) * q + bc * r, ac * p + bc * q + (1 - a * a) * r];
  return normals.map((_, k) => all[k] / determinant);
}

/** Every choice of up to three of the contacts, the smaller ones first. */
const SUBSETS = [
  [0],
  [1],
  [2],
  [3],
  [0, 1],
  [0, 2],
  [1, 2],
  [0, 3],
  [1, 3],
  [2, 3],
  [0, 1, 2],
  [0, 1, 3],
  [0, 2, 3],
  [1, 2, 3],
];

/** The point nearest to `target` that is clear of the contacts' tangent planes, and those that it lies on. */
function clearOf(
  contacts: readonly Contact[],
  target: Vec3,
  slack: number,
): { centre: Vec3; held: Contact[] } | undefined {
  const needAt = (point: Vec3, { centre, normal, depth }: Contact): number =>
    depth + dot(normal, centre) - dot(normal, point);
  if (contacts.every((contact) => needAt(target, contact) <= 0)) return { centre: target, held: [] };
  for (const subset of SUBSETS) {
    if (subset.at(-1)! >= contacts.length) continue;
    const held = subset.map((k) => contacts[k]);
    const amounts = pushes(
      held.map(({ normal }) => normal),
      held.map((contact) => needAt(target, contact)),
    );
    if (!amounts?.every((amount) => amount >= 0)) continue;
    const centre = held.reduce((point, { normal }, k) => addScaled(point, normal, amounts[k]), target);
    if (contacts.every((contact) => needAt(centre, contact) <= slack)) return { centre, held };
  }
  return undefined;
}

/** A ball with an endless shank of its own width, standing along z. */
export class Ball {
  /** The distance that the axis keeps from the part. */
  private readonly offset: number;
  private readonly triangles: Triangles;
  /** The state of a search, in fields so that its two callbacks are made once. */
  private x = 0.5;
  private y = 0.5;
  private z = 0.5;
  private least = 0.5;
  private enough = 0.5;
  private best = 0;

  /** @param slack How deep a ball may lie in the part and count as settled. */
  constructor(
    surface: PartSurface,
    readonly radius: number,
    readonly floor: number,
    private readonly slack: number,
  ) {
    this.offset = radius + surface.allowance;
    this.triangles = surface.triangles;
  }

  private readonly mayBeNearer = (box: Float64Array, at: number): boolean => {
    const { x, y, z } = this;
    const dx = x < box[at] ? box[at] - x : x > box[at + 3] ? x - box[at + 3] : 0;
    const dy = y < box[at + 1] ? box[at + 1] - y : y > box[at + 4] ? y - box[at + 4] : 0;
    const dz = z > box[at + 5] ? z - box[at + 5] : 0;
    return dx * dx + dy * dy + dz * dz < this.least;
  };

  private readonly measure = (triangle: number): boolean => {
    const squared = this.triangles.toAxis(triangle, this.x, this.y, this.z);
    if (squared < this.least) {
      this.least = squared;
      this.best = triangle;
    }
    return squared < this.enough;
  };

  contactWith(triangle: number, centre: Vec3): Contact {
    if (triangle === FLOOR) return { centre, normal: UP, triangle, depth: this.floor + this.radius - centre[2] };
    const { triangles } = this;
    const gap = Math.sqrt(triangles.toAxis(triangle, centre[0], centre[1], centre[2]));
    const normal = gap > 1e-9 * this.offset ? scale([triangles.dx, triangles.dy, triangles.dz], 1 / gap) : UP;
    return { centre, normal, triangle, depth: this.offset - gap };
  }

  /** The deepest contact, or any one that is deeper than `tooDeep`. The triangle `hint` is likely to be near. */
  deepest(centre: Vec3, hint: number, tooDeep = this.offset): Contact {
    this.x = centre[0];
    this.y = centre[1];
    this.z = centre[2];
    this.least = Infinity;
    this.enough = Math.max(0, this.offset - tooDeep) ** 2;
    if (!this.measure(hint === FLOOR ? this.best : hint)) this.triangles.boxes.search(this.mayBeNearer, this.measure);
    const contact = this.contactWith(this.best, centre);
    return this.floor + this.radius - centre[2] > contact.depth ? this.contactWith(FLOOR, centre) : contact;
  }

  /** Presses the ball from `start` against `normal` until it rests. Gives nothing if it moves further than `limit`. */
  settle(start: Vec3, normal: Vec3, hints: readonly number[], limit: number, press = PRESS): Seat | undefined {
    const target = addScaled(start, normal, -press * this.radius);
    let centre = start;
    let contacts = hints.map((triangle) => this.contactWith(triangle, centre));
    for (let step = 0; step < MAX_SETTLE_STEPS; step++) {
      const clear = clearOf(contacts, target, this.slack / 2);
      if (!clear || distance(clear.centre, start) > limit) return undefined;
      centre = clear.centre;
      const held = clear.held.map(({ triangle }) => this.contactWith(triangle, centre));
      const deepest = this.deepest(centre, contacts[0].triangle, limit + press * this.radius);
      if (deepest.depth <= this.slack && held.every(({ depth }) => depth >= -this.slack)) {
        return held.length > 0 ? held : [deepest];
      }
      // A contact that has just let go is kept for one more step, or the ball would rock between two of them.
      const triangles = new Set([deepest, ...held, ...contacts].map(({ triangle }) => triangle));
      contacts = [...triangles].slice(0, MAX_CONTACTS).map((triangle) => this.contactWith(triangle, centre));
    }
    return undefined;
  }

  /** The seat of a ball that leaves no more than `within` on a site, if there is one. */
  reach({ point, normal, triangle }: Site, within: number): Seat | undefined {
    const limit = PRESS * this.radius + 2 * Math.sqrt(2 * this.radius * within);
    const start = addScaled(point, normal, this.radius);
    // In a faceted hollow that it barely fits, only a ball that is pressed right at the site comes to rest nearest to it.
    for (const press of [PRESS, 1]) {
      const seat = this.settle(start, normal, [triangle], limit, press);
      if (!seat || distance(seat[0].centre, point) <= this.radius + within) return seat;
    }
    return undefined;
  }

  /** Whether `reach` would succeed, found at once where the ball simply fits. */
  reaches(site: Site, within: number): boolean {
    const { depth } = this.deepest(addScaled(site.point, site.normal, this.radius), site.triangle, within);
    return depth <= within / 2 || this.reach(site, within) !== undefined;
  }
}
