// The rectangle in space over which a face is a height field: across the middle of its normals, and turned to be small.
import { addScaled, cross, dot, scale, subtract, type Vec3 } from '../../math/vec3.js';
import { acrossAxis, middleOfNormals } from '../chart/axis.js';
import { enclosingBall } from '../../geometry/extent.js';
import type { Sample } from './samples.js';

/** A rectangle in space, over which a face is a height field. `x`, `y` and `up` are a right-handed frame. */
export interface GroundPlane {
  readonly corner: Vec3;
  readonly x: Vec3;
  readonly y: Vec3;
  readonly up: Vec3;
  readonly width: number;
  readonly depth: number;
  /** The cosine of the steepest sampled slope. */
  readonly flatness: number;
}

/** About 75 degrees. Steeper slopes take more spans than they are worth. */
const LEAST_FLATNESS = 0.25;
/** Room round the outline, as a share of each side. More of it is more surface that can limit the safe range. */
const MARGIN = 0.02;
/** Directions tried, over a quarter turn, for the smallest rectangle. */
const TURNS = 30;

/** The place of a point over the rectangle, in [0, 1]², and its height. */
export function project({ corner, x, y, up, width, depth }: GroundPlane, point: Vec3): Vec3 {
  const from = subtract(point, corner);
  return [dot(from, x) / width, dot(from, y) / depth, dot(from, up)];
}

export const raise = ({ corner, x, y, up, width, depth }: GroundPlane, [u, v, height]: Vec3): Vec3 =>
  addScaled(addScaled(addScaled(corner, x, u * width), y, v * depth), up, height);

/** A small rectangle that faces the middle of the normals. Nothing if some of them are too steep for it. */
export function groundPlaneOf(samples: readonly Sample[]): GroundPlane | undefined {
  const regular = samples.filter(({ normal }) => normal);
  const shape = {
    count: regular.length,
    points: Float64Array.from(regular.flatMap(({ point }) => point)),
    normals: Float64Array.from(regular.flatMap(({ normal }) => normal!)),
    curvatures: new Float64Array(2 * regular.length).fill(NaN),
  };
  const up = middleOfNormals(shape);
  const flatness = regular.reduce((least, { normal }) => Math.min(least, dot(normal!, up)), 1);
  if (regular.length === 0 || !(flatness >= LEAST_FLATNESS)) return undefined;

  const origin = samples[0].point;
  const offsets = samples.map(({ point }) => subtract(point, origin));
  const extent = (direction: Vec3): [start: number, length: number] => {
    const low = offsets.reduce((least, offset) => Math.min(least, dot(offset, direction)), 0);
    const high = offsets.reduce((most, offset) => Math.max(most, dot(offset, direction)), 0);
    return [low - MARGIN * (high - low), (1 + 2 * MARGIN) * (high - low)];
  };
  const [first, second] = acrossAxis(shape, up, enclosingBall(shape.points).size);
  return Array.from({ length: TURNS }, (_, k): GroundPlane => {
    const angle = (k * Math.PI) / (2 * TURNS);
    const x = addScaled(scale(first, Math.cos(angle)), second, Math.sin(angle));
    const y = cross(up, x);
    const [[left, width], [front, depth]] = [extent(x), extent(y)];
    return { corner: addScaled(addScaled(origin, x, left), y, front), x, y, up, width, depth, flatness };
  }).reduce((best, plane) => (plane.width * plane.depth < best.width * best.depth ? plane : best));
}
