import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pnsurf } from '../support/command.js';
import { runDraw } from '../support/native-reader.js';
import { scratch } from '../support/scratch.js';

/** Where Debian's occt-misc puts its examples. */
const EXAMPLES = '/usr/share/opencascade/data';

// Two blends of the link rods fold outside their trims.
test.each([
  ['iges/hammer.iges', 45, 20],
  ['step/linkrods.step', 37, 0.01],
])('every face of %s is fitted and offset, and valid in the native reader', async (name, faces, offset) => {
  const folder = scratch();
  const { status, stdout } = await pnsurf(`convert ${EXAMPLES}/${name} --offset ${offset} -o out.step --json`, folder);
  const report = JSON.parse(stdout);
  expect([status, report.error]).toEqual([0, undefined]);
  expect(report.faces).toHaveLength(faces);
  expect(Math.max(report.maxDeviation, report.seamGap)).toBeLessThanOrEqual(report.tolerance);
  expect(report.patches).toBeLessThan(10 * faces);
  const output = runDraw(`testreadstep {${join(folder, 'out.step')}} s; puts [checkshape s]; puts [nbshapes s]`);
  expect(output).toContain('This shape seems to be valid');
  expect(Number(/\bFACE\s*:\s*(\d+)/.exec(output)[1])).toBe(2 * report.regions);
});
