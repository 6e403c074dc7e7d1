// A vertex with its faces taken as planes and its edges as lines, and offset by 1 with round joins. With
// h = √(|x|² − 1), a face is then x·n = 1 and the pipe round an edge is x·e = h. So three sites meet where a line in
// (x, h) cuts that hyperboloid, and the sphere about the vertex is h = 0.
import * as vec from '../../../math/vec3.js';
import { FLAT } from './edges.js';
import type { Site } from './sites.js';

/** How far a joint may lie sideways past the border of a site. It covers the edges that count as tangent. */
export const SLACK = 2.5 * FLAT;
/** How far from square an edge may stand to its faces' normals, as those of converted faces do. */
const NOISE = 2e-3;

/** A point that is nearer than 1 to no face, and for each site how far it is from lying on it. */
export interface Candidate {
  readonly point: vec.Vec3;
  readonly misses: readonly number[];
}

/** `vector·x + ofHeight·h = value` */
interface Equation {
  readonly vector: vec.Vec3;
  readonly ofHeight: number;
  readonly value: number;
}

export const heightOf = (x: vec.Vec3): number => Math.sqrt(Math.max(0, vec.dot(x, x) - 1));

const adjugate = ([a, b, c]: readonly vec.Vec3[]): vec.Vec3[] => [vec.cross(b, c), vec.cross(c, a), vec.cross(a, b)];
const combined = ([a, b, c]: readonly vec.Vec3[], weights: vec.Vec3): vec.Vec3 =>
  vec.addScaled(vec.addScaled(vec.scale(a, weights[0]), b, weights[1]), c, weights[2]);

export class ConeModel {
  /** The way in which each site moves. */
  readonly normals: vec.Vec3[];
  private readonly equations: Equation[];

  constructor(private readonly ring: readonly Site[]) {
    this.normals = ring.map(({ normal, offset }) => vec.scale(normal, Math.sign(offset)));
    this.equations = ring.map(({ kind, direction }, k) =>
      kind === 'face'
        ? { vector: this.normals[k], ofHeight: 0, value: 1 }
        : { vector: direction, ofHeight: -1, value: 0 },
    );
  }

  /** The angle from where a face leaves the vertex to a direction in it, from `least` on. */
  private turnTo(site: number, to: vec.Vec3, least: number): number {
    const { direction, normal } = this.ring[site];
    const angle = Math.atan2(vec.dot(vec.cross(direction, to), normal), vec.dot(direction, to));
    return angle < least ? angle + 2 * Math.PI : angle;
  }

  /** The angle of a site's corner, which is 0 for a pipe. */
  wedgeOf(site: number): number {
    return this.turnTo(site, this.ring[(site + 1) % this.ring.length].direction, -SLACK);
  }

  /** How far `x` is above a site's face or edge, and how far sideways past its border. */
  private placeOver(site: number, x: vec.Vec3): [number, number] {
    const { ring, normals } = this;
    const [{ kind, direction, normal }, next] = [ring[site], (site + 1) % ring.length];
    if (kind === 'pipe') {
      const arm = vec.reject(x, direction);
      const past = vec.angleBetween(arm, normals[site]) - vec.angleBetween(normals[site], normals[next]);
      return [vec.length(arm), Math.max(0, past, -vec.dot(x, direction))];
    }
    const foot = vec.reject(x, normal);
    const gapTo = (side: vec.Vec3): number => vec.distance(foot, vec.scale(side, Math.max(0, vec.dot(foot, side))));
    const isOver = this.turnTo(site, foot, 0) <= this.wedgeOf(site);
    return [vec.dot(x, normals[site]), isOver ? 0 : Math.min(gapTo(direction), gapTo(ring[next].direction))];
  }

  /** Those of the points that lie on the offset or outside it. */
  candidates(points: readonly vec.Vec3[]): Candidate[] {
    return points.flatMap((point) => {
      const places = this.ring.map((_, site) => this.placeOver(site, point));
      // A step sideways from where two sites are tangent parts them by half its square.
      const sideways = (gap: number): number => gap + Math.sqrt(2 * Math.max(0, gap - NOISE * vec.length(point)));
      const nearest = Math.min(
        1,
        ...places.filter((_, k) => this.ring[k].kind === 'face').map((place) => Math.hypot(...place)),
      );
      const depth = sideways(1 - nearest);
      const misses = places.map(([height, past]) => Math.max(depth, sideways(Math.abs(height - 1)), past));
      return depth <= SLACK ? [{ point, misses }] : [];
    });
  }

  /** Where the edge along which a site leaves would start, if no third site were in its way. */
  startOf(site: number): vec.Vec3 {
    const both = [site, (site + this.ring.length - 1) % this.ring.length];
    const [a, b = a] = both.filter((k) => this.ring[k].kind === 'face').map((k) => this.normals[k]);
    return vec.scale(vec.add(a, b), 1 / (1 + vec.dot(a, b)));
  }

  /** Where two sites are tangent their equations only touch, so their common ray is followed to each third. */
  pointsOnRays(): vec.Vec3[] {
    return this.ring.flatMap(({ guides, direction }, site) => {
      if (guides.length === 0) return [this.normals[site]];
      const origin = this.startOf(site);
      const steps = this.equations
        .filter((_, k) => k !== site && (k + 1) % this.ring.length !== site)
        .map(
          ({ vector, ofHeight, value }) => (value - vec.dot(vector, origin)) / (vec.dot(vector, direction) + ofHeight),
        );
      return [0, ...steps.filter((step) => step > 0 && step < 2 / SLACK)].map((step) =>
        vec.addScaled(origin, direction, step),
      );
    });
  }

  /** The two points, if they are real, that meet the equations of three sites. */
  meet(sites: readonly number[]): vec.Vec3[] {
    const rows = sites.map((site) => this.equations[site]);
    const each = (read: (row: Equation) => number): vec.Vec3 => [read(rows[0]), read(rows[1]), read(rows[2])];
    const [vectors, ofHeights] = [rows.map(({ vector }) => vector), each(({ ofHeight }) => ofHeight)];
    // The line runs at right angles to all three rows, and its point nearest to the origin is a sum of them.
    const along = combined(adjugate(vectors), ofHeights);
    const rise = -vec.dot(vectors[0], adjugate(vectors)[0]);
    const gram = rows.map((row) => each((other) => vec.dot(row.vector, other.vector) + row.ofHeight * other.ofHeight));
    const weights = vec.scale(
      combined(
        adjugate(gram),
        each(({ value }) => value),
      ),
      1 / vec.dot(gram[0], adjugate(gram)[0]),
    );
    const [origin, level] = [combined(vectors, weights), vec.dot(ofHeights, weights)];
    const square = vec.dot(along, along) - rise * rise;
    const half = vec.dot(origin, along) - level * rise;
    const constant = vec.dot(origin, origin) - level * level - 1;
    const far = -half - (half < 0 ? -1 : 1) * Math.sqrt(half * half - square * constant);
    return [far / square, constant / far].map((step) => vec.addScaled(origin, along, step));
  }
}
