// A triangulation in the plane that stays Delaunay, within its border, as its inner edges are split. Each point has
// weights for the squares of x and y, and four points are judged under the sum of theirs.

/** Flips after one change, for each half-edge that it touches. It ends the cycles that changing weights can cause. */
const MAX_FLIPS = 100;

export const UNRATED = -0.5;

const nextEdge = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
const lastEdge = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);

export class Triangulation {
  /** For each half-edge the one opposite, or -1 on the border. Half-edge `e` starts at point `corners[e]`. */
  readonly twins: number[];
  /** A number that the caller keeps on each half-edge. It moves with its edge, and is `UNRATED` on a new one. */
  readonly ratings: number[];

  constructor(
    private readonly xy: number[],
    private readonly weights: number[],
    readonly corners: number[],
  ) {
    this.twins = corners.map(() => -1);
    this.ratings = corners.map(() => UNRATED);
    const waiting = new Map<number, number>();
    corners.forEach((from, edge) => {
      const to = corners[nextEdge(edge)];
      const twin = waiting.get(to * xy.length + from);
      if (twin === undefined) waiting.set(from * xy.length + to, edge);
      else if (waiting.delete(to * xy.length + from)) this.link(edge, twin, UNRATED);
    });
    this.restore([...corners.keys()]);
  }

  private link(edge: number, twin: number, rating: number): void {
    this.twins[edge] = twin;
    this.ratings[edge] = rating;
    if (twin < 0) return;
    this.twins[twin] = edge;
    this.ratings[twin] = rating;
  }

  /** Whether the edge from `a` to `b`, with `c` on its left and `d` on its right, is better flipped. */
  private shouldFlip(a: number, b: number, c: number, d: number): boolean {
    const { xy, weights } = this;
    const ax = xy[2 * a] - xy[2 * d];
    const ay = xy[2 * a + 1] - xy[2 * d + 1];
    const bx = xy[2 * b] - xy[2 * d];
    const by = xy[2 * b + 1] - xy[2 * d + 1];
    const cx = xy[2 * c] - xy[2 * d];
    const cy = xy[2 * c + 1] - xy[2 * d + 1];
    const left = cx * ay - cy * ax;
    const right = bx * cy - by * cx;
    if (!(left > 0 && right > 0)) return false;
    const p = weights[2 * a] + weights[2 * b] + weights[2 * c] + weights[2 * d];
    const q = weights[2 * a + 1] + weights[2 * b + 1] + weights[2 * c + 1] + weights[2 * d + 1];
    const outer = (p * ax * ax + q * ay * ay) * right + (p * bx * bx + q * by * by) * left;
    return outer + (p * cx * cx + q * cy * cy) * (ax * by - ay * bx) > 1e-9 * outer;
  }

  /** Lawson's flips, from the pending half-edges outwards. */
  private restore(pending: number[]): void {
    const { corners, twins, ratings } = this;
    for (let left = MAX_FLIPS * pending.length; pending.length > 0 && left > 0; left--) {
      const edge = pending.pop()!;
      const twin = twins[edge];
      if (twin < 0) continue;
      const before = lastEdge(edge);
      const twinBefore = lastEdge(twin);
      const c = corners[before];
      const d = corners[twinBefore];
      if (!this.shouldFlip(corners[edge], corners[twin], c, d)) continue;
      corners[edge] = d;
      corners[twin] = c;
      this.link(edge, twins[twinBefore], ratings[twinBefore]);
      this.link(twin, twins[before], ratings[before]);
      this.link(before, twinBefore, UNRATED);
      pending.push(edge, nextEdge(edge), twin, nextEdge(twin));
    }
  }

  /** Cuts the triangle of a half-edge in two at a new point on it. Gives the half-edge's second part. */
  private cut(edge: number, point: number): number {
    const { corners, twins, ratings } = this;
    const after = nextEdge(edge);
    const added = corners.length;
    corners.push(point, corners[after], corners[lastEdge(edge)]);
    twins.push(-1, -1, -1);
    ratings.push(UNRATED, UNRATED, UNRATED);
    corners[after] = point;
    this.link(added + 1, twins[after], ratings[after]);
    this.link(added + 2, after, UNRATED);
    return added;
  }

  /** Adds a point on an inner half-edge, at a share of the way along it. */
  split(edge: number, share: number, weightX: number, weightY: number): void {
    const { corners, twins, xy } = this;
    const twin = twins[edge];
    const a = 2 * corners[edge];
    const b = 2 * corners[twin];
    const point = xy.push(xy[a] + share * (xy[b] - xy[a]), xy[a + 1] + share * (xy[b + 1] - xy[a + 1])) / 2 - 1;
    this.weights.push(weightX, weightY);
    const first = this.cut(edge, point);
    const second = this.cut(twin, point);
    this.link(edge, second, UNRATED);
    this.link(twin, first, UNRATED);
    this.restore([lastEdge(edge), lastEdge(twin), first + 1, second + 1]);
  }
}
