import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { checkerPython } from '../../scripts/checkers.js';
import { writeIfc } from '../../src/io/ifc/write-ifc.js';
import { fit } from '../../src/construct/fit/fit.js';
import { thicken } from '../../src/topology/thicken.js';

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
  for (const { areas } of [mesh, exact]) expect(areas[0] / (2 * 4 * 6.1 + 2 * 0.2 * (4 + 6.1))).toBeCloseTo(1, 2);
  // Its triangles of the exact body do not all face outward, so they give no volume.
  expect(mesh.volumes[0] / (4 * 6.1 * 0.2)).toBeCloseTo(1, 2);

  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(mesh).toMatchObject({ view: 'ViewDefinition [ReferenceView_V1.2]', system: `pnsurf - pnsurf - ${version}` });
  expect(exact.view).toBe('ViewDefinition [DesignTransferView_V1.0]');
});
