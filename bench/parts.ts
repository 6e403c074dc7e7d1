// Runs `pnsurf convert FILE --whole` on each STEP or IGES file of a folder, each as a process of its own, and has
// OpenCascade 8 compare the result with the input. Further arguments go to the command. Without any, the part with the
// most faces is then converted as one file of ten copies, to show how the cost grows.
// Usage: npm run build && npx tsx bench/parts.ts FOLDER [step|igs] [OPTIONS]
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { readInOcct8 } from '../scripts/occt8.js';
import { massProperties } from '../src/analysis/measure.js';
import { unitFactor } from '../src/base/units.js';
import { WORLD } from '../src/geometry/placement.js';
import type { CadModel } from '../src/io/occt/read/cad-model.js';
import { readCad } from '../src/io/occt/read/read-cad.js';
import { writeStep } from '../src/io/step/write-step.js';
import type { Report } from '../src/pipeline/report/report.js';
import { placedWhole } from '../src/topology/assembly.js';
import { costOf } from './cost.js';
import { median, printTable, printTargets } from './report.js';

const [folder, extension = 'step', ...options] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of STEP or IGES files.');
const scratch = mkdtempSync(join(tmpdir(), 'pnsurf-parts-'));

const read = (path: string): Promise<CadModel> =>
  readCad(readFileSync(path), /p$/i.test(path) ? 'step' : 'iges', { only: 'brep' });

/** The volume of a solid in mm³, as pnsurf reads it. */
async function ownVolume(path: string): Promise<number> {
  const { brep, unit } = await read(path);
  return massProperties(brep!).volume! * unitFactor(unit, 'mm') ** 3;
}

const names = readdirSync(folder).filter((file) => /\.(ste?p|ige?s)$/i.test(file));
const runs = names.flatMap((name) => {
  const [input, output] = [resolve(folder, name), join(scratch, `${name}.${extension}`)];
  try {
    const cost = costOf('dist/cli.js', 'convert', input, '--whole', '--json', '-o', output, ...options);
    const report: Report = JSON.parse(cost.printed);
    for (const warning of report.warnings) console.log(`${name}: ${warning}`);
    return [{ name, input, output, cost, report, growth: statSync(output).size / statSync(input).size }];
  } catch (error) {
    console.log(`${name}: ${(error as Error).message}`);
    return [];
  }
});

const readings = readInOcct8(runs.flatMap(({ input, output }) => [input, output]));
const rows: string[][] = [];
const changes: number[] = [];
let sound = 0;
for (const [k, { name, input, cost, report, growth }] of runs.entries()) {
  const [before, after] = readings.slice(2 * k);
  const measure = before.solids > 0 ? 'volume' : 'area';
  // OpenCascade can misread the input itself. Then the row gives the change from pnsurf's own reading too.
  const own =
    Math.abs(after.volume - before.volume) > 0.01 * before.volume && before.solids > 0 && (await ownVolume(input));
  const percent = (from: number): number => 100 * (after[measure] / from - 1);
  changes.push(Math.abs(percent(own || before[measure])));
  if (after.valid && after.solids >= before.solids) sound++;
  const faces = report.part?.faces ?? [];
  rows.push([
    name,
    `${before.faces} → ${after.faces}`,
    `${faces.filter((face) => face.input === 'nurbs').length}`,
    `${Math.max(0, ...faces.map(({ degree }) => degree))}`,
    `${after.valid ? 'valid' : 'INVALID'}, ${before.solids} → ${after.solids}`,
    percent(before[measure]).toFixed(4) + (own ? `; ${percent(own).toFixed(4)} from our reading` : ''),
    growth.toFixed(2),
    (report.seamGap / report.tolerance!).toFixed(2),
    (report.seamGap * unitFactor(report.unit, 'mm')).toFixed(4),
    ((report.seamAngle! * 180) / Math.PI).toFixed(3),
    ...[cost.wall.toFixed(1), cost.cpu.toFixed(1), cost.peak.toFixed(0)],
  ]);
}
const head = 'file,faces,splines,degree,solids,volume or area %,bytes out/in,gap/tolerance,gap mm,kink °,s,CPU s,MB';
printTable(`convert --whole ${options.join(' ')}`, head.split(','), rows);
const growths = runs.map(({ growth }) => growth);
printTargets([
  { what: 'valid, with no solid lost', measured: sound, bound: 'at least', limit: names.length },
  { what: 'largest change of volume, %', measured: Math.max(...changes), bound: 'at most', limit: 0.1 },
  { what: 'bytes out over in, median', measured: median(growths), bound: 'at most', limit: 1.5 },
  { what: 'bytes out over in, largest', measured: Math.max(...growths), bound: 'at most', limit: 5 },
]);

if (process.argv.length === 3) {
  const { name, input, report } = runs.reduce((most, run) => (run.report.patches > most.report.patches ? run : most));
  const { brep, size, unit } = await read(input);
  for (const copies of [1, 10]) {
    const instances = Array.from({ length: copies }, (_, k) => ({
      brep: brep!,
      placement: { ...WORLD, origin: [2 * k * size, 0, 0] as const },
    }));
    const whole = placedWhole({ kind: 'brep', vertices: [], edges: [], faces: [], shells: [], solids: [], instances });
    const path = join(scratch, 'copies.step');
    writeFileSync(path, await writeStep(whole, { unit }));
    const settings = ['--whole', '--tolerance', `${report.tolerance}`, '-o', join(scratch, 'out.step')];
    const { wall, cpu, peak } = costOf('dist/cli.js', 'convert', path, ...settings);
    const cost = `${wall.toFixed(1)} s, ${cpu.toFixed(1)} CPU s, ${peak.toFixed(0)} MB`;
    console.log(`${copies} of ${name} in one body: ${whole.faces.length} faces, ${cost}`);
  }
}
rmSync(scratch, { recursive: true });
