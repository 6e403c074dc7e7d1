import * as THREE from 'three';
import { ConvexGeometry } from 'three/addons/geometries/ConvexGeometry.js';
import { LoftGeometry } from 'three/addons/geometries/LoftGeometry.js';
import { TextGeometry } from 'three/addons/geometries/TextGeometry.js';
import { Font } from 'three/addons/loaders/FontLoader.js';
import { expect, test, vi } from 'vitest';
import { volume } from '../../src/analysis/measure.js';
import { meshToBrep } from '../../src/parts/from-mesh/mesh-to-brep.js';
import { IGESExporter, STEPExporter } from '../../src/three/exporters.js';
import { toAssembly } from '../../src/three/to-assembly.js';
import { toMesh } from '../../src/three/to-geometry.js';
import { flatten, partsOf } from '../../src/topology/assembly.js';
import { brepBox } from '../../src/topology/extent.js';

const { PI } = Math;
const paint = (color) => new THREE.MeshBasicMaterial({ color });
const named = (name, object) => Object.assign(object, { name });
const rounded = (color) => color?.map((share) => Math.round(255 * share));

test('groups are assemblies, and an InstancedMesh is one part with a colour for each place', () => {
  const pegs = named('peg', new THREE.InstancedMesh(new THREE.CylinderGeometry(1, 1, 2), paint('white'), 3));
  ['red', 'blue', 'red'].forEach((color, k) => {
    pegs.setMatrixAt(k, new THREE.Matrix4().makeRotationX(k).setPosition(5 * k, 0, 0));
    pegs.setColorAt(k, new THREE.Color(color));
  });
  const loose = new THREE.Mesh(pegs.geometry, paint('#336699')).translateY(9);
  const brep = toAssembly(named('rack', new THREE.Group()).add(named('row', new THREE.Group()).add(pegs), loose), {});
  expect([brep.name, brep.instances[0].name, partsOf(brep).length]).toEqual(['rack', 'row', 1]);
  expect(flatten(brep).map(({ color }) => rounded(color))).toEqual([
    [255, 0, 0],
    [0, 0, 255],
    [255, 0, 0],
    [51, 102, 153],
  ]);
  expect(flatten(brep)[2].placement.origin).toEqual([10, 0, 0]);
  expect(volume(brep)).toBeCloseTo(8 * PI, 5);
});

const corners = (z, side) =>
  [
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
  ].map(([x, y]) => new THREE.Vector3(side * x, side * y, z));
// A stem of 4 by 10, closed by a parabola that reaches 3 further.
const glyphs = { D: { ha: 8, o: 'm 0 0 l 0 10 l 4 10 q 4 0 10 5 l 0 0' } };
const font = new Font({ resolution: 10, boundingBox: { yMin: 0, yMax: 10 }, underlineThickness: 1, glyphs });

test.each([
  ['text', () => new TextGeometry('D', { font, size: 10, depth: 2 }), 6, 2 * (40 + 20)],
  ['hull', () => new ConvexGeometry([...corners(0, 1), new THREE.Vector3(0, 0, 3)]), 5, 4],
  ['loft', () => new LoftGeometry([corners(0, 2), corners(3, 1)], { capStart: true, capEnd: true }), 6, 28],
])("the add-ons' %s is a solid", (_, geometry, faces, ideal) => {
  const brep = toAssembly(new THREE.Mesh(geometry()), {});
  expect([brep.solids.length, brep.faces.length]).toEqual([1, faces]);
  expect(volume(brep) / ideal).toBeCloseTo(1, 2);
});

test('each material colours its own faces', () => {
  const can = new THREE.Mesh(new THREE.CylinderGeometry(), ['red', 'lime', 'blue'].map(paint));
  const faces = toAssembly(can, {}).faces.map(({ surface, color }) => `${surface.kind} ${rounded(color)}`);
  expect(faces.sort()).toEqual(['cylinder 255,0,0', 'plane 0,0,255', 'plane 0,255,0']);
});

test('eight sides are round only if they are shaded so', () => {
  const bar = (flatShading) =>
    new THREE.Mesh(new THREE.CylinderGeometry(1, 1, 1, 8), new THREE.MeshPhongMaterial({ flatShading }));
  expect([false, true].map((flat) => toAssembly(bar(flat), {}).faces.length)).toEqual([3, 10]);
});

test('a thickness hollows each solid, and offsets come with it, in world units', () => {
  const can = new THREE.Mesh(new THREE.CylinderGeometry(1, 1, 2));
  can.scale.setScalar(10);
  const parts = partsOf(toAssembly(can, { thickness: -1, offsets: [2] }));
  expect(parts.map(({ name }) => name)).toEqual(['Cylinder', 'Cylinder offset 2']);
  expect(volume(parts[0]) / PI).toBeCloseTo(100 * 20 - 81 * 18, 3);
  expect(volume(parts[1]) / PI).toBeCloseTo(144 * 24, 3);
});

test('a mesh that fails is named, and left out only on request', () => {
  const bad = named('bad', new THREE.Mesh(new THREE.BoxGeometry(1, 1, 1)));
  const scene = new THREE.Group().add(bad, new THREE.Mesh(new THREE.BoxGeometry(9, 9, 9)));
  expect(() => toAssembly(scene, { offsets: [-1] })).toThrow(/^"bad": /);
  const onWarning = vi.fn();
  expect(volume(toAssembly(scene, { offsets: [-1], skipFailures: true, onWarning }))).toBeCloseTo(729 + 343, 6);
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/^"bad" is left out/)]]);
});

test('the mesh of a Brep follows it, and is exported as that Brep', async () => {
  const { attributes, index } = new THREE.TorusGeometry(3, 1).translate(900, 0, 0);
  const { brep } = meshToBrep({ positions: attributes.position.array, indices: index.array });
  const mesh = toMesh({ ...brep, color: [1, 0, 0] }, { tolerance: 0.01 });
  expect(mesh.material.color.getHexString()).toBe('ff0000');
  const point = new THREE.Vector3();
  for (let k = 0; k < mesh.geometry.attributes.position.count; k++) {
    const { x, y, z } = mesh.getVertexPosition(k, point).add(mesh.position);
    expect(Math.hypot(Math.hypot(x - 900, y) - 3, z)).toBeCloseTo(1, 3);
  }
  // With no crease angle, triangles would stay triangles.
  const moved = toAssembly(mesh.translateZ(5), { creaseAngle: 0 });
  expect([moved.faces.length, Math.round(brepBox(moved)[0]), Math.round(brepBox(moved)[5])]).toEqual([1, 896, 6]);
  const text = new TextDecoder().decode(await new STEPExporter().parseAsync(mesh, { writer: 'direct' }));
  expect(text.match(/ADVANCED_FACE|TOROIDAL_SURFACE/g)).toHaveLength(2);
  await expect(new IGESExporter().parseAsync(mesh, { writer: 'direct' })).rejects.toMatchObject({ code: 'bad-option' });
});
