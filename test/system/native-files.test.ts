import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fit, interpolate, thicken } from 'pnsurf';
import { writeIges, writeStep } from 'pnsurf/occt';
import { afterAll, describe, expect, test } from 'vitest';
import { area, volume } from '../../src/analysis/measure.js';
import { readNatively, runDraw } from '../support/native-reader.js';
import { gridOf, shapes } from '../support/shapes.js';

const folder = mkdtempSync(join(tmpdir(), 'pnsurf-native-'));
afterAll(() => rmSync(folder, { recursive: true }));

const wave = interpolate(gridOf(shapes.wave, 6));

describe.each([
  { name: 'AP214.step', write: writeStep, options: {} },
  { name: 'AP242.step', write: writeStep, options: { schema: 'AP242' } },
  { name: 'file.igs', write: writeIges, options: {} },
] as const)('$name in the native reader', ({ name, write, options }) => {
  const isStep = write === writeStep;
  async function save(bodies, more = {}) {
    writeFileSync(join(folder, name), await write(bodies, { ...options, ...more }));
    return join(folder, name);
  }

  test('a surface with its offsets is valid, with no gap to bridge', async () => {
    const sheets = [wave, wave.offset(3), wave.offset(-1.5)];
    const found = readNatively(await save({ ...sheets }));
    expect(found).toMatchObject({ valid: true, faces: 75, solids: 0 });
    if (isStep) expect(found).toMatchObject({ shells: 3, edges: 3 * 60, freeEdges: 3 * 20 });
    expect(found.tolerance).toBeLessThan(1.1e-7);
    expect(found.area / sheets.reduce((sum, sheet) => sum + area(sheet), 0)).toBeCloseTo(1, 8);
  });

  test('a sheet, a solid in inches and a curve share a file', async () => {
    const solid = thicken(fit(shapes.bowl, { tolerance: 0.1 }), -2);
    const line = {
      degree: 1,
      knots: [0, 0, 1, 1],
      poles: Float64Array.of(0, 0, 0, 1, 2, 3),
      weights: Float64Array.of(1, 1),
    };
    const found = readNatively(await save({ wave, solid, path: { kind: 'curves', curves: [line] } }, { unit: 'in' }));
    expect(found).toMatchObject({ valid: true, faces: 25 + 6, solids: 1, edges: (isStep ? 60 : 100) + 12 + 1 });
    expect(found.volume / 25.4 ** 3 / volume(solid)).toBeCloseTo(1, 7);
  });

  test('each body has its name and its colour', async () => {
    const path = await save({ skin: wave, wall: thicken(wave, 1) }, { colors: { skin: '#ff0000', wall: '#0000ff' } });
    const output = runDraw(
      `pload XDE OCAF\n${isStep ? 'ReadStep' : 'ReadIges'} D {${path}}\nputs [Xdump D]\nputs [XGetAllColors D]`,
    );
    for (const word of ['"skin"', '"wall"', 'RED', 'BLUE']) expect(output).toContain(word);
  });
});
