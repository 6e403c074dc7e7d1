// The border of a trimmed face in its parameters: where rows start and end, and what links follow.
import { clipTrim } from '../../topology/from-sheet/trim-clip.js';
import { flattenLoop } from '../../geometry/trim/trim.js';
import type { Face, ST } from './face.js';

/** Where a row meets the outline: on the edge of a loop that starts at the corner `edge`. */
export interface Crossing {
  readonly at: ST;
  readonly loop: number;
  readonly edge: number;
}

/** A row on the outline's lowest or highest level is looked for this far inside it. */
const INSET = 1e-12;

const SQUARE: readonly ST[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** The border of a face's material, as polygons in (s, t). */
export class Outline {
  readonly loops: readonly (readonly ST[])[];
  readonly box: readonly [low: ST, high: ST];

  /** The polygons are within about `tolerance` of the trim, in space. */
  constructor(face: Face, tolerance: number) {
    const { trim } = face.sheet.layout;
    const clipped = trim && clipTrim(trim, { u0: 0, u1: 1, v0: 0, v1: 1 }).flat();
    // A unit step in the parameters covers up to π times the size, once round a closed face.
    const polygons = clipped?.map((loop) => flattenLoop(loop, tolerance / (Math.PI * face.sheet.size)));
    this.loops = polygons?.map((polygon) => polygon.map((corner) => face.reorder(corner))) ?? [SQUARE];
    const corners = this.loops.flat();
    this.box = [
      corners.reduce((a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])], [1, 1]),
      corners.reduce((a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])], [0, 0]),
    ];
  }

  private inset(t: number): number {
    return Math.min(this.box[1][1] - INSET, Math.max(this.box[0][1] + INSET, t));
  }

  /** The stretches of the row `t` that lie on material, each from its lower s to its higher. */
  stretches(t: number): [Crossing, Crossing][] {
    const level = this.inset(t);
    const crossings: Crossing[] = [];
    this.loops.forEach((corners, loop) =>
      corners.forEach((a, edge) => {
        const b = corners[(edge + 1) % corners.length];
        if (a[1] <= level === b[1] <= level) return;
        crossings.push({ at: [a[0] + ((level - a[1]) / (b[1] - a[1])) * (b[0] - a[0]), t], loop, edge });
      }),
    );
    crossings.sort((a, b) => a.at[0] - b.at[0]);
    return Array.from({ length: crossings.length / 2 }, (_, k) => [crossings[2 * k], crossings[2 * k + 1]]);
  }

  /**
   * Follows the outline from a crossing up to the row `t`, and gives the corners passed and the edge reached.
   * Gives nothing if the outline turns back to the row that it left.
   */
  climb({ at, loop, edge }: Crossing, t: number): { corners: ST[]; edge: number } | undefined {
    const polygon = this.loops[loop];
    const wrap = (index: number): number => (index + polygon.length) % polygon.length;
    const [floor, ceiling] = [this.inset(at[1]), this.inset(t)];
    const forwards = polygon[edge][1] <= floor;
    const corners: ST[] = [];
    for (; ; edge = wrap(edge + (forwards ? 1 : -1))) {
      const corner = polygon[forwards ? wrap(edge + 1) : edge];
      if (corner[1] > ceiling) return { corners, edge };
      if (corner[1] <= floor) return undefined;
      corners.push(corner);
    }
  }
}
