// What the passes so far have cut: their straight pieces, filed by cell, so that the nearest to a point is quickly found.
import { BoxTree } from '../../../math/box-tree.js';
import { addScaled, dot, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Touch } from '../../motion/moves.js';
import { cellKey } from '../model/sites.js';

interface Piece {
  readonly from: Touch;
  readonly to: Touch;
  readonly group: number;
  readonly track: number;
}

/** A cell is this many of the longest pieces wide, so that eight cells hold all that pass within one of a point. */
const CELL = 2.6;

/** The share of the way from `a` to `b` that is nearest to a point. */
function footOn(a: Vec3, b: Vec3, point: Vec3): number {
  const x = b[0] - a[0];
  const y = b[1] - a[1];
  const z = b[2] - a[2];
  const share = ((point[0] - a[0]) * x + (point[1] - a[1]) * y + (point[2] - a[2]) * z) / (x * x + y * y + z * z);
  return share > 0 ? (share < 1 ? share : 1) : 0;
}

export const nearestOn = (a: Vec3, b: Vec3, point: Vec3): Vec3 => addScaled(a, subtract(b, a), footOn(a, b, point));

export function gapTo(a: Vec3, b: Vec3, point: Vec3): number {
  const share = footOn(a, b, point);
  const x = a[0] + share * (b[0] - a[0]) - point[0];
  const y = a[1] + share * (b[1] - a[1]) - point[1];
  const z = a[2] + share * (b[2] - a[2]) - point[2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** The straight moves of some passes, to find the nearest from any distance. */
export class MoveTree<Corner extends Touch> {
  private readonly moves: { from: Corner; to: Corner }[];
  private readonly tree: BoxTree;

  constructor(tracks: readonly { readonly corners: readonly Corner[] }[]) {
    this.moves = tracks.flatMap(({ corners }) => corners.slice(1).map((to, k) => ({ from: corners[k], to })));
    const boxes = new Float64Array(6 * this.moves.length);
    this.moves.forEach(({ from, to }, k) => {
      for (let c = 0; c < 3; c++) {
        boxes[6 * k + c] = Math.min(from.centre[c], to.centre[c]);
        boxes[6 * k + 3 + c] = Math.max(from.centre[c], to.centre[c]);
      }
    });
    this.tree = new BoxTree(boxes);
  }

  nearest(point: Vec3, limit?: number): { from: Corner; to: Corner; distance: number } | undefined {
    const { moves, tree } = this;
    const found = tree.nearest(point, (k) => gapTo(moves[k].from.centre, moves[k].to.centre, point), limit);
    return found && { from: moves[found.item].from, to: moves[found.item].to, distance: found.distance };
  }
}

export class Cover {
  private readonly cells = new Map<number, Piece[]>();
  private readonly perCell: number;

  /** @param step No piece is much longer. */
  constructor(private readonly step: number) {
    this.perCell = 1 / (CELL * step);
  }

  add(touches: readonly Touch[], group: number, track: number): void {
    for (let k = 1; k < touches.length; k++) {
      const from = touches[k - 1];
      const to = touches[k];
      const index = (axis: number): number => Math.floor(((from.centre[axis] + to.centre[axis]) / 2) * this.perCell);
      const key = cellKey(index(0), index(1), index(2));
      const cell = this.cells.get(key);
      if (cell) cell.push({ from, to, group, track });
      else this.cells.set(key, [{ from, to, group, track }]);
    }
  }

  private some(about: Vec3, test: (piece: Piece) => boolean): boolean {
    const x = about[0] * this.perCell;
    const y = about[1] * this.perCell;
    const z = about[2] * this.perCell;
    // The point's own cell comes first, and then those on its nearer sides.
    for (let corner = 0; corner < 8; corner++) {
      const i = Math.floor(x) + (corner & 1 ? 2 * (Math.round(x) - Math.floor(x)) - 1 : 0);
      const j = Math.floor(y) + (corner & 2 ? 2 * (Math.round(y) - Math.floor(y)) - 1 : 0);
      const k = Math.floor(z) + (corner & 4 ? 2 * (Math.round(z) - Math.floor(z)) - 1 : 0);
      if (this.cells.get(cellKey(i, j, k))?.some(test)) return true;
    }
    return false;
  }

  /** Whether a pass that runs by `about` brings the ball's centre within `reach` of `point`. */
  reaches(point: Vec3, about: Vec3, reach: number): boolean {
    return this.some(about, ({ from, to }) => gapTo(from.centre, to.centre, point) <= reach);
  }

  /** Of the centres on passes that run by `about`, the nearest to `point`. */
  nearest(point: Vec3, about: Vec3): Vec3 | undefined {
    let best: Piece | undefined;
    let least = Infinity;
    this.some(about, (piece) => {
      const gap = gapTo(piece.from.centre, piece.to.centre, point);
      if (gap < least) [best, least] = [piece, gap];
      return false;
    });
    return best && nearestOn(best.from.centre, best.to.centre, point);
  }

  /** The passes that run within about a step of a touch, and on the same side of the ball. */
  tracksBeside({ centre, normal }: Touch): number[] {
    const tracks: number[] = [];
    this.some(centre, ({ from, to, track }) => {
      if (gapTo(from.centre, to.centre, centre) <= 1.5 * this.step && dot(from.normal, normal) > 0.5)
        tracks.push(track);
      return false;
    });
    return tracks;
  }

  /** Whether a pass of a group runs within `reach` of a touch, and on the same side of the ball. */
  follows({ centre, normal }: Touch, group: number, reach: number): boolean {
    return this.some(
      centre,
      (piece) =>
        piece.group === group &&
        gapTo(piece.from.centre, piece.to.centre, centre) <= reach &&
        dot(piece.from.normal, normal) > 0.5,
    );
  }
}
