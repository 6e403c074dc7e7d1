// The loops of a face from the kernel's wires, whose edges come in no promised order and whose outer one is not marked.
import { curveAt, curveBreaks, curveRange } from '../../../../geometry/curve.js';
import { subdivide } from '../../../../geometry/parameters.js';
import { distance } from '../../../../math/vec3.js';
import type { BrepEdge, Coedge } from '../../../../topology/brep.js';
import { polygonArea, uvAt } from '../../../../topology/face-region.js';

/** Of the coedges that leave a vertex, one is passed over only if another starts nearer by this share of the loop. */
const NEARER = 1e-3;
/** Chords for each span of a pcurve: enough to tell the sign and the rough size of an area. */
const CHORDS = 8;

export const reversedLoop = (loop: readonly Coedge[]): Coedge[] =>
  loop.map((coedge) => ({ ...coedge, reversed: !coedge.reversed })).reverse();

/** Puts coedges head to tail. Where several leave one vertex, as at a seam, their parameters decide. */
export function chainLoop(coedges: readonly Coedge[], edges: readonly BrepEdge[]): Coedge[] {
  const left = coedges.map((coedge) => {
    const { start, end } = edges[coedge.edge];
    const ends = curveRange(coedge.pcurve).map((t, k) => ({
      vertex: k ? end : start,
      at: curveAt(coedge.pcurve, t).point,
    }));
    const [tail, head] = coedge.reversed ? ends.reverse() : ends;
    return { coedge, tail, head };
  });
  const size = left.reduce((most, { head }) => Math.max(most, distance(head.at, left[0].tail.at)), 0);
  const chain = left.splice(0, 1);
  while (left.length > 0) {
    const { head } = chain[chain.length - 1];
    const gaps = left.map(({ tail }) => (tail.vertex === head.vertex ? distance(tail.at, head.at) : Infinity));
    const least = gaps.reduce((a, b) => Math.min(a, b));
    if (least === Infinity) break;
    chain.push(
      ...left.splice(
        gaps.findIndex((gap) => gap <= least + NEARER * size),
        1,
      ),
    );
  }
  if (left.length > 0 || chain[0].tail.vertex !== chain[chain.length - 1].head.vertex)
    throw new Error('its outline is open');
  return chain.map(({ coedge }) => coedge);
}

const signedArea = (loop: readonly Coedge[]): number =>
  polygonArea(
    loop.flatMap(({ pcurve, reversed }) => {
      const points = subdivide(curveBreaks(pcurve), CHORDS).map((t) => uvAt(pcurve, t));
      return reversed ? points.reverse() : points;
    }),
  );

/** The loops with the outer one first. */
export function outerFirst(loops: readonly Coedge[][]): Coedge[][] {
  const areas = loops.map(signedArea);
  const outer = areas.indexOf(areas.reduce((a, b) => Math.max(a, b), 0));
  if (outer < 0) throw new Error('its outline encloses nothing, or runs the wrong way round');
  return [loops[outer], ...loops.filter((_, k) => k !== outer)];
}
