// Follows the cut of a plane through the ball's offset. The ball moves along its tangent and is put back on the part;
// where it runs into another face it stops on contact and turns. Rows and passes by height differ only in the plane.
import {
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
import type { Contact } from '../model/ball.js';
import { gapTo } from './cover.js';
import type { Work } from './work.js';

/** A family of parallel planes, and the slopes that it cuts. */
export interface Slicing {
  readonly kind: 'row' | 'level';
  /** The planes' normal. Passes follow one another in this direction. */
  readonly axis: Vec3;
  readonly takes: (normal: Vec3) => boolean;
}

/** A tangent may leave the offset by this multiple of a move's tolerance: the chord then strays by a quarter of that. */
const [CONVEX_MISS, HOLLOW_MISS] = [1.4, 2.5];
/** Tries at one step, each shorter than the last. At the bound the pass ends. */
const MAX_TRIES = 12;
/** Steps in a row that get nowhere, as in a hole of the ball's own size, before the pass ends. */
const MAX_STALLS = 8;
/** A turn of the normal, as its cosine, that is kept as a corner with a contact on each side. */
const CORNER = 0.995;

/** Moves a contact within its plane until it just touches. */
function seated(contact: Contact, axis: Vec3): Contact {
  const way = reject(contact.normal, axis);
  return { ...contact, centre: addScaled(contact.centre, way, contact.depth / Math.max(dot(way, way), 0.1)), depth: 0 };
}

/** The contact near `centre` in its plane, if there is one within a step. */
export function contactNear(work: Work, axis: Vec3, centre: Vec3, hint: number): Contact | undefined {
  for (let tries = 0; tries < MAX_TRIES / 2; tries++) {
    const contact = work.ball.deepest(centre, hint, work.step / 2);
    if (Math.abs(contact.depth) > work.step / 2) break;
    if (Math.abs(contact.depth) <= work.lift / 2) return seated(contact, axis);
    [centre, hint] = [seated(contact, axis).centre, contact.triangle];
  }
  return undefined;
}

/** Walks one way along a section. */
class Walker {
  private stride: number;

  constructor(
    private readonly work: Work,
    private readonly axis: Vec3,
    private readonly sense: number,
  ) {
    this.stride = work.step / 2;
  }

  /** How far along `tangent` the ball first touches the triangle that it has run into. */
  private backOff(from: Vec3, tangent: Vec3, hit: Contact): Contact {
    let along = distance(from, hit.centre);
    for (let tries = 0; tries < MAX_TRIES && Math.abs(hit.depth) > this.work.lift / 4 && along > 0; tries++) {
      const closing = -dot(hit.normal, tangent);
      if (!(closing > 0)) break;
      along = Math.max(0, along - hit.depth / closing);
      hit = this.work.ball.contactWith(hit.triangle, addScaled(from, tangent, along));
    }
    return hit;
  }

  next(from: Contact): Contact | undefined {
    const { work, axis } = this;
    const across = cross(axis, from.normal);
    const tangent = scale(across, this.sense / length(across));
    let along = this.stride;
    let blocker: Contact | undefined;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const hit = work.ball.deepest(addScaled(from.centre, tangent, along), from.triangle);
      const allowed = hit.depth > 0 ? HOLLOW_MISS * work.lift : CONVEX_MISS * work.dip;
      const miss = Math.abs(hit.depth) / allowed;
      if (blocker && hit.depth <= allowed) return blocker;
      if (miss <= 1) {
        const turn = dot(hit.normal, from.normal);
        // The far wall of a slot that the ball just fits.
        if (turn < -0.9) return { ...from, centre: hit.centre };
        this.stride = Math.min(work.step, Math.max(along, this.stride / 4) * Math.min(2, 0.85 / Math.sqrt(miss)));
        if (turn >= CORNER || dot(hit.normal, tangent) > 0 || hit.depth > -work.lift) return seated(hit, axis);
        along /= 2;
      } else if (hit.depth > 0 && dot(hit.normal, tangent) < 0) {
        blocker = this.backOff(from.centre, tangent, hit);
        along = distance(from.centre, blocker.centre);
        if (dot(blocker.normal, from.normal) >= CORNER) this.stride = Math.max(along, this.stride / 2);
      } else [along, blocker] = [along * Math.max(0.1, 0.8 / Math.sqrt(miss)), undefined];
    }
    return undefined;
  }
}

/** The contacts after `start` for as long as there is something to cut, and whether they lead back to it. */
function walk(
  work: Work,
  { axis, takes }: Slicing,
  start: Contact,
  sense: number,
): { contacts: Contact[]; closed: boolean } {
  const walker = new Walker(work, axis, sense);
  const contacts: Contact[] = [];
  // The ball rolls round an edge, by up to half a turn, in case there is more to cut beyond it.
  const longestRoll = 1.05 * Math.PI * (work.ball.radius + Math.max(0, work.settings.allowance));
  let [here, mark, kept, rolled, stalls, travelled] = [start, start, 0, 0, 0, 0];
  let [marked, sinceMark] = [0, 0];
  const passes = (target: Contact, from: Contact, to: Contact): boolean =>
    gapTo(from.centre, to.centre, target.centre) < 2 * work.dip && dot(to.normal, target.normal) > 0.9;
  for (let next = walker.next(here); next && stalls < MAX_STALLS; next = walker.next(here)) {
    const span = distance(here.centre, next.centre);
    if (travelled > 8 * work.dip && passes(start, here, next)) return { contacts: [...contacts, start], closed: true };
    // A loop that misses its start is caught at a mark, which moves on whenever the count of steps has doubled.
    if (sinceMark > 8 * work.dip && passes(mark, here, next)) break;
    [travelled, sinceMark, stalls] = [travelled + span, sinceMark + span, span < work.lift ? stalls + 1 : 0];
    const ground = takes(next.normal) ? work.liesOn(next) : 'other';
    const isCorner =
      dot(here.normal, next.normal) < CORNER && dot(next.normal, subtract(next.centre, here.centre)) <= 0;
    if (isCorner || ground === 'other') contacts.push(isCorner ? { ...here, centre: next.centre } : next);
    if (rolled === 0) kept = contacts.length;
    if (ground === 'other') break;
    contacts.push((here = next));
    if (ground === 'wanted' || rolled === 0) kept = contacts.length;
    rolled = ground === 'wanted' ? 0 : rolled + span + work.lift;
    if (rolled > longestRoll) break;
    if (contacts.length > 2 * marked) [mark, marked, sinceMark] = [here, contacts.length, 0];
  }
  return { contacts: contacts.slice(0, kept), closed: false };
}

/** The whole pass through `start`. A pass by height runs with the wall on its right, so that it climb-mills. */
export function traceSection(work: Work, slicing: Slicing, start: Contact): Contact[] {
  const ahead = walk(work, slicing, start, 1);
  const behind = ahead.closed ? [] : walk(work, slicing, start, -1).contacts;
  return [...behind.reverse(), start, ...ahead.contacts];
}

/** The unit direction on the surface in which the planes follow one another. */
export const uphill = (axis: Vec3, normal: Vec3): Vec3 => normalize(reject(axis, normal));
