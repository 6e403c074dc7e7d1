// One try at an offset. The tracks cut each moved surface into cells; those that are not too near the input and
// together make a closed surface are the offset. Tracks are added only about the spots where the input's own do not do.
import { evenly } from '../../geometry/parameters.js';
import { addScaled, type Vec3 } from '../../math/vec3.js';
import { faceNumber } from '../../topology/adjacency.js';
import type { BrepDraft } from '../../topology/build-brep.js';
import { Spans } from './cells/crossings.js';
import { draftFrom } from './cells/draft.js';
import { lanesOf, prune, type Lane } from './cells/lanes.js';
import {
  buildNetwork,
  lengthOf,
  passesAt,
  placeOn,
  pointOn,
  rangeOf,
  type Segment,
  type Strand,
} from './cells/network.js';
import { selectCells } from './cells/select.js';
import { inheritedLength, isDue } from './cells/weigh.js';
import type { Clearance } from './clearance.js';
import type { Track } from './curves/track.js';
import type { Candidate } from './curves/wireframe.js';
import { Explorer } from './explorer.js';
import { Flaw, requireNone } from './flaw.js';
import type { Scales } from './scales.js';
import { type Foot, type Support } from './support.js';

/** Rounds of adding tracks where edges lead nowhere. Each follows the trouble one reach further. */
const MAX_ROUNDS = 8;
/** From this round on bevels are offered. Later gives extended faces longer to meet, however far away. */
const BEVEL_ROUND = 2;
/** Samples of a face, and at most those of a segment, that are tested for being too near the input. */
const [FACE_SAMPLES, SEGMENT_SAMPLES] = [24, 16];

export class Arrangement {
  readonly explorer: Explorer;
  /** A draft has found no edge and no sample of a face that is clear of the input, so no other try would. */
  isEmpty = false;
  /** The indices of the faces that have a sample clear of the input. */
  private readonly exposed = new Set<number>();
  /** Points of supports, by a flaw, that have turned out to be too near the input. */
  private readonly probes: Candidate[] = [];
  private spans: Spans;
  private segments: Segment[] = [];
  private readonly verdicts = new Map<Track, Map<string, number | undefined>>();

  constructor(
    private readonly clearance: Clearance,
    private readonly offsets: readonly number[],
    private readonly scales: Scales,
  ) {
    this.explorer = new Explorer(clearance, offsets, scales);
    const { supports, wireframe } = this.explorer;
    const spans = (this.spans = new Spans(wireframe.tracks, scales.snap));
    const covered = clearance.samples(FACE_SAMPLES).flatMap(({ face, uv }) => {
      if (supports[face].vanishes || offsets[face] === 0) return [];
      const point = supports[face].moved(clearance.part.faces[face], uv);
      if (this.isClear(point, 0)) return this.exposed.add(face) && [];
      // Most covered samples lie by an edge that closes, which its own track deals with.
      return spans.near(point, scales.distance).some(({ track }) => track.faces.includes(face)) ? [] : [point];
    });
    this.explorer.explore([...wireframe.carried.troubles, ...covered]);
  }

  private isClear(point: Vec3, gap: number): boolean {
    const { clearance, offsets, scales } = this;
    return clearance.intruder(point, (face) => Math.abs(offsets[face]), scales.distance, 2 * scales.snap + gap) < 0;
  }

  /** A parameter at which a strand is too near the input, if there is one. */
  private coveredPlace(strand: Strand): number | undefined {
    const { track } = strand;
    // An edge between two faces that stay runs through the wall.
    if (track.supports.every(({ offset, isBevel }) => offset === 0 && !isBevel)) return undefined;
    const known = this.verdicts.get(track) ?? this.verdicts.set(track, new Map()).get(track)!;
    const key = rangeOf(strand).join();
    if (!known.has(key)) {
      const steps = Math.min(SEGMENT_SAMPLES, 2 * Math.ceil(lengthOf(strand) / this.scales.reach / 2));
      const places = [0.5, ...evenly(0.02, 0.98, steps)].map((share) => placeOn(strand, share));
      known.set(
        key,
        places.find((s) => !this.isClear(track.at(s).point, track.gapAt(s))),
      );
    }
    return known.get(key);
  }

  /** The segments without the strands that lie where a tangent neighbour has taken over. */
  private useful(segments: readonly Segment[]): Segment[] {
    const { tangents } = this.explorer.wireframe;
    const counts = (strand: Strand): boolean =>
      inheritedLength(strand) > 0 ||
      !strand.track.supports.some((support) => tangents.supersede(support, pointOn(strand, 0.5)));
    return segments
      .map(({ nodes, strands }) => ({ nodes, strands: strands.filter(counts) }))
      .filter(({ strands }) => strands.length > 0);
  }

