import { toSurface, toSurfaces } from 'pnsurf/three';
import * as THREE from 'three';
import { ParametricGeometry } from 'three/examples/jsm/geometries/ParametricGeometry.js';
import { describe, expect, test } from 'vitest';
import { wave } from '../../samples/shapes.js';
import { distance, dot } from '../../src/math/vec3.js';
import { distanceToWave } from '../mesh/mesh-checks.js';

const SHARES = [0, 0.13, 0.37, 0.5, 0.71, 0.94, 1];

/** Of the offset at `d`, so that a wrong side or a wrong normal shows too. */
function largestError(surface, signedDistance, d = 1) {
  const offset = surface.offset(d);
  return Math.max(...SHARES.flatMap((u) => SHARES.map((v) => Math.abs(signedDistance(offset.point(u, v)) - d))));
}

function displacedPlane(segments) {
  const geometry = new THREE.PlaneGeometry(100, 100, segments, segments);
  const { position } = geometry.attributes;
  for (let k = 0; k < position.count; k++) {
    position.setZ(k, 8 * Math.sin(position.getX(k) / 16) * Math.cos(position.getY(k) / 20));
  }
  return geometry;
}

const withFaceNormals = (geometry) => (geometry.computeVertexNormals(), geometry);
const lathe = (count, at) =>
  new THREE.LatheGeometry(
    Array.from({ length: count + 1 }, (_, k) => new THREE.Vector2(...at(k / count))),
    24,
  );
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

const toSphere = (point) => Math.hypot(...point) - 30;
const toTube = ([x, , z]) => Math.hypot(x, z) - 30;
const toTorus = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 40, z) - 15;

describe("three's own geometries", () => {
  // prettier-ignore
  test.each([
    ['plane', () => new THREE.PlaneGeometry(100, 50), ([, , z]) => z, 1e-12, 0, 0],
    ['parametric wave', () => new ParametricGeometry((u, v, to) => to.set(...wave.point(u, v)), 16, 16), distanceToWave, 0.005, 0, 0],
    ['displaced plane with stale normals', () => displacedPlane(16), distanceToWave, 0.01, 0, 0],
    ['flat-shaded plane without an index', () => withFaceNormals(displacedPlane(16).toNonIndexed()), distanceToWave, 0.01, 0, 0],
    ['open cylinder', () => new THREE.CylinderGeometry(30, 30, 50, 16, 1, true), toTube, 0.05, 1, 0],
    ['lathe that ends on its axis', () => lathe(8, (t) => [30 * Math.sin(1.2 * t), -30 * Math.cos(1.2 * t)]), toSphere, 0.02, 1, 1],
    ['sphere', () => new THREE.SphereGeometry(30, 16, 8), toSphere, 0.05, 1, 2],
    ['torus', () => new THREE.TorusGeometry(40, 15, 12, 16), toTorus, 0.1, 2, 0],
  ])('a %s faces outward and follows the true shape', (_, make, signedDistance, allowed, closures, apexes) => {
    const surface = toSurface(make());
    const { closedU, closedV, pinched } = surface.layout;
    expect([closedU + closedV, pinched.length]).toEqual([closures, apexes]);
    expect(largestError(surface, signedDistance)).toBeLessThan(allowed);
  });

  test.each([
    ['with', (geometry) => geometry],
    ['without', (geometry) => geometry.toNonIndexed().deleteAttribute('normal')],
  ])('a cylinder %s index and normals gives its side and both caps', (_, change) => {
    const geometry = change(new THREE.CylinderGeometry(30, 30, 50, 16));
    const [side, top, bottom] = toSurfaces(geometry);
    expect(largestError(side, toTube)).toBeLessThan(0.05);
    expect(largestError(top, ([, y]) => y - 25)).toBeLessThan(1e-6);
    expect(largestError(bottom, ([, y]) => -25 - y)).toBeLessThan(1e-6);
    expect(() => toSurface(geometry)).toThrow(refusal('not-a-grid', /3 smooth parts.*16 triangles from vertex/));
  });

  test('a cap of eight triangles is round, and not a grid of 3 x 3', () => {
    const [, top] = toSurfaces(new THREE.CylinderGeometry(30, 30, 50, 8));
    expect(top.layout.pinched).toEqual(['u0']);
    expect(top.normal(0.5, 0.5)[1]).toBeCloseTo(1, 9);
    expect(Math.abs(toTube(top.point(1, 1 / 16)))).toBeLessThan(0.6);
  });

  test('what is no smooth grid is refused with its place', () => {
    const cone = new THREE.ConeGeometry(10, 30, 16, 4, true);
    expect(() => toSurface(cone)).toThrow(refusal('creased', /sharp tip at \(0, 15, 0\)/));
    expect(() => toSurface(new THREE.IcosahedronGeometry(1, 2))).toThrow(refusal('not-a-grid', /at vertex \d+/));
    expect(() => toSurface(new THREE.BufferGeometry())).toThrow(refusal('not-a-grid', /no triangles/));
    expect(() => toSurface(new THREE.Group())).toThrow(refusal('bad-option', /exporter/));
    const broken = displacedPlane(4);
    broken.attributes.position.setZ(7, NaN);
    expect(() => toSurface(broken)).toThrow(refusal('not-finite', /vertex 7/));
  });
});

