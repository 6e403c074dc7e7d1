// Converts each STEP file of a folder as a whole part, and has OpenCascade 8 compare the result with the input.
// Usage: npx tsx bench/parts.ts FOLDER
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readInOcct8 } from '../scripts/occt8.js';
import { unitFactor } from '../src/base/units.js';
import { readCad } from '../src/io/occt/read/read-cad.js';
import { writeStep } from '../src/io/step/write-step.js';
import { convertPart } from '../src/parts/convert/convert-part.js';

const folder = process.argv[2];
if (!folder) throw new Error('Name a folder of STEP files.');
const scratch = mkdtempSync(join(tmpdir(), 'pnsurf-parts-'));
const names = readdirSync(folder).filter((name) => /\.ste?p$/i.test(name));
const rows: Record<string, string | number>[] = [];
for (const name of names) {
  const input = readFileSync(join(folder, name));
  const { brep, unit = 'mm' } = await readCad(input, 'step', { only: 'brep' });
  try {
    if (!brep) throw new Error('Its topology was not read.');
    const start = process.cpuUsage();
    const result = convertPart(brep, { maxDegree: 9, maxGap: 0.02 * unitFactor('mm', unit) });
    const seconds = process.cpuUsage(start).user / 1e6;
    const output = await writeStep(result.brep, { unit });
    writeFileSync(join(scratch, name), output);
    rows.push({
      name,
      'CPU s': seconds.toFixed(1),
      'bytes out/in': (output.length / input.length).toFixed(2),
      'gap mm': (result.gap * unitFactor(unit, 'mm')).toFixed(4),
      'kink °': result.kink.toFixed(3),
    });
  } catch (error) {
    console.log(`${name}: ${(error as Error).message}`);
  }
}
const [before, after] = [folder, scratch].map((place) => readInOcct8(rows.map(({ name }) => join(place, `${name}`))));
console.table(
  rows.map((row, k) => ({
    ...row,
    valid: after[k].valid,
    solids: after[k].solids,
    faces: `${before[k].faces} → ${after[k].faces}`,
    'volume %': (100 * (after[k].volume / before[k].volume - 1)).toFixed(4),
  })),
);
rmSync(scratch, { recursive: true });
