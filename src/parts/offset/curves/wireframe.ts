// The tracks on which the edges of an offset may lie. At first they are those that carry over from the input. About
// each spot of trouble they are lengthened, and every two supports there get a track if they meet.
import { cross, distance, length, type Vec3 } from '../../../math/vec3.js';
import type { Scales } from '../scales.js';
import { Spots } from '../spots.js';
import { LAYER_ANGLE, type Foot, type Support } from '../support.js';
import type { CarriedOver } from './carry-over.js';
import { contactNear } from './contact.js';
import { march, stationOf } from './march.js';
import { meet, SHALLOW, type Pair } from './meet.js';
import type { Tangents } from './tangents.js';
import { gapAt, Track, type Junction, type Station, type TrackEnd } from './track.js';

/** A new track starts only where its supports meet at a greater sine: the second if they are tangent elsewhere. */
const [LEAST_SINE, CLEAR_OF_TANGENCY] = [0.005, 0.2];
/** A track that has been lengthened once is so again only for a spot within this share of the reach. */
const SECOND_REACH = 0.3;

/** A support about a spot, for the sake of the face with an index. */
export interface Candidate {
  readonly support: Support;
  readonly face: number;
  readonly foot: Foot;
}

/** An end of a track that may yet be lengthened, where it lies, and how near a spot must be for that. */
type LooseEnd = TrackEnd & { readonly point: Vec3; readonly reach: number };

const keyOf = ([a, b]: Pair<Support>): string =>
  a.index < b.index ? `${a.index} ${b.index}` : `${b.index} ${a.index}`;

export class Wireframe {
  readonly tracks: Track[] = [];
  private looseEnds: LooseEnd[] = [];
  private readonly tracksOfPairs = new Map<string, Track[]>();
  private readonly tangentPairs: Set<string>;

  /** @param isWithinReach Whether a point is near enough to the faces of a support for an edge of theirs to lie there. */
  constructor(
    readonly carried: CarriedOver,
    private readonly scales: Scales,
    private readonly isWithinReach: (support: Support, point: Vec3) => boolean,
    readonly tangents: Tangents,
  ) {
    for (const track of carried.tracks) this.add(track);
    for (const end of carried.looseEnds) this.loosen(end, scales.reach);
    this.tangentPairs = new Set(carried.shallow.map(({ supports }) => keyOf(supports)));
  }

  private add(track: Track): void {
    const key = keyOf(track.supports);
    this.tracks.push(track);
    this.tracksOfPairs.set(key, [...(this.tracksOfPairs.get(key) ?? []), track]);
  }

  private loosen({ track, end }: TrackEnd, reach: number): void {
    this.looseEnds.push({ track, end, point: track.at(track.range[end]).point, reach });
  }

  /** Whether a track of two supports, other than `own`, passes a station. */
  private isTracked(pair: Pair<Support>, station: Station, own?: Track): boolean {
    const sine = length(cross(station.feet[0].normal, station.feet[1].normal));
    return (this.tracksOfPairs.get(keyOf(pair)) ?? []).some((track) => {
      // A track that has kept a gap lies beside the true intersection.
      const aside = own ? 0 : (2 * track.slack) / Math.max(sine, LEAST_SINE);
      return track !== own && track.passing(station.point, this.scales.snap + gapAt(station) + aside) !== undefined;
    });
  }

  /** Lengthens a track by at least the reach, and on for as long as it is within reach of both its supports. */
  private lengthen({ track, end }: TrackEnd): void {
    const { scales } = this;
    const [from, other] = [track.range[end], track.range[1 - end]];
    const otherEnd = track.stations.length > 1 ? track.at(other).point : track.stations[0].point;
    const near = scales.snap + track.slack;
    const isRound = (s: number): boolean => Math.abs(s - other) > 8 * near;
    if (isRound(from) && distance(track.at(from).point, otherEnd) < near) return;
    let [searched, closure, isCutShort] = [from, undefined as number | undefined, false];
    march(track, end, scales, (last) => {
      // A track that comes round to its other end stops there.
      const to = track.extent[end];
      const pass = to === searched ? undefined : track.passing(otherEnd, near, end ? [searched, to] : [to, searched]);
      searched = to;
      if (pass !== undefined && isRound(pass)) closure = pass;
      const gone = Math.abs(to - from);
      if (closure !== undefined || (gone > 4 * track.slack && this.isTracked(track.supports, last, track)))
        return false;
      isCutShort = gone >= scales.reach && !track.supports.every((own) => this.isWithinReach(own, last.point));
      return !isCutShort;
    });
    track.range[end] = closure ?? track.extent[end];
    if (isCutShort) this.loosen({ track, end }, SECOND_REACH * scales.reach);
  }

