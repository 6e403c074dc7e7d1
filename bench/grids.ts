import type { NestedGrid, Vec3 } from 'pnsurf';
import { blade, wave, type Shape } from '../samples/shapes.js';
import { dot, normalize, scale, subtract } from '../src/math/vec3.js';

const saddle: Shape = {
  point: (u, v) => [100 * u - 50, 100 * v - 50, 100 * (u - 0.5) * (v - 0.5)],
  normal: (u, v) => normalize([0.5 - v, 0.5 - u, 1]),
};

export const SHAPES = { wave, saddle, blade };

const steps = (count: number): number[] => Array.from({ length: count }, (_, k) => k / (count - 1));

export const gridOf = (shape: Shape, count: number): NestedGrid => ({
  points: steps(count).map((u) => steps(count).map((v) => shape.point(u, v))),
  normals: steps(count).map((u) => steps(count).map((v) => shape.normal(u, v))),
});

/** How far `point` is from the shape along its normal. Gauss-Newton finds the foot, starting at (u, v). */
function heightAbove(shape: Shape, point: Vec3, u: number, v: number): number {
  const h = 1e-5;
  for (let step = 0; step < 8; step++) {
    const miss = subtract(point, shape.point(u, v));
    const du = scale(subtract(shape.point(u + h, v), shape.point(u - h, v)), 0.5 / h);
    const dv = scale(subtract(shape.point(u, v + h), shape.point(u, v - h)), 0.5 / h);
    const [e, f, g, p, q] = [dot(du, du), dot(du, dv), dot(dv, dv), dot(du, miss), dot(dv, miss)];
    u += (g * p - f * q) / (e * g - f * f);
    v += (e * q - f * p) / (e * g - f * f);
  }
  return dot(subtract(point, shape.point(u, v)), shape.normal(u, v));
}

/** Parameters that avoid the nodes of the grids. */
export const LINES = steps(41).map((t) => 0.004 + 0.992 * t);

export const sample = (point: (u: number, v: number) => Vec3): Vec3[] =>
  LINES.flatMap((u) => LINES.map((v) => point(u, v)));

/** The largest distance of samples from the shape's true offset. `starts` are parameters near each one's foot. */
export function trueError(
  shape: Shape,
  offset: number,
  samples: readonly Vec3[],
  starts = sample((u, v) => [u, v, 0]),
): number {
  return Math.max(
    ...samples.map((point, k) => Math.abs(Math.abs(heightAbove(shape, point, starts[k][0], starts[k][1])) - offset)),
  );
}
