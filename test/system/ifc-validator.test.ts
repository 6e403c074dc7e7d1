import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { checkerPython } from '../../scripts/checkers.js';
import { writeIfc } from '../../src/io/ifc/write-ifc.js';
import { fit } from '../../src/construct/fit/fit.js';
import { buildBrep } from '../../src/topology/build-brep.js';
import { thicken } from '../../src/topology/thicken.js';
import { convertBytes } from '../../src/pipeline/convert-bytes.js';
import { hall } from '../io/ifc/hall.js';
import { vault as barrel } from '../io/ifc/vault.js';
import { DRAFTS } from '../topology/drafts.js';

const folder = mkdtempSync(join(tmpdir(), 'pnsurf-ifc-'));
afterAll(() => rmSync(folder, { recursive: true }));

function check(...files: Uint8Array[]) {
  const paths = files.map((_, k) => join(folder, `${k}.ifc`));
  files.forEach((bytes, k) => writeFileSync(paths[k], bytes));
  return JSON.parse(execFileSync(checkerPython('ifc'), ['test/support/check-ifc.py', ...paths], { encoding: 'utf8' }));
}

/** IfcOpenShell 0.8.4 subtracts a number from a list in its `IfcMakeArrayOfArray`, whatever the weights are. */
const isCheckersOwn = ({ rule, message }) =>
  `${rule} ${message}`.includes('WeightValuesGreaterZero') && message.includes("for -: 'list' and 'int'");

test('IfcOpenShell finds no fault in either body, and draws the same shape', () => {
  const vault = fit((u, v) => [6 * Math.sin(u), 4 * v, 6 * Math.cos(u)], { tolerance: 0.02 });
  const bodies = { "Halle d'été": thicken(vault, 0.2) };
  const [mesh, exact, damaged] = check(
    writeIfc(bodies, { unit: 'm', outputUnit: 'ft', element: 'roof' }),
    writeIfc(bodies, { unit: 'm', element: 'wall', body: 'brep' }),
    Buffer.from(Buffer.from(writeIfc(bodies)).toString().replace("'Tessellation'", "'SweptSolid'")),
  );
  expect(mesh.faults).toEqual([]);
  expect(exact.faults.filter((fault) => !isCheckersOwn(fault))).toEqual([]);
  expect(JSON.stringify(damaged.faults)).toContain('CorrectItemsForType');
  expect(exact.leastWeight).toBeGreaterThan(0);
  for (const { area, volume } of [...mesh.elements, ...exact.elements]) {
    expect(area / (2 * 4 * 6.1 + 2 * 0.2 * (4 + 6.1))).toBeCloseTo(1, 2);
    expect(volume / (4 * 6.1 * 0.2)).toBeCloseTo(1, 2);
  }

  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(mesh).toMatchObject({ view: 'ViewDefinition [ReferenceView_V1.2]', system: `pnsurf - pnsurf - ${version}` });
  expect(exact.view).toBe('ViewDefinition [DesignTransferView_V1.0]');
});

test('it finds the volumes of parts, the materials of layers, and the place on the map', () => {
  const names = ['a cylinder', 'a cone', 'an elbow', 'a ball cut below its apex'];
  const parts = Object.fromEntries(names.map((name) => [name, { ...buildBrep(DRAFTS[name][0]), color: [1, 0, 0] }]));
  const sheet = barrel([0, 0, 0], 5);
  const bodies = { deck: thicken(sheet, 0.2), wool: thicken(sheet, [0.2, 0.5]) };
  const layers = { Roof: [{ body: 'deck', material: 'Concrete' }, { body: 'wool' }] };
  const map = { crs: 'EPSG:25832', mapConversion: [500000, 5400000, 120, 90] } as const;
  const [mesh, exact, layered] = check(
    writeIfc(parts, { unit: 'm' }),
    writeIfc(parts, { unit: 'm', body: 'brep' }),
    writeIfc(bodies, { unit: 'm', outputUnit: 'mm', element: 'roof', layers, ...map }),
  );
  for (const { faults } of [mesh, exact, layered]) expect(faults.filter((fault) => !isCheckersOwn(fault))).toEqual([]);
  for (const { name, volume } of [...mesh.elements, ...exact.elements])
    expect(volume / DRAFTS[name][1]).toBeCloseTo(1, 1.7);
  expect(exact.elements).toHaveLength(names.length);
  const byName = Object.fromEntries(layered.elements.map((element) => [element.name, element]));
  expect(byName.Roof).toMatchObject({ type: 'IfcRoof', materials: ['Concrete', 'wool'] });
  expect(byName.deck).toMatchObject({ type: 'IfcBuildingElementPart', materials: ['Concrete'] });
  expect(byName.wool.volume / (6.35 * 2 * 10 * 0.3)).toBeCloseTo(1, 2);
  // The x axis points north, and the point asked for is 1000 mm along it.
  [500000, 5400001, 120].forEach((expected, k) => expect(layered.onMap[k]).toBeCloseTo(expected, 6));
});

test('a roof is read, thickened in layers and written back in its place', async () => {
  const options = { elements: ['IfcRoof'], thicknesses: [100, [100, 300]], materials: ['Deck', 'Wool'] } as const;
  const { files } = await convertBytes({ name: 'hall.ifc', bytes: hall() }, ['roof.ifc'], options);
  const [before, after] = check(hall(), files[0].bytes);
  expect(after.faults).toEqual([]);
  const whole = after.elements.find(({ type }) => type === 'IfcSlab');
  expect(whole).toMatchObject({ name: 'Vault', globalId: '0000000000000000000vau', materials: ['Deck', 'Wool'] });
  const deck = after.elements.find(({ materials }) => materials.join() === 'Deck');
  expect(deck.volume / ((Math.PI / 2) * 5.05 * 8 * 0.1)).toBeCloseTo(1, 2);
  expect(deck.box).toEqual([2, 20, 3, 10, 25.1, 8.1].map((x) => expect.closeTo(x, 3)));
  // The input's map is in millimetres, and the output's in metres.
  expect(after.onMap).toEqual(before.onMap.map((x) => expect.closeTo(x / 1000, 6)));
});
