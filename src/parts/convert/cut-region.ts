// Cuts a part of a face along a parameter line. Its loops are split where they cross the line, and closed along it.
import { curveRange, trimCurve } from '../../geometry/curve.js';
import { lineBetween, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { faceOutline, FaceRegion, insideFace, polygonArea, uvAt } from '../../topology/face-region.js';
import type { Arc, Region } from './face-task.js';
import { placeOn } from './effort.js';

/** Halvings in the search for a crossing, which end at rounding. */
const HALVINGS = 50;

/** The line on which parameter `axis` is `at`. A border within `snap` of it counts as on it. */
export interface CutLine {
  readonly axis: Axis;
  readonly at: number;
  readonly snap: number;
}

export interface Cut {
  readonly regions: readonly Region[];
  /** The range of the other parameter along each new seam. */
  readonly seams: readonly (readonly [number, number])[];
}

type Sided = { readonly arc: Arc; readonly side: number };

export const tailOfArc = ({ pcurve, reversed }: Arc): UV => uvAt(pcurve, curveRange(pcurve)[reversed ? 1 : 0]);
const headOfArc = (arc: Arc): UV => tailOfArc({ ...arc, reversed: !arc.reversed });

/** The stretches of an arc below (-1) and above (1) the line. One along it belongs to the side of its material. */
function splitArc(arc: Arc, params: readonly number[], { axis, at, snap }: CutLine): Sided[] {
  const level = (t: number): number => uvAt(arc.pcurve, t)[axis] - at;
  const clear = params.filter((t) => Math.abs(level(t)) > snap);
  if (clear.length === 0) {
    const rise = headOfArc(arc)[1 - axis] - tailOfArc(arc)[1 - axis];
    return [{ arc, side: rise > 0 === (axis === 0) ? -1 : 1 }];
  }
  const [from, to] = curveRange(arc.pcurve);
  const ends = [arc.reversed ? to : from];
  clear.slice(1).forEach((after, k) => {
    let before = clear[k];
    const sign = Math.sign(level(before));
    if (Math.sign(level(after)) === sign) return;
    for (let step = 0; step < HALVINGS; step++) {
      const middle = (before + after) / 2;
      if (Math.sign(level(middle)) === sign) before = middle;
      else after = middle;
    }
    ends.push(after);
  });
  ends.push(arc.reversed ? from : to);
  return ends.slice(1).map((end, k) => ({
    arc:
      ends.length === 2
        ? arc
        : { ...arc, pcurve: trimCurve(arc.pcurve, Math.min(ends[k], end), Math.max(ends[k], end)) },
    side: Math.sign(level(clear[0])) * (-1) ** k,
  }));
}

/** Gives each hole to the outer loop round it. */
function nest(loops: readonly Arc[][]): Region[] | undefined {
  const areas = faceOutline({ loops }).map(polygonArea);
  const regions = loops.filter((_, k) => areas[k] > 0).map((outer) => ({ alone: { loops: [outer] }, loops: [outer] }));
  for (const hole of loops.filter((_, k) => !(areas[k] > 0))) {
    const holder =
      regions.length === 1 ? regions[0] : regions.find(({ alone }) => insideFace(alone, ...tailOfArc(hole[0])));
    if (!holder) return undefined;
    holder.loops.push(hole);
  }
  return regions.map((region) => ({ loops: region.loops }));
}

/**
 * Gives nothing if the line misses the region, or if the loops cross it in an order that bounds nothing.
 *
 * @param seam The number of the first new seam, and the tolerance that holds along each.
 */
export function cutRegion(region: Region, line: CutLine, seam: { first: number; tolerance: number }): Cut | undefined {
  const { axis, at } = line;
  const chords = FaceRegion.of(region).loops;
  const next = new Map<Sided, Sided>();
  const crossings: { before: Sided; after: Sided; where: number }[] = [];
  region.loops.forEach((loop, index) => {
    const sided = loop.flatMap((arc) => {
      const own = chords[index].filter(({ coedge }) => coedge === arc);
      return splitArc(arc, [own[0].from, ...own.flatMap(({ from, to }) => [(from + to) / 2, to])], line);
    });
    sided.forEach((before, k) => {
      const after = sided[(k + 1) % sided.length];
      next.set(before, after);
      if (before.side !== after.side) crossings.push({ before, after, where: headOfArc(before.arc)[1 - axis] });
    });
  });
  crossings.sort((a, b) => a.where - b.where);
  // A seam rises along the side that has it on its right.
  const rising = axis === 0 ? -1 : 1;
  if (crossings.length === 0 || crossings.some(({ before }, k) => before.side !== rising * (-1) ** k)) return undefined;
  const seams: [number, number][] = [];
  for (let k = 0; k < crossings.length; k += 2) {
    const [low, high] = [crossings[k], crossings[k + 1]];
    if (!(high.where > low.where)) return undefined;
    const pcurve = lineBetween(placeOn(axis, at, low.where), placeOn(axis, at, high.where), low.where, high.where);
    const arc = { edge: ~(seam.first + seams.length), pcurve, tolerance: seam.tolerance, collapsed: false };
    const up = { arc: { ...arc, reversed: false }, side: rising };
    const down = { arc: { ...arc, reversed: true }, side: -rising };
    next.set(low.before, up).set(up, high.after).set(high.before, down).set(down, low.after);
    seams.push([low.where, high.where]);
  }
  const loops = new Map<number, Arc[][]>([-1, 1].map((side) => [side, []]));
  for (const start of next.keys()) {
    const loop: Arc[] = [];
    for (let step = start, following = next.get(step); following; step = following, following = next.get(step)) {
      loop.push(step.arc);
      next.delete(step);
    }
    loops.get(start.side)!.push(loop);
  }
  const [below, above] = [...loops.values()].map(nest);
  return below?.length && above?.length ? { regions: [...below, ...above], seams } : undefined;
}
