import { addScaled, dot, subtract, vectorAt, type Vec3 } from '../math/vec3.js';
import { hullsWithin } from './hull-gap.js';

/** The sheet that a tool's axis sweeps on one move: the ball's centre at both ends, then the far end of the shank. */
export type Sweep = readonly [start: Vec3, end: Vec3, startTop: Vec3, endTop: Vec3];

interface Box {
  readonly middle: Vec3;
  readonly half: Vec3;
}

interface Node extends Box {
  /** The range of triangles that it holds. */
  readonly first: number;
  readonly end: number;
  readonly children?: readonly [Node, Node];
}

/** Larger leaves make a smaller tree, and more triangles to test in each. */
const LEAF_SIZE = 8;

/** Gives the unit direction to a point from about the nearest point of a sweep, and how far the sweep reaches that way. */
function viewFrom([start, end, startTop, endTop]: Sweep): (point: Vec3) => { direction: Vec3; reach: number } {
  const [move, up, across] = [end, startTop, endTop].map((corner) => subtract(corner, start));
  const [mm, mu, uu] = [dot(move, move), dot(move, up), dot(up, up)];
  const clamp = (share: number): number => Math.min(1, Math.max(0, share || 0));
  return (point) => {
    const to = subtract(point, start);
    const [tm, tu] = [dot(to, move), dot(to, up)];
    const along = clamp(tu * mm > tm * mu ? (tm * uu - tu * mu) / (mm * uu - mu * mu) : tm / mm);
    const [x, y, z] = addScaled(addScaled(to, move, -along), up, -clamp((tu - along * mu) / uu));
    const inverse = 1 / Math.sqrt(x * x + y * y + z * z);
    const direction: Vec3 = [x * inverse, y * inverse, z * inverse];
    const reach = Math.max(0, dot(move, direction), dot(up, direction), dot(across, direction));
    return { direction, reach: dot(start, direction) + reach };
  };
}

/** A tree of boxes over a mesh, which finds a triangle near the sweep of a tool. */
export class TriangleTree {
  private readonly root: Node;
  private readonly order: Uint32Array;

  constructor(
    private readonly positions: Float64Array,
    private readonly indices: Uint32Array,
  ) {
    this.order = Uint32Array.from({ length: indices.length / 3 }, (_, k) => k);
    this.root = this.build(0, this.order.length);
  }

  get box(): Box {
    return this.root;
  }

  private coordinate(place: number, corner: number, axis: number): number {
    return this.positions[3 * this.indices[3 * this.order[place] + corner] + axis];
  }

  private build(first: number, end: number): Node {
    const [middle, half]: [number, number, number][] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (let axis = 0; axis < 3; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let k = first; k < end; k++) {
        for (let corner = 0; corner < 3; corner++) {
          const x = this.coordinate(k, corner, axis);
          if (x < low) low = x;
          if (x > high) high = x;
        }
      }
      middle[axis] = (low + high) / 2;
      half[axis] = (high - low) / 2;
    }
    if (end - first <= LEAF_SIZE) return { middle, half, first, end, children: undefined };
    const axis = half.indexOf(Math.max(...half));
    let split = first;
    for (let k = first; k < end; k++) {
      const sum = this.coordinate(k, 0, axis) + this.coordinate(k, 1, axis) + this.coordinate(k, 2, axis);
      if (sum >= 3 * middle[axis]) continue;
      const triangle = this.order[k];
      this.order[k] = this.order[split];
      this.order[split++] = triangle;
    }
    if (split === first || split === end) split = (first + end) >> 1;
    return { middle, half, first, end, children: [this.build(first, split), this.build(split, end)] };
  }

  /** A corner of some triangle that is nearer to the sweep than `gap`, if there is one. */
  findNear(sweep: Sweep, gap: number): Vec3 | undefined {
    const view = viewFrom(sweep);
    const stack = [this.root];
    for (let node = stack.pop(); node; node = stack.pop()) {
      // Any direction gives a lower bound on the distance. A good one settles nearly every box and triangle.
      const { direction, reach } = view(node.middle);
      const [x, y, z] = direction;
      const radius = Math.abs(x) * node.half[0] + Math.abs(y) * node.half[1] + Math.abs(z) * node.half[2];
      if (dot(node.middle, direction) - radius - reach >= gap) continue;
      if (node.children) {
        stack.push(node.children[0], node.children[1]);
        continue;
      }
      for (let k = node.first; k < node.end; k++) {
        const base = 3 * this.order[k];
        const a = vectorAt(this.positions, this.indices[base]);
        const b = vectorAt(this.positions, this.indices[base + 1]);
        const c = vectorAt(this.positions, this.indices[base + 2]);
        if (Math.min(dot(a, direction), dot(b, direction), dot(c, direction)) - reach >= gap) continue;
        if (hullsWithin(sweep, [a, b, c], gap)) return a;
      }
    }
    return undefined;
  }
}
