import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readCad } from 'pnsurf/occt';
import { IGESExporter, STEPExporter } from 'pnsurf/three';
import * as THREE from 'three';
import { expect, onTestFinished, test } from 'vitest';
import { distance } from '../../src/math/vec3.js';
import { evaluateNurbs } from '../../src/geometry/nurbs/evaluate.js';
import { readNatively } from '../support/native-reader.js';

test.each([
  ['step', new STEPExporter()],
  ['iges', new IGESExporter()],
])('a floor in metres with y up is read back from %s in millimetres with z up', async (format, exporter) => {
  const floor = new THREE.Mesh(new THREE.PlaneGeometry(2, 1)).rotateX(-Math.PI / 2);
  floor.position.set(1, 2, 3);
  const options = { unit: 'm', outputUnit: 'mm', yUpToZUp: true, offsets: [0.25] };
  const { unit, faces } = await readCad(await exporter.parseAsync(floor, options), format);
  const centres = faces.map(({ pieces }) => evaluateNurbs(pieces[0].surface, 0.5, 0.5).point);
  expect([unit, centres.length]).toEqual(['mm', 2]);
  expect(distance(centres[0], [1000, -3000, 2000])).toBeLessThan(1e-9);
  expect(distance(centres[1], [1000, -3000, 2250])).toBeLessThan(1e-9);
});

test('a mirrored dome is a valid solid of the right volume in the native reader', async () => {
  const dome = new THREE.Mesh(new THREE.SphereGeometry(30, 16, 4, 0, 2 * Math.PI, 0, 1));
  dome.scale.x = -1;
  const folder = mkdtempSync(join(tmpdir(), 'pnsurf-three-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'dome.step');
  writeFileSync(path, await new STEPExporter().parseAsync(dome, { thickness: 2 }));
  const { valid, solids, volume } = readNatively(path);
  expect([valid, solids]).toEqual([true, 1]);
  expect(volume / ((2 / 3) * Math.PI * (1 - Math.cos(1)) * (32 ** 3 - 30 ** 3))).toBeCloseTo(1, 2);
});

test('a scene with creased meshes is exported whole, as solids', async () => {
  const cones = new THREE.InstancedMesh(new THREE.ConeGeometry(1, 3), new THREE.MeshBasicMaterial({ color: 'red' }), 2);
  cones.setMatrixAt(1, new THREE.Matrix4().makeTranslation(5, 0, 0));
  const ball = new THREE.Mesh(new THREE.SphereGeometry(1)).translateY(9);
  const bytes = await new STEPExporter().parseAsync(new THREE.Group().add(cones, ball), { onWarning() {} });
  const folder = mkdtempSync(join(tmpdir(), 'pnsurf-three-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'scene.step'), bytes);
  const { valid, solids, volume } = readNatively(join(folder, 'scene.step'));
  // The reader counts a shared solid once, and the volume holds both cones.
  expect([valid, solids]).toEqual([true, 2]);
  expect(volume).toBeCloseTo((10 * Math.PI) / 3, 3);
  const text = new TextDecoder().decode(bytes);
  expect(text.match(/CONICAL_SURFACE/g)).toHaveLength(1);
  expect(text).toContain("'red'");
});
