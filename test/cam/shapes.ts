import { interpolate, type NurbsCurve, type Sheet, type Vec3 } from 'pnsurf';
import { sampleGrid, type Shape } from '../../samples/shapes.js';
import { cross, normalize, subtract } from '../../src/math/vec3.js';

/** A shape from its points alone. Its normal is `du × dv`, by differences. */
export function shapeOf(point: Shape['point']): Shape {
  const h = 1e-5;
  const normal = (u: number, v: number): Vec3 =>
    normalize(cross(subtract(point(u + h, v), point(u - h, v)), subtract(point(u, v + h), point(u, v - h))));
  return { point, normal };
}

export const heightField = (width: number, depth: number, z: (x: number, y: number) => number): Shape =>
  shapeOf((u, v) => [width * (u - 0.5), depth * (v - 0.5), z(width * (u - 0.5), depth * (v - 0.5))]);

/** A spherical hollow of radius 25, whose wall rises to 65°. It closes along v and is pinched at u = 0. */
export const bowl: Shape = {
  point: (u, v) => bowl.normal(u, v).map((x) => -25 * x) as unknown as Vec3,
  normal(u, v) {
    const [polar, turn] = [(u * 65 * Math.PI) / 180, 2 * Math.PI * (v % 1)];
    return [-Math.sin(polar) * Math.cos(turn), -Math.sin(polar) * Math.sin(turn), Math.cos(polar)];
  },
};

/** A strip 20 long along x, whose section turns about the x axis from one angle to another, measured from +z. */
export const barrel = (radius: number, from: number, to: number): Shape =>
  shapeOf((u, v) => {
    const angle = from + v * (to - from);
    return [20 * u, radius * Math.sin(angle), radius * Math.cos(angle)];
  });

export const build = (shape: Shape, rows = 9, columns = rows) => interpolate(sampleGrid(shape, rows, columns));

/** How far a sheet lies from a shape, along the normal, between the nodes as well as on them. */
export function deviation(sheet: Sheet, shape: Shape): number {
  let most = 0;
  for (let k = 0; k < 1500; k++) {
    let [u, v] = [(k * 0.7548776662466927) % 1, (k * 0.5698402909980532) % 1];
    const point = sheet.point(u, v);
    const along = (d: Vec3, e: Vec3) => d[0] * e[0] + d[1] * e[1] + d[2] * e[2];
    for (let step = 0; step < 6; step++) {
      const at = shape.point(u, v);
      const away = subtract(point, at);
      const [du, dv] = [subtract(shape.point(u + 1e-6, v), at), subtract(shape.point(u, v + 1e-6), at)];
      u += (1e-6 * along(away, du)) / along(du, du) || 0;
      v += (1e-6 * along(away, dv)) / along(dv, dv) || 0;
    }
    most = Math.max(most, Math.abs(along(subtract(point, shape.point(u, v)), shape.normal(u, v))));
  }
  return most;
}

export function polygonLoop(corners: [number, number][]): NurbsCurve[] {
  return corners.map((corner, k) => ({
    degree: 1,
    knots: [0, 0, 1, 1],
    poles: Float64Array.of(...corner, 0, ...corners[(k + 1) % corners.length], 0),
    weights: Float64Array.of(1, 1),
  }));
}

/** A circle in the parameters, clockwise as a hole is. */
export function holeLoop(u: number, v: number, radius: number): NurbsCurve[] {
  const corner = (k: number) => {
    const reach = k % 2 ? Math.SQRT2 * radius : radius;
    return [u + reach * Math.cos((k * Math.PI) / 4), v - reach * Math.sin((k * Math.PI) / 4), 0];
  };
  return [0, 2, 4, 6].map((k) => ({
    degree: 2,
    knots: [0, 0, 0, 1, 1, 1],
    poles: Float64Array.of(...corner(k), ...corner(k + 1), ...corner(k + 2)),
    weights: Float64Array.of(1, Math.SQRT1_2, 1),
  }));
}
