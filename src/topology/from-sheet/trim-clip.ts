// Clips a trim to each patch's rectangle, so that every patch becomes faces with loops of their own.
import type { NurbsCurve, Rect } from '../../geometry/nurbs/nurbs.js';
import { subCurve } from '../../geometry/nurbs/sub-curve.js';
import type { Layout } from '../../pn/sheet.js';
import type { Trim } from '../../geometry/trim/pcurve.js';
import { AXES, endOf, lineBetween, startOf, withEnds, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { addTo, sortedDistinct, Tiling, valuesBetween } from './tiling.js';
import { healTrim, TRIM_RESOLUTION } from '../../geometry/trim/trim-heal.js';
import { assembleFaces, type Stretch } from './trim-loops.js';
import { coincide, marker, type Mark } from './trim-marks.js';

type Outline = Partial<Pick<Layout, 'closedU' | 'closedV' | 'trim'>>;

/** A trim, cut up along the sides of a tiling. */
interface CutTrim {
  /** By rectangle, the pieces that run through its inside. Those along a side are left to `keeps`. */
  readonly inner: Map<number, Stretch[]>;
  /** Whether there is material just left of a piece of a side that no inner piece meets. */
  keeps(from: UV, to: UV): boolean;
}

/** The value of u (axis 0) or v (axis 1) that names a line: a closed sheet's last line is its first. */
export const lineName = (outline: Outline, axis: Axis, value: number): number =>
  value === 1 && (axis === 0 ? outline.closedU : outline.closedV) ? 0 : value;

const cornersOf = ({ u0, u1, v0, v1 }: Rect): UV[] => [
  [u0, v0],
  [u1, v0],
  [u1, v1],
  [u0, v1],
];

/** The piece of a curve through some marks. It is an exact line if they share their u or their v. */
function pieceOf(curve: NurbsCurve, marks: readonly Mark[], { u0, u1, v0, v1 }: Rect): Stretch {
  const path = marks.map(({ at }) => at);
  const [first, last] = [marks[0], marks[marks.length - 1]];
  if (AXES.some((axis) => path.every((at) => at[axis] === first.at[axis]))) {
    return { path, curve: lineBetween(first.at, last.at) };
  }
  const piece = withEnds(subCurve(curve, first.t, last.t), first.at, last.at);
  // Where the curve grazes a side, snapping its end alone would leave the next poles a hair outside.
  const pullIn = (x: number, low: number, high: number): number => {
    const inside = Math.min(high, Math.max(low, x));
    return Math.abs(x - inside) <= 2 * TRIM_RESOLUTION ? inside : x;
  };
  for (let k = 0; k < piece.poles.length; k += 3) {
    piece.poles[k] = pullIn(piece.poles[k], u0, u1);
    piece.poles[k + 1] = pullIn(piece.poles[k + 1], v0, v1);
  }
  return { path, curve: piece };
}

function cutTrim(trim: Trim, tiling: Tiling): CutTrim {
  const inner = new Map<number, Stretch[]>();
  // For each side of each line, where chords cross it and how they change the winding number along it.
  const crossings = new Map<string, [position: number, change: number][]>();
  const bank = (axis: Axis, value: number, beyond: boolean): string => `${axis} ${value} ${beyond}`;
  const mark = marker(tiling.breaks);

  for (const curve of healTrim(trim).flat()) {
    const marks = mark(curve);
    let first = 0;
    for (let i = 1; i < marks.length; i++) {
      const [a, b] = [marks[i - 1].at, marks[i].at];
      if (coincide(a, b)) continue;
      for (const axis of AXES.filter((axis) => a[axis] !== b[axis])) {
        const rises = b[axis] > a[axis];
        const change = rises === (axis === 0) ? 1 : -1;
        addTo(crossings, bank(axis, a[axis], rises), [a[1 - axis], change]);
        addTo(crossings, bank(axis, b[axis], !rises), [b[1 - axis], change]);
      }
      if (i < marks.length - 1 && !tiling.onSide(b)) continue;
      const middle: UV = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
      const index = tiling.find(middle);
      if (index >= 0 && !tiling.onSide(middle)) {
        addTo(inner, index, pieceOf(curve, marks.slice(first, i + 1), tiling.rects[index]));
      }
      first = i;
    }
  }

  const keeps = (from: UV, to: UV): boolean => {
    const axis = from[0] === to[0] ? 0 : 1;
    const leftIsBeyond = axis === 0 ? to[1] < from[1] : to[0] > from[0];
    const middle = (from[1 - axis] + to[1 - axis]) / 2;
    const list = crossings.get(bank(axis, from[axis], leftIsBeyond)) ?? [];
    return list.reduce((winding, [position, change]) => winding + (position < middle ? change : 0), 0) > 0;
  };
  return { inner, keeps };
}

/** Makes a function that walks round a rectangle, from node to node of those that lie on its sides. */
function sideWalker(nodes: readonly UV[], outline: Outline): (rect: Rect) => [UV, UV][] {
  const lines = AXES.map((axis) => {
    const stops = new Map<number, number[]>();
    for (const node of nodes) addTo(stops, lineName(outline, axis, node[axis]), node[1 - axis]);
    for (const [line, values] of stops) stops.set(line, sortedDistinct(values));
    return stops;
  });
  return (rect) => {
    const points = cornersOf(rect).flatMap((corner, side): UV[] => {
      const axis = side % 2 === 0 ? 1 : 0;
      const stops = lines[axis].get(lineName(outline, axis, corner[axis])) ?? [];
      const between = axis === 0 ? valuesBetween(stops, rect.v0, rect.v1) : valuesBetween(stops, rect.u0, rect.u1);
      if (side >= 2) between.reverse();
      return [corner, ...between.map((x): UV => (axis === 0 ? [corner[0], x] : [x, corner[1]]))];
    });
    return points.map((point, i) => [point, points[(i + 1) % points.length]]);
  };
}

/**
 * What the trim leaves of each rectangle: any number of faces, each an outer loop and then its holes.
 * Sides are cut at T-junctions and wherever the trim meets them, so that neighbours hold bit-equal lines.
 */
export function outlineFaces(rects: readonly Rect[], outline: Outline): Trim[][] {
  const cut = outline.trim && cutTrim(outline.trim, new Tiling(rects));
  const trimEnds = [...(cut?.inner.values() ?? [])].flat().flatMap(({ curve }) => [startOf(curve), endOf(curve)]);
  const walk = sideWalker([...rects.flatMap(cornersOf), ...trimEnds], outline);
  return rects.map((rect, index) => {
    const sides = walk(rect);
    const kept = sides
      .filter((path) => !cut || cut.keeps(...path))
      .map((path) => ({ path, curve: lineBetween(...path) }));
    const inner = cut?.inner.get(index) ?? [];
    if (inner.length === 0 && kept.length === sides.length) return [[kept.map(({ curve }) => curve)]];
    return assembleFaces(kept, inner);
  });
}

/** What a trim leaves of a rectangle: any number of faces, each an outer loop and then its holes. */
export const clipTrim = (trim: Trim, rect: Rect): Trim[] => outlineFaces([rect], { trim })[0];
