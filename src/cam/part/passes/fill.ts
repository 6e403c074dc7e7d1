// Makes the scallop hold everywhere. Each pass cuts a band, at whose two borders the scallop stands. Where a border is
// neither cut by another pass nor out of the ball's reach, a fill pass is laid along it, and is then tested in turn.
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
import { FLOOR, type Contact } from '../model/ball.js';
import type { Site } from '../model/surface.js';
import type { Work } from './work.js';

/** A fill pass lies beyond the border by the first of these shares of a half step that still cuts it. More needs fewer passes. */
const BEYOND = [0.7, 0.3];
/** A fill pass runs on over this many points that need none, rather than lift. */
const BRIDGED = 6;
/** Moves towards a band's border: two on a flat, and many in a hollow that the ball nearly fills. */
const MAX_MOVES = 24;

/** The site just outside the band of the ball at `centre`, from `start` in the direction `way`. */
function borderOf(work: Work, centre: Vec3, start: Pick<Site, 'point' | 'normal'>, way: Vec3): Site | undefined {
  const reach = work.cutReach + 0.01 * work.settings.scallop;
  let site: Site | undefined;
  for (let moves = 0; moves <= MAX_MOVES; moves++) {
    const { point, normal } = site ?? start;
    const along = normalize(reject(way, normal));
    const out = subtract(point, centre);
    const ahead = dot(out, along);
    const move = Math.sqrt(Math.max(0, ahead * ahead + reach * reach - dot(out, out))) - ahead;
    const border = addScaled(point, along, move);
    if (site && Math.abs(move) < 0.03 * work.step) return { ...site, point: border };
    site = moves < MAX_MOVES ? work.surface.nearest(border, normal, work.step / 4) : undefined;
    // Where a move gets nowhere, the face ends first.
    if (!site || dot(site.normal, start.normal) < 0.5 || distance(site.point, point) < Math.abs(move) / 4) break;
  }
  return undefined;
}

/** Where the ball is to go for a site, if it can. */
function contactFor(work: Work, site: Site, way?: Vec3): Contact | undefined {
  const seat = work.wants(site) ? work.ball.reach(site, work.within) : undefined;
  if (!seat || !way) return seat?.[0];
  const along = normalize(reject(way, site.normal));
  let best = seat;
  for (const share of BEYOND) {
    const beyond = addScaled(seat[0].centre, along, (share * work.step) / 2);
    const further = work.ball.settle(beyond, site.normal, [site.triangle], work.step);
    if (!further || distance(further[0].centre, site.point) >= work.cutReach - work.lift) continue;
    best = further;
    break;
  }
  return best.reduce((a, b) => (dot(b.normal, site.normal) > dot(a.normal, site.normal) ? b : a));
}

/** The same, but only if the site still needs it. */
function gapAt(work: Work, site: Site | undefined, way?: Vec3): Contact | undefined {
  if (!site || work.isCut(site)) return undefined;
  const contact = contactFor(work, site, way);
  return contact && !work.cover.reaches(site.point, contact.centre, work.cutReach) ? contact : undefined;
}

/** Adds passes through contacts, joined on the part wherever they are near enough. */
function addThrough(work: Work, contacts: readonly Contact[]): void {
  let run = [contacts[0]];
  for (const contact of [...contacts.slice(1), undefined]) {
    const last = run.at(-1)!;
    const way = contact && distance(last.centre, contact.centre) < 4 * work.step && work.join(last, contact);
    if (way) run.push(...way);
    else {
      work.add('fill', work.newGroup(), run);
      run = [contact!];
    }
  }
}

function borderBeside(work: Work, { centre, normal, triangle }: Contact, way: Vec3): Site | undefined {
  if (triangle === FLOOR) return undefined;
  return borderOf(work, centre, { point: addScaled(centre, normal, -work.ball.radius), normal }, way);
}

/** Tests both borders of a pass's band, and its two ends. */
function fillBeside(work: Work, touches: readonly Contact[]): void {
  const tangents = touches.map(({ normal }, k) => {
    const run = reject(subtract((touches[k + 1] ?? touches[k]).centre, (touches[k - 1] ?? touches[k]).centre), normal);
    return normalize(length(run) > 1e-9 * work.step ? run : reject([0.8, 0.36, 0.48], normal));
  });
  for (const side of [1, -1]) {
    const ways = touches.map(({ normal }, k) => scale(cross(normal, tangents[k]), side));
    const sites = touches.map((touch, k) => borderBeside(work, touch, ways[k]));
    const gaps = sites.map((site, k) => gapAt(work, site, ways[k]));
    for (let first = gaps.findIndex(Boolean); first >= 0 && first < gaps.length; first++) {
      if (!gaps[first]) continue;
      let last = first;
      for (let k = first + 1; k <= last + BRIDGED; k++) if (gaps[k]) last = k;
      const run: Contact[] = [];
      // A gap ends somewhere before the next point, so the pass runs on to there.
      for (let k = first - 1; k <= last + 1; k++) {
        const contact = gaps[k] ?? (sites[k] && contactFor(work, sites[k]!, ways[k]));
        if (contact) run.push(contact);
      }
      addThrough(work, run);
      first = last;
    }
  }
  for (const [k, sense] of [
    [0, -1],
    [touches.length - 1, 1],
  ]) {
    for (const side of [0, 1, -1]) {
      const way = normalize(addScaled(scale(tangents[k], sense), cross(touches[k].normal, tangents[k]), side));
      const gap = gapAt(work, borderBeside(work, touches[k], way), way);
      if (gap) addThrough(work, [gap]);
    }
  }
}

/** Fills beside every pass and the `farSides` of pencil passes, and then wherever the `sites` still show a gap. */
export function addFill(work: Work, farSides: readonly (readonly Contact[])[], sites: readonly Site[]): void {
  let tested = 0;
  const testNewPasses = (): void => {
    while (tested < work.tracks.length) fillBeside(work, work.tracks[tested++].touches);
  };
  for (const touches of farSides) fillBeside(work, touches);
  testNewPasses();
  for (const site of sites) {
    const { point, normal } = site;
    const centre = work.cover.nearest(point, addScaled(point, normal, work.ball.radius));
    const way = centre && reject(subtract(point, centre), normal);
    // A site that is cut shows the way to one more point of a band's border.
    const isInside = centre && way && distance(centre, point) <= work.cutReach;
    if (isInside && length(way) < work.step / 8) continue;
    const gap = isInside ? gapAt(work, borderOf(work, centre, site, way), way) : gapAt(work, site);
    if (!gap) continue;
    addThrough(work, [gap]);
    testNewPasses();
  }
}
