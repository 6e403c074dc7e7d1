import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkerPython } from '../../scripts/checkers.js';
import { readInOcct8 } from '../../scripts/occt8.js';
import { readCad } from '../../src/io/occt/read/read-cad.js';
import { writeStep } from '../../src/io/step/write-step.js';
import { convertPart } from '../../src/parts/convert/convert-part.js';
import { scratch } from '../support/scratch.js';

/** The parts of convert-parts.py, with the forms that their freeform faces should take. */
const FORMS = {
  tee: ['pipe'],
  loft: ['height'],
  tapered: ['height'],
  oval: ['extruded', 'pipe'],
  splines: ['cone', 'plane'],
};

test('parts built by the kernel are converted, and OpenCascade 8 reads back the same solids', async () => {
  const folder = scratch();
  execFileSync(checkerPython('ocp'), ['test/system/convert-parts.py', folder]);
  const paths: string[] = [];
  for (const [name, forms] of Object.entries(FORMS)) {
    paths.push(join(folder, `${name}.step`), join(folder, `${name}-out.step`));
    const { brep } = await readCad(readFileSync(paths.at(-2)!), 'step', { only: 'brep' });
    const result = convertPart(brep!, { tolerance: 0.01, maxDegree: 9, offsets: [-0.5, 0.5], threads: 2 });
    const made = result.faces.filter(({ input }) => input === 'nurbs');
    expect(
      made.flatMap((face) => face.forms),
      name,
    ).toEqual(expect.arrayContaining(forms));
    expect(result.notes, name).toEqual([]);
    expect(Math.max(result.deviation, result.gap), name).toBeLessThanOrEqual(0.01);
    expect(result.kink, name).toBeLessThanOrEqual(0.1);
    for (const { degree, safeOffset } of made.filter(({ poles }) => poles > 0)) {
      expect(degree, name).toBeLessThanOrEqual(9);
      expect(Math.min(-(safeOffset.min ?? -1), safeOffset.max ?? 1), name).toBeGreaterThanOrEqual(0.5);
    }
    writeFileSync(paths.at(-1)!, await writeStep(result.brep));
  }
  const readings = readInOcct8(paths);
  Object.keys(FORMS).forEach((name, k) => {
    const [before, after] = readings.slice(2 * k);
    expect(after, name).toMatchObject({ valid: true, solids: 1, shells: 1, faults: [] });
    expect(Math.abs(after.volume / before.volume - 1), name).toBeLessThan(1e-3);
    expect(after.tolerance, name).toBeLessThanOrEqual(0.02);
  });
});
