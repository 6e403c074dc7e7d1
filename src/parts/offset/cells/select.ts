// From lanes to the cells that are taken: links the lanes into loops, the loops into cells, and weighs those.
import { DisjointSets } from '../../../math/disjoint-sets.js';
import type { Vec3 } from '../../../math/vec3.js';
import type { Clearance } from '../clearance.js';
import type { Track } from '../curves/track.js';
import type { Scales } from '../scales.js';
import type { Foot, Support } from '../support.js';
import { chooseCells, type Joint } from './choose.js';
import { linkLoops, prune, type Lane } from './lanes.js';
import { cellsAt, nestLoops } from './nest.js';
import { lengthOf, pointOn, type Segment } from './network.js';
import { inheritedLength, weightOf } from './weigh.js';

/** A choice that keeps less than this share of the input's clear edges has lost a body to a gap. */
const LEAST_KEPT = 0.5;
/** What a length of border costs a cell that is too near the input within it, and how many points tell that on a support. */
const [COVERED, MOST_PROBES] = [2, 12];

export interface Selection {
  /** For each segment that borders cells which are taken, the two lanes of those: one each way. */
  readonly taken: ReadonlyMap<Segment, readonly Lane[]>;
  /** All cells have lower numbers. */
  readonly cellCount: number;
  /** The likely places of the gap, if there is one, the likeliest first. */
  readonly gaps: readonly { readonly track: Track; readonly position: Vec3 }[];
}

const inheritedOf = (segments: Iterable<Segment>): number =>
  [...segments].reduce((sum, { strands }) => sum + inheritedLength(strands[0]), 0);

/** @param covered Points of supports that are too near the input. */
export function selectCells(
  lanes: Map<Segment, Lane[]>,
  covered: ReadonlyMap<Support, readonly Foot[]>,
  clearance: Clearance,
  scales: Scales,
): Selection {
  const due = inheritedOf(lanes.keys());
  const deadEnds = prune(lanes);
  const all = [...lanes.values()].flat();
  const outside = linkLoops(all);
  const cells = new DisjointSets(outside + 1);
  const ofSupports = new Map<Support, Lane[]>(all.map(({ support }) => [support, []]));
  for (const lane of all) ofSupports.get(lane.support)!.push(lane);
  for (const [support, own] of ofSupports) nestLoops(support, own, cells, outside, scales.snap);
  const weights = Array<number>(outside + 1).fill(0);
  for (const lane of all) weights[(lane.cell = cells.find(lane.cell))] += weightOf(lane, clearance);
  for (const [support, feet] of covered) {
    const own = ofSupports.get(support) ?? [];
    const probes = feet.slice(0, MOST_PROBES);
    for (const cell of new Set(cellsAt(support, own, probes))) {
      weights[cell] = own.reduce((sum, lane) => sum - (lane.cell === cell ? COVERED * lengthOf(lane.strand) : 0), 0);
    }
  }
  const cellsOf = (own: Lane[], forward: boolean): number[] =>
    own.filter((lane) => lane.forward === forward).map(({ cell }) => cell);
  const joints = [...lanes.values()].map((own): Joint => [cellsOf(own, true), cellsOf(own, false)]);
  const { isTaken, obstacle } = chooseCells(weights, joints, cells.find(outside), scales.reach);
  const taken = new Map<Segment, Lane[]>();
  for (const lane of all) if (isTaken[lane.cell]) taken.set(lane.segment, [...(taken.get(lane.segment) ?? []), lane]);

  const selection = { taken, cellCount: outside + 1, gaps: [] };
  if (inheritedOf(taken.keys()) >= LEAST_KEPT * due) return selection;
  const gaps = deadEnds
    .map(({ lane, lost }) => ({ track: lane.strand.track, position: lane.node.point, loss: inheritedOf(lost) }))
    .filter(({ loss }) => loss > 0)
    .sort((a, b) => b.loss - a.loss);
  const blamed = [...lanes.keys()][Math.max(0, obstacle)]?.strands.slice(0, 1) ?? [];
  return {
    ...selection,
    gaps: [...gaps, ...blamed.map((strand) => ({ track: strand.track, position: pointOn(strand, 0.5) }))],
  };
}
