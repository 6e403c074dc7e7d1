// Cuts tracks into segments at nodes: the moved vertices, the crossings of tracks, and their ends. A track that passes
// a node within its tolerance goes through it, and segments that run along each other are one.
import type { Range } from '../../../geometry/shapes.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { distance, type Vec3 } from '../../../math/vec3.js';
import type { Junction, Track } from '../curves/track.js';
import { leeway, type Scales } from '../scales.js';
import { leastDistance, type Crossing, type Spans } from './crossings.js';

/** Two passes of a track by a node are one if they are within this many tolerances along it. */
const SAME_PASS = 4;
/** The shares of the way at which two stretches between the same points are compared. */
const COMPARED = [0.5, 0.2, 0.8];

export interface Node {
  readonly index: number;
  readonly point: Vec3;
  readonly tolerance: number;
  /** It stems from a vertex of the input, or from tracks that cross, or else a track merely ends there. */
  readonly origin: 'vertex' | 'crossing' | 'end';
}

/** A stretch of a track from a segment's first node to its second, so that `from` may be above `to`. */
export interface Strand {
  readonly track: Track;
  readonly from: number;
  readonly to: number;
}

export interface Segment {
  readonly nodes: readonly [Node, Node];
  /** One, unless tracks run along each other. */
  readonly strands: Strand[];
}

export const rangeOf = ({ from, to }: Strand): Range => (from < to ? [from, to] : [to, from]);
export const lengthOf = ({ from, to }: Strand): number => Math.abs(to - from);
export const placeOn = ({ from, to }: Strand, share: number): number => from + share * (to - from);
export const pointOn = (strand: Strand, share: number): Vec3 => strand.track.at(placeOn(strand, share)).point;

/** Whether two stretches stay within a tolerance of each other. */
function runAlong(p: Strand, q: Strand, tolerance: number): boolean {
  if (Math.abs(lengthOf(p) - lengthOf(q)) > 2 * SAME_PASS * tolerance) return false;
  return COMPARED.every((share) => {
    const [s, t] = [placeOn(p, share), placeOn(q, share)];
    const allowed = tolerance + p.track.gapAt(s) + q.track.gapAt(t);
    return q.track.footIn([t - SAME_PASS * allowed, t + SAME_PASS * allowed], p.track.at(s).point).distance <= allowed;
  });
}

