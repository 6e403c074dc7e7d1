import { expect, test } from 'vitest';
import { findCrossings } from '../../src/analysis/crossings.js';
import { area } from '../../src/analysis/measure.js';
import { PartDistance } from '../support/part-distance.js';
import { cornersOf } from '../../src/analysis/triangles.js';
import { placementAbout, WORLD } from '../../src/geometry/placement.js';
import { projectToSurface } from '../../src/geometry/project.js';
import { add, cross, dot, length, scale } from '../../src/math/vec3.js';
import { clipEars } from '../../src/mesh/brep/clip-ears.js';
import { meshBrep } from '../../src/mesh/mesh-brep.js';
import { buildBrep } from '../../src/topology/build-brep.js';
import { DRAFTS } from '../topology/drafts.js';

const TOLERANCE = 0.08;
const built = (name) => buildBrep(DRAFTS[name][0], { tolerance: 1e-4 });

test.each(Object.keys(DRAFTS))('the mesh of %s is watertight, within its tolerance, and shows no crossing', (name) => {
  const brep = built(name);
  const mesh = meshBrep(brep, TOLERANCE);
  const sides = new Map();
  let [volume, worst] = [0, 0];
  mesh.faces.forEach((face, triangle) => {
    const [a, b, c] = cornersOf(mesh, triangle);
    for (const [from, to] of [
      [a, b],
      [b, c],
      [c, a],
    ]) {
      sides.set(`${from} ${to}`, (sides.get(`${from} ${to}`) ?? 0) + 1);
      sides.set(`${to} ${from}`, (sides.get(`${to} ${from}`) ?? 0) - 1);
    }
    volume += dot(a, cross(b, c)) / 6;
    worst = Math.max(worst, projectToSurface(brep.faces[face].surface, scale(add(a, add(b, c)), 1 / 3)).distance);
  });
  expect([...sides.values()].filter(Boolean)).toEqual([]);
  expect(worst).toBeLessThan(TOLERANCE);
  expect(Math.abs(volume - DRAFTS[name][1])).toBeLessThan(TOLERANCE * area(brep));
  expect(findCrossings(brep, { mesh })).toEqual([]);
});

test.each([
  ['a torus', ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 5, z) - 2],
  ['a hollow sphere', (point) => Math.abs(length(point) - 4.5) - 0.5],
  [
    'a cylinder',
    ([x, y, z]) => {
      const [r, h] = [Math.hypot(x, y) - 2, Math.abs(z - 2.5) - 2.5];
      return Math.min(0, Math.max(r, h)) + Math.hypot(Math.max(0, r), Math.max(0, h));
    },
  ],
])('the signed distance from %s is its closed form, on a coarse mesh', (name, expected) => {
  const brep = built(name);
  const part = new PartDistance(brep, meshBrep(brep, 0.1));
  for (let k = 1; k <= 200; k++) {
    const point = scale([Math.sin(1.3 * k), Math.sin(2.9 * k), Math.sin(4.7 * k)], 1 + (k % 7));
    expect(part.signedDistance(point)).toBeCloseTo(expected(point), 8);
  }
  expect(part.nearest([30, 0, 0], 1)).toBeUndefined();
});

test('two placed balls cross on the circle that they share, and not when they are apart', () => {
  const brep = built('a sphere');
  const pair = (x) => ({
    ...{ kind: 'brep', vertices: [], edges: [], faces: [], shells: [], solids: [] },
    instances: [WORLD, placementAbout([x, 0, 0], [1, 2, 3])].map((placement) => ({ brep, placement })),
  });
  const [{ faces, position }] = findCrossings(pair(9.6), { tolerance: TOLERANCE });
  expect(faces).toEqual([0, 1]);
  expect(position[0]).toBeCloseTo(4.8, 5);
  expect(findCrossings(pair(10.001), { tolerance: TOLERANCE })).toEqual([]);
});

test('a polygon whose hole touches its side is filled', () => {
  const xy = [0, 0, 4, 0, 4, 4, 0, 4, 2, 0, 1, 1, 2, 2, 3, 1];
  const triangles = clipEars(xy, [
    [0, 1, 2, 3],
    [4, 5, 6, 7],
  ]);
  const at = (k) => [xy[2 * triangles[k]], xy[2 * triangles[k] + 1], 1];
  let covered = 0;
  for (let k = 0; k < triangles.length; k += 3) covered += Math.abs(dot(at(k), cross(at(k + 1), at(k + 2)))) / 2;
  expect(covered).toBe(14);
});
