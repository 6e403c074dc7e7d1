// Lengthens a track along its two supports, in steps that are as long as its cubics can follow.
import { footOnCurve } from '../../../geometry/project.js';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  length,
  normalize,
  reject,
  scale,
  subtract,
  type Vec3,
} from '../../../math/vec3.js';
import type { Scales } from '../scales.js';
import { areTouching, contactNear } from './contact.js';
import { meet, SHALLOW, type Meeting } from './meet.js';
import { arcBetween, between, type Station, type Track } from './track.js';

/** The cosine of the most that a span may turn, about 20°. Crossings and sides are found from its chord. */
const LEAST_COSINE = 0.94;
/** A march ends at this many steps, which only one round a spiral needs. */
const MAX_STEPS = 600;
/** Below this sine the normals of two surfaces do not tell which way their intersection runs. */
const LEAST_SINE = 1e-3;

/** Whether the cubic between two stations is within `accuracy` of the curve, which passes `middle`. */
export function follows(a: Station, middle: Station, b: Station, accuracy: number): boolean {
  const isAhead = (from: Station, to: Station): boolean => {
    const chord = normalize(subtract(to.point, from.point));
    return dot(chord, from.tangent) > LEAST_COSINE && dot(chord, to.tangent) > LEAST_COSINE;
  };
  if (!(dot(a.tangent, b.tangent) > LEAST_COSINE && isAhead(a, middle) && isAhead(middle, b))) return false;
  const span = arcBetween(a, b);
  const start = distance(a.point, middle.point);
  const foot = footOnCurve((s) => between(a, b, span, s / span), middle.point, start, [0, span], 3);
  // An inflection puts the middle on the cubic whatever the error, but not its direction.
  const slant = length(cross(normalize(foot.at.tangent), middle.tangent));
  return foot.distance + (slant * span) / 8 <= accuracy;
}

/** The station of a meeting, which runs about the way of `heading`. */
export function stationOf(meeting: Meeting, heading: Vec3, leastSine: number): Station {
  const [m, n] = [meeting.feet[0].normal, meeting.feet[1].normal];
  const along = cross(m, n);
  const sine = length(along);
  const tangent =
    sine > leastSine
      ? scale(along, (dot(along, heading) < 0 ? -1 : 1) / sine)
      : normalize(reject(heading, normalize(add(m, n))));
  return { ...meeting, tangent };
}

/** The point and the direction at `step` along the circle that touches the track at `from` and passes `other`. */
function ahead(from: Station, other: Station | undefined, step: number): [Vec3, Vec3] {
  const chord = other ? subtract(other.point, from.point) : from.tangent;
  const bend = scale(reject(chord, from.tangent), 2 / dot(chord, chord));
  const curvature = length(bend);
  const angle = curvature * step;
  if (Math.abs(angle) < 1e-9) return [addScaled(from.point, from.tangent, step), from.tangent];
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  return [
    addScaled(addScaled(from.point, from.tangent, sin / curvature), bend, 2 * (Math.sin(angle / 2) / curvature) ** 2),
    addScaled(scale(from.tangent, cos), bend, sin / curvature),
  ];
}

/** Adds stations at one end while `goesOn` says so, and until the supports end or part. */
export function march(track: Track, end: number, scales: Scales, goesOn: (last: Station) => boolean): void {
  const { stations, supports, slack } = track;
  const way = end === 1 ? 1 : -1;
  const stepFrom = (from: Station, other: Station | undefined, step: number, apart: number): Station | undefined => {
    const [guess, heading] = ahead(from, other, way * step);
    const near = [from.feet[0].uv, from.feet[1].uv] as const;
    const search = { near, rests: from.rests, range: step / 2, slack: apart };
    const contact =
      apart === slack && slack > 0 && areTouching(from) && contactNear(supports, guess, heading, search, scales);
    if (contact) return contact;
    const meeting = meet(supports, guess, search);
    return meeting && stationOf(meeting, heading, slack > 0 ? SHALLOW : LEAST_SINE);
  };
  const twoFrom = (last: Station, before: Station | undefined, step: number, apart: number): Station[] | undefined => {
    const middle = stepFrom(last, before, step / 2, apart);
    const next = middle && stepFrom(middle, last, step / 2, apart);
    const isGood = next && follows(end === 1 ? last : next, middle, end === 1 ? next : last, scales.accuracy);
    return isGood ? [middle, next] : undefined;
  };
  let step = scales.distance / 2;
  for (let count = 0; count < MAX_STEPS && step > scales.snap; count++) {
    const [last, before] = end === 1 ? [stations.at(-1)!, stations.at(-2)] : [stations[0], stations[1]];
    if (!goesOn(last)) return;
    // Tangent splines drift apart where they are extended.
    const mayPart = slack > 0 && distance(last.feet[0].normal, last.feet[1].normal) < SHALLOW;
    const found =
      twoFrom(last, before, step, slack) ?? (mayPart && twoFrom(last, before, step, slack + scales.tolerance));
    for (const station of found || []) track.grow(end, station);
    step = found ? Math.min(1.6 * step, scales.stride) : step / 2.5;
  }
}
