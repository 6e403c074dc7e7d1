// What every kind of pass shares while a part is planned: the tolerances, what is to be cut, and the passes so far.
// A pass is added only through here, where it is reduced to straight moves and each is checked against the part.
import { addScaled, distance, dot, length, normalize, subtract, add, scale, type Vec3 } from '../../../math/vec3.js';
import { UP } from '../../motion/moves.js';
import { findNear } from '../../motion/sweep.js';
import { budgetOf, centreOffset, flatStep, requireFewMoves, type Settings } from '../../settings.js';
import { Ball, FLOOR, type Contact } from '../model/ball.js';
import type { PartSurface, Site } from '../model/surface.js';
import { Cover, nearestOn } from './cover.js';

export type PassKind = 'row' | 'level' | 'pencil' | 'fill';

export interface Track {
  /** Its place in `Work.tracks`. */
  readonly id: number;
  readonly kind: PassKind;
  /** The passes of one plane share it. It rises in the order of planning. */
  readonly group: number;
  /** The ends of the straight moves. */
  readonly corners: readonly Contact[];
  /** Points on those moves, about a step apart at most. */
  readonly touches: readonly Contact[];
}

/** Material counts as cut below this share of the scallop. The rest covers what lies between samples. */
const CUT_SHARE = 0.97;
/** The ball reaches a site if it can leave less than this share of the scallop there. More chases the edges of rest material. */
const REACH_SHARE = 0.5;
/** A ball rolls on over an edge for this many half steps, which finishes the border between two slanting passes. */
const ROLL = 1.3;
/** Half the turn between facets, in radians, up to which a ball on their edge counts as cutting them. */
const FACET_ROLL = 0.2;
/** Points are dropped where a move passes them within this share of the tolerances. More fails the check more often. */
const MERGE_SHARE = 0.85;
/** A move of more steps gets a smaller share, or it would start round an edge and shave the whole flat beyond. */
const [LONG_MOVE, LONG_SHARE] = [8, 0.1];
/** Halvings of a move in search of a clear one. At the bound the pass is broken there. */
const MAX_SPLITS = 7;

export class Work {
  readonly ball: Ball;
  readonly cover: Cover;
  readonly tracks: Track[] = [];
  /** The step between passes on a flat. */
  readonly step: number;
  /** How far a move may dip into the mesh, and how far it may rise from it. */
  readonly dip: number;
  readonly lift: number;
  /** The least that must stay on a site for it to count as out of the ball's reach. */
  readonly within: number;
  /** A site is cut when the ball's centre has come this near. */
  readonly cutReach: number;
  private readonly rollCosine: number;
  private groups = 0;
  private moves = 0;

  /** @param wants Whether a site is to be cut. */
  constructor(
    readonly surface: PartSurface,
    readonly settings: Settings,
    floor: number,
    readonly wants: (site: Site) => boolean,
  ) {
    const { stray, lift, rounding } = budgetOf(settings);
    const radius = settings.ball / 2;
    this.step = flatStep(radius, settings.scallop);
    this.dip = stray - surface.mesh.error;
    this.lift = Math.min(lift, this.dip / 2);
    this.within = REACH_SHARE * settings.scallop;
    this.cutReach = Math.hypot(radius, flatStep(radius, CUT_SHARE * settings.scallop - rounding) / 2);
    this.rollCosine = Math.cos(Math.max((ROLL * this.step) / settings.ball, surface.mesh.normals ? 0 : FACET_ROLL));
    this.ball = new Ball(surface, radius, floor, this.lift / 4);
    this.cover = new Cover(this.step);
  }

  newGroup(): number {
    return ++this.groups;
  }

  /** Whether the ball lies on a face that is to be cut, on another, or on none, as round an edge or beside an overhang. */
  liesOn({ centre, normal, triangle }: Contact): 'wanted' | 'other' | 'none' {
    if (triangle === FLOOR) return 'other';
    const point = addScaled(centre, normal, -centreOffset(this.settings));
    let found = false;
    const accept = (site: Site): boolean => {
      found = true;
      return this.wants(site);
    };
    const limit = this.within + this.dip + this.surface.mesh.error;
    if (this.surface.someFacing(point, normal, limit, this.rollCosine, triangle, accept)) return 'wanted';
    return found ? 'other' : 'none';
  }

  isCut({ point, normal }: Site): boolean {
    return this.cover.reaches(point, addScaled(point, normal, this.ball.radius), this.cutReach);
  }

