import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { thicken } from 'pnsurf';
import { volume } from 'pnsurf/brep';
import { readCad, writeStep } from 'pnsurf/occt';
import { interpolateBiarcs, polynomialSheet } from 'pnsurf/paper';
import { expect, test } from 'vitest';
import { evaluateNurbs } from '../../src/geometry/nurbs/evaluate.js';
import { enneper, enneperField, enneperNormal, paperGrid, PLACES } from '../paper/enneper.js';
import { readNatively } from '../support/native-reader.js';
import { scratch } from '../support/scratch.js';
import { apart } from '../support/shapes.js';

const large = (u, v) => enneper(u, v).map((x) => 60 * x);

test('a polynomial patch and its offsets come back from STEP as the closed form', async () => {
  const sheet = polynomialSheet(enneperField, 3, large);
  const distances = [0, 5, -12];
  const bodies = Object.fromEntries(distances.map((d) => [`offset ${d}`, sheet.offset(d)]));
  const { faces } = await readCad(await writeStep(bodies), 'step');
  expect(faces).toHaveLength(3);
  distances.forEach((d) => {
    const [{ surface }] = faces.find(({ name }) => name === `offset ${d}`).pieces;
    for (const [u, v] of PLACES) {
      const expected = large(u, v).map((x, c) => x + d * enneperNormal(u, v)[c]);
      expect(apart(evaluateNurbs(surface, u, v).point, expected)).toBeLessThan(1e-11);
    }
  });
});

test.each([
  ['a polynomial patch', () => thicken(polynomialSheet(enneperField, 3, large), 5)],
  ['a surface from biarcs', () => thicken(interpolateBiarcs(paperGrid), 0.02)],
])('%s thickens to a valid solid', async (_, make) => {
  const solid = make();
  const path = join(scratch(), 'solid.step');
  writeFileSync(path, await writeStep(solid));
  const reading = readNatively(path);
  expect(reading).toMatchObject({ valid: true, solids: 1, freeEdges: 0 });
  expect(reading.volume / volume(solid)).toBeCloseTo(1, 7);
});
