// The curve along which two supports touch, as a fillet and its face do. Their heights say little about where it runs,
// so it is found where their normals agree.
import { addScaled, cross, distance, dot, normalize, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Scales } from '../scales.js';
import type { Support } from '../support.js';
import { meet, type Meeting, type Pair, type Search } from './meet.js';
import type { Station } from './track.js';

/** Supports touch where their normals differ by less than this. */
const TOUCHING = 1e-4;
/** The step of a finite difference, in distances. */
const NUDGE = 1e-4;
/** Where curvatures differ by less than this over a distance, the supports lie on each other, and touch anywhere. */
const LEAST_TWIST = 0.01;
const MAX_STEPS = 6;

export const areTouching = ({ feet }: Pick<Meeting, 'feet'>): boolean =>
  distance(feet[0].normal, feet[1].normal) < TOUCHING;

/** The station beside `start` at which two supports touch, on a curve that runs about the way of `heading`. */
export function contactNear(
  supports: Pair<Support>,
  start: Vec3,
  heading: Vec3,
  search: Search,
  scales: Scales,
): Station | undefined {
  const nudge = NUDGE * scales.distance;
  for (let [point, step] = [start, 0]; step < MAX_STEPS && distance(point, start) <= search.range; step++) {
    const meeting = meet(supports, point, { ...search, slack: Infinity });
    if (!meeting) return undefined;
    const { feet, rests } = meeting;
    const aside = normalize(cross(feet[0].normal, heading));
    const along = cross(aside, feet[0].normal);
    const tilt = dot(subtract(feet[0].normal, feet[1].normal), aside);
    const [across, ahead] = [aside, along].map((way) => {
      const [p, q] = supports.map((own, side) => own.foot(addScaled(meeting.point, way, nudge), feet[side].uv));
      return p && q ? (dot(subtract(p.normal, q.normal), aside) - tilt) / nudge : NaN;
    });
    if (!(Math.abs(across) * scales.distance > LEAST_TWIST && Number.isFinite(ahead))) return undefined;
    if (Math.abs(tilt / across) < NUDGE * scales.accuracy) {
      const apart = Math.abs(feet[0].height - rests[0] - feet[1].height + rests[1]);
      const tangent = normalize(addScaled(along, aside, -ahead / across));
      return apart <= search.slack && areTouching(meeting) ? { ...meeting, tangent } : undefined;
    }
    point = addScaled(meeting.point, aside, -tilt / across);
  }
  return undefined;
}