describe('single precision', () => {
  test('leaves a tilted, finely divided plane flat', () => {
    const surface = toSurface(new THREE.PlaneGeometry(100, 100, 60, 60).rotateX(0.7).translate(0, 0, 200));
    expect(surface.faceCount).toBe(1);
    expect(largestError(surface, ([, y, z]) => (z - 200) * Math.cos(0.7) - y * Math.sin(0.7), 500)).toBeLessThan(1e-4);
  });

  test('is smoothed where large coordinates make it coarse', () => {
    const surface = toSurface(displacedPlane(24).translate(0, 0, 1e5));
    expect(surface.continuity).toBe('G2');
    expect(largestError(surface, ([x, y, z]) => distanceToWave([x, y, z - 1e5]), 10)).toBeLessThan(0.05);
  });
});

describe('transforms', () => {
  test.each([2, -2])('of a mesh and its parents are honoured, at an x scale of %i', (scaleX) => {
    for (const geometry of [displacedPlane(12), new THREE.SphereGeometry(30, 6, 6, 0, 1, 1, 1)]) {
      const mesh = new THREE.Mesh(geometry);
      const parent = new THREE.Group().add(mesh);
      mesh.scale.set(scaleX, 2, 2);
      mesh.rotation.set(2.5, 0.4, 1);
      parent.position.set(5e5, 6e6, 100);
      const surface = toSurface(mesh);
      const local = geometry.type === 'SphereGeometry' ? toSphere : distanceToWave;
      const world = (point) => 2 * local(mesh.worldToLocal(new THREE.Vector3(...point)).toArray());
      expect(largestError(surface, world)).toBeLessThan(0.05);
    }
  });

  test('that stretch unevenly turn the normals as they should', () => {
    const mesh = new THREE.Mesh(new THREE.SphereGeometry(1, 8, 8, 0, 1, 1, 1));
    mesh.scale.set(10, 20, 30);
    const { point, normal } = toSurface(mesh).evaluate(0.5, 0.5);
    const gradient = [point[0] / 100, point[1] / 400, point[2] / 900];
    expect(dot(normal, gradient) / Math.hypot(...gradient)).toBeCloseTo(1, 9);
  });

  test('include morph targets', () => {
    const geometry = new THREE.PlaneGeometry(100, 100, 12, 12);
    geometry.morphAttributes.position = [displacedPlane(12).attributes.position];
    const mesh = new THREE.Mesh(geometry);
    mesh.morphTargetInfluences[0] = 1;
    expect(largestError(toSurface(mesh), distanceToWave)).toBeLessThan(0.03);
  });
});

test('the caller chooses method, normals and side', () => {
  const geometry = displacedPlane(10);
  expect(toSurface(geometry).continuity).toBe('G1');
  const fitted = toSurface(geometry, { tolerance: 0.2 });
  expect([fitted.continuity, fitted.maxDeviation <= 0.2]).toEqual(['G2', true]);
  const stale = toSurface(geometry, { normals: 'stored', allowFolds: true });
  expect(distance(stale.normal(0.5, 0.5), [0, 0, 1])).toBeLessThan(1e-9);
  expect(largestError(toSurface(geometry, { flip: true }), (point) => -distanceToWave(point))).toBeLessThan(0.05);
  expect(() => toSurface(geometry, { method: 'interpolate', tolerance: 1 })).toThrow(
    refusal('bad-option', /for a fit/),
  );
});
