// A triangulation in the plane that stays Delaunay, within its border, as its inner edges are split.

/** Flips after one change, for each triangle. It only ends the cycles that rounding can cause. */
const MAX_FLIPS = 200;

export const nextEdge = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
const lastEdge = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);

export class Triangulation {
  /** For each half-edge the one opposite, or -1 on the border. Half-edge `e` starts at point `corners[e]`. */
  readonly twins: number[];

  constructor(
    private readonly xy: number[],
    readonly corners: number[],
  ) {
    this.twins = corners.map(() => -1);
    const waiting = new Map<number, number>();
    corners.forEach((from, edge) => {
      const to = corners[nextEdge(edge)];
      const twin = waiting.get(to * xy.length + from);
      if (twin === undefined) waiting.set(from * xy.length + to, edge);
      else if (waiting.delete(to * xy.length + from)) this.link(edge, twin);
    });
    this.restore([...corners.keys()]);
  }

  private link(edge: number, twin: number): void {
    this.twins[edge] = twin;
    if (twin >= 0) this.twins[twin] = edge;
  }

  /** Whether the edge from `a` to `b`, with `c` on its left and `d` on its right, is better flipped. */
  private shouldFlip(a: number, b: number, c: number, d: number): boolean {
    const { xy } = this;
    const ax = xy[2 * a] - xy[2 * d];
    const ay = xy[2 * a + 1] - xy[2 * d + 1];
    const bx = xy[2 * b] - xy[2 * d];
    const by = xy[2 * b + 1] - xy[2 * d + 1];
    const cx = xy[2 * c] - xy[2 * d];
    const cy = xy[2 * c + 1] - xy[2 * d + 1];
    const [left, right] = [cx * ay - cy * ax, bx * cy - by * cx];
    if (!(left > 0 && right > 0)) return false;
    const outer = (ax * ax + ay * ay) * right + (bx * bx + by * by) * left;
    return outer + (cx * cx + cy * cy) * (ax * by - ay * bx) > 1e-9 * outer;
  }

  /** Lawson's flips, from the pending half-edges outwards. */
  private restore(pending: number[]): void {
    const { corners, twins } = this;
    for (let left = MAX_FLIPS * corners.length; pending.length > 0 && left > 0; left--) {
      const edge = pending.pop()!;
      const twin = twins[edge];
      if (twin < 0) continue;
      const [before, twinBefore] = [lastEdge(edge), lastEdge(twin)];
      const [c, d] = [corners[before], corners[twinBefore]];
      if (!this.shouldFlip(corners[edge], corners[twin], c, d)) continue;
      const [outer, twinOuter] = [twins[before], twins[twinBefore]];
      corners[edge] = d;
      corners[twin] = c;
      this.link(edge, twinOuter);
      this.link(twin, outer);
      this.link(before, twinBefore);
      pending.push(edge, nextEdge(edge), twin, nextEdge(twin));
    }
  }

  /** Adds a point in the middle of an inner edge. */
  split(edge: number): void {
    const { corners, twins, xy } = this;
    const twin = twins[edge];
    const [a, b] = [corners[edge], corners[twin]];
    const point = xy.push((xy[2 * a] + xy[2 * b]) / 2, (xy[2 * a + 1] + xy[2 * b + 1]) / 2) / 2 - 1;
    const [first, second] = [edge, twin].map((own) => {
      const [after, added] = [nextEdge(own), corners.length];
      corners.push(point, corners[after], corners[lastEdge(own)]);
      twins.push(-1, -1, -1);
      corners[after] = point;
      this.link(added + 1, twins[after]);
      this.link(added + 2, after);
      return added;
    });
    this.link(edge, second);
    this.link(twin, first);
    this.restore([lastEdge(edge), lastEdge(twin), first + 1, second + 1]);
  }
}
