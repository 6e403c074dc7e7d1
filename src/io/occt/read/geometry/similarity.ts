// The kernel's transformations, which unlike a placement may scale and mirror.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { placementAbout, type Placement } from '../../../../geometry/placement.js';
import { add, addScaled, cross, dot, length, normalize, scale, type Vec3 } from '../../../../math/vec3.js';

/** The images of the origin and of the three unit vectors. */
export interface Similarity {
  readonly origin: Vec3;
  readonly axes: readonly Vec3[];
}

/** A scale this near to 1 is the rounding in a file's directions. */
const RIGID = 1e-9;

export const scaling = (factor: number): Similarity => ({
  origin: [0, 0, 0],
  axes: [
    [factor, 0, 0],
    [0, factor, 0],
    [0, 0, factor],
  ],
});

/** Reads a transformation of the kernel, and frees it. */
export function takeSimilarity(matrix: Occt.gp_Trsf): Similarity {
  const column = (j: number): Vec3 => [matrix.Value(1, j), matrix.Value(2, j), matrix.Value(3, j)];
  const similarity = { origin: column(4), axes: [1, 2, 3].map(column) };
  matrix.delete();
  return similarity;
}

/** Reads a point or a direction of the kernel, and frees it. One in a plane gets z = 0. */
export function takeVector(vector: Occt.gp_Pnt | Occt.gp_Dir | Occt.gp_Pnt2d | Occt.gp_Dir2d): Vec3 {
  const taken: Vec3 = [vector.X(), vector.Y(), 'Z' in vector ? vector.Z() : 0];
  vector.delete();
  return taken;
}

export const mapVector = ({ axes }: Similarity, [x, y, z]: Vec3): Vec3 =>
  addScaled(addScaled(scale(axes[0], x), axes[1], y), axes[2], z);

export const mapPoint = (by: Similarity, point: Vec3): Vec3 => add(mapVector(by, point), by.origin);

export const after = (outer: Similarity, inner: Similarity): Similarity => ({
  origin: mapPoint(outer, inner.origin),
  axes: inner.axes.map((axis) => mapVector(outer, axis)),
});

/** A pure scaling gives its factor exactly, and a rigid move exactly 1. */
export function factorOf({ axes }: Similarity): number {
  const factor = length(axes[0]);
  return Math.abs(factor - 1) < RIGID ? 1 : factor;
}

export const mirrors = ({ axes }: Similarity): boolean => dot(cross(axes[0], axes[1]), axes[2]) < 0;

export const isRigid = (by: Similarity): boolean => factorOf(by) === 1 && !mirrors(by);

export const toPlacement = ({ origin, axes }: Similarity): Placement => placementAbout(origin, axes[2], axes[0]);

/** Reads a frame of the kernel, of either hand, and frees it. Its axes are unit vectors after the move. */
export function takeFrame(frame: Occt.gp_Ax2 | Occt.gp_Ax3, by: Similarity): Similarity {
  const origin = mapPoint(by, takeVector(frame.Location()));
  const axes = [frame.XDirection(), frame.YDirection(), frame.Direction()].map(takeVector);
  frame.delete();
  return { origin, axes: axes.map((axis) => normalize(mapVector(by, axis))) };
}
