// Rows on shallow faces and passes by height on steep ones. Each plane lies as far from the last as the slope and the
// curvature along that one allow. A few tight spots do not set the step for all: fill passes mend those afterwards.
import { addScaled, distance, dot, length, reject, type Vec3 } from '../../../math/vec3.js';
import { flatStep } from '../../settings.js';
import { FLOOR, type Contact } from '../model/ball.js';
import { piecesOf } from '../model/sites.js';
import type { Site } from '../model/surface.js';
import { contactNear, traceSection, uphill, type Slicing } from './trace.js';
import type { Track, Work } from './work.js';

/** Rows reach up to the first slope and passes by height down to the second. Common chamfers, 30° and 45°, get one kind. */
const [STEEPEST_ROW, FLATTEST_LEVEL] = [43, 39].map((degrees) => Math.cos((degrees * Math.PI) / 180));
/** Steps aim at this share of the scallop. More makes a shorter path, until fill passes are set off everywhere. */
const AIM = 0.94;
/** The step is measured at points this many steps apart along a pass. */
const PROBE_STEPS = 3;
/** A length of fill costs this many lengths of an ordinary pass, for its links. */
const FILL_COST = 2.5;
/** Limits of the step, as shares of that on a flat: on what bulges it may widen, and it never shrinks to nothing. */
const [WIDEST, NARROWEST] = [1.5, 0.25];
/** A normal that turns further than this, as a cosine, within a step has met another face. */
const OTHER_FACE = 0.94;
/** A smaller turn, in radians, may be no more than the edge between two facets. */
const FACET_TURN = 0.08;
/** Sites that are this many spacings apart still belong to one piece. */
const PIECE_GAP = 2;
/** A piece that is cut but for this share is left to fill passes. */
const LEFT_TO_FILL = 0.05;

export const LEVELS: Slicing = { kind: 'level', axis: [0, 0, -1], takes: (normal) => normal[2] <= FLATTEST_LEVEL };

export const rowsAlong = (along: 'u' | 'v'): Slicing => ({
  kind: 'row',
  axis: along === 'u' ? [0, 1, 0] : [1, 0, 0],
  takes: (normal) => normal[2] >= STEEPEST_ROW,
});

/** How far the next plane may lie from a contact, as the part bends within `by` of it. */
function stepAt(work: Work, axis: Vec3, contact: Contact, by = work.step): number {
  const { ball, step, surface } = work;
  const { centre, normal, triangle } = contact;
  const way = uphill(axis, normal);
  const [ahead, behind] = [by, -by].map((length) => ball.deepest(addScaled(centre, way, length), triangle));
  const isOwn = (hit: Contact): boolean => dot(hit.normal, normal) > OTHER_FACE;
  // A hollow that the ball barely fits turns it as fast as another face would.
  if (!isOwn(ahead) && ahead.depth > 0 && by > NARROWEST * step) return stepAt(work, axis, contact, by / 2.5);
  const rises = [ahead, behind].map((hit) => (isOwn(hit) ? hit.depth : 0));
  const highest = Math.max(...rises);
  // Where a fillet starts just ahead, the normal has turned before the ball has risen.
  const turn = isOwn(ahead) ? -dot(ahead.normal, way) : 0;
  const mean = (highest < 0 ? 2 * highest : Math.max(0, rises[0] + rises[1])) / by ** 2;
  const bend = turn > FACET_TURN ? Math.max(mean, turn / by) : mean;
  const cusp = AIM * work.settings.scallop - (highest > work.lift / 4 && !surface.mesh.normals ? work.lift : 0);
  const width = flatStep(ball.radius, cusp) / Math.sqrt(Math.max(WIDEST ** -2, 1 + bend * ball.radius));
  const slopeAt = (direction: Vec3): number => length(reject(axis, direction));
  const slope = slopeAt(normal);
  const change = isOwn(ahead) ? Math.min(0, slopeAt(ahead.normal) - slope) : 0;
  return width * (slope + (change * width) / by / 2);
}

/** The step that makes the least path, counting the fill that it leaves to be done. */
function bestStep(work: Work, { axis, takes }: Slicing, tracks: readonly Track[]): number {
  const steps: number[] = [];
  for (const { touches } of tracks) {
    let last: Contact | undefined;
    for (const touch of touches.length > 2 ? touches.slice(1, -1) : touches) {
      if (last && distance(last.centre, touch.centre) < PROBE_STEPS * work.step) continue;
      if (touch.triangle === FLOOR || !takes(touch.normal) || work.liesOn(touch) !== 'wanted') continue;
      steps.push(Math.max(NARROWEST * work.step, stepAt(work, axis, (last = touch))));
    }
  }
  steps.sort((a, b) => a - b);
  const costs = steps.map((step, k) => (1 + (FILL_COST * k) / steps.length) / step);
  return steps[costs.reduce((best, cost, k) => (cost < costs[best] ? k : best), 0)] ?? work.step / 2;
}

/** Lays passes through all the sites of one piece of the part. */
function addThrough(work: Work, slicing: Slicing, sites: readonly Site[], spacing: number): void {
  const { axis, takes, kind } = slicing;
  const seeds = sites
    .map(({ point, normal, triangle }) => {
      const centre = addScaled(point, normal, work.ball.radius);
      return { centre, normal, triangle, level: dot(axis, centre) };
    })
    .sort((a, b) => a.level - b.level);
  let level = -Infinity;
  for (let first = 0; first < seeds.length;) {
    // Past a gap between faces, the planes start again just inside the next.
    if (level < seeds[first].level - spacing) level = seeds[first].level + work.step / 4;
    const group = work.newGroup();
    const tracks: Track[] = [];
    for (let k = first; k < seeds.length && seeds[k].level <= level + spacing; k++) {
      const { normal, triangle } = seeds[k];
      const way = uphill(axis, normal);
      const centre = addScaled(seeds[k].centre, way, (level - seeds[k].level) / dot(way, axis));
      if (work.cover.follows({ centre, normal }, group, work.step / 2)) continue;
      const start = contactNear(work, axis, centre, triangle);
      if (!start || !takes(start.normal) || work.cover.follows(start, group, work.step / 2)) continue;
      if (work.liesOn(start) === 'wanted') tracks.push(...work.add(kind, group, traceSection(work, slicing, start)));
    }
    level += bestStep(work, slicing, tracks);
    while (first < seeds.length && seeds[first].level < level - spacing) first++;
  }
}

/**
 * Lays the passes of one family through all the `sites` that it takes, which lie about `spacing` apart. Each connected
 * piece has its own planes, so that a fillet in a pocket does not set the step on the wall outside.
 */
export function addSections(work: Work, slicing: Slicing, sites: readonly Site[], spacing: number): void {
  const taken = sites.filter(({ normal }) => slicing.takes(normal));
  const earlier = work.tracks.length;
  piecesOf(taken, PIECE_GAP * spacing)
    .sort((a, b) => b.length - a.length)
    .forEach((piece) => {
      // The passes of a larger piece may have rolled on over this one.
      const open = work.tracks.length > earlier ? piece.filter((site) => !work.isCut(site)) : piece;
      if (open.length > LEFT_TO_FILL * piece.length) addThrough(work, slicing, open, spacing);
    });
}
