// One try at an offset. The tracks cut each moved surface into cells; those that are not too near the input and
// together make a closed surface are the offset. Tracks are added only about the spots where the input's own do not do.
import { evenly } from '../../geometry/parameters.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { faceNumber } from '../../topology/adjacency.js';
import type { BrepDraft } from '../../topology/build-brep.js';
import { chooseCells, type Joint } from './cells/choose.js';
import { draftFrom } from './cells/draft.js';
import { lanesOf, linkLoops, prune, type DeadEnd, type Lane } from './cells/lanes.js';
import { nestLoops } from './cells/nest.js';
import {
  buildNetwork,
  lengthOf,
  placeOn,
  pointOn,
  rangeOf,
  type Node,
  type Segment,
  type Strand,
} from './cells/network.js';
import { inheritedLength, liesOverFace, weightOf } from './cells/weigh.js';
import type { Clearance } from './clearance.js';
import type { Track } from './curves/track.js';
import { Wireframe } from './curves/wireframe.js';
import { Flaw } from './flaw.js';
import type { Scales } from './scales.js';
import { Support, type Foot } from './support.js';

/** Rounds of adding tracks where edges lead nowhere. Each follows the trouble one reach further. */
const MAX_ROUNDS = 12;
/** Spots that are nearer to each other than this share of the reach would find the same tracks. */
const SPOT_SPACING = 0.25;
/** Samples of a face, and at most those of a segment, that are tested for being too near the input. */
const [FACE_SAMPLES, SEGMENT_SAMPLES] = [24, 16];

export class Arrangement {
  private readonly supports: Support[];
  private wireframe: Wireframe;
  private readonly spots: Vec3[] = [];
  /** The closed supports that have a sample clear of the input. */
  private readonly exposed = new Set<number>();
  private readonly verdicts = new Map<Track, Map<string, Vec3 | undefined>>();

  constructor(
    private readonly clearance: Clearance,
    private readonly offsets: readonly number[],
    private readonly scales: Scales,
  ) {
    const { faces } = clearance.part;
    this.supports = faces.map((face, k) => new Support(k, face, offsets[k], scales));
    this.wireframe = new Wireframe(clearance, this.supports, scales);
    const covered: Vec3[] = [];
    for (const { face, uv } of clearance.samples(FACE_SAMPLES)) {
      const support = this.supports[face];
      if (support.vanishes || support.offset === 0) continue;
      const point = support.moved(faces[face], uv);
      if (this.isClear(point, 0)) this.exposed.add(face);
      else covered.push(point);
    }
    // Most covered samples lie by an edge that closes, which the input's own tracks deal with.
    const isNew = (point: Vec3): boolean =>
      this.wireframe.tracks.every((track) => track.passing(point, scales.reach) === undefined);
    this.explore([...this.wireframe.troubles, ...covered.filter(isNew)]);
  }

  private isClear(point: Vec3, gap: number): boolean {
    const { clearance, offsets, scales } = this;
    return clearance.intruder(point, (face) => Math.abs(offsets[face]), scales.distance, 2 * scales.snap + gap) < 0;
  }

  /** Gives one support to faces about a spot that lie on the same surface, and tells whether there were any. */
  private merge(spot: Vec3): boolean {
    const { supports, scales } = this;
    const near = new Set(this.clearance.facesNear(spot, scales.reach).map(({ face }) => supports[face]));
    const count = near.size;
    for (const host of near) {
      for (const guest of near) {
        if (guest.index <= host.index || !host.coincides(guest, scales.snap)) continue;
        near.delete(guest);
        supports.forEach((support, face) => support === guest && (supports[face] = host));
      }
    }
    return near.size < count;
  }

  /** Looks for new edges about those of some points where it has not yet, and tells whether there were any. */
  explore(points: readonly Vec3[]): boolean {
    const { spots, scales } = this;
    const known = spots.length;
    for (const point of points) {
      if (spots.every((spot) => distance(spot, point) > SPOT_SPACING * scales.reach)) spots.push(point);
    }
    const fresh = spots.slice(known);
    if (fresh.filter((spot) => this.merge(spot)).length > 0) {
      this.wireframe = new Wireframe(this.clearance, this.supports, scales);
      this.wireframe.explore(spots);
      this.explore(this.wireframe.troubles);
    } else this.wireframe.explore(fresh);
    return fresh.length > 0;
  }

  /** A point of a strand that is too near the input, if there is one. */
  private coveredPoint(strand: Strand): Vec3 | undefined {
    const { track } = strand;
    const known = this.verdicts.get(track) ?? this.verdicts.set(track, new Map()).get(track)!;
    const key = rangeOf(strand).join();
    if (!known.has(key)) {
      const steps = Math.min(SEGMENT_SAMPLES, 2 * Math.ceil(lengthOf(strand) / this.scales.reach / 2));
      const places = [0.5, ...evenly(0.02, 0.98, steps)].map((share) => placeOn(strand, share));
      const covered = places.find((s) => !this.isClear(track.at(s).point, track.gapAt(s)));
      known.set(key, covered === undefined ? undefined : track.at(covered).point);
    }
    return known.get(key);
  }

  /** Whether a strand is an edge of the true offset, or the mitre of one, so that it should lead somewhere. */
  private isDue(strand: Strand): boolean {
    if (strand.track.inherited) return inheritedLength(strand) > lengthOf(strand) / 2;
    return [0, 1].every((side) => liesOverFace(strand, side, this.clearance));
  }

