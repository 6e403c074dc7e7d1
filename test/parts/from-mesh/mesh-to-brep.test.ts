import fc from 'fast-check';
import * as THREE from 'three';
import { RoundedBoxGeometry } from 'three/addons/geometries/RoundedBoxGeometry.js';
import { mergeVertices } from 'three/addons/utils/BufferGeometryUtils.js';
import { expect, test } from 'vitest';
import { volume } from '../../../src/analysis/measure.js';
import { meshToBrep } from '../../../src/parts/from-mesh/mesh-to-brep.js';
import { sceneToBrep } from '../../../src/parts/from-mesh/scene-to-brep.js';
import { brepBox } from '../../../src/topology/extent.js';

const { PI } = Math;
const meshOf = ({ attributes: { position }, index }) => ({
  positions: [...position.array],
  indices: [...(index?.array ?? Array(position.count).keys())],
});
const cube = (side) => meshOf(new THREE.BoxGeometry(side, side, side));
const joined = (a, b) => ({
  positions: [...a.positions, ...b.positions],
  indices: [...a.indices, ...b.indices.map((k) => k + a.positions.length / 3)],
});
const inverted = (mesh) => ({ ...mesh, indices: mesh.indices.toReversed() });
const points = (...list) => list.map((point) => new THREE.Vector2(...point));
const plate = new THREE.Shape(points([-5, -5], [5, -5], [5, 5], [-5, 5]));
plate.holes.push(new THREE.Path().absarc(0, 0, 2, 0, 2 * PI, true));

// prettier-ignore
test.each([
  ['box', new THREE.BoxGeometry(1, 2, 3, 2, 2, 2), { plane: 6 }, 6],
  ['hexagonal prism', new THREE.CylinderGeometry(1, 1, 2, 6), { plane: 8 }, 3 * Math.sqrt(3)],
  ['icosahedron', new THREE.IcosahedronGeometry(1), { plane: 20 }, 2.53615],
  ['cylinder', new THREE.CylinderGeometry(1, 1, 2), { cylinder: 1, plane: 2 }, 2 * PI],
  ['cone', new THREE.ConeGeometry(1, 3), { cone: 1, plane: 1 }, PI],
  ['sphere', new THREE.SphereGeometry(1, 16, 8), { sphere: 1 }, (4 * PI) / 3],
  ['torus', new THREE.TorusGeometry(3, 1, 12, 24), { torus: 1 }, 6 * PI * PI],
  ['torus with a flat ring on top', new THREE.TorusGeometry(3, 1, 14, 24), { torus: 1 }, 6 * PI * PI],
  ['capsule', new THREE.CapsuleGeometry(1, 2, 8, 24), { cylinder: 1, sphere: 2 }, (10 * PI) / 3],
  ['stepped shaft', new THREE.LatheGeometry(points([0, 0], [10, 0], [10, 20], [5, 20], [5, 40], [0, 40]), 32), { cylinder: 2, plane: 3 }, 2500 * PI],
  ['plate with a hole', new THREE.ExtrudeGeometry(plate, { depth: 2, bevelEnabled: false }), { cylinder: 1, plane: 6 }, 200 - 8 * PI],
  ['rounded box', new RoundedBoxGeometry(4, 4, 4, 4, 1), { cylinder: 12, sphere: 8, plane: 6 }, 32 + (22 * PI) / 3],
])('a %s has the faces and the volume of its ideal shape', (_, geometry, forms, ideal) => {
  const { brep, report } = meshToBrep(meshOf(geometry));
  expect([report.forms, report.solids]).toEqual([forms, 1]);
  expect(volume(brep) / ideal).toBeCloseTo(1, 4);
});

test('the crease angle decides between facets and a curve, and the report gives the distance', () => {
  const mesh = meshOf(new THREE.CylinderGeometry(1, 1, 2));
  expect(meshToBrep(mesh).report.deviation).toBeCloseTo(1 - Math.cos(PI / 32), 6);
  expect(meshToBrep(mesh, { creaseAngle: 10 }).report.forms).toEqual({ plane: 34 });
});

