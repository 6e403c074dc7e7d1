// The draft of the chosen cells. Cells that adjoin on one support are one face, and the segments between two faces
// are one edge for as long as they run on smoothly.
import { curveRange } from '../../../geometry/curve.js';
import type { UV } from '../../../geometry/trim/pcurve.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { add, distance, dot, type Vec3 } from '../../../math/vec3.js';
import { faceNumber } from '../../../topology/adjacency.js';
import type { Brep } from '../../../topology/brep.js';
import type { BrepDraft, DraftCoedge, DraftEdge, DraftFace } from '../../../topology/build-brep.js';
import { stepOnto } from '../curves/meet.js';
import type { Support } from '../support.js';
import { curveAlong, Route } from './edge-curve.js';
import type { Lane } from './lanes.js';
import { lengthOf, rangeOf, type Node, type Strand } from './network.js';
import type { Selection } from './select.js';

/** The cosine of the largest kink, about 0.5°, at which two segments are still one edge. */
const SMOOTH = 0.99996;
/** The share of an edge's gap within which its curve need not follow it. */
const GAP_SHARE = 0.1;
/** On a spline an edge of less than this many precisions is bent to its vertices: a miss may tangle a sliver. */
const SHORT = 2500;

/** The strand that lies on the supports of both faces, if there is one, in the direction of the first lane. */
function strandBetween(lane: Lane, partner: Lane): Strand {
  const fits = ({ track }: Strand): boolean => [lane, partner].every(({ support }) => track.supports.includes(support));
  const strand = lane.segment.strands.find(fits) ?? lane.strand;
  return lane.forward ? strand : { track: strand.track, from: strand.to, to: strand.from };
}

/** A node moved onto the supports of the lanes that leave it, since tracks only come near those between stations. */
function settle(node: Node, lanes: readonly Lane[]): Vec3 {
  const levelsAt = (point: Vec3): { normal: Vec3; height: number }[] =>
    lanes.flatMap((lane) => {
      const near = lane.strand.track.stationNear(lane.placeAt(0)).feet[lane.side];
      return lane.support.foot(point, near.uv) ?? [];
    });
  const point = add(node.point, stepOnto(levelsAt(node.point)));
  return distance(point, node.point) < node.tolerance / 4 ? point : node.point;
}

const placesOf = ({ strand, side }: Lane): UV[] =>
  strand.track.placesIn(rangeOf(strand)).map((s) => strand.track.footAt(s, side).uv);

/** The face of the input that most of a border stems from. */
function sourceOf(border: readonly Lane[]): number {
  const votes = new Map<number, number>();
  for (const { strand, side } of border) {
    const face = strand.track.faces[side];
    votes.set(face, (votes.get(face) ?? 0) + lengthOf(strand) * (strand.track.inherited ? 1 : 0.1));
  }
  return [...votes].reduce((a, b) => (b[1] > a[1] ? b : a))[0];
}