export function buildNetwork(
  tracks: readonly Track[],
  spans: Spans,
  vertices: readonly Junction[],
  scales: Scales,
): Segment[] {
  const { snap } = scales;
  const stops = new Map(tracks.map((track) => [track, [] as { node: Node; s: number }[]]));
  const nodes: Node[] = [];
  const pass = (node: Node, track: Track, s: number): void => {
    const own = stops.get(track)!;
    const reach = SAME_PASS * (node.tolerance + track.gapAt(s));
    if (!own.some((stop) => stop.node === node && Math.abs(stop.s - s) < reach)) own.push({ node, s });
  };
  const joined: [Node, Junction][] = [];
  const nodeAt = ({ point, tolerance, passes }: Junction, origin: Node['origin']): Node => {
    const isHere = ({ node }: { node: Node }): boolean =>
      distance(node.point, point) <= Math.max(node.tolerance, tolerance);
    let known: Node | undefined;
    for (const [track] of passes) known ??= stops.get(track)!.find(isHere)?.node;
    const node = known ?? { index: nodes.length, point, tolerance, origin };
    nodes[node.index] = node;
    for (const [track, s] of passes) pass(node, track, s);
    if (!known) joined.push([node, { point, tolerance, passes }]);
    return node;
  };
  /** Leads the tracks that happen to pass the newest nodes through them. */
  const gather = (): void => {
    for (const [node, { passes }] of joined.splice(0)) {
      const own = new Set(passes.flatMap(([track]) => track.supports));
      const led = passes.map(([track]) => track);
      // A point of two supports lies on one of their tracks, however far rounding has put that from it.
      const isDue = ({ supports: [a, b] }: Track): boolean =>
        node.origin !== 'end' &&
        own.has(a) &&
        own.has(b) &&
        !led.some(({ supports }) => supports.includes(a) && supports.includes(b));
      const feet = spans
        .near(node.point, scales.play + node.tolerance)
        .filter(
          (span) =>
            leastDistance(span, node.point) <= node.tolerance + span.gap + (isDue(span.track) ? scales.play : 0),
        )
        .map(({ track, range, gap }) => ({ track, gap, foot: track.footIn(range, node.point) }))
        .sort((a, b) => a.foot.distance - b.foot.distance);
      for (const { track, gap, foot } of feet) {
        const reach = node.tolerance + gap;
        const bends = (): boolean => isDue(track) && foot.distance <= leeway(reach, track.sineAt(foot.t), scales);
        if (foot.distance > reach && !bends()) continue;
        pass(node, track, foot.t);
        led.push(track);
      }
    }
  };
  /** Whether the tracks have stayed together since a node that they both pass. */
  const isKnown = ({ tracks: [a, b], places: [s, t], tolerance, sine }: Crossing): boolean => {
    const others = stops.get(b)!;
    for (const mine of stops.get(a)!) {
      for (const theirs of others) {
        if (mine.node !== theirs.node) continue;
        const p = { track: a, from: mine.s, to: s };
        const q = { track: b, from: theirs.s, to: t };
        const widest = Math.max(tolerance, mine.node.tolerance);
        const apart = Math.max(lengthOf(p), lengthOf(q));
        const allowed = (): number => leeway(widest, Math.min(sine, a.sineAt(s), b.sineAt(t)), scales);
        if ((apart < scales.play && (apart < widest || apart < allowed())) || runAlong(p, q, widest)) return true;
      }
    }
    return false;
  };

  for (const vertex of vertices) nodeAt(vertex, 'vertex');
  gather();
  // The steeper a crossing, the better its place is known.
  for (const crossing of spans.crossings().toSorted((a, b) => b.sine - a.sine)) {
    if (isKnown(crossing)) continue;
    const { point, tolerance, tracks: pair, places } = crossing;
    nodeAt({ point, tolerance, passes: pair.map((track, k) => [track, places[k]]) }, 'crossing');
    gather();
  }
  for (const track of tracks) {
    for (const s of track.range) {
      if (stops.get(track)!.some((stop) => Math.abs(stop.s - s) <= SAME_PASS * stop.node.tolerance)) continue;
      nodeAt({ point: track.at(s).point, tolerance: snap + track.gapAt(s), passes: [[track, s]] }, 'end');
      gather();
    }
  }

  // Nodes that a track passes at one place are one, and the oldest stands for them.
  const same = new DisjointSets(nodes.length);
  for (const own of stops.values()) {
    own.sort((a, b) => a.s - b.s);
    own.slice(1).forEach(({ node, s }, k) => {
      const pair = [own[k].node, node].map(({ index }) => same.find(index));
      if (s - own[k].s < Math.min(node.tolerance, own[k].node.tolerance) / 2)
        same.join(Math.max(...pair), Math.min(...pair));
    });
  }
  const between = new Map<number, Segment[]>();
  for (const [track, all] of stops) {
    const own = all.map(({ node, s }) => ({ node: nodes[same.find(node.index)], s }));
    own.slice(1).forEach((next, k) => {
      const [first, second] = own[k].node.index <= next.node.index ? [own[k], next] : [next, own[k]];
      const strand = { track, from: first.s, to: second.s };
      const tolerance = Math.max(first.node.tolerance, second.node.tolerance);
      const isLoop = first.node === second.node;
      // A track that is bent to a node may pass it twice without coming round.
      const isOpen = (): boolean => distance(pointOn(strand, 0), pointOn(strand, 1)) > lengthOf(strand) / 2;
      if (isLoop && (lengthOf(strand) < 2 * SAME_PASS * tolerance || isOpen())) return;
      const key = first.node.index * nodes.length + second.node.index;
      const others = between.get(key) ?? between.set(key, []).get(key)!;
      for (const way of isLoop ? [strand, { track, from: strand.to, to: strand.from }] : [strand]) {
        const twin = others.find(({ strands }) => runAlong(strands[0], way, tolerance));
        if (twin) return void twin.strands.push(way);
      }
      others.push({ nodes: [first.node, second.node], strands: [strand] });
    });
  }
  return [...between.values()].flat();
}

/** The tracks that pass each of some nodes, with their parameters there. */
export function passesAt(nodes: ReadonlySet<Node>, segments: readonly Segment[]): Map<Node, [Track, number][]> {
  const found = new Map([...nodes].map((node) => [node, [] as [Track, number][]]));
  for (const { nodes: own, strands } of segments) {
    own.forEach((node, end) => {
      for (const { track, from, to } of strands) found.get(node)?.push([track, end ? to : from]);
    });
  }
  return found;
}
