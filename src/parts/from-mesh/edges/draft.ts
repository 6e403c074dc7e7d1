// Regions become faces that share edges. Each border is walked once, and cut where a third region meets it.
import { curveAt } from '../../../geometry/curve.js';
import { vectorAt, type Vec3 } from '../../../math/vec3.js';
import type { BrepDraft, DraftCoedge, DraftEdge } from '../../../topology/build-brep.js';
import { placeFinder } from '../foot.js';
import { nextOf, triangleOf, type HalfEdges } from '../mend/half-edges.js';
import type { Region } from '../regions/facets.js';
import type { Stretch } from './edge-curves.js';

/** Gives the curves along a chain of points with a region on its left, and on its right unless that is a border. */
export type EdgeMaker = (
  points: readonly Vec3[],
  left: Region,
  right: Region | undefined,
  firstHalf: number,
  /** The chain ends where it starts, and another meets it there. */
  isPinched: boolean,
) => Stretch[];

/** The draft of some regions. Each face's `source` is the number of its region among them, from 1. */
export function draftOfRegions(
  { corners, twins, points, colors }: HalfEdges,
  regions: readonly Region[],
  regionOf: (triangle: number) => Region,
  makeEdges: EdgeMaker,
): BrepDraft {
  const beyond = (half: number): Region | undefined =>
    twins[half] < 0 ? undefined : regionOf(triangleOf(twins[half]));
  const isBorder = (half: number): boolean => beyond(half) !== regionOf(triangleOf(half));
  const turnToBorder = (half: number): number => {
    while (!isBorder(half)) half = nextOf(twins[half]);
    return half;
  };
  /** Whether only one edge arrives and one leaves at the vertex between two half-edges of a loop. */
  const runsOn = (arriving: number, leaving: number): boolean => {
    if (beyond(arriving) !== beyond(leaving)) return false;
    return twins[leaving] < 0 || turnToBorder(nextOf(twins[leaving])) === twins[arriving];
  };

  const vertices: Vec3[] = [];
  const numbers = new Map<number, number>();
  const numberOf = (vertex: number): number =>
    numbers.get(vertex) ?? numbers.set(vertex, vertices.push(vectorAt(points, vertex)) - 1).get(vertex)!;
  const edges: DraftEdge[] = [];
  /** The coedges of a chain as its other face runs it, under its first half-edge there. */
  const waiting = new Map<number, DraftCoedge[]>();
  const coedgesOf = (chain: number[], isLoop: boolean): DraftCoedge[] => {
    const known = waiting.get(chain[0]);
    if (known) return known;
    const last = chain[chain.length - 1];
    const along = [...chain, nextOf(last)].map((half) => corners[half]);
    const path = along.map((vertex) => vectorAt(points, vertex));
    const isPinched = along[0] === along.at(-1) && !isLoop;
    const own = makeEdges(path, regionOf(triangleOf(last)), beyond(last), chain[0], isPinched).map(
      ({ curve, from, to }) => edges.push({ curve, start: numberOf(along[from]), end: numberOf(along[to]) }) - 1,
    );
    waiting.set(twins[last], own.map((edge) => ({ edge, reversed: true })).reverse());
    return own.map((edge) => ({ edge, reversed: false }));
  };

  const walked = new Set<number>();
  const loopFrom = (first: number): DraftCoedge[] => {
    const loop: number[] = [];
    for (let half = first; !walked.has(half); half = turnToBorder(nextOf(half))) {
      walked.add(half);
      loop.push(half);
    }
    const cuts = [...loop.keys()].filter((k) => !runsOn(loop.at(k - 1)!, loop[k]));
    const isLoop = cuts.length === 0;
    if (isLoop) {
      // The least point in x, y, z is a true corner of a polygon, and gives coaxial circles one seam.
      const order = (k: number): number =>
        vectorAt(points, corners[loop[k]]).reduce((sum, x) => sum * Math.PI ** 2 + x, 0);
      cuts.push([...loop.keys()].reduce((best, k) => (order(k) < order(best) ? k : best)));
    }
    const twice = [...loop, ...loop];
    return cuts.flatMap((from, k) => coedgesOf(twice.slice(from, cuts[k + 1] ?? cuts[0] + loop.length), isLoop));
  };
  const faces = regions.map(({ surface, reversed, facets }, k) => {
    const loops: DraftCoedge[][] = [];
    walked.clear();
    for (const { triangles } of facets) {
      for (const triangle of triangles) {
        for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
          if (isBorder(half) && !walked.has(half)) loops.push(loopFrom(half));
        }
      }
    }
    const color = colors?.[facets[0].triangles[0]];
    const placeOf = placeFinder(surface);
    const withStart = (coedge: DraftCoedge): DraftCoedge => ({
      ...coedge,
      near: (t) => placeOf!(curveAt(edges[coedge.edge].curve!, t).point),
    });
    return {
      surface,
      reversed,
      loops: placeOf ? loops.map((loop) => loop.map(withStart)) : loops,
      source: k + 1,
      ...(color && { color }),
    };
  });
  return { vertices, edges, faces };
}
