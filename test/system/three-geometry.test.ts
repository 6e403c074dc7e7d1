import { interpolate, thicken } from 'pnsurf';
import { toGeometry, toMesh, toNURBSSurfaces } from 'pnsurf/three';
import { Raycaster, Vector3 } from 'three';
import { NURBSSurface } from 'three/examples/jsm/curves/NURBSSurface.js';
import { expect, test } from 'vitest';
import { lens, sampleGrid, wave } from '../../samples/shapes.js';
import { add, addScaled, distance, vectorAt } from '../../src/math/vec3.js';
import { revolvedArc } from '../mesh/exact-sheets.js';
import { backwardTriangles, distanceToWave, largestDistance, topologyOf } from '../mesh/mesh-checks.js';

const surface = interpolate(sampleGrid(wave, 17, 17));
const plain = ({ attributes, index }) => ({
  positions: attributes.position.array,
  normals: attributes.normal.array,
  indices: index.array,
});

test("an offset's geometry is within the tolerance, with the surface's normals and parameters", () => {
  const offset = surface.offset(3);
  const geometry = toGeometry(offset, { tolerance: 0.1 });
  expect(largestDistance(plain(geometry), (point) => distanceToWave(point) - 3)).toBeLessThan(0.1);
  const { position, normal, uv } = geometry.attributes;
  for (let k = 0; k < uv.count; k++) {
    expect(distance(vectorAt(position.array, k), offset.point(uv.getX(k), uv.getY(k)))).toBeLessThan(2e-5);
    expect(distance(vectorAt(normal.array, k), surface.normal(uv.getX(k), uv.getY(k)))).toBeLessThan(1e-6);
  }
});

test.each([
  ['lens', () => sampleGrid(lens, 5, 13), 2],
  ['torus of several regions', () => sampleGrid(revolvedArc(40, 15, 2 * Math.PI), 13, 13), 0],
])('the solid of a %s is watertight in single precision', (_, grid, euler) => {
  const mesh = plain(toGeometry(thicken(interpolate(grid(), { seamTolerance: 0.1 }), -2), { tolerance: 0.2 }));
  expect(topologyOf(mesh)).toEqual({ borders: 0, euler, repeatedEdges: 0 });
  expect(backwardTriangles(mesh)).toBe(0);
});

test('a surface at survey coordinates keeps its shape as a mesh, and is refused as a bare geometry', () => {
  const at = [512345.6, 6012345.6, 240];
  const far = interpolate(sampleGrid({ ...wave, point: (u, v) => add(wave.point(u, v), at) }, 17, 17));
  const mesh = toMesh(far, { tolerance: 0.05 });
  mesh.updateMatrixWorld();
  for (const u of [0.1, 0.45, 0.8]) {
    const [x, y, z] = add(wave.point(u, 1 - u), at);
    const [hit] = new Raycaster(new Vector3(x, y, 1000), new Vector3(0, 0, -1)).intersectObject(mesh);
    expect(Math.abs(hit.point.z - z)).toBeLessThan(0.06);
  }
  expect(() => toGeometry(far)).toThrow(/Use toMesh/);
  const local = plain(toGeometry(far, { origin: at, tolerance: 0.2 }));
  expect(largestDistance(local, distanceToWave)).toBeLessThan(0.2);
});

test("three's own NURBSSurface evaluates to the exact offset", () => {
  const small = interpolate(sampleGrid(wave, 6, 7));
  const patches = toNURBSSurfaces(small.offset(2));
  expect(patches).toHaveLength(small.faceCount);
  const target = new Vector3();
  for (const patch of patches) {
    expect(patch).toBeInstanceOf(NURBSSurface);
    patch.getPoint(0.25, 0.5, target);
    const [u, v] = [0.75 * patch.knots1[0] + 0.25 * patch.knots1.at(-1), (patch.knots2[0] + patch.knots2.at(-1)) / 2];
    expect(distance(target.toArray(), addScaled(small.point(u, v), small.normal(u, v), 2))).toBeLessThan(1e-10);
  }
  expect(() => toNURBSSurfaces(thicken(small, 1))).toThrow(/"lower" or "upper"/);
});
