// The segments as each support sees them. A lane is a segment on one support, run one way, with a cell on its left.
// Lanes that lead nowhere are taken away, and those that are left are linked into the loops round the cells.
import { placementAbout } from '../../../geometry/placement.js';
import { TURN } from '../../../geometry/surface.js';
import { cross, distance, dot, subtract, type Vec3 } from '../../../math/vec3.js';
import { LAYER_ANGLE, type Support } from '../support.js';
import { lengthOf, type Node, type Segment, type Strand } from './network.js';

/** Lanes that leave a node within this angle of each other are told apart further on. */
const CLOSE_ANGLE = 0.15;

export class Lane {
  twin!: Lane;
  /** The lane that follows it round its cell. */
  next!: Lane;
  /** The lanes that leave its node on its support, itself among them. */
  fan!: Lane[];
  /** The number of its loop at first, and then that of its cell. */
  cell = -1;

  /** @param side Which support of the strand's track it lies on. */
  constructor(
    readonly segment: Segment,
    readonly strand: Strand,
    readonly side: number,
    /** Whether it runs from the segment's first node to its second. */
    readonly forward: boolean,
  ) {}

  get support(): Support {
    return this.strand.track.supports[this.side];
  }

  get node(): Node {
    return this.segment.nodes[this.forward ? 0 : 1];
  }

  /** Whether it runs the way of its track. */
  get rises(): boolean {
    return this.strand.to > this.strand.from === this.forward;
  }

  /** The parameter of its track at a length along it. */
  placeAt(along: number): number {
    return (this.forward ? this.strand.from : this.strand.to) + (this.rises ? along : -along);
  }

  pointAt(along: number): Vec3 {
    return this.strand.track.at(this.placeAt(along)).point;
  }

  get normal(): Vec3 {
    return this.strand.track.footAt(this.placeAt(0), this.side).normal;
  }
}

/** Both lanes of each segment on each of its supports, gathered into fans. */
export function lanesOf(segments: readonly Segment[]): Map<Segment, Lane[]> {
  const fans = new Map<Node, Lane[][]>();
  const isSameLayer = (a: Lane, b: Lane): boolean =>
    a.support === b.support && (!a.support.mayFold || distance(a.normal, b.normal) < LAYER_ANGLE);
  return new Map(
    segments.map((segment) => {
      const lanes: Lane[] = [];
      for (const strand of segment.strands) {
        for (const side of [0, 1]) {
          const [there, back] = [true, false].map((forward) => new Lane(segment, strand, side, forward));
          if (lanes.some((other) => other.forward && other.strand !== strand && isSameLayer(other, there))) continue;
          [there.twin, back.twin] = [back, there];
          lanes.push(there, back);
        }
      }
      for (const lane of lanes) {
        const here = fans.get(lane.node) ?? fans.set(lane.node, []).get(lane.node)!;
        lane.fan = here.find(([other]) => isSameLayer(other, lane)) ?? here[here.push([]) - 1];
        lane.fan.push(lane);
      }
      return [segment, lanes];
    }),
  );
}

/** The segments that went for want of a way on from one node. */
interface DeadEnd {
  readonly lane: Lane;
  readonly lost: readonly Segment[];
}

/** Takes away each lane that is alone in its fan, and each segment that is left on one support only. */
export function prune(lanes: Map<Segment, Lane[]>, isSpared: (lane: Lane) => boolean = () => false): DeadEnd[] {
  const deadEnds: DeadEnd[] = [];
  for (const first of [...lanes.values()].flat().filter(({ fan }) => fan.length === 1)) {
    const lost: Segment[] = [];
    const open = [first];
    for (let lane = open.pop(); lane; lane = open.pop()) {
      const own = lanes.get(lane.segment);
      if (!own?.includes(lane) || isSpared(lane)) continue;
      const gone = own.length > 4 ? [lane, lane.twin] : own;
      if (gone === own) lost.push(lane.segment);
      if (gone === own) lanes.delete(lane.segment);
      else
        lanes.set(
          lane.segment,
          own.filter((other) => !gone.includes(other)),
        );
      for (const each of gone) {
        each.fan.splice(each.fan.indexOf(each), 1);
        if (each.fan.length === 1) open.push(each.fan[0]);
      }
    }
    deadEnds.push({ lane: first, lost });
  }
  return deadEnds;
}

/** Sorts a fan counter-clockwise. */
function sortFan(fan: Lane[]): void {
  const { node, normal } = fan[0];
  const { reference } = placementAbout(node.point, normal);
  const step = Math.min(...fan.map(({ strand }) => lengthOf(strand) / 8), 30 * node.tolerance);
  const headings = new Map(
    fan.map((lane) => {
      const chord = subtract(lane.pointAt(step), lane.pointAt(0));
      return [lane, Math.atan2(dot(cross(reference, chord), normal), dot(reference, chord))];
    }),
  );
  // The order starts after the widest gap, so that no two close lanes stand at its two ends.
  const angles = [...headings.values()].sort((a, b) => a - b);
  const gaps = angles.map((angle, k) => angle - (k > 0 ? angles[k - 1] : angles[angles.length - 1] - TURN));
  const first = angles[gaps.indexOf(Math.max(...gaps))];
  const angleOf = (lane: Lane): number => (headings.get(lane)! - first + TURN) % TURN;
  fan.sort((a, b) => {
    const turn = angleOf(a) - angleOf(b);
    if (Math.abs(turn) > CLOSE_ANGLE) return turn;
    const furthest = 0.75 * Math.min(lengthOf(a.strand), lengthOf(b.strand));
    let aside = 0;
    for (let along = step; Math.abs(aside) < 4 * node.tolerance && along < 2 * furthest; along *= 2) {
      const at = Math.min(along, furthest);
      const { track } = b.strand;
      const left = cross(track.footAt(b.placeAt(at), b.side).normal, track.at(b.placeAt(at)).tangent);
      const here = (b.rises ? 1 : -1) * dot(subtract(a.pointAt(at), b.pointAt(at)), left);
      if (Math.abs(here) > Math.abs(aside)) aside = here;
    }
    return aside;
  });
}

/** Links the lanes into loops, and gives the number of those. */
export function linkLoops(lanes: readonly Lane[]): number {
  for (const fan of new Set(lanes.map((lane) => lane.fan))) {
    if (fan.length > 2) sortFan(fan);
    fan.forEach((lane, k) => (lane.twin.next = fan.at(k - 1)!));
  }
  let count = 0;
  for (const first of lanes) {
    if (first.cell >= 0) continue;
    for (let lane = first; lane.cell < 0; lane = lane.next) lane.cell = count;
    count++;
  }
  return count;
}