  /** Lengthens the tracks that end near some spots. */
  lengthenNear(spots: readonly Vec3[]): void {
    const given = new Spots(this.scales.reach);
    for (const spot of spots) given.add(spot);
    const near = new Set(this.looseEnds.filter(({ point, reach }) => given.hasWithin(point, reach)));
    this.looseEnds = this.looseEnds.filter((end) => !near.has(end));
    for (const end of near) this.lengthen(end);
  }

  /** Gives two supports a track if they meet near a spot and have none there. */
  start(spot: Vec3, p: Candidate, q: Candidate): void {
    const pair = [p.support, q.support] as const;
    const isOtherLayer = p.support.mayFold && distance(p.foot.normal, q.foot.normal) > LAYER_ANGLE;
    if (p.support === q.support && !isOtherLayer) return;
    const near = [p.foot.uv, q.foot.uv] as const;
    const meeting = meet(pair, spot, { near, rests: [0, 0], range: this.scales.reach, slack: 0 });
    if (!meeting) return;
    const along = cross(meeting.feet[0].normal, meeting.feet[1].normal);
    if (length(along) < (this.tangentPairs.has(keyOf(pair)) ? CLEAR_OF_TANGENCY : LEAST_SINE)) return;
    const station = stationOf(meeting, along, 0);
    if (this.isTracked(pair, station) || pair.some((own) => this.tangents.supersede(own, station.point))) return;
    this.follow(new Track(pair, [p.face, q.face], [station]));
  }

  /**
   * Gives two supports a track if they touch along a curve from a point on, about the way of `heading`. So it is with
   * a fillet that was cut off before it reached its face.
   */
  private startContact(point: Vec3, heading: Vec3, p: Candidate, q: Candidate): void {
    const { scales } = this;
    const pair = [p.support, q.support] as const;
    if (
      p.support === q.support ||
      this.tangentPairs.has(keyOf(pair)) ||
      distance(p.foot.normal, q.foot.normal) > SHALLOW
    )
      return;
    const search = { near: [p.foot.uv, q.foot.uv], rests: [0, 0], range: scales.play, slack: scales.snap } as const;
    const station = contactNear(pair, point, heading, search, scales);
    if (!station) return;
    const track = new Track(pair, [p.face, q.face], [station]);
    track.slack = scales.snap;
    this.follow(track);
    if (track.stations.length > 1) this.tangentPairs.add(keyOf(pair));
  }

  private follow(track: Track): void {
    for (const end of [1, 0]) this.lengthen({ track, end });
    if (track.stations.length > 1) this.add(track);
  }

  /** `start` for every two of some supports. */
  startAll(spot: Vec3, candidates: readonly Candidate[]): void {
    candidates.forEach((p, k) => candidates.slice(0, k).forEach((q) => this.start(spot, p, q)));
  }

  /** Gives a track to every two supports of the tracks that pass a point, however far their faces are. */
  startAt(point: Vec3, passes: Junction['passes']): void {
    const candidates: Candidate[] = [];
    const headings: Vec3[] = [];
    for (const [track, s] of passes) {
      const feet = [track.footAt(s, 0), track.footAt(s, 1)] as const;
      if (distance(feet[0].normal, feet[1].normal) < SHALLOW) headings.push(track.at(s).tangent);
      track.supports.forEach((support, side) => {
        const isSame = (other: Candidate): boolean =>
          other.support === support && distance(other.foot.normal, feet[side].normal) < LAYER_ANGLE;
        if (!candidates.some(isSame)) candidates.push({ support, face: track.faces[side], foot: feet[side] });
      });
    }
    for (const heading of headings) {
      candidates.forEach((p, k) => candidates.slice(0, k).forEach((q) => this.startContact(point, heading, p, q)));
    }
    this.startAll(point, candidates);
  }
}