  /** Whether ball and shank stay within the chord tolerance of the part all along a straight move. */
  isClear(from: Vec3, to: Vec3): boolean {
    const { triangles } = this.surface;
    if (Math.min(from[2], to[2]) < this.ball.floor + this.ball.radius - this.dip) return false;
    const shank = Math.max(0, triangles.box[5] - Math.min(from[2], to[2])) + this.settings.ball;
    const sweep = [from, to, addScaled(from, UP, shank), addScaled(to, UP, shank)] as const;
    return !findNear(triangles, sweep, centreOffset(this.settings) - this.dip);
  }

  /** The ball pressed on the part midway between two contacts. */
  private between(a: Contact, b: Contact): Contact | undefined {
    const sum = add(a.normal, b.normal);
    if (length(sum) < 0.5) return undefined;
    const middle = scale(add(a.centre, b.centre), 0.5);
    return this.ball.settle(middle, normalize(sum), [a.triangle], distance(a.centre, b.centre) / 2 + this.dip)?.[0];
  }

  /** The contacts after `a`, up to `b`, of a way that stays on the part. */
  join(a: Contact, b: Contact, splits = MAX_SPLITS): Contact[] | undefined {
    const span = distance(a.centre, b.centre);
    if (span <= this.dip) return [b];
    const middle = splits > 0 && this.between(a, b);
    if (!middle) return undefined;
    if (span <= 2 * this.step && this.isNear(a, b, middle, 2)) return [middle, b];
    const first = this.join(a, middle, splits - 1);
    const second = first && this.join(middle, b, splits - 1);
    return second && [...first, ...second];
  }

  /** Whether the move from `a` to `b` passes a contact within `share` of the tolerances. */
  private isNear(a: Contact, b: Contact, { centre, normal }: Contact, share: number): boolean {
    const miss = subtract(nearestOn(a.centre, b.centre, centre), centre);
    return length(miss) <= share * this.dip && dot(miss, normal) <= share * this.lift;
  }

  /** The furthest contact that one clear move from `start` is found to reach; `start` itself if there is none. */
  private furthest(contacts: readonly Contact[], start: number): number {
    const fits = (end: number): boolean => {
      const isLong = distance(contacts[start].centre, contacts[end].centre) > LONG_MOVE * this.step;
      for (let k = start + 1; k < end; k++)
        if (!this.isNear(contacts[start], contacts[end], contacts[k], isLong ? LONG_SHARE : MERGE_SHARE)) return false;
      return true;
    };
    let [good, bad] = [start + 1, contacts.length];
    while (bad - good > 1) {
      const end = Math.min(2 * good - start, (good + bad) >> 1);
      if (fits(end)) good = end;
      else bad = end;
    }
    while (good > start && !this.isClear(contacts[start].centre, contacts[good].centre))
      good -= Math.ceil((good - start) / 4);
    return good;
  }

  /** Adds a pass through contacts at most a step apart. It is broken where no clear move joins two of them. */
  add(kind: PassKind, group: number, through: readonly Contact[]): Track[] {
    const first = this.tracks.length;
    const lowest = this.ball.floor + this.ball.radius;
    const raised = (contact: Contact): Contact =>
      contact.centre[2] < lowest ? { ...contact, centre: [contact.centre[0], contact.centre[1], lowest] } : contact;
    const contacts = (through.length === 1 ? [through[0], through[0]] : through).map(raised);
    let [corners, touches] = [[contacts[0]], [contacts[0]]];
    const close = (): void => {
      if (corners.length < 2) return;
      requireFewMoves((this.moves += corners.length));
      const id = this.tracks.length;
      this.tracks.push({ id, kind, group, corners, touches });
      this.cover.add(touches, group, id);
    };
    for (let start = 0, mended = 0; start < contacts.length - 1;) {
      const end = this.furthest(contacts, start);
      if (end === start) {
        const middle = mended++ < MAX_SPLITS && this.between(contacts[start], contacts[start + 1]);
        if (middle) contacts.splice(start + 1, 0, raised(middle));
        else {
          close();
          start++;
          [corners, touches, mended] = [[contacts[start]], [contacts[start]], 0];
        }
        continue;
      }
      const [a, b] = [contacts[start].centre, contacts[end].centre];
      for (let k = start + 1; k < end; k++) {
        const last = touches.at(-1)!;
        const isNeeded =
          distance(last.centre, contacts[k + 1].centre) > this.step || dot(last.normal, contacts[k].normal) < 0.98;
        if (isNeeded) touches.push({ ...contacts[k], centre: nearestOn(a, b, contacts[k].centre) });
      }
      corners.push(contacts[end]);
      touches.push(contacts[end]);
      if (distance(a, b) > this.dip) mended = 0;
      start = end;
    }
    close();
    return this.tracks.slice(first);
  }
}
