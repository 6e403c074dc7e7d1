import { findInterval } from '../../math/basis.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import type { UV } from '../../geometry/trim/pcurve.js';

export const sortedDistinct = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

/** Rectangles side by side, indexed for finding the one at a point. They may leave gaps. */
export class Tiling {
  /** The u and the v of every side, ascending. */
  readonly breaks: readonly [number[], number[]];
  /** For each interval of u, the rectangles over it in the order of v. */
  private readonly columns: { indices: number[]; starts: number[] }[];

  constructor(readonly rects: readonly Rect[]) {
    const us = sortedDistinct(rects.flatMap((rect) => [rect.u0, rect.u1]));
    this.breaks = [us, sortedDistinct(rects.flatMap((rect) => [rect.v0, rect.v1]))];
    this.columns = us.slice(1).map(() => ({ indices: [], starts: [] }));
    for (const index of [...rects.keys()].sort((a, b) => rects[a].v0 - rects[b].v0)) {
      for (let i = findInterval(us, rects[index].u0); us[i] < rects[index].u1; i++) {
        this.columns[i].indices.push(index);
        this.columns[i].starts.push(rects[index].v0);
      }
    }
  }

  /** The index of a rectangle that holds the point, on its border or inside; -1 if there is none. */
  find([u, v]: UV): number {
    const column = findInterval(this.breaks[0], u);
    // On a break, the only rectangle may be the one before it.
    for (const { indices, starts } of this.columns.slice(Math.max(0, column - 1), column + 1)) {
      const index = indices[findInterval(starts, v, 0, starts.length - 1)];
      const rect = this.rects[index];
      if (rect && u >= rect.u0 && u <= rect.u1 && v >= rect.v0 && v <= rect.v1) return index;
    }
    return -1;
  }

  get overlaps(): boolean {
    return this.columns.some(({ indices, starts }) => indices.some((index, k) => this.rects[index].v1 > starts[k + 1]));
  }

  onSide(point: UV): boolean {
    const rect = this.rects[this.find(point)];
    return rect && (point[0] === rect.u0 || point[0] === rect.u1 || point[1] === rect.v0 || point[1] === rect.v1);
  }
}

/** Appends to the list under a key. */
export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** The ascending values that lie strictly between two others. */
export function valuesBetween(values: readonly number[], low: number, high: number): number[] {
  const found: number[] = [];
  for (let i = findInterval(values, low); values[i] < high; i++) if (values[i] > low) found.push(values[i]);
  return found;
}