  /** Whether all of a closed support is clear of the input, so that it is a face without an edge. */
  private isWhole(support: Support): boolean {
    const isBare = this.exposed.has(support.index) && support.isClosed;
    return isBare && support.probes().every((point) => this.isClear(point, 0));
  }

  /** The lanes of the segments that are clear of the input and lead somewhere. */
  private findLanes(): { lanes: Map<Segment, Lane[]>; deadEnds: DeadEnd[] } {
    for (let round = 0; ; round++) {
      const { tracks, vertices } = this.wireframe;
      const troubles: Vec3[] = [];
      const segments = buildNetwork(tracks, vertices, this.scales);
      const clear = segments.filter(({ strands, nodes }) => {
        const covered = this.coveredPoint(strands[0]);
        const isInherited = strands.some((strand) => inheritedLength(strand) > 0);
        if (isInherited && round === 0 && covered) troubles.push(covered);
        if (isInherited) for (const node of nodes) if (node.origin === 'crossing') troubles.push(node.point);
        return !covered;
      });
      const lanes = lanesOf(clear);
      const strays = prune(lanes, ({ segment }) => segment.strands.some((strand) => this.isDue(strand)));
      const stuck = new Set([...lanes.values()].flat().flatMap(({ fan, node }) => (fan.length === 1 ? [node] : [])));
      // The way on may be along a track that was not followed far enough.
      const tips = strays.filter(
        ({ lost }) => round > 0 && lost.some(({ nodes }) => nodes.some((node) => stuck.has(node))),
      );
      const ends = new Set([...stuck, ...tips.map(({ lane }) => lane.node)]);
      if (round === MAX_ROUNDS) return { lanes, deadEnds: prune(lanes) };
      const hasGrown = this.startAt(ends, segments);
      troubles.push(...[...ends].map(({ point }) => point));
      if (!this.explore(troubles) && !hasGrown && (round > 0 || stuck.size === 0))
        return { lanes, deadEnds: prune(lanes) };
    }
  }

  /** Gives a track to every two supports that meet at one of some nodes, however far their faces are. */
  private startAt(nodes: ReadonlySet<Node>, segments: readonly Segment[]): boolean {
    const found = new Map([...nodes].map((node) => [node, [] as { face: number; foot: Foot }[]]));
    for (const { nodes: own, strands } of segments) {
      own.forEach((node, end) => {
        for (const { track, from, to } of found.has(node) ? strands : []) {
          found
            .get(node)!
            .push(...track.faces.map((face, side) => ({ face, foot: track.footAt(end ? to : from, side) })));
        }
      });
    }
    return [...found].filter(([node, feet]) => this.wireframe.startAll(node.point, feet)).length > 0;
  }

  /** The flaw where a strand could not be continued, or else one for the part as a whole. */
  private gapAt(strand?: Strand, position = strand && pointOn(strand, 0.5)): Flaw {
    const { part } = this.clearance;
    const cause = this.exposed.size > 0 ? 'the moved faces leave a gap' : 'nothing is left';
    const faces = (strand?.track.faces ?? [0]).map((face) => faceNumber(part, face));
    return new Flaw(cause, faces, position ?? this.spots[0] ?? part.vertices[0].point);
  }

  /** The draft of the best closed surface. Its faces lie at `offsets`. Throws a `Flaw` if there is none. */
  draft(offsets: readonly number[], precision: number): BrepDraft {
    const { clearance, supports, scales } = this;
    const { lanes, deadEnds } = this.findLanes();
    const all = [...lanes.values()].flat();
    const outside = linkLoops(all);
    const cells = new DisjointSets(outside + 1);
    const ofSupports = new Map(supports.map((support) => [support, [] as Lane[]]));
    for (const lane of all) ofSupports.get(lane.support)!.push(lane);
    for (const [support, own] of ofSupports) if (own.length > 0) nestLoops(support, own, cells, outside, scales.snap);
    const weights = Array<number>(outside + 1).fill(0);
    for (const lane of all) weights[(lane.cell = cells.find(lane.cell))] += weightOf(lane, clearance);
    const cellsOf = (own: Lane[], forward: boolean): number[] =>
      own.filter((lane) => lane.forward === forward).map(({ cell }) => cell);
    const joints = [...lanes.values()].map((own): Joint => [cellsOf(own, true), cellsOf(own, false)]);
    const { isTaken, obstacle } = chooseCells(weights, joints, cells.find(outside), scales.reach);
    const taken = new Map([...lanes].map(([segment, own]) => [segment, own.filter(({ cell }) => isTaken[cell])]));
    const inheritedOf = (segments: readonly Segment[]): number =>
      segments.reduce((sum, { strands }) => sum + inheritedLength(strands[0]), 0);
    const kept = [...taken.keys()].filter((segment) => taken.get(segment)!.length > 0);
    const losses = deadEnds.map(({ lost }) => inheritedOf(lost));
    const [left, lost] = [inheritedOf([...lanes.keys()]), losses.reduce((a, b) => a + b, 0)];
    const whole = [...ofSupports].flatMap(([support, own]) =>
      own.length === 0 && this.isWhole(support) ? [support] : [],
    );
    if (inheritedOf(kept) < (left + lost) / 2 || kept.length + whole.length === 0) {
      if (lost < left - inheritedOf(kept)) throw this.gapAt([...lanes.keys()][obstacle]?.strands[0]);
      const worst = deadEnds[losses.indexOf(losses.reduce((a, b) => Math.max(a, b), 0))]?.lane;
      throw this.gapAt(worst?.strand, worst?.node.point);
    }
    return draftFrom(clearance.part, offsets, taken, outside + 1, whole, precision);
  }
}