  /** The lanes of the segments that are clear of the input, without those that are not due and lead nowhere. */
  private findLanes(): [lanes: Map<Segment, Lane[]>, covered: Map<Support, Foot[]>] {
    const { explorer, clearance } = this;
    for (let round = 0; ; round++) {
      const { tracks, carried } = explorer.wireframe;
      const count = tracks.length;
      const troubles: Vec3[] = [];
      const covered = new Map<Support, Foot[]>();
      const cover = (own: Support, foot: Foot): unknown => covered.get(own)?.push(foot) ?? covered.set(own, [foot]);
      for (const { support, foot } of this.probes) cover(support, foot);
      this.spans = new Spans(tracks, this.scales.snap, this.spans);
      if (!this.spans.isUnchanged) this.segments = buildNetwork(tracks, this.spans, carried.junctions, this.scales);
      const segments = this.useful(this.segments);
      const clear = segments.filter(({ strands, nodes }) => {
        const s = this.coveredPlace(strands[0]);
        if (strands.every((strand) => inheritedLength(strand) === 0)) return s === undefined;
        if (s === undefined) {
          for (const { origin, point } of nodes) if (origin === 'crossing') troubles.push(point);
          return true;
        }
        const { track } = strands[0];
        if (round === 0) troubles.push(track.at(s).point);
        track.supports.forEach((own, side) => cover(own, track.footAt(s, side)));
        return false;
      });
      const lanes = lanesOf(clear);
      const strays = prune(lanes, ({ segment }) => segment.strands.some((strand) => isDue(strand, clearance)));
      if (round === MAX_ROUNDS) return [lanes, covered];
      const stuck = new Set([...lanes.values()].flat().flatMap(({ fan, node }) => (fan.length === 1 ? [node] : [])));
      // The way on may be along a track that was not followed far enough.
      const tips = strays.filter(({ lost }) => lost.some(({ nodes }) => nodes.some((node) => stuck.has(node))));
      const ends = new Set([...stuck, ...(round > 0 ? tips.map(({ lane }) => lane.node) : [])]);
      for (const [{ point }, passes] of passesAt(ends, segments)) explorer.wireframe.startAt(point, passes);
      let hasGrown = explorer.explore([...troubles, ...[...ends].map(({ point }) => point)]) || tracks.length > count;
      const deadEnds = [...stuck].map(({ point }) => point);
      if (round > 0 && explorer.wireframe.tangents.waive(deadEnds)) {
        for (const point of deadEnds) explorer.wireframe.startAll(point, explorer.candidatesAt(point));
        if (round < BEVEL_ROUND) continue;
        hasGrown = true;
      }
      if (round >= BEVEL_ROUND || (round > 0 && !hasGrown)) {
        hasGrown = explorer.addBevels(deadEnds) || hasGrown;
      }
      if (!hasGrown && (round > 0 || stuck.size === 0)) return [lanes, covered];
    }
  }

  /** Whether all of a closed support is clear of the input, so that it is a face without an edge. */
  private isWhole(support: Support): boolean {
    const isBare = this.exposed.has(support.index) && support.isClosed;
    return isBare && support.probes().every((point) => this.isClear(point, 0));
  }

  /** Learns what it can from flaws at some positions, and tells whether another draft may be better for it. */
  mend(positions: readonly Vec3[]): boolean {
    const { explorer, probes } = this;
    const hasGrown = [explorer.explore(positions), explorer.addBevels(positions)].includes(true);
    const count = probes.length;
    for (const position of positions) this.probe(position);
    return hasGrown || probes.length > count;
  }

  /** Notes the points of the supports about a position that are too near the input. */
  private probe(position: Vec3): void {
    const { explorer, probes } = this;
    for (const candidate of explorer.candidatesAt(position)) {
      const { support, foot } = candidate;
      const near = support.foot(position, foot.uv);
      const isKnown = probes.some((other) => other.support === support && `${other.foot.uv}` === `${near?.uv}`);
      if (!near || isKnown || this.isClear(addScaled(position, near.normal, -near.height), 0)) continue;
      probes.push({ ...candidate, foot: near });
    }
  }

  /** The draft of the best closed surface, with its faces at `offsets`. Throws a `Flaw` if there is none. */
  draft(offsets: readonly number[], precision: number): BrepDraft {
    const { clearance, explorer } = this;
    const { part } = clearance;
    const selection = selectCells(...this.findLanes(), clearance, this.scales);
    const used = new Set([...selection.taken.values()].flat().map(({ support }) => support));
    const whole = [...new Set(explorer.supports)].filter((support) => !used.has(support) && this.isWhole(support));
    requireNone(
      'the moved faces leave a gap',
      selection.gaps.map(({ track, position }) => ({
        faces: track.faces.map((face) => faceNumber(part, face)),
        position,
      })),
    );
    if (used.size + whole.length > 0) return draftFrom(part, offsets, selection, whole, precision);
    this.isEmpty = this.exposed.size === 0;
    const [face = 0] = this.exposed;
    const position = part.vertices[part.edges[part.faces[face].loops[0][0].edge].start].point;
    throw new Flaw(this.isEmpty ? 'nothing is left' : 'too little is left', [faceNumber(part, face)], position);
  }
}
