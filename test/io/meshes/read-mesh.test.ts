import { Document, WebIO } from '@gltf-transform/core';
import { EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer';
import * as THREE from 'three';
import { OBJExporter } from 'three/addons/exporters/OBJExporter.js';
import { PLYExporter } from 'three/addons/exporters/PLYExporter.js';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { expect, test, vi } from 'vitest';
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

function boxDocument() {
  const document = new Document();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array);
  document.createBuffer();
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', box.geometry.attributes.position.array))
    .setIndices(accessor('SCALAR', box.geometry.index.array))
    .setMaterial(document.createMaterial().setBaseColorFactor([0.214, 0, 0, 1]));
  return { document, accessor, mesh: document.createMesh().addPrimitive(primitive) };
}

test('glTF and GLB keep their unit, nodes, shared meshes and colours', async () => {
  const { document, mesh } = boxDocument();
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

const volumeOf = (mesh) => sum(mesh, (a, b, c) => dot(a, cross(b, c)) / 6);

test.each([
  ['Draco', KHRDracoMeshCompression],
  ['meshopt', EXTMeshoptCompression],
])('a GLB compressed with %s is decoded, and its instances are placed', async (_, compression) => {
  const { document, accessor, mesh } = boxDocument();
  const moves = accessor('VEC3', Float32Array.of(0, 0, 0, 7, 0, 0));
  const copies = document
    .createExtension(EXTMeshGPUInstancing)
    .createInstancedMesh()
    .setAttribute('TRANSLATION', moves);
  document.createScene().addChild(document.createNode().setMesh(mesh).setExtension('EXT_mesh_gpu_instancing', copies));
  document.createExtension(compression).setRequired(true);
  await MeshoptEncoder.ready;
  const io = new WebIO().registerExtensions([compression, EXTMeshGPUInstancing]);
  io.registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule(), 'meshopt.encoder': MeshoptEncoder });
  const bytes = Buffer.from(await io.writeBinary(document));
  expect(bytes.includes(compression.EXTENSION_NAME)).toBe(true);
  const [a, b] = (await read(bytes)).scene.children[0].children;
  expect([a.mesh === b.mesh, b.matrix[12]]).toEqual([true, 7]);
  expect(volumeOf(a.mesh)).toBeCloseTo(24, 1);
});

test('a decoder that does not load is named', async () => {
  vi.spyOn(draco, 'createDecoderModule').mockRejectedValueOnce(new Error('Cannot find package'));
  const file = JSON.stringify({ asset: { version: '2.0' }, extensionsUsed: ['KHR_draco_mesh_compression'] });
  await expect(read(file, 'a.gltf')).rejects.toThrow(/npm install draco3dgltf/);
});

test('OBJ groups are parts with their colours, unless they are the faces of one solid', async () => {
  const corners = (x) => `v ${x} 0 0\nv ${x + 1} 0 0\nv ${x} 1 0\nv ${x} 0 1\n`;
  const [base, sides] = ['f -4 -2 -3\n', 'f -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1\n'];
  const obj = `mtllib a b.mtl\n${corners(0)}g one\nusemtl red\n${base}${sides}${corners(5)}g two\n${base}g lid\nusemtl blue\n${sides}`;
  const readBeside = async (name) =>
    Buffer.from(name === 'a b.mtl' ? 'newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1' : '');
  const [one, two, ...more] = (await readMesh(Buffer.from(obj), { name: 'a.obj', readBeside })).scene.children;
  expect([one.name, one.color, two.name, more]).toEqual(['one', [1, 0, 0], 'two', []]);
  expect(two.mesh.colors.map(([red]) => red)).toEqual([1, 0, 0, 0]);
  expect(volumeOf(two.mesh)).toBeCloseTo(1 / 6, 12);
  expect((await read(obj)).notes).toEqual([expect.stringMatching(/a b.mtl.* colours are not kept/)]);
});

test('PLY strips and colours are read', async () => {
  const ply = (
    element,
    data,
  ) => `ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z
    element ${element}\nend_header\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n${data}`;
  const strips = await read(ply('tristrips 1\nproperty list int int vertex_indices', '9 0 2 1 3 -1 1 3 0 2'));
  expect(volumeOf(strips.scene.mesh)).toBeCloseTo(1 / 6, 12);
  const colors = ['red', 'green', 'blue'].map((name) => `\nproperty uchar ${name}`).join('');
  const painted = await read(ply(`face 1\nproperty list uchar int vertex_indices${colors}`, '3 0 1 2 255 51 0'));
  expect(painted.scene.color).toEqual([1, 0.2, 0]);
});

test('the solids of a text STL are parts, on however few lines', async () => {
  const { children } = (await read(`${text}\n${text.replace(/\s+/g, ' ')}`)).scene;
  expect(children.map(({ name, mesh }) => [name, volumeOf(mesh)])).toEqual([
    ['exported', 24],
    ['exported 2', 24],
  ]);
});

test('too many triangles are refused before they are read', async () => {
  const huge = Buffer.alloc(84 + 50 * 2_000_001);
  huge.writeUInt32LE(2_000_001, 80);
  await expect(readMesh(huge, { name: 'a.stl' })).rejects.toMatchObject({ code: 'too-large' });
});