test('two cones that meet at a shallow crease do not become one sphere or torus', () => {
  for (const top of [9, 8]) {
    const barrel = new THREE.LatheGeometry(points([0, 0], [9, 0], [10, 10], [top, 20], [0, 20]), 32);
    const { forms, deviation } = meshToBrep(meshOf(barrel)).report;
    expect([forms.sphere, forms.torus]).toEqual([undefined, undefined]);
    expect(deviation).toBeLessThan(0.05);
  }
});

test('winding is mended, and a cavity stays one', () => {
  const mixed = cube(2);
  mixed.indices.splice(0, 3, ...mixed.indices.slice(0, 3).reverse());
  expect(volume(meshToBrep(inverted(mixed)).brep)).toBeCloseTo(8, 9);
  expect(volume(meshToBrep(joined(cube(2), inverted(cube(1)))).brep)).toBeCloseTo(7, 9);
});

test('holes and non-manifold edges are named by position', () => {
  const { report } = meshToBrep({ ...cube(2), indices: cube(2).indices.slice(3) });
  expect(report).toMatchObject({ solids: 0, sheets: 1, warnings: [expect.stringMatching(/3 edges at \(1, /)] });
  const touching = joined(cube(2), meshOf(new THREE.BoxGeometry(2, 2, 2).translate(2, 2, 0)));
  const parted = meshToBrep(touching);
  expect(parted.report).toMatchObject({ solids: 2, warnings: [expect.stringMatching(/share the edge from \(1, 1, /)] });
  expect(volume(parted.brep)).toBeCloseTo(16, 9);
});

test('a scene places a shared mesh, and stretches or mirrors a copy', () => {
  const mesh = cube(2);
  const matrices = [
    new THREE.Matrix4(),
    new THREE.Matrix4().makeTranslation(0, 9, 0),
    new THREE.Matrix4().makeScale(-3, 1, 1),
  ];
  const { brep } = sceneToBrep({ children: matrices.map(({ elements }) => ({ mesh, matrix: elements })) }, { up: 'y' });
  expect(brep.instances[0].brep).toBe(brep.instances[1].brep);
  expect(volume(brep)).toBeCloseTo(40, 9);
  expect(brepBox(brep)[5]).toBeCloseTo(10, 6);
});

const lathe = (profile, sides = 24) => meshOf(new THREE.LatheGeometry(points(...profile), sides));
const formsOf = (mesh, options) => meshToBrep(mesh, options).report.forms;

test('a turned fillet is a torus, at any tilt, with the digits that a text file keeps', () => {
  const arc = [0, 1, 2, 3, 4, 5].map((k) => [8 + 2 * Math.cos((k * PI) / 10), 5 + 2 * Math.sin((k * PI) / 10)]);
  const mesh = meshOf(new THREE.LatheGeometry(points([0, 0], [10, 0], ...arc, [0, 7]), 24).rotateX(0.7).rotateY(2));
  const { brep, report } = meshToBrep({ ...mesh, positions: mesh.positions.map((x) => +x.toFixed(4)) });
  expect(report.forms).toEqual({ plane: 2, cylinder: 1, torus: 1 });
  expect(brep.faces.find(({ surface }) => surface.kind === 'torus').surface.minor).toBeCloseTo(2, 3);
});

test('the flat of a D-shaft and a shallow hexagonal roof stay planes', () => {
  const outline = Array.from({ length: 29 }, (_, k) => [Math.cos((k * PI) / 16), Math.sin((k * PI) / 16)]);
  const shaft = new THREE.ExtrudeGeometry(new THREE.Shape(points(...outline)), { depth: 3, bevelEnabled: false });
  expect(formsOf(meshOf(shaft))).toEqual({ cylinder: 1, plane: 3 });
  expect(
    formsOf(
      lathe(
        [
          [0, 0],
          [10, 0],
          [5, 1],
          [0, 1],
        ],
        6,
      ),
    ),
  ).toEqual({ plane: 8 });
});

test('smooth pieces take the revolved, extruded and height forms', () => {
  const vase = meshToBrep(
    lathe([[0, 0], ...Array.from({ length: 13 }, (_, k) => [10 + (k * (12 - k)) / 20 + k / 9, 2 * k]), [0, 24]]),
  );
  expect(vase.report.forms).toEqual({ revolved: 1, plane: 2 });
  expect(volume(vase.brep) / (PI * 3390.1)).toBeCloseTo(1, 2);
  expect(formsOf(meshOf(new THREE.CylinderGeometry(1, 1, 1, 40).scale(1.5, 1, 1)))).toEqual({ extruded: 1, plane: 2 });
  const saddle = meshOf(new THREE.PlaneGeometry(10, 10, 8, 8));
  const positions = saddle.positions.map((x, k, all) => (k % 3 === 2 ? (all[k - 1] * all[k - 2]) / 20 : x));
  expect(formsOf({ ...saddle, positions })).toEqual({ height: 1 });
});

test('the distance is measured both ways', () => {
  const { distance } = meshToBrep(meshOf(new THREE.CircleGeometry(1, 16))).report;
  expect(distance.toResult).toBeLessThan(1e-6);
  expect(distance.toMesh).toBeCloseTo(1 - Math.cos(PI / 16), 4);
});

test('T-junctions and pinholes are closed, and a sheet drawn from both sides is one', () => {
  const fine = meshOf(new THREE.BoxGeometry(2, 2, 2, 3, 3, 3));
  const seamed = joined(
    { ...cube(2), indices: cube(2).indices.slice(6) },
    { ...fine, indices: fine.indices.slice(0, 54) },
  );
  expect(meshToBrep(seamed).report).toMatchObject({ faces: 6, solids: 1, warnings: [] });
  const bar = meshOf(new THREE.BoxGeometry(200, 1, 1));
  expect(meshToBrep({ ...bar, indices: bar.indices.slice(3) }).report).toMatchObject({
    faces: 6,
    solids: 1,
    warnings: [expect.stringMatching(/small hole, which is closed, at \(100, /)],
  });
  const sheet = meshOf(new THREE.PlaneGeometry(1, 1, 2, 2));
  expect(meshToBrep(joined(sheet, inverted(sheet))).report).toMatchObject({ faces: 1, solids: 0, sheets: 1 });
});

test('a hollow body that is inside out keeps its cavity', () => {
  expect(volume(meshToBrep(joined(inverted(cube(2)), cube(1))).brep)).toBeCloseTo(7, 9);
});

test('any rough closed mesh converts, with its own volume', () => {
  const radii = fc.array(fc.double({ min: 0.5, max: 1.5, noNaN: true }), { minLength: 42, maxLength: 42 });
  const ball = mergeVertices(new THREE.IcosahedronGeometry(1, 1).deleteAttribute('normal').deleteAttribute('uv'));
  const { positions: unit, indices } = meshOf(ball);
  const check = (factors) => {
    const positions = unit.map((x, k) => x * factors[Math.floor(k / 3)]);
    const at = (corner) => new THREE.Vector3().fromArray(positions, 3 * indices[corner]);
    const drawn = indices.reduce((sum, _, k) => (k % 3 ? sum : sum + at(k).dot(at(k + 1).cross(at(k + 2))) / 6), 0);
    expect(volume(meshToBrep({ positions, indices }, { creaseAngle: 0 }).brep) / drawn).toBeCloseTo(1, 4);
  };
  fc.assert(fc.property(radii, check), { seed: 15, numRuns: 8 });
});

test('a disc that a torus is tangent to all round stays a plane', () => {
  const arc = Array.from({ length: 13 }, (_, k) => (k * Math.PI) / 24);
  const profile = [[0, 0], ...arc.map((angle) => [2 + 5 * Math.cos(angle), 5 * Math.sin(angle)]), [0, 5]];
  const { report } = meshToBrep(meshOf(new THREE.LatheGeometry(points(...profile), 48)));
  expect(report.forms).toEqual({ plane: 2, torus: 1 });
  expect(report.deviation).toBeLessThan(0.05);
});
