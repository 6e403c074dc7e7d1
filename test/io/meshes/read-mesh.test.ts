import { Document, WebIO } from '@gltf-transform/core';
import * as THREE from 'three';
import { OBJExporter } from 'three/addons/exporters/OBJExporter.js';
import { PLYExporter } from 'three/addons/exporters/PLYExporter.js';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { expect, test } from 'vitest';
import { readMesh } from '../../../src/io/meshes/read-mesh.js';
import { cross, dot, length, subtract, vectorAt } from '../../../src/math/vec3.js';

const read = (content, name = 'part') => readMesh(Buffer.from(content), { name });
const sum = ({ positions, indices }, term) => {
  let total = 0;
  for (let k = 0; k < indices.length; k += 3)
    total += term(...[0, 1, 2].map((c) => vectorAt(positions, indices[k + c])));
  return total;
};
const box = new THREE.Mesh(new THREE.BoxGeometry(2, 3, 4));
const text = new STLExporter().parse(box);
const binary = Buffer.from(new STLExporter().parse(box, { binary: true }).buffer).fill('solid', 0, 5);

test.each([
  ['text STL', text],
  ['binary STL that begins with "solid"', binary],
  ['OBJ', new OBJExporter().parse(box)],
  ['PLY', new PLYExporter().parse(box, undefined, { binary: true })],
])('%s is told by its content', async (_, content) => {
  expect(sum((await read(content)).scene.mesh, (a, b, c) => dot(a, cross(b, c)) / 6)).toBeCloseTo(24, 12);
});

test('glTF and GLB keep their unit, nodes, shared meshes and colours', async () => {
  const document = new Document();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array);
  document.createBuffer();
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', box.geometry.attributes.position.array))
    .setIndices(accessor('SCALAR', box.geometry.index.array))
    .setMaterial(document.createMaterial().setBaseColorFactor([0.214, 0, 0, 1]));
  const mesh = document.createMesh().addPrimitive(primitive);
  const node = (name) => document.createNode(name).setMesh(mesh);
  document
    .createScene()
    .addChild(node('a'))
    .addChild(node('b').setTranslation([5, 0, 0]));
  const { json, resources } = await new WebIO().writeJSON(document);
  const beside = await readMesh(Buffer.from(JSON.stringify(json)), {
    name: 'part',
    readBeside: async (uri) => resources[uri],
  });
  for (const { scene, unit, up } of [beside, await read(await new WebIO().writeBinary(document))]) {
    const [a, b] = scene.children;
    expect([unit, up, b.name, b.matrix[12], a.mesh === b.mesh]).toEqual(['m', 'y', 'b', 5, true]);
    expect(a.color[0]).toBeCloseTo(0.5, 3);
    expect(sum(a.mesh, (p, q, r) => dot(p, cross(q, r)) / 6)).toBeCloseTo(24, 12);
  }
});

const ELL = 'v 3 0 0\nv 3 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 0 0\n';

test('a concave polygon keeps its outline', async () => {
  const { mesh } = (await read(`${ELL}f 1 2 3 4 5 6`)).scene;
  expect(sum(mesh, (a, b, c) => length(cross(subtract(b, a), subtract(c, a))) / 2)).toBe(5);
});

test('a file without faces gives its points', async () => expect((await read(ELL)).points.points).toHaveLength(18));

test.each([text.slice(0, text.lastIndexOf('endloop')), binary.subarray(0, -50)])(
  'an STL that is cut short is refused (%#)',
  (content) => expect(read(content, 'part.stl')).rejects.toThrow(/cut short/),
);
