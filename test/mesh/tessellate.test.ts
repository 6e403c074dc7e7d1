import fc from 'fast-check';
import { interpolate, thicken } from 'pnsurf';
import { describe, expect, test } from 'vitest';
import { blade, sampleGrid, wave } from '../../samples/shapes.js';
import { addScaled, distance, dot, normalize, vectorAt } from '../../src/math/vec3.js';
import { tessellate } from '../../src/mesh/tessellate.js';
import { PatchSheet } from '../../src/pn/patch-sheet.js';
import { circle, exactSheet, plane, polygon, revolvedArc, SQUARE, tube } from './exact-sheets.js';
import { backwardTriangles, distanceToWave, largestDistance, meshArea, meshVolume, topologyOf } from './mesh-checks.js';

const sphere = exactSheet(revolvedArc(0, 30, Math.PI), { closedV: true, pinched: ['u0', 'u1'] });
const torus = exactSheet(revolvedArc(40, 15, 2 * Math.PI), { closedU: true, closedV: true });
const toSphere = (p) => Math.hypot(...p) - 30;
const toTorus = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 40, z) - 15;
const toTube = ([x, y]) => Math.hypot(x, y) - 30;
const HOLES = [SQUARE, circle(0.3, 0.35, 0.2, -1), circle(0.75, 0.75, 0.01, -1)];
const NOTCHED = [polygon([0, 0], [1, 0], [1, 0.7], [0.6, 0.45], [0.3, 1], [0, 1]), circle(0.25, 0.25, 0.1, -1)];

function expectSound(mesh, borders, euler) {
  expect(topologyOf(mesh)).toEqual({ borders, euler, repeatedEdges: 0 });
  expect(backwardTriangles(mesh)).toBe(0);
}

describe.each([
  ['wave', exactSheet(wave), distanceToWave, 1, 1],
  ['sphere', sphere, toSphere, 0, 2],
  ['torus', torus, toTorus, 0, 0],
  ['tube', exactSheet(tube, { closedU: true }), toTube, 2, 0],
  ['wave with holes', exactSheet(wave, { trim: HOLES }), distanceToWave, 3, -1],
  ['round wave', exactSheet(wave, { trim: [circle(0.5, 0.5, 0.5, 1)] }), distanceToWave, 1, 1],
  ['wave with a trim past its border', exactSheet(wave, { trim: [circle(0.2, 0.5, 0.6, 1)] }), distanceToWave, 1, 1],
  ['notched tube', exactSheet(tube, { closedU: true, trim: NOTCHED }), toTube, 3, -1],
  ['sphere with holes', exactSheet(revolvedArc(0, 30, Math.PI), { ...sphere.layout, trim: HOLES }), toSphere, 2, 0],
])('the %s', (_, sheet, distanceTo, borders, euler) => {
  test.each([0.6, 0.2])('has no crack, and uses but keeps a tolerance of %f', (tolerance) => {
    const mesh = tessellate(sheet, { tolerance });
    expectSound(mesh, borders, euler);
    const error = largestDistance(mesh, distanceTo);
    expect(error).toBeLessThanOrEqual(tolerance);
    expect(error).toBeGreaterThan(tolerance / 3);
  });

  test('is watertight as a solid', () => {
    expectSound(tessellate(thicken(sheet, [-1, 2]), { tolerance: 0.4 }), 0, 2 * euler);
  });

  test('keeps its topology under a tolerance larger than itself', () => {
    expect(topologyOf(tessellate(sheet, { tolerance: 1e4 }))).toEqual({ borders, euler, repeatedEdges: 0 });
  });
});

test('a plane is two triangles, and a tube is not cut along its length', () => {
  expect(tessellate(exactSheet(plane), { tolerance: 1e-6 }).indices).toHaveLength(6);
  const { uvs } = tessellate(exactSheet(tube, { closedU: true }), { tolerance: 0.01 });
  expect(new Set(uvs.filter((_, k) => k % 2))).toEqual(new Set([0, 1]));
});

test('vertices carry the parameters and the normals of their place', () => {
  const { positions, normals, uvs } = tessellate(torus, { tolerance: 1 });
  for (let k = 0; k < uvs.length / 2; k++) {
    expect(distance(vectorAt(positions, k), torus.point(uvs[2 * k], uvs[2 * k + 1]))).toBeLessThan(1e-12);
    expect(vectorAt(normals, k)).toEqual(torus.normal(uvs[2 * k], uvs[2 * k + 1]));
  }
});

test.each([
  [1, 2],
  [1, -2],
  [-1, 2],
  [-1, -2],
])('a plate with holes points outward at orientation %i and thickness %i', (orientation, thickness) => {
  const sheet = exactSheet({ ...plane, normal: () => [0, 0, orientation] }, { orientation, trim: HOLES });
  const mesh = tessellate(thicken(sheet, thickness), { tolerance: 0.004 });
  expectSound(mesh, 0, -2);
  expect(meshVolume(mesh) / (2 * (1e4 - Math.PI * 401))).toBeCloseTo(1, 4);
});

test('walls have their own normals, sharp at corners and round in holes', () => {
  const { positions, normals } = tessellate(thicken(exactSheet(plane, { trim: HOLES.slice(0, 2) }), 2));
  for (let k = 0; k < positions.length / 3; k++) {
    const [[x, y], normal] = [vectorAt(positions, k), vectorAt(normals, k)];
    const inHole = Math.hypot(x - 30, y - 35) < 21 && Math.abs(normal[2]) < 0.5;
    const alignment = inHole ? dot(normal, normalize([30 - x, 35 - y, 0])) : Math.max(...normal.map(Math.abs));
    expect(alignment).toBeCloseTo(1, 9);
  }
});

