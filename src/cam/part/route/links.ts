// The way from one pass to the next at feed: straight, bent round what is in the way, or over it.
import { add, addScaled, distance, scale, type Vec3 } from '../../../math/vec3.js';
import { UP, type Touch } from '../../motion/moves.js';
import { FLOOR } from '../model/ball.js';
import type { Work } from '../passes/work.js';

/** A link at feed is at most this many diameters long. Beyond that the tool retracts, as clamps may stand in between. */
const LONGEST_LINK = 5;
/** A link of more than this many steps leaves the surface, so that it draws no line across what is finished. */
const LONGEST_SLIDE = 4;
/** Halvings of a link that is bent round the part. More get round more, with more moves. */
const MAX_BENDS = 3;
/** A bend keeps this share of its move's length clear of the part. Less makes shorter links, with more bends. */
const BEND_ROOM = 0.08;

export interface Link {
  /** The points between its ends. Absent if the tool is to retract. */
  readonly via?: readonly Vec3[];
  /** The length at feed that takes as long. */
  readonly cost: number;
}

export function lengthThrough(points: readonly Vec3[]): number {
  let sum = 0;
  for (let k = 1; k < points.length; k++) sum += distance(points[k - 1], points[k]);
  return sum;
}

/** The points between `a` and `b` of a clear way, found by pushing the middles of its moves out of the part. */
export function bentWay(work: Work, a: Vec3, b: Vec3, bends = MAX_BENDS): Vec3[] | undefined {
  if (work.isClear(a, b)) return [];
  if (bends === 0) return undefined;
  const span = distance(a, b);
  let middle = scale(add(a, b), 0.5);
  // Three pushes get it out of a corner.
  for (let pushes = 0; pushes < 3; pushes++) {
    const { normal, depth } = work.ball.deepest(middle, FLOOR);
    if (depth > Math.min(span / 2, 0.9 * work.ball.radius)) return undefined;
    if (depth < (-BEND_ROOM * span) / 2) break;
    middle = addScaled(middle, normal, depth + BEND_ROOM * span);
  }
  const first = bentWay(work, a, middle, bends - 1);
  const second = first && bentWay(work, middle, b, bends - 1);
  return second && [...first, middle, ...second];
}

function alongSurface(work: Work, from: Touch, to: Touch): Vec3[] | undefined {
  if (distance(from.centre, to.centre) <= LONGEST_SLIDE * work.step) return bentWay(work, from.centre, to.centre);
  const [a, b] = [from, to].map(({ centre, normal }) => {
    const ways = [normal, add(normal, UP), UP].map((way) => addScaled(centre, way, work.step / 2));
    return ways.find((off) => work.isClear(centre, off));
  });
  const between = a && b && bentWay(work, a, b);
  return between && [a!, ...between, b!];
}

/** The shortest clear link that is found. */
export function linkBetween(work: Work, from: Touch, to: Touch): Link {
  const { ball, allowance, feed, plungeFeed, rapidFeed, clearance } = work.settings;
  const [a, b] = [from.centre, to.centre];
  const top = work.surface.triangles.box[5] + Math.max(0, allowance) + ball / 2 + work.step;
  const across = Math.hypot(a[0] - b[0], a[1] - b[1]);
  const retract = feed * ((top + clearance - a[2] + across) / rapidFeed + (top + clearance - b[2]) / plungeFeed);
  if (across > LONGEST_LINK * ball) return { cost: retract };
  const linkOf = (via: readonly Vec3[]): Link => ({ via, cost: lengthThrough([a, ...via, b]) });
  const low = alongSurface(work, from, to);
  if (low) return linkOf(low);
  for (let by = work.step, z = -Infinity; z < top; by *= 2) {
    z = Math.min(top, Math.max(a[2], b[2]) + by);
    const via = [a, b].map((end) => addScaled(end, UP, z - end[2]));
    const link = linkOf(via);
    if (link.cost > retract) break;
    if (work.isClear(via[0], via[1]) && work.isClear(a, via[0]) && work.isClear(via[1], b)) return link;
  }
  return { cost: retract };
}