/** @param whole Closed supports that are faces without an edge. */
export function draftFrom(
  part: Brep,
  offsets: readonly number[],
  { taken, cellCount }: Selection,
  whole: readonly Support[],
  precision: number,
): BrepDraft {
  const partners = new Map<Lane, Lane>();
  const faceSets = new DisjointSets(cellCount);
  const leaving = new Map<Node, Lane[]>();
  for (const [a, b] of taken.values()) {
    if (a.twin === b) faceSets.join(a.cell, b.cell);
    else partners.set(a, b).set(b, a);
  }
  for (const lane of partners.keys()) leaving.set(lane.node, [...(leaving.get(lane.node) ?? []), lane]);
  const strandOf = (lane: Lane): Strand => strandBetween(lane, partners.get(lane)!);
  const corners = new Set<Node>();
  for (const [node, lanes] of leaving) {
    const [p, q] = lanes.map(strandOf).map(({ track, from, to }) => ({ ...track.at(from), way: Math.sign(to - from) }));
    const isSmooth =
      lanes.length === 2 &&
      distance(p.point, q.point) < precision &&
      -p.way * q.way * dot(p.tangent, q.tangent) >
        SMOOTH * Math.sqrt(dot(p.tangent, p.tangent) * dot(q.tangent, q.tangent));
    if (node.origin === 'vertex' || !isSmooth) corners.add(node);
  }

  const vertices: Vec3[] = [];
  const numbers = new Map<Node, number>();
  const vertexAt = (node: Node): number =>
    numbers.get(node) ?? numbers.set(node, vertices.push(settle(node, leaving.get(node)!)) - 1).get(node)!;
  const edges: DraftEdge[] = [];
  /** Each edge, by the lane with which its second face enters it. */
  const made = new Map<Lane, number>();
  const coedgeAlong = (run: readonly Lane[]): DraftCoedge => {
    const known = made.get(run[0]);
    const last = run[run.length - 1];
    if (known === undefined) {
      const route = new Route(run.map(strandOf));
      const [start, end] = [vertexAt(run[0].node), vertexAt(last.twin.node)];
      const gap = Math.max(...route.strands.flatMap((each) => [each.from, each.to].map((s) => each.track.gapAt(s))));
      const isOnSpline = [last, partners.get(last)!].some(({ support }) => !support.face.surface.kind);
      const isStrict = isOnSpline && route.length < SHORT * precision;
      const curve = curveAlong(
        route,
        [vertices[start], vertices[end]],
        isStrict ? [precision, precision] : [run[0].node.tolerance + gap, last.twin.node.tolerance + gap],
        precision + GAP_SHARE * gap,
      );
      made.set(partners.get(last)!, edges.push({ curve, start, end }) - 1);
    }
    const [edge, reversed] = [known ?? edges.length - 1, known !== undefined];
    if (last.support.face.surface.kind) return { edge, reversed };
    const own = new Route(run.map((lane) => ({ ...lane.strand, from: lane.placeAt(0), to: lane.twin.placeAt(0) })));
    const [from, to] = curveRange(edges[edge].curve!);
    const near = (t: number): UV => {
      const [k, s] = own.locate((own.length * (reversed ? to - t : t - from)) / (to - from));
      return run[k].strand.track.footAt(s, run[k].side).uv;
    };
    return { edge, reversed, near };
  };

  const borders = new Map<number, Lane[][]>();
  const left = new Set(partners.keys());
  for (const first of left) {
    const loop: Lane[] = [];
    for (let lane = first; left.delete(lane);) {
      loop.push(lane);
      for (lane = lane.next; !partners.has(lane);) lane = lane.twin.next;
    }
    const face = faceSets.find(first.cell);
    borders.set(face, [...(borders.get(face) ?? []), loop]);
    if (!loop.some(({ node }) => corners.has(node))) corners.add(first.node);
  }
  const coedgesOf = (loop: readonly Lane[]): DraftCoedge[] => {
    const starts = [...loop.keys()].filter((k) => corners.has(loop[k].node));
    const twice = [...loop, ...loop];
    return starts.map((from, k) => coedgeAlong(twice.slice(from, starts[k + 1] ?? loop.length + starts[0])));
  };
  const faces = [
    ...[...borders.values()].map((loops) => ({ support: loops[0][0].support, index: sourceOf(loops.flat()), loops })),
    ...whole.map((support) => ({ support, index: support.index, loops: [] })),
  ]
    .sort((a, b) => a.index - b.index)
    .map(({ support, index, loops }): DraftFace => {
      const surface = support.surfaceFor(
        offsets[index],
        support.face.surface.kind ? [] : loops.flat().flatMap(placesOf),
      );
      const source = faceNumber(part, index);
      const face = { ...part.faces[index], ...(support.isBevel && { bevel: true as const }) };
      return { ...face, surface, reversed: support.face.reversed, source, loops: loops.map(coedgesOf) };
    });
  return { name: part.name, color: part.color, vertices, edges, faces };
}
