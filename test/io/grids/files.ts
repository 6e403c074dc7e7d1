import { InputError } from 'pnsurf';
import { expect } from 'vitest';
import { sampleGrid } from '../../../samples/shapes.js';
import { cross, normalize, subtract } from '../../../src/math/vec3.js';
import { readGrid } from '../../../src/io/grids/read-grid.js';

export const read = (content, options = {}) =>
  readGrid(typeof content === 'string' ? new TextEncoder().encode(content) : content, { name: 'part.csv', ...options });

/** The typed error that reading must end in. */
export function refusal(content, options = {}) {
  try {
    read(content, options);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  return expect.unreachable('The file was accepted.');
}

/** One [x, y, z, nx, ny, nz] for each node, row by row, as printed with six decimals. */
export function nodesOf(shape, rows, columns) {
  const { points, normals } = sampleGrid(shape, rows, columns);
  const flatNormals = normals.flat();
  return points.flat().map((point, k) => [...point, ...flatNormals[k]].map((x) => Number(x.toFixed(6)) + 0));
}

export const lines = (rows, separator = ',') => rows.map((row) => [row].flat().join(separator)).join('\n') + '\n';

export function expectNodes({ grid }, nodes, rows, withNormals = true) {
  expect([grid.rows, grid.columns]).toEqual([rows, nodes.length / rows]);
  expect(Array.from(grid.points)).toEqual(nodes.flatMap((node) => node.slice(0, 3)));
  expect(grid.normals && Array.from(grid.normals)).toEqual(
    withNormals ? nodes.flatMap((node) => node.slice(3)) : undefined,
  );
}

/** Uniform in [0, 1), the same for the same seed. */
export function randomFrom(seed) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  next();
  next();
  return next;
}

export const gaussian = (random) => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());

export const shuffled = (items, random) =>
  items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);

/** A shape from its points alone, with normals by differences, taken just inside the poles. */
export function shapeOf(point) {
  const h = 1e-6;
  const normal = (u, v) => {
    u = Math.min(1 - 10 * h, Math.max(10 * h, u));
    return normalize(cross(subtract(point(u + h, v), point(u - h, v)), subtract(point(u, v + h), point(u, v - h))));
  };
  return { point, normal };
}

const revolved = (profile, sweep = 1) =>
  shapeOf((u, v) => {
    const [r, z] = profile(u);
    return [r * Math.cos(2 * Math.PI * sweep * v), r * Math.sin(2 * Math.PI * sweep * v), z];
  });
const meridian = (u) => [30 * Math.sin(Math.PI * u), 30 * Math.cos(Math.PI * u)];

export const vase = revolved((u) => [25 + 6 * Math.sin(5 * u), -80 * u]);
export const sphere = revolved(meridian);
export const lune = revolved(meridian, 0.4);
export const sector = revolved((u) => meridian(u / 3), 0.3);
export const torus = revolved((u) => [40 + 15 * Math.cos(2 * Math.PI * u), -15 * Math.sin(2 * Math.PI * u)]);
export const helicoid = shapeOf((u, v) => [(15 + 30 * u) * Math.cos(3 * v), (15 + 30 * u) * Math.sin(3 * v), 40 * v]);
export const sheared = shapeOf((u, v) => [60 * u + 70 * v, 50 * v, 10 * u * u - 5 * v * v]);
