// Offsets each STEP file of a folder both ways, beside OpenCascade 8's own offset, and has OpenCascade 8 read both
// results back. The distance is 0.2% of the diagonal, or that in the folder's parts.tsv, and then five times as much.
// Usage: npx tsx bench/offset-parts.ts FOLDER [--times 1,5] [--join round] [--keep FOLDER]
// With --keep the files stay, and a later run takes OpenCascade's outcomes from there.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { parseArgs } from 'node:util';
import { checkerPython } from '../scripts/checkers.js';
import { readInOcct8, type Occt8Reading } from '../scripts/occt8.js';
import { area, volume } from '../src/analysis/measure.js';
import { GeometryError } from '../src/base/errors.js';
import { unitFactor } from '../src/base/units.js';
import { readCad } from '../src/io/occt/read/read-cad.js';
import { writeStep } from '../src/io/step/write-step.js';
import { offsetPart } from '../src/parts/offset/offset-part.js';
import { partsOf } from '../src/topology/assembly.js';
import { brepSize } from '../src/topology/extent.js';

const DIAGONAL_SHARE = 0.002;
/** The change of volume over area times distance that is `ok`, and that is still `valid` where thin features go or fill. */
const [OK, VALID] = [
  [0.9, 1.1],
  [0.25, 1.5],
];

interface Outcome {
  readonly made: boolean;
  readonly seconds: number;
  readonly bevels?: number;
}

/** Lengths are in millimetres. */
interface Case {
  readonly file: string;
  readonly times: number;
  readonly distance: number;
  readonly faces: number;
  readonly volume: number;
  readonly area: number;
  readonly ours: Outcome;
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { times: { type: 'string', default: '1,5' }, join: { type: 'string' }, keep: { type: 'string' } },
});
const [folder] = positionals;
if (!folder) throw new Error('Name a folder of STEP files.');
const scratch = values.keep ?? mkdtempSync(join(tmpdir(), 'pnsurf-offsets-'));
mkdirSync(scratch, { recursive: true });
const pathOf = (who: string, { file, distance }: Pick<Case, 'file' | 'distance'>, ending = 'step'): string =>
  join(scratch, `${parse(file).name}_${distance.toPrecision(3)}.${who}.${ending}`);

const table = existsSync(join(folder, 'parts.tsv')) ? readFileSync(join(folder, 'parts.tsv'), 'utf8') : '';
const listed = new Map(table.split('\n').map((line) => [line.split('\t')[0], Number(line.split('\t')[1])]));

const cases: Case[] = [];
for (const file of readdirSync(folder).filter((name) => /\.ste?p$/i.test(name))) {
  const { brep, unit = 'mm' } = await readCad(readFileSync(join(folder, file)), 'step', { only: 'brep' });
  if (!brep?.solids.length && !brep?.instances) continue;
  const mm = unitFactor(unit, 'mm');
  const base = listed.get(parse(file).name) ?? DIAGONAL_SHARE * brepSize(brep) * mm;
  const faces = partsOf(brep).reduce((sum, part) => sum + part.faces.length, 0);
  const measures = { file, faces, volume: volume(brep) * mm ** 3, area: area(brep) * mm ** 2 };
  for (const times of values.times.split(',').map(Number)) {
    for (const distance of [times * base, -times * base]) {
      const start = process.cpuUsage();
      let moved;
      try {
        moved = offsetPart(brep, distance / mm, { join: values.join === 'round' ? 'round' : 'sharp' });
      } catch (error) {
        if (!(error instanceof GeometryError)) throw error;
        console.log(`${file}: ${error.message}`);
      }
      const bevels = moved && partsOf(moved).flatMap((part) => part.faces.filter(({ bevel }) => bevel)).length;
      const ours = { made: moved !== undefined, seconds: process.cpuUsage(start).user / 1e6, bevels };
      console.error(`${file} by ${distance.toPrecision(3)} mm: ${ours.seconds.toFixed(1)} s`);
      if (moved) writeFileSync(pathOf('pnsurf', { file, distance }), await writeStep(moved, { unit }));
      cases.push({ ...measures, times, distance, ours });
    }
  }
}

const missing = cases.filter((each) => !existsSync(pathOf('occt', each, 'json')));
const input = JSON.stringify(missing.map((each) => [join(folder, each.file), each.distance, pathOf('occt', each)]));
const lines = execFileSync(checkerPython('ocp'), ['bench/offset-peer.py'], { input, encoding: 'utf8' }).split('\n');
missing.forEach((each, k) => writeFileSync(pathOf('occt', each, 'json'), lines[k]));
const theirs = cases.map((each): Outcome => JSON.parse(readFileSync(pathOf('occt', each, 'json'), 'utf8')));

const paths = cases.flatMap((each, k) => [
  ...(each.ours.made ? [pathOf('pnsurf', each)] : []),
  ...(theirs[k].made ? [pathOf('occt', each)] : []),
]);
const readings = new Map(readInOcct8(paths).map((reading, k): [string, Occt8Reading] => [paths[k], reading]));

/** A result that was given as a success and is neither `ok` nor `valid` is `wrong`. */
function judge(who: string, each: Case): { grade: string; share: string } {
  const reading = readings.get(pathOf(who, each));
  if (!reading) return { grade: 'refused', share: '' };
  const share = (reading.volume - each.volume) / (each.area * each.distance);
  const isSound = reading.valid && reading.solids > 0 && reading.tolerance < Math.abs(each.distance) / 2;
  const isWithin = ([low, high]: number[]): boolean => isSound && share >= low && share <= high;
  return { grade: isWithin(OK) ? 'ok' : isWithin(VALID) ? 'valid' : 'wrong', share: share.toFixed(3) };
}

for (const times of new Set(cases.map((each) => each.times))) {
  const rows = cases.flatMap((each, k) => {
    if (each.times !== times) return [];
    const [ours, occt] = [judge('pnsurf', each), judge('occt', each)];
    return {
      part: parse(each.file).name,
      faces: each.faces,
      mm: Number(each.distance.toPrecision(3)),
      pnsurf: ours.grade,
      'ΔV/Ad': ours.share,
      bevels: each.ours.bevels ?? 0,
      'CPU s': each.ours.seconds.toFixed(1),
      OpenCascade: occt.grade,
      'its ΔV/Ad': occt.share,
      'its CPU s': theirs[k].seconds.toFixed(1),
    };
  });
  console.table(rows);
  for (const who of ['pnsurf', 'OpenCascade'] as const) {
    const count = (grade: string): string => `${rows.filter((row) => row[who] === grade).length} ${grade}`;
    console.log(`${who} at ${times}x, of ${rows.length}: ${['ok', 'valid', 'refused', 'wrong'].map(count).join(', ')}`);
  }
}
console.log(`Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB, with the reader's kernel.`);
if (!values.keep) rmSync(scratch, { recursive: true });
