// The tracks on which the edges of an offset may lie. At first they are the input's own edges, moved, and cut at its
// moved vertices. About each spot of trouble they are lengthened, and every two faces there get a track if they meet.
import { curveAt, curveRange } from '../../../geometry/curve.js';
import { evenly } from '../../../geometry/parameters.js';
import { addScaled, cross, distance, length, type Vec3 } from '../../../math/vec3.js';
import { edgeUses } from '../../../topology/adjacency.js';
import { uvAt } from '../../../topology/face-region.js';
import type { Junction } from '../cells/network.js';
import type { Clearance } from '../clearance.js';
import type { Scales } from '../scales.js';
import { LAYER_ANGLE, type Foot, type Support } from '../support.js';
import { march, stationOf } from './march.js';
import { meet, type Pair } from './meet.js';
import { moveEdge } from './move-edge.js';
import { moveVertex, type TrackEnd } from './move-vertex.js';
import { gapAt, Track, type Station } from './track.js';

/** A new track starts only where its supports meet at a greater sine: the second if they are tangent elsewhere. */
const [LEAST_SINE, CLEAR_OF_TANGENCY] = [0.005, 0.2];
/** Spots along an edge that has no whole track. More find smaller faces beside it, and cost in proportion. */
const SPOTS_AN_EDGE = 4;

/** An end of a track that may yet be lengthened, where it lies, and how near a spot must be for that. */
type LooseEnd = TrackEnd & { readonly point: Vec3; readonly reach: number };

export class Wireframe {
  readonly tracks: Track[] = [];
  /** The vertices of the input whose edges still meet. */
  readonly vertices: Junction[] = [];
  /** Where the input's edges and vertices do not carry over. */
  readonly troubles: Vec3[] = [];
  private looseEnds: LooseEnd[] = [];
  private readonly tracksOfPairs = new Map<number, Track[]>();
  private readonly tangentPairs = new Set<number>();

  /** @param supports That of each face. */
  constructor(
    private readonly clearance: Clearance,
    private readonly supports: readonly Support[],
    private readonly scales: Scales,
  ) {
    const { part } = clearance;
    const rings = part.vertices.map(() => ({ ends: [] as TrackEnd[], isWhole: true, tangent: [] as Track[] }));
    edgeUses(part).forEach(([first, second], edge) => {
      const { curve, start, end } = part.edges[edge];
      if (!curve || !first) return;
      const uses = first.forward ? ([first, second] as const) : ([second, first] as const);
      const pair = [supports[uses[0].face], supports[uses[1].face]] as const;
      if (pair[0] === pair[1] && !pair[0].vanishes) return;
      const moved = pair.some(({ vanishes }) => vanishes) ? undefined : moveEdge(part, edge, uses, pair, scales);
      for (const track of moved?.tracks ?? []) this.add(track);
      if (moved?.isShallow.includes(true)) this.tangentPairs.add(this.keyOf(pair));
      if (moved?.isWhole) {
        const [track] = moved.tracks;
        [start, end].forEach((vertex, k) => {
          rings[vertex].ends.push({ track, end: k });
          if (moved.isShallow[k]) rings[vertex].tangent.push(track);
        });
        return;
      }
      rings[start].isWhole = rings[end].isWhole = false;
      for (const track of moved?.tracks ?? []) for (const k of [0, 1]) this.loosen({ track, end: k });
      for (const t of evenly(...curveRange(curve), SPOTS_AN_EDGE)) {
        const { point } = curveAt(curve, t);
        const [a, b] = uses.map(({ face, coedge }, k) => pair[k].moved(part.faces[face], uvAt(coedge.pcurve, t)));
        this.troubles.push(addScaled(addScaled(a, b, 1), point, -1));
      }
    });

    const fitted = rings.map(({ ends, isWhole }, vertex) =>
      isWhole && ends.length > 0 ? moveVertex(ends, part.vertices[vertex].tolerance, scales) : undefined,
    );
    rings.forEach(({ ends }, vertex) =>
      ends.forEach(({ track, end }, k) => {
        track.inherited![end] = track.range[end] = fitted[vertex]?.places[k] ?? track.range[end];
      }),
    );
    const isReversed = ({ range }: Track): boolean => range[1] < range[0];
    rings.forEach(({ ends, tangent }, vertex) => {
      const moved = ends.some(({ track }) => isReversed(track)) ? undefined : fitted[vertex];
      for (const end of ends) {
        // A face does not run on past an edge at which another takes over from it.
        const isHandedOver = tangent.some(
          (other) => other !== end.track && other.supports.some((support) => end.track.supports.includes(support)),
        );
        const goesOn = ends.some(
          (other) => other !== end && this.keyOf(other.track.supports) === this.keyOf(end.track.supports),
        );
        if (!moved || !(isHandedOver || goesOn)) this.loosen(end);
        if (!moved) this.troubles.push(end.track.at(end.track.range[end.end]).point);
      }
      if (!moved) return;
      const passes = ends.map(({ track }, k) => [track, moved.places[k]] as const);
      const gap = Math.max(moved.miss, ...passes.map(([track, s]) => 2 * track.gapAt(s)));
      this.vertices.push({ point: moved.point, tolerance: scales.snap + gap, passes });
    });
    for (const track of this.tracks.filter(isReversed)) [track.range, track.inherited] = [[...track.extent], undefined];
  }

