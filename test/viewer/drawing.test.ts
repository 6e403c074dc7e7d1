import { readFileSync } from 'node:fs';
import { fit, interpolate } from 'pnsurf';
import { expect, test } from 'vitest';
import { vectorAt } from '../../src/math/vec3.js';
import { draw } from '../../src/viewer/drawing/draw.js';
import { curvatureMap } from '../../src/viewer/page/curvature.js';
import { TASKS } from '../../src/viewer/tasks.js';
import { circle, SQUARE } from '../topology/trims.js';
import { sample } from '../support/scratch.js';
import { apart, gridOf, inner, minus, outer, shapes } from '../support/shapes.js';

const vertices = ({ positions }) => Array.from({ length: positions.length / 3 }, (_, k) => k);
const inWorld = ({ centre, size }, flat, k) => vectorAt(flat, k).map((x, c) => centre[c] + size * x);
const worst = (values: number[]) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const fileOf = (content: object) => ({ name: 'part.json', bytes: new TextEncoder().encode(JSON.stringify(content)) });

/** The area of the mesh that the page's shader makes for an offset, counted against the normals where it is. */
function signedArea({ surface: mesh, size }, d) {
  const at = (k) => vectorAt(mesh.positions, k).map((x, c) => size * x + d * mesh.normals[3 * k + c]);
  let area = 0;
  for (let k = 0; k < mesh.indices.length; k += 3) {
    const [a, b, c] = [...mesh.indices.subarray(k, k + 3)].map(at);
    area += inner(outer(minus(b, a), minus(c, a)), vectorAt(mesh.normals, mesh.indices[k])) / 2;
  }
  return area;
}

test('a ball at survey coordinates is drawn to the precision of its own size, with its curvature', () => {
  const far = [5e5, 6e6, 0];
  const { points, normals } = gridOf(shapes.cap, 9);
  const surface = interpolate({ points: points.map((row) => row.map((p) => p.map((x, c) => x + far[c]))), normals });
  const drawing = draw([surface], undefined, 'm');
  const mesh = drawing.surface!;
  expect(worst(vertices(mesh).map((k) => apart(inWorld(drawing, mesh.positions, k), far) - 100))).toBeLessThan(5e-3);
  expect(curvatureMap(mesh.curvatures, 'mean', drawing.size).limit).toBe(0.01);
  expect(curvatureMap(mesh.curvatures, 'gaussian', drawing.size).limit).toBe(1e-4);
});

test.each([false, true])('the offsets of a cylinder have its area, and fold at its axis (flip: %s)', (flip) => {
  const drawing = draw([interpolate(gridOf(shapes.cylinder, 17, 3), { flip })], undefined, 'mm');
  const { surface: mesh, size } = drawing;
  const outward = flip ? -1 : 1;
  for (const d of [0, 10, -29, -31]) {
    expect(signedArea(drawing, outward * d) / (2.4 * 100 * (30 + d)), `area at ${d}`).toBeCloseTo(1, 1);
  }
  const folded = (d) =>
    vertices(mesh).filter((k) => inner(vectorAt(mesh.areas, k), [1, d / size, (d / size) ** 2]) < 0);
  expect(folded(-29 * outward)).toHaveLength(0);
  expect(folded(-31 * outward)).toHaveLength(vertices(mesh).length);
});

test('patch borders run through the nodes of an uneven grid', () => {
  const grid = gridOf(shapes.bowl, [0, 0.1, 0.45, 1], [0, 0.7, 1]);
  const drawing = draw([interpolate(grid)], undefined, 'mm');
  const { cells, positions } = drawing.surface!;
  const corners = vertices(drawing.surface).filter((k) => cells[2 * k] % 1 === 0 && cells[2 * k + 1] % 1 === 0);
  expect(corners).toHaveLength(12);
  const misses = corners.map((k) => apart(inWorld(drawing, positions, k), grid.points[cells[2 * k]][cells[2 * k + 1]]));
  expect(worst(misses)).toBeLessThan(1e-3);
});

test('a hole is left out, and the rim runs round it', () => {
  const poles = Float64Array.of(0, 0, 0, 0, 100, 0, 100, 0, 0, 100, 100, 0);
  const knots = [0, 0, 1, 1];
  const surface = { degreeU: 1, degreeV: 1, knotsU: knots, knotsV: knots, poles, weights: Float64Array.of(1, 1, 1, 1) };
  const plate = fit({ surface, trim: [SQUARE, circle(0.5, 0.5, -0.2)] }, { tolerance: 0.01 });
  const drawing = draw([plate], undefined, 'mm');
  expect(signedArea(drawing, 0) / (100 ** 2 - Math.PI * 20 ** 2)).toBeCloseTo(1, 2);
  const { rim, positions } = drawing.surface!;
  const ends = [...rim].map((k) => inWorld(drawing, positions, k));
  const length = ends.reduce((sum, end, k) => sum + (k % 2 ? apart(end, ends[k - 1]) : 0), 0);
  expect(length / (400 + 40 * Math.PI)).toBeCloseTo(1, 2);
});

test('a torus has no rim, and each triangle lies in one of its regions', () => {
  const torus = fit(shapes.torus, { tolerance: 0.1 });
  const drawing = draw([torus], undefined, 'mm');
  const { rim, regions, indices } = drawing.surface!;
  const regionOf = Array.from(indices, (k) => regions[3 * k + 2]);
  expect(torus.regions.length).toBeGreaterThan(1);
  expect(new Set(regionOf).size).toBe(torus.regions.length);
  expect(regionOf.every((region, k) => region === regionOf[k - (k % 3)])).toBe(true);
  expect(rim).toHaveLength(0);
  expect(signedArea(drawing, 0) / (4 * Math.PI ** 2 * 40 * 15)).toBeCloseTo(1, 1);
});

test('a folded surface is drawn with its refusal, and has negative area only when it is folded', async () => {
  const input = { name: 'paper.json', bytes: readFileSync(sample('paper.json')) };
  const preview = (tangentScale) => TASKS.preview(input, { model: 'isotropic', rule: 'published', tangentScale }, {});
  const negatives = ({ drawing: { surface: mesh } }) => vertices(mesh).filter((k) => mesh.areas[3 * k] < 0).length;
  const [folded, smooth] = [await preview(1), await preview(0.5)];
  expect(folded.failure?.code).toBe('folded');
  expect(folded.faults).toHaveLength(4);
  expect(negatives(folded)).toBeGreaterThan(100);
  expect(smooth).toMatchObject({ failure: undefined, faults: [] });
  expect(negatives(smooth)).toBe(0);
});

test('points that make no surface are still drawn, with the faulty one marked', async () => {
  const grid = gridOf(shapes.bowl, 5);
  grid.normals[1][3] = grid.normals[1][3].map((x) => -x);
  const { failure, drawing, faults } = await TASKS.preview(fileOf(grid), {}, {});
  expect(failure?.code).toBe('flipped-normal');
  expect(drawing).toMatchObject({ surface: undefined, nodes: { positions: { length: 75 } } });
  expect(faults).toContainEqual(grid.points[1][3]);
});

test('a dense grid is thinned, and keeps its last row and column', () => {
  const { points } = gridOf(shapes.bowl, 200, 4);
  const drawing = draw([], { rows: 200, columns: 4, points: points.flat(2) }, 'mm');
  const { positions, stride } = drawing.nodes!;
  expect(stride).toBe(4);
  expect(apart(inWorld(drawing, positions, positions.length / 3 - 1), points[199][3])).toBeLessThan(1e-4);
});
