// The check of passes on separate sheets: every face is meshed, and each move is swept against them all.
import type { Extent } from '../motion/airspace.js';
import { BoxTree, triangleBoxes } from '../../math/box-tree.js';
import { addScaled, distance, scale, add, type Vec3 } from '../../math/vec3.js';
import { tessellate } from '../../mesh/tessellate.js';
import type { Sheet } from '../../pn/sheet.js';
import { UP, type Touch } from '../motion/moves.js';
import { budgetOf, type Settings } from '../settings.js';
import { findNear, type BoxedMesh, type Sweep } from '../motion/sweep.js';

/** The mesh is within this share of the chord tolerance. Less finds shallower collisions, with more triangles. */
const MESH_SHARE = 0.5;
/** The mesh is no finer than this share of a face's size, which keeps it to some hundred thousand triangles. */
const FINEST_MESH = 1e-5;
/** The mesh's tolerance is sampled, so it is trusted only to this multiple. */
const MESH_MARGIN = 1.25;

/** A face, cut or not, as an obstacle. */
export interface Obstacle extends BoxedMesh {
  readonly name: string;
  readonly sheet: Sheet;
  readonly normals: Float64Array;
  readonly meshTolerance: number;
}

export interface Collision {
  readonly obstacle: Obstacle;
  readonly position: Vec3;
}

/** How far a fitted sheet may lie from the face that it stands for, and so from the edge of its neighbour. */
export const deviationOf = (sheet: Sheet): number => (sheet as { maxDeviation?: number }).maxDeviation ?? 0;

/** Everything that the tool must not hit. It is meshed for this check alone: no pass comes from the mesh. */
export class Obstacles implements Extent {
  readonly all: readonly Obstacle[];
  readonly middle: Vec3;
  readonly radius: number;
  readonly top: number;
  private readonly stray: number;

  constructor(
    sheets: readonly (readonly [string, Sheet])[],
    private readonly settings: Settings,
  ) {
    const { stray, rounding } = budgetOf(settings);
    this.stray = stray + rounding;
    this.all = sheets.map(([name, sheet]) => {
      const tolerance = Math.max(MESH_SHARE * this.stray, FINEST_MESH * sheet.size);
      const { positions, normals, indices } = tessellate(sheet, { tolerance });
      const boxes = new BoxTree(triangleBoxes(positions, indices));
      return { name, sheet, positions, normals, indices, boxes, meshTolerance: MESH_MARGIN * tolerance };
    });
    const corner = (sign: number): Vec3 =>
      this.all
        .map(({ boxes: { nodeBoxes: box }, meshTolerance }) =>
          [0, 1, 2].map(
            (axis) => (sign > 0 ? box[3 + axis] : -box[axis]) + meshTolerance + Math.max(0, settings.allowance),
          ),
        )
        .reduce<Vec3>(
          (a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.max(a[2], b[2])],
          [-Infinity, -Infinity, -Infinity],
        );
    const [low, high] = [scale(corner(-1), -1), corner(1)];
    this.middle = scale(add(low, high), 0.5);
    this.radius = distance(low, high) / 2;
    this.top = high[2];
  }

  /** How deep a sound move on `own` may seem to cut into an obstacle's mesh. */
  private slack(own: Sheet, { sheet, meshTolerance }: Obstacle): number {
    const mismatch = sheet === own ? own.seamGap : deviationOf(own) + deviationOf(sheet);
    return this.stray + meshTolerance + mismatch;
  }

  /** Any collision deeper than this is found while `own` is cut. */
  tolerance(own: Sheet): number {
    return Math.max(...this.all.map((obstacle) => this.slack(own, obstacle) + obstacle.meshTolerance));
  }

  /** What the tool hits on a straight move over `own`. The shank is as wide as the ball, and has no end. */
  collision(own: Sheet, from: Touch, to: Touch, ball: number, withShank = true): Collision | undefined {
    const { axes, allowance } = this.settings;
    const shank = withShank ? 2 * this.radius + ball : 0;
    const topOf = ({ centre, normal }: Touch): Vec3 => addScaled(centre, axes === 5 ? normal : UP, shank);
    const sweep: Sweep = [from.centre, to.centre, topOf(from), topOf(to)];
    for (const obstacle of this.all) {
      const offset = ball / 2 + allowance;
      // Even under a mesh coarser than the ball, the axis itself must not pass through the part.
      const position = findNear(obstacle, sweep, Math.max(offset - this.slack(own, obstacle), offset / 1000));
      if (position) return { obstacle, position };
    }
    return undefined;
  }
}
