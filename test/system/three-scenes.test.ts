import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { build } from 'esbuild';
import { IGESExporter, IGESLoader, STEPExporter, STEPLoader } from 'pnsurf/three';
import * as THREE from 'three';
import { RoundedBoxGeometry } from 'three/addons/geometries/RoundedBoxGeometry.js';
import { TeapotGeometry } from 'three/addons/geometries/TeapotGeometry.js';
import { expect, onTestFinished, test } from 'vitest';
import { readInOcct8 } from '../../scripts/occt8.js';
import { launchBrowser, PATIENCE_MS } from '../support/browser.js';
import { shell } from '../support/command.js';
import { CHECKOUT, scratch } from '../support/scratch.js';

const { PI } = Math;
const SLOW = { timeout: 900_000 };
const quiet = { whole: true, onWarning() {} };
const points = (...list) => list.map((point) => new THREE.Vector2(...point));
const plate = new THREE.Shape(points([-5, -5], [5, -5], [5, 5], [-5, 5]));
plate.holes.push(new THREE.Path().absarc(0, 0, 2, 0, 2 * PI, true));

/** With the volume of the ideal shape. */
const PRIMITIVES = {
  box: [new THREE.BoxGeometry(1, 2, 3), 6],
  sphere: [new THREE.SphereGeometry(), (4 * PI) / 3],
  cylinder: [new THREE.CylinderGeometry(), PI],
  cone: [new THREE.ConeGeometry(), PI / 3],
  torus: [new THREE.TorusGeometry(), 0.32 * PI * PI],
  capsule: [new THREE.CapsuleGeometry(), (7 * PI) / 3],
  lathe: [new THREE.LatheGeometry(points([0, 0], [10, 0], [10, 20], [5, 20], [5, 40], [0, 40]), 32), 2500 * PI],
  extrude: [new THREE.ExtrudeGeometry(plate, { depth: 2, bevelEnabled: false }), 200 - 8 * PI],
  rounded: [new RoundedBoxGeometry(4, 4, 4, 2, 1), 32 + (22 * PI) / 3],
};
/** With the number of solids. */
const OTHERS = {
  circle: [new THREE.CircleGeometry(), 0],
  dodecahedron: [new THREE.DodecahedronGeometry(), 1],
  bevelled: [new THREE.ExtrudeGeometry(plate), 1],
  icosahedron: [new THREE.IcosahedronGeometry(), 1],
  octahedron: [new THREE.OctahedronGeometry(), 1],
  plane: [new THREE.PlaneGeometry(), 0],
  ring: [new THREE.RingGeometry(), 0],
  shape: [new THREE.ShapeGeometry(plate), 0],
  tetrahedron: [new THREE.TetrahedronGeometry(), 1],
  tube: [new THREE.TubeGeometry(), 0],
  knot: [new THREE.TorusKnotGeometry(), 1],
  teapot: [new TeapotGeometry(), 0],
};

test('the geometries of three.js are valid and small in STEP and IGES, as OpenCascade 8 reads them', SLOW, async () => {
  const folder = scratch({});
  const files = [];
  for (const [name, [geometry]] of Object.entries({ ...PRIMITIVES, ...OTHERS })) {
    for (const [format, exporter] of Object.entries({ step: new STEPExporter(), igs: new IGESExporter() })) {
      if (name === 'teapot' && format === 'igs') continue;
      const bytes = await exporter.parseAsync(new THREE.Mesh(geometry), quiet);
      files.push({ name, path: join(folder, `${name}.${format}`), size: bytes.length });
      writeFileSync(files.at(-1).path, bytes);
    }
  }
  readInOcct8(files.map(({ path }) => path)).forEach(({ valid, solids, volume }, k) => {
    const { name, path, size } = files[k];
    expect.soft({ valid, solids }, path).toEqual({ valid: true, solids: OTHERS[name]?.[1] ?? 1 });
    expect.soft(size, path).toBeLessThan(PRIMITIVES[name] ? 200e3 : 5e6);
    if (PRIMITIVES[name]) expect.soft(volume / PRIMITIVES[name][1], path).toBeCloseTo(1, 3);
  });
});

function rack() {
  const pegs = new THREE.InstancedMesh(
    new THREE.CylinderGeometry(1, 1, 4),
    new THREE.MeshBasicMaterial({ color: 'red' }),
    2,
  );
  pegs.setMatrixAt(1, new THREE.Matrix4().makeRotationZ(PI / 2).setPosition(10, 0, 0));
  const base = new THREE.Mesh(new THREE.BoxGeometry(2, 2, 2), new THREE.MeshBasicMaterial({ color: '#336699' }));
  [pegs.name, base.name] = ['peg', 'base'];
  return new THREE.Group().add(pegs, base.translateZ(5));
}

