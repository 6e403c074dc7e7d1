// A bounding volume hierarchy over axis-aligned boxes, in flat arrays. It knows its items by their indices only.
import type { Vec3 } from './vec3.js';

/** Larger leaves make a smaller tree, and more items to test in each. */
const LEAF_SIZE = 4;

/** Boxes stand six numbers each in a flat array: the least x, y and z, then the greatest. `at` is where one starts. */
type BoxTest = (boxes: Float64Array, at: number) => boolean;

/** The box round some points, widened by `margin` on every side. */
export function boxAround(points: Iterable<Vec3>, margin = 0): Float64Array {
  const box = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
  for (const point of points) {
    for (let c = 0; c < 3; c++) {
      box[c] = Math.min(box[c], point[c] - margin);
      box[3 + c] = Math.max(box[3 + c], point[c] + margin);
    }
  }
  return box;
}

/** The box of each triangle of an indexed mesh. */
export function triangleBoxes(positions: ArrayLike<number>, indices: ArrayLike<number>): Float64Array {
  const boxes = new Float64Array(2 * indices.length);
  for (let k = 0; k < indices.length; k += 3) {
    for (let c = 0; c < 3; c++) {
      const p = positions[3 * indices[k] + c];
      const q = positions[3 * indices[k + 1] + c];
      const r = positions[3 * indices[k + 2] + c];
      boxes[2 * k + c] = Math.min(p, q, r);
      boxes[2 * k + 3 + c] = Math.max(p, q, r);
    }
  }
  return boxes;
}

/** The square of a point's distance from the box that starts at `at`. */
export function squaredGap(boxes: Float64Array, at: number, point: Vec3): number {
  const x = Math.max(0, boxes[at] - point[0], point[0] - boxes[at + 3]);
  const y = Math.max(0, boxes[at + 1] - point[1], point[1] - boxes[at + 4]);
  const z = Math.max(0, boxes[at + 2] - point[2], point[2] - boxes[at + 5]);
  return x * x + y * y + z * z;
}

export class BoxTree {
  /** The box of each node. The root's comes first. */
  readonly nodeBoxes: Float64Array;
  /** For a leaf, its first place in `order`; else its second child. The first child follows its parent. */
  private readonly links: Uint32Array;
  /** The items in a leaf; 0 for the other nodes. */
  private readonly counts: Uint8Array;
  private readonly order: Uint32Array;
  private nodeCount = 0;

  constructor(readonly itemBoxes: Float64Array) {
    const count = itemBoxes.length / 6;
    this.order = new Uint32Array(count).map((_, k) => k);
    this.nodeBoxes = new Float64Array(12 * count);
    this.links = new Uint32Array(2 * count);
    this.counts = new Uint8Array(2 * count);
    if (count > 0) this.build(0, count);
  }

  /** Splits at the middle of the items' centres along their widest spread. */
  private build(first: number, end: number): void {
    const { itemBoxes, nodeBoxes, order } = this;
    const node = this.nodeCount++;
    // prettier-ignore
    let axis = 0, widest = -1, middle = 0;
    for (let c = 0; c < 3; c++) {
      // prettier-ignore
      let low = Infinity, high = -Infinity, lowSum = Infinity, highSum = -Infinity;
      for (let k = first; k < end; k++) {
        const a = itemBoxes[6 * order[k] + c];
        const b = itemBoxes[6 * order[k] + 3 + c];
        if (a < low) low = a;
        if (b > high) high = b;
        if (a + b < lowSum) lowSum = a + b;
        if (a + b > highSum) highSum = a + b;
      }
      nodeBoxes[6 * node + c] = low;
      nodeBoxes[6 * node + 3 + c] = high;
      if (highSum - lowSum > widest) {
        axis = c;
        widest = highSum - lowSum;
        middle = (lowSum + highSum) / 2;
      }
    }
    if (end - first <= LEAF_SIZE) {
      this.links[node] = first;
      this.counts[node] = end - first;
      return;
    }
    let split = first;
    for (let k = first; k < end; k++) {
      const item = order[k];
      if (itemBoxes[6 * item + axis] + itemBoxes[6 * item + 3 + axis] >= middle) continue;
      order[k] = order[split];
      order[split++] = item;
    }
    if (split === first || split === end) split = (first + end) >> 1;
    this.build(first, split);
    this.links[node] = this.nodeCount;
    this.build(split, end);
  }

  /** The boxes that the nodes would have if the items had `itemBoxes`. */
  nodeBoxesFor(itemBoxes: Float64Array): Float64Array {
    const { links, counts, order } = this;
    const boxes = new Float64Array(6 * this.nodeCount);
    for (let node = this.nodeCount - 1; node >= 0; node--) {
      const link = links[node];
      const [from, parts] =
        counts[node] > 0 ? [itemBoxes, order.subarray(link, link + counts[node])] : [boxes, [node + 1, link]];
      for (let c = 0; c < 6; c++) {
        let bound = from[6 * parts[0] + c];
        for (const part of parts) bound = (c < 3 ? Math.min : Math.max)(bound, from[6 * part + c]);
        boxes[6 * node + c] = bound;
      }
    }
    return boxes;
  }

  /** Visits the items whose own boxes and nodes pass `enters`, until `visit` returns true. Gives that item, or -1. */
  search(enters: BoxTest, visit: (item: number) => boolean | void): number {
    const { nodeBoxes, itemBoxes, links, counts, order } = this;
    const stack = this.nodeCount > 0 ? [0] : [];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (!enters(nodeBoxes, 6 * node)) continue;
      if (counts[node] === 0) stack.push(links[node], node + 1);
      for (let k = links[node], end = k + counts[node]; k < end; k++) {
        if (enters(itemBoxes, 6 * order[k]) && visit(order[k]) === true) return order[k];
      }
    }
    return -1;
  }

  /** `search` for the items whose boxes meet `box`. */
  overlapping(box: ArrayLike<number>, visit: (item: number) => boolean | void): number {
    return this.search(
      (boxes, at) =>
        boxes[at] <= box[3] &&
        boxes[at + 1] <= box[4] &&
        boxes[at + 2] <= box[5] &&
        boxes[at + 3] >= box[0] &&
        boxes[at + 4] >= box[1] &&
        boxes[at + 5] >= box[2],
      visit,
    );
  }

  /** The nearest item within `limit`, if there is one. `distanceTo` must be no less than the distance to its box. */
  nearest(
    point: Vec3,
    distanceTo: (item: number) => number,
    limit = Infinity,
  ): { item: number; distance: number } | undefined {
    const { nodeBoxes, itemBoxes, links, counts, order } = this;
    let item = -1;
    const stack = this.nodeCount > 0 ? [0] : [];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (squaredGap(nodeBoxes, 6 * node, point) > limit * limit) continue;
      if (counts[node] === 0) {
        const second = links[node];
        if (squaredGap(nodeBoxes, 6 * node + 6, point) < squaredGap(nodeBoxes, 6 * second, point)) {
          stack.push(second, node + 1);
        } else stack.push(node + 1, second);
      }
      for (let k = links[node], end = k + counts[node]; k < end; k++) {
        if (squaredGap(itemBoxes, 6 * order[k], point) > limit * limit) continue;
        const distance = distanceTo(order[k]);
        if (distance < limit) [item, limit] = [order[k], distance];
      }
    }
    return item < 0 ? undefined : { item, distance: limit };
  }
}