  private keyOf([a, b]: Pair<Support>): number {
    return Math.min(a.index, b.index) * this.supports.length + Math.max(a.index, b.index);
  }

  private add(track: Track): void {
    const key = this.keyOf(track.supports);
    this.tracks.push(track);
    this.tracksOfPairs.set(key, [...(this.tracksOfPairs.get(key) ?? []), track]);
  }

  private loosen({ track, end }: TrackEnd, isAgain = false): void {
    const reach = this.scales.reach * (isAgain ? 0.3 : 1);
    this.looseEnds.push({ track, end, point: track.at(track.range[end]).point, reach });
  }

  /** Whether a track of two supports, other than `own`, passes a station. */
  private isTracked(pair: Pair<Support>, station: Station, own?: Track): boolean {
    const [p, q] = station.feet;
    const sine = length(cross(p.normal, q.normal));
    return (this.tracksOfPairs.get(this.keyOf(pair)) ?? []).some((track) => {
      // A track that has kept a gap lies beside the true intersection.
      const aside = own ? 0 : (2 * track.slack) / Math.max(sine, LEAST_SINE);
      return track !== own && track.passing(station.point, this.scales.snap + gapAt(station) + aside) !== undefined;
    });
  }

  /** Lengthens a track by at least the reach, and on for as long as it is within reach of both its supports' faces. */
  private lengthen({ track, end }: TrackEnd): void {
    const { clearance, scales, supports } = this;
    const [from, other] = [track.range[end], track.range[1 - end]];
    const otherEnd = track.stations.length > 1 ? track.at(other).point : track.stations[0].point;
    const near = scales.snap + track.slack;
    const isLong = (s: number): boolean => Math.abs(s - other) > 8 * near;
    let isCutShort = false;
    let [searched, closure] = [from, undefined as number | undefined];
    if (isLong(from) && distance(track.at(from).point, otherEnd) < near) return;
    march(track, end, scales, (last) => {
      // A track that comes round to its other end stops there.
      const to = track.extent[end];
      if (to !== searched) closure = track.passing(otherEnd, near, end === 1 ? [searched, to] : [to, searched]);
      searched = to;
      if (closure !== undefined && isLong(closure)) return false;
      closure = undefined;
      const gone = Math.abs(track.extent[end] - from);
      if (gone > 4 * track.slack && this.isTracked(track.supports, last, track)) return false;
      const isNear = (own: Support): boolean =>
        clearance.reaches(last.point, scales.reach, (face) => supports[face] === own);
      isCutShort = gone >= scales.reach && !track.supports.every(isNear);
      return !isCutShort;
    });
    track.range[end] = closure ?? track.extent[end];
    if (isCutShort) this.loosen({ track, end }, true);
  }

  private start(spot: Vec3, faces: Pair<number>, feet: Pair<Foot>): void {
    const pair = [this.supports[faces[0]], this.supports[faces[1]]] as const;
    const near = [feet[0].uv, feet[1].uv] as const;
    const meeting = meet(pair, spot, { near, rests: [0, 0], range: this.scales.reach, slack: 0 });
    if (!meeting) return;
    const along = cross(meeting.feet[0].normal, meeting.feet[1].normal);
    if (length(along) < (this.tangentPairs.has(this.keyOf(pair)) ? CLEAR_OF_TANGENCY : LEAST_SINE)) return;
    const station = stationOf(meeting, along, 0);
    if (this.isTracked(pair, station)) return;
    const track = new Track(pair, faces, [station]);
    for (const end of [1, 0]) this.lengthen({ track, end });
    if (track.stations.length > 1) this.add(track);
  }

  /** Adds what the edges about some spots may need. */
  explore(spots: readonly Vec3[]): void {
    const { clearance, scales, supports } = this;
    const isNear = ({ point, reach }: LooseEnd): boolean => spots.some((spot) => distance(spot, point) < reach);
    const near = this.looseEnds.filter(isNear);
    this.looseEnds = this.looseEnds.filter((end) => !near.includes(end));
    for (const end of near) this.lengthen(end);
    for (const spot of spots) {
      const found = clearance.facesNear(spot, scales.reach).flatMap(({ face, uv }) => {
        const support = supports[face];
        const foot = support.vanishes ? undefined : support.foot(support.moved(clearance.part.faces[face], uv), uv);
        return foot ? [{ face, foot }] : [];
      });
      this.startAll(spot, found);
    }
  }

  /** Gives a track to every two of some faces that meet near a spot and have none there. Tells whether it did. */
  startAll(spot: Vec3, found: readonly { face: number; foot: Foot }[]): boolean {
    const { supports, tracks } = this;
    const count = tracks.length;
    found.forEach((p, k) => {
      for (const q of found.slice(0, k)) {
        const [a, b] = [supports[p.face], supports[q.face]];
        const isOtherLayer = a.mayFold && distance(p.foot.normal, q.foot.normal) > LAYER_ANGLE;
        if (a !== b || isOtherLayer) this.start(spot, [p.face, q.face], [p.foot, q.foot]);
      }
    });
    return tracks.length > count;
  }
}