test('a scene comes back from STEP and IGES as a Group, and goes out again exactly', SLOW, async () => {
  const group = await new STEPLoader().parseAsync(await new STEPExporter().parseAsync(rack(), quiet), { unit: 'cm' });
  const meshes = group.getObjectsByProperty('isMesh', true);
  expect(meshes.map(({ name, material }) => `${name} ${material.color.getHexString()}`)).toEqual([
    'peg ff0000',
    'peg ff0000',
    'base 336699',
  ]);
  expect(meshes[0].geometry).toBe(meshes[1].geometry);
  const reach = (object) =>
    new THREE.Box3()
      .setFromObject(object, true)
      .max.toArray()
      .map((x) => +x.toFixed(2));
  expect([group.userData.unit, reach(group)]).toEqual(['cm', [1.2, 0.2, 0.6]]);
  // With no crease angle, triangles would stay triangles.
  const again = await new STEPExporter().parseAsync(group, { writer: 'direct', creaseAngle: 0 });
  expect(new TextDecoder().decode(again).match(/ADVANCED_FACE/g)).toHaveLength(9);
  const iges = await new IGESExporter().parseAsync(rack(), quiet);
  expect(reach(await new IGESLoader().parseAsync(iges, { zUpToYUp: true }))).toEqual([12, 6, 2]);
});

test('Chromium exports a hollowed scene without a kernel, and the command line a compressed GLB', SLOW, async () => {
  const contents = `import * as THREE from 'three'; import { STEPExporter } from 'pnsurf/three';
    const pegs = new THREE.InstancedMesh(new THREE.CylinderGeometry(2, 2, 4), undefined, 2);
    pegs.setMatrixAt(1, new THREE.Matrix4().makeTranslation(9, 0, 0));
    const scene = new THREE.Scene().add(pegs, new THREE.Mesh(new THREE.SphereGeometry(3)).translateY(9));
    window.saved = new STEPExporter().parseAsync(scene, { whole: true, thickness: -1, writer: 'direct' })
      .then((bytes) => new TextDecoder().decode(bytes));`;
  const folder = scratch({
    'index.html': '<!doctype html><link rel="icon" href="data:,"><script type="module" src="stdin.js"></script>',
  });
  const external = ['node:*', 'opencascade.js*'];
  await build({
    stdin: { contents, resolveDir: CHECKOUT },
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: folder,
    external,
    logLevel: 'error',
  });
  const served: string[] = [];
  const server = createServer(({ url }, response) => {
    served.push(readFileSync(join(folder, url), 'utf8'));
    response.setHeader('content-type', url.endsWith('.js') ? 'text/javascript' : 'text/html').end(served.at(-1));
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const browser = await launchBrowser();
  onTestFinished(() => browser.close().then(() => void server.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/index.html`, { timeout: PATIENCE_MS });
  writeFileSync(join(folder, 'scene.step'), await page.evaluate<string>('window.saved'));
  expect(served.filter((text) => /opencascade\.js|occt-worker/.test(text))).toHaveLength(0);

  const { attributes, index } = new THREE.CylinderGeometry(0.01, 0.01, 0.05);
  const document = new Document();
  document.createBuffer();
  const accessor = (type, { array }) => document.createAccessor().setType(type).setArray(array);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', attributes.position))
    .setIndices(accessor('SCALAR', index));
  document.createScene().addChild(document.createNode('pin').setMesh(document.createMesh().addPrimitive(primitive)));
  document.createExtension(KHRDracoMeshCompression).setRequired(true);
  const io = new NodeIO()
    .registerExtensions([KHRDracoMeshCompression])
    .registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() });
  await io.write(join(folder, 'pin.glb'), document);
  await shell(`node "${join(CHECKOUT, 'dist/cli.js')}" convert pin.glb --writer direct -o pin.step`, folder);

  const [scene, pin] = readInOcct8(['scene.step', 'pin.step'].map((name) => join(folder, name)));
  expect([scene.valid, scene.solids, pin.valid, pin.faces, pin.names]).toEqual([true, 3, true, 3, ['pin']]);
  expect(scene.volume / PI).toBeCloseTo(2 * (16 - 2) + (4 * (27 - 8)) / 3, 3);
  expect(pin.volume / (5000 * PI)).toBeCloseTo(1, 2);
});
