// Converts each STEP or IGES file of a folder as a whole part, and has OpenCascade 8 compare the result with the input.
// Then the part with the most faces is converted as one body of ten copies, to show how the cost grows.
// Usage: npx tsx bench/parts.ts FOLDER [MAX_DEGREE]
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readInOcct8 } from '../scripts/occt8.js';
import { massProperties } from '../src/analysis/measure.js';
import { unitFactor } from '../src/base/units.js';
import { WORLD } from '../src/geometry/placement.js';
import { readCad } from '../src/io/occt/read/read-cad.js';
import { writeStep } from '../src/io/step/write-step.js';
import { convertPart, type ConvertedPart } from '../src/parts/convert/convert-part.js';
import type { ConvertOptions } from '../src/parts/convert/plan.js';
import { placedWhole } from '../src/topology/assembly.js';
import type { Brep } from '../src/topology/brep.js';
import { brepSize } from '../src/topology/extent.js';

const [folder, maxDegree = '9'] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of STEP or IGES files.');
const scratch = mkdtempSync(join(tmpdir(), 'pnsurf-parts-'));

function timed(brep: Brep, options: ConvertOptions): { result: ConvertedPart; seconds: string } {
  const start = process.cpuUsage();
  const result = convertPart(brep, options);
  return { result, seconds: (process.cpuUsage(start).user / 1e6).toFixed(1) };
}

const done = [];
for (const name of readdirSync(folder).filter((file) => /\.(ste?p|ige?s)$/i.test(file))) {
  const input = readFileSync(join(folder, name));
  try {
    const { brep, brepFailure, unit } = await readCad(input, /p$/i.test(name) ? 'step' : 'iges', { only: 'brep' });
    if (!brep) throw new Error(brepFailure);
    const mm = unitFactor(unit, 'mm');
    const options = { maxDegree: Number(maxDegree), maxGap: 0.02 / mm };
    const { result, seconds } = timed(brep, options);
    const output = await writeStep(result.brep, { unit });
    writeFileSync(join(scratch, `${name}.step`), output);
    for (const note of result.notes) console.log(`${name}: ${note}`);
    const row = {
      name,
      splines: result.faces.filter((face) => face.input === 'nurbs').length,
      'CPU s': seconds,
      'bytes out/in': (output.length / input.length).toFixed(2),
      'deviation/tol': (result.deviation / result.tolerance).toFixed(2),
      'gap/tol': (result.gap / result.tolerance).toFixed(2),
      'gap mm': (result.gap * mm).toFixed(4),
      'kink °': result.kink.toFixed(3),
    };
    const { area, volume } = massProperties(brep);
    done.push({ row, brep, options, area: area * mm ** 2, volume: volume && volume * mm ** 3 });
  } catch (error) {
    console.log(`${name}: ${(error as Error).message}`);
  }
}

const readings = readInOcct8(done.flatMap(({ row }) => [join(folder, row.name), join(scratch, `${row.name}.step`)]));
console.table(
  done.map(({ row, ...own }, k) => {
    const [before, after] = readings.slice(2 * k);
    const measure = own.volume ? 'volume' : 'area';
    // Where OpenCascade misreads the input itself, our own reading of it is the reference.
    const isMisread = Math.abs(before[measure] / own[measure]! - 1) > 0.01;
    const change = after[measure] / (isMisread ? own[measure]! : before[measure]) - 1;
    return {
      ...row,
      valid: after.valid,
      solids: after.solids,
      faces: `${before.faces} → ${after.faces}`,
      'volume or area %': `${(100 * change).toFixed(4)}${isMisread ? ' (of our reading)' : ''}`,
    };
  }),
);
rmSync(scratch, { recursive: true });

const { row, brep, options } = done.reduce((most, one) =>
  one.brep.faces.length > most.brep.faces.length ? one : most,
);
const size = brepSize(brep);
for (const copies of [1, 10]) {
  const instances = Array.from({ length: copies }, (_, k) => ({
    brep,
    placement: { ...WORLD, origin: [2 * k * size, 0, 0] as const },
  }));
  const whole = placedWhole({ kind: 'brep', vertices: [], edges: [], faces: [], shells: [], solids: [], instances });
  const { seconds } = timed(whole, { ...options, tolerance: 1e-4 * size, margin: 0.02 * size });
  console.log(`${copies} of ${row.name} in one body: ${whole.faces.length} faces, ${seconds} CPU s`);
}
console.log(`Peak memory, with the kernel: ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`);
