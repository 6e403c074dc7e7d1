import { expect } from 'vitest';
import type { FormFit, FormOptions, Samples } from '../../../src/construct/forms/samples.js';
import { placementAbout, pointToWorld } from '../../../src/geometry/placement.js';
import { normalAt, surfaceAt } from '../../../src/geometry/surface.js';
import * as vec from '../../../src/math/vec3.js';

export type Shape = (u: number, v: number) => vec.Vec3;

export const CAD: FormOptions = { tolerance: 1e-3, angle: 0.01, borderAngle: 7e-4 };

const TILTED = placementAbout([120, -40, 75], [1, 2, 3], [3, -1, 0.5]);

export const tilt =
  (shape: Shape): Shape =>
  (u, v) =>
    pointToWorld(TILTED, shape(u, v));

/** A shape over the unit square on a grid, with normals by differences. */
export function sampleShape(shape: Shape, rows = 16, columns = rows): Samples {
  const [points, normals, border]: number[][] = [[], [], []];
  const h = 1e-5;
  for (let i = 0; i <= rows; i++) {
    for (let j = 0; j <= columns; j++) {
      const [u, v] = [i / rows, j / columns];
      const [s, t] = [u, v].map((x) => Math.min(Math.max(x, 1e-6), 1 - 1e-6));
      const du = vec.subtract(shape(s + h, t), shape(s - h, t));
      points.push(...shape(u, v));
      normals.push(...vec.normalize(vec.cross(du, vec.subtract(shape(s, t + h), shape(s, t - h)))));
      border.push(Number(i % rows === 0 || j % columns === 0));
    }
  }
  let denser: Samples | undefined;
  return {
    points: Float64Array.from(points),
    normals: Float64Array.from(normals),
    border: Uint8Array.from(border),
    denser: () => (denser ??= sampleShape(shape, 2 * rows, 2 * columns)),
  };
}

/** The surface, evaluated at the reported parameters, is where the samples are and faces their way. */
export function expectFeet(fit: FormFit, samples: Samples, options: FormOptions) {
  let [gap, turn] = [0, 0];
  for (let k = 0; k < samples.points.length / 3; k++) {
    const [u, v] = [fit.uv[2 * k], fit.uv[2 * k + 1]];
    gap = Math.max(gap, vec.distance(surfaceAt(fit.surface, u, v).point, vec.vectorAt(samples.points, k)));
    const normal = vec.scale(normalAt(fit.surface, u, v), fit.reversed ? -1 : 1);
    const allowed = samples.border?.[k] ? (options.borderAngle ?? options.angle) : options.angle;
    turn = Math.max(turn, vec.angleBetween(normal, vec.vectorAt(samples.normals, k)) / allowed);
  }
  expect(gap).toBeLessThanOrEqual(fit.deviation + 1e-7);
  expect(fit.deviation).toBeLessThanOrEqual(options.tolerance);
  expect(turn).toBeLessThanOrEqual(1.001);
}
