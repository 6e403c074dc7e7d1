// Pencil passes: the ball runs along an inner edge, or a hollow too tight for it, touching both sides at once.
import { add, addScaled, cross, dot, length, normalize, reject, scale, subtract } from '../../../math/vec3.js';
import type { Contact, Seat } from '../model/ball.js';
import type { Site } from '../model/surface.js';
import { gapTo } from './cover.js';
import type { Work } from './work.js';

type Pair = readonly [Contact, Contact];

/** The two sides of an edge differ by at least this angle, as a cosine. A flatter one is left to the other passes. */
const FLATTEST_EDGE = Math.cos((20 * Math.PI) / 180);
/** Past this slope of an edge, as a sine, passes by height run into it anyway, and a pencil pass would only drill. */
const STEEPEST_EDGE = 0.97;
/** Guards against an edge that closes on itself and misses its start. The pass ends there, and another takes over. */
const MAX_STEPS = 100_000;

/** The two contacts of a seat that differ most, if they make an edge worth a pass. */
function edgeOf(work: Work, seat: Seat | undefined): Pair | undefined {
  if (!seat || seat.length < 2) return undefined;
  const pairs = seat.flatMap((a, k) => seat.slice(k + 1).map((b): Pair => [a, b]));
  const turn = ([a, b]: Pair): number => dot(a.normal, b.normal);
  const pair = pairs.reduce((best, other) => (turn(other) < turn(best) ? other : best));
  if (turn(pair) > FLATTEST_EDGE || turn(pair) < -0.999) return undefined;
  if (Math.abs(normalize(cross(pair[0].normal, pair[1].normal))[2]) > STEEPEST_EDGE) return undefined;
  return pair.some((contact) => work.liesOn(contact) === 'wanted') ? pair : undefined;
}

/** The pairs after `start`, in the direction `sense`, with their sides in the same order. */
function walk(work: Work, start: Pair, sense: number, group: number): { pairs: Pair[]; closed: boolean } {
  const pairs: Pair[] = [];
  let [here, stride, travelled] = [start, work.step / 2, 0];
  while (stride > work.lift && pairs.length < MAX_STEPS) {
    const [a, b] = here;
    const ahead = addScaled(a.centre, scale(normalize(cross(a.normal, b.normal)), sense), stride);
    const seat = work.ball.settle(ahead, normalize(add(a.normal, b.normal)), [a.triangle, b.triangle], work.step);
    // Pressing also slides the ball a little along the edge, which is no miss.
    const off = seat && reject(subtract(seat[0].centre, ahead), normalize(subtract(ahead, a.centre)));
    const miss = off ? length(off) / (4 * work.lift) : Infinity;
    let next = miss <= 1 ? edgeOf(work, seat) : undefined;
    if (next && dot(next[0].normal, a.normal) < dot(next[1].normal, a.normal)) next = [next[1], next[0]];
    if (!next || dot(subtract(next[0].centre, a.centre), subtract(ahead, a.centre)) < stride ** 2 / 4) {
      stride /= 2;
      continue;
    }
    if (travelled > 8 * work.dip && gapTo(a.centre, next[0].centre, start[0].centre) < 2 * work.dip) {
      return { pairs: [...pairs, start], closed: true };
    }
    pairs.push((here = next));
    if (next.every((contact) => work.cover.follows(contact, group, work.dip))) break;
    travelled += stride;
    stride = Math.min(work.step, stride * Math.min(2, 0.85 / Math.sqrt(miss)));
  }
  return { pairs, closed: false };
}

/** Adds a pass along each inner edge that stops the ball just short of one of the `blocked` sites. Gives the far sides. */
export function addPencil(work: Work, blocked: readonly Site[], spacing: number): Contact[][] {
  const group = work.newGroup();
  const farSides: Contact[][] = [];
  for (const { point, normal, triangle } of blocked) {
    const centre = addScaled(point, normal, work.ball.radius);
    const start = edgeOf(work, work.ball.settle(centre, normal, [triangle], 2 * spacing));
    if (!start || start.some((contact) => work.cover.follows(contact, group, work.step / 4))) continue;
    const ahead = walk(work, start, 1, group);
    const behind = ahead.closed ? [] : walk(work, start, -1, group).pairs;
    const pairs = [...behind.reverse(), start, ...ahead.pairs];
    if (pairs.length < 2) continue;
    // With the steeper side on its right, the ball climb-mills the wall.
    const [low, high] = start[0].normal[2] >= start[1].normal[2] ? [0, 1] : [1, 0];
    if (low === 0) pairs.reverse();
    const sideOf = (side: number): Contact[] => pairs.map((pair) => pair[side]);
    work.add('pencil', group, sideOf(low));
    farSides.push(sideOf(high));
  }
  return farSides;
}
