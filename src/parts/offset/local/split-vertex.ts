// The offsets of more than three faces seldom meet in a point. Their vertex is split into vertices of three, by cutting
// one face after another off the ring round it, so that no face's outline gains a loop.
import { cross, distance, dot, scale, subtract, type Vec3 } from '../../../math/vec3.js';
import { missOf, settle } from './settle.js';
import { startAmong, type Site } from './sites.js';

/** A new vertex, with its three sites in the ring's order. */
export interface Joint {
  readonly sites: readonly [number, number, number];
  readonly point: Vec3;
}

/** Cuts tried for one vertex. It is enough for every split of eight faces. */
const MAX_TRIES = 3000;
/** An outline that turns back by more than this is a cusp, whose side rounding would decide. */
const CUSP = 3.1;

function turn(from: Vec3, to: Vec3, normal: Vec3): number {
  const angle = Math.atan2(dot(cross(from, to), normal), dot(from, to));
  return angle < -CUSP ? angle + 2 * Math.PI : angle;
}

/** The joints of a site, in the order in which its face's loop passes them. */
export function jointsAlong(joints: readonly Joint[], site: number, count: number): Joint[] {
  const placeOf = ({ sites }: Joint): number => sites.reduce((sum, k) => sum + ((k - site + count) % count), 0);
  return joints.filter(({ sites }) => sites.includes(site)).sort((a, b) => placeOf(a) - placeOf(b));
}

/** The split with the shortest new edges that was found, if any. */
export function splitVertex(ring: readonly Site[], vertex: Vec3, tolerance: number): Joint[] | undefined {
  const count = ring.length;
  const known = new Map<string, Joint | undefined>();
  const jointOf = (...three: [number, number, number]): Joint | undefined => {
    const sites = three.sort((a, b) => a - b);
    if (!known.has(`${sites}`)) {
      const constraints = sites.flatMap((k) => [
        ring[k].surface,
        ...(sites.includes((k + count - 1) % count) ? ring[k].guides : []),
      ]);
      const point = settle(
        constraints,
        startAmong(
          vertex,
          sites.map((k) => ring[k]),
        ),
        tolerance / 1000,
      );
      known.set(`${sites}`, missOf(constraints, point) <= tolerance ? { sites, point } : undefined);
    }
    return known.get(`${sites}`);
  };
  /** The length of a finished site's new edges, or Infinity if they make a loop. */
  const lengthAlong = (joints: readonly Joint[], site: number): number => {
    const points = jointsAlong(joints, site, count).map(({ point }) => point);
    const sides = points
      .slice(1)
      .map((point, k) => subtract(point, points[k]))
      .filter((side) => Math.hypot(...side) > tolerance);
    const { normal, direction } = ring[site];
    const path = [scale(ring[(site + 1) % count].direction, -1), ...sides, direction];
    const turned = path.slice(1).reduce((sum, side, k) => sum + turn(path[k], side, normal), 0);
    if (Math.abs(turned - turn(path[0], direction, normal)) > Math.PI) return Infinity;
    return sides.reduce((sum, side) => sum + Math.hypot(...side), 0);
  };
  let best: Joint[] | undefined;
  let [least, tries] = [Infinity, 0];
  const cut = (left: readonly number[], joints: Joint[], total: number): void => {
    if (!(total < least) || tries++ > MAX_TRIES) return;
    if (left.length === 2) {
      const whole = total + lengthAlong(joints, left[0]) + lengthAlong(joints, left[1]);
      if (whole < least) [best, least] = [joints, whole];
      return;
    }
    left
      .flatMap((site, k) => {
        const joint = jointOf(left.at(k - 1)!, site, left[(k + 1) % left.length]);
        return joint ? [{ site, joint }] : [];
      })
      .sort((a, b) => distance(a.joint.point, vertex) - distance(b.joint.point, vertex))
      .forEach(({ site, joint }) => {
        const more = [...joints, joint];
        cut(
          left.filter((k) => k !== site),
          more,
          total + lengthAlong(more, site),
        );
      });
  };
  cut([...ring.keys()], [], 0);
  return best;
}
