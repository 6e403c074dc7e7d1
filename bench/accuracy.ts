import type { Surface, Vec3 } from 'pnsurf';
import type { Shape } from '../samples/shapes.js';
import { cross, normalize, subtract } from '../src/math/vec3.js';
import { core } from './built.js';
import { gridOf, sample, SHAPES, trueError } from './grids.js';
import { figure, milliseconds, printTable, type Target } from './report.js';

const { sin, cos, PI } = Math;

/** Normals by central differences, good to about 1e-9. */
function shapeOf(point: Shape['point']): Shape {
  const h = 1e-5;
  const normal = (u: number, v: number): Vec3 =>
    normalize(cross(subtract(point(u + h, v), point(u - h, v)), subtract(point(u, v + h), point(u, v - h))));
  return { point, normal };
}

const field = (z: (x: number, y: number) => number): Shape =>
  shapeOf((u, v) => [100 * u - 50, 100 * v - 50, z(100 * u - 50, 100 * v - 50)]);

const revolved = (profile: (u: number) => [radius: number, height: number], angle = 2 * PI): Shape =>
  shapeOf((u, v) => [profile(u)[0] * cos(angle * v), profile(u)[0] * sin(angle * v), profile(u)[1]]);

const ring = (angle: number): [number, number] => [40 + 15 * cos(angle), 15 * sin(angle)];

const OPEN: Record<string, Shape> = {
  'z = -(x² + xy + y²)/200': field((x, y) => -(x * x + x * y + y * y) / 200),
  'z = xy/100': SHAPES.saddle,
  'cylinder, radius 30, 2.4 rad': revolved((u) => [30, 100 * u], 2.4),
  'wave: z = 8 sin(x/16) cos(y/20)': SHAPES.wave,
  'z = (x³ - 3xy²)/15000': field((x, y) => (x ** 3 - 3 * x * y * y) / 15000),
  'part of a torus 40/15': revolved((u) => ring(0.6 + 2 * u), 1.5),
  helicoid: shapeOf((u, v) => [(15 + 30 * u) * cos(3 * v), (15 + 30 * u) * sin(3 * v), 40 * v]),
};

export const FITTED: Record<string, Shape> = {
  wave: SHAPES.wave,
  'torus 40/15': revolved((u) => ring(2 * PI * u)),
  'sphere, radius 30': revolved((u) => [30 * sin(PI * u), 30 * cos(PI * u)]),
  'vase, 100 high': revolved((u) => [25 + 8 * sin(6 * u), 100 * u]),
  'z = -(x² + y²)/120 + 1.5 sin(x/3) sin(y/3)': field((x, y) => -(x * x + y * y) / 120 + 1.5 * sin(x / 3) * sin(y / 3)),
};

const errorOf = (shape: Shape, surface: Surface): string =>
  figure(
    trueError(
      shape,
      0,
      sample((u, v) => surface.point(u, v)),
    ),
  );

function fitRow([name, shape]: [string, Shape]): string[] {
  let surface!: Surface;
  const ms = milliseconds(() => (surface = core.fit(shape.point, { tolerance: 0.01 })));
  const { regions, patchCount, maxDeviation, seamGap, seamAngle } = surface;
  const seams = regions.length > 1 ? [figure(seamGap), figure((seamAngle * 180) / PI)] : ['', ''];
  return [
    name,
    `${regions.length}`,
    `${patchCount}`,
    figure(maxDeviation),
    errorOf(shape, surface),
    ...seams,
    figure(ms / 1000),
  ];
}

/** Distances from closed forms. They have no targets here: the tests hold them to theirs. */
export function benchAccuracy(): Target[] {
  const interpolated = Object.entries(OPEN).map(([name, shape]) => {
    const surfaces = [9, 17, 33].map((nodes) => core.interpolate(gridOf(shape, nodes)));
    return [name, surfaces[2].regions[0].model, ...surfaces.map((surface) => errorOf(shape, surface))];
  });
  printTable('interpolate: true error, mm', ['shape', 'model', '9 x 9', '17 x 17', '33 x 33'], interpolated);
  printTable(
    'fit of a function to 0.01 mm',
    ['shape', 'regions', 'patches', 'deviation, mm', 'true error, mm', 'seam gap, mm', 'seam angle, °', 'CPU, s'],
    Object.entries(FITTED).map(fitRow),
  );
  return [];
}