test('a twisted wall is within the tolerance too', () => {
  const { positions, normals, uvs, indices } = tessellate(thicken(exactSheet(blade), 20), { tolerance: 0.02 });
  let [largest, triangles] = [0, 0];
  for (let k = 0; k < indices.length; k += 3) {
    const corners = [...indices.subarray(k, k + 3)];
    if (!corners.every((c) => uvs[2 * c + 1] === 0)) continue;
    triangles++;
    corners.forEach((a, n) => {
      const b = corners[(n + 1) % 3];
      const u = (uvs[2 * a] + uvs[2 * b]) / 2;
      const middle = addScaled(vectorAt(positions, a), vectorAt(positions, b), 1).map((x) => x / 2);
      const across = normalize(addScaled(vectorAt(normals, a), vectorAt(normals, b), 1));
      const offset = addScaled(middle, blade.point(u, 0), -1);
      const fromRuling = addScaled(offset, blade.normal(u, 0), -dot(offset, blade.normal(u, 0)));
      largest = Math.max(largest, Math.abs(dot(fromRuling, across)));
    });
  }
  expect(triangles).toBeGreaterThan(20);
  expect(largest).toBeLessThan(0.02);
});

test('a bump one patch wide is found', () => {
  const height = (x, y) => Math.exp(-((x - 29) ** 2 + (y - 66) ** 2) / 0.5);
  const bump = {
    point: (u, v) => [100 * u, 100 * v, height(100 * u, 100 * v)],
    normal: (u, v) => normalize([400 * u - 116, 400 * v - 264, 1].map((c, k) => (k < 2 ? c * bump.point(u, v)[2] : c))),
  };
  const breaks = Array.from({ length: 51 }, (_, k) => k / 50);
  const { positions } = tessellate(exactSheet(bump, { breaks }), { tolerance: 0.05 });
  expect(Math.max(...positions.filter((_, k) => k % 3 === 2))).toBeGreaterThan(0.95);
});

test('a single raised node of a built surface is found', () => {
  const grid = sampleGrid(plane, 21, 21);
  grid.points[7][13][2] = 0.3;
  const { positions } = tessellate(interpolate(grid, { allowFolds: true }), { tolerance: 0.05 });
  expect(Math.max(...positions.filter((_, k) => k % 3 === 2))).toBeGreaterThan(0.25);
});

test('a sheet may lack the patches that its trim cuts away', () => {
  const whole = interpolate(sampleGrid(wave, 5, 5));
  const faces = whole.faces().filter(({ knotsU, knotsV }) => knotsU[0] < 0.5 || knotsV[0] < 0.5);
  const trim = [polygon([0, 0], [1, 0], [1, 0.4], [0.45, 0.45], [0.4, 1], [0, 1])];
  const sheet = new PatchSheet({ faces, layout: { ...whole.layout, trim }, safeOffset: whole.safeOffset });
  const mesh = tessellate(sheet, { tolerance: 0.5 });
  expectSound(mesh, 1, 1);
  expect(mesh.indices.length).toBeLessThan(tessellate(whole, { tolerance: 0.5 }).indices.length);
});

test.each([undefined, HOLES])('a seam with a gap wider than the tolerance is bridged', (trim) => {
  const stepped = { ...wave, point: (u, v) => addScaled(wave.point(u, v), [0.3, 0.3, 1], u < 0.4 ? 0 : 0.3) };
  const mesh = tessellate(exactSheet(stepped, { seamGap: 0.3, trim }), { tolerance: 0.05 });
  expectSound(mesh, trim ? 3 : 1, trim ? -1 : 1);
  expect(mesh.indices.length).toBeLessThan(2 * tessellate(exactSheet(wave), { tolerance: 0.05 }).indices.length);
});

test('a hole of any place and size is cut out, even where it nearly touches the border', () => {
  const share = fc.integer({ min: 1, max: 999 }).map((k) => k / 1000);
  fc.assert(
    fc.property(share, share, share, (u, v, size) => {
      const radius = size * Math.min(u, v, 1 - u, 1 - v);
      fc.pre(radius > 1e-4);
      const trim = [SQUARE, circle(u, v, radius, -1)];
      expectSound(tessellate(exactSheet(wave, { trim }), { tolerance: 0.5 }), 2, 0);
      const area = meshArea(tessellate(exactSheet(plane, { trim }), { tolerance: 0.01 }));
      expect(Math.abs(area - 1e4 * (1 - Math.PI * radius ** 2))).toBeLessThan(0.01 * 200 * Math.PI * radius);
    }),
    { seed: 6, numRuns: 12 },
  );
});

test('what cannot be meshed is refused with its cause', () => {
  const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
  expect(() => tessellate(torus, { tolerance: 1e-7 })).toThrow(refusal('too-large', /Try a mesh tolerance of 0\.000/));
  expect(() => tessellate(torus, { tolerance: NaN })).toThrow(refusal('bad-option', /mesh tolerance/));
  for (const trim of [[circle(0.5, 0.5, 0.2, -1)], [polygon([0, 0], [1, 0.9], [1, 0], [0, 1])]]) {
    expect(() => tessellate(exactSheet(wave, { trim }))).toThrow(refusal('malformed', /loops.*cross/));
  }
});
