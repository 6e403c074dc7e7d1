import * as THREE from 'three';
import { RoundedBoxGeometry } from 'three/addons/geometries/RoundedBoxGeometry.js';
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
