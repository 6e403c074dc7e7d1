// Hollows each STEP file of a folder with no face open, its largest flat face open, and its two largest. It also
// thickens each without the first, as a sheet. OpenCascade 8 reads every result back.
// Usage: npx tsx bench/hollow-parts.ts FOLDER [--cases closed,one,two,sheet] [--keep FOLDER]
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { parseArgs } from 'node:util';
import { readInOcct8 } from '../scripts/occt8.js';
import { area, volume } from '../src/analysis/measure.js';
import { GeometryError } from '../src/base/errors.js';
import { unitFactor } from '../src/base/units.js';
import { readCad } from '../src/io/occt/read/read-cad.js';
import { writeStep } from '../src/io/step/write-step.js';
import { convertPart } from '../src/parts/convert/convert-part.js';
import { thickenPart } from '../src/parts/offset/offset-part.js';
import { partsOf } from '../src/topology/assembly.js';
import type { Brep } from '../src/topology/brep.js';
import { pickFaces, splitBodies } from '../src/topology/build/pick-faces.js';
import { brepSize } from '../src/topology/extent.js';

/** The wall as a share of the diagonal, and at most of the part's mean thickness, so that a thin shell has a cavity. */
const [DIAGONAL_SHARE, THICKNESS_SHARE] = [0.005, 0.25];
/** The volume of a wall over its closed area times its thickness that is `ok`. */
const [LEAST, MOST] = [0.85, 1.1];

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { cases: { type: 'string', default: 'closed,one,two,sheet' }, keep: { type: 'string' } },
});
const [folder] = positionals;
if (!folder) throw new Error('Name a folder of STEP files.');
const scratch = values.keep ?? mkdtempSync(join(tmpdir(), 'pnsurf-walls-'));
mkdirSync(scratch, { recursive: true });

const without = (part: Brep, open: readonly number[]): Brep =>
  pickFaces(
    part,
    [...part.faces.keys()].filter((k) => !open.includes(part.faces[k].source!)),
  );

/** The numbers of its faces: the flat ones first, and the larger first among those. */
const candidatesOf = (part: Brep): number[] =>
  part.faces
    .map(({ source, surface }, k) => ({
      source,
      flat: Number(surface.kind === 'plane'),
      size: area(pickFaces(part, [k])),
    }))
    .sort((a, b) => b.flat - a.flat || b.size - a.size)
    .map(({ source }) => source!);

const runs = [];
for (const file of readdirSync(folder).filter((name) => /\.ste?p$/i.test(name))) {
  const { brep, unit = 'mm' } = await readCad(readFileSync(join(folder, file)), 'step', { only: 'brep' });
  const solids = brep
    ? partsOf(brep)
        .flatMap(splitBodies)
        .filter(({ solids }) => solids.length > 0)
    : [];
  const [given] = solids.sort((a, b) => b.faces.length - a.faces.length);
  if (!given) continue;
  const wall = Math.min(DIAGONAL_SHARE * brepSize(given), (THICKNESS_SHARE * 2 * volume(given)) / area(given));
  const part = convertPart(given, { offsets: [-wall, 0] }).brep;
  const [mm, candidates] = [unitFactor(unit, 'mm'), candidatesOf(part)];
  for (const name of values.cases.split(',')) {
    const open = candidates.slice(0, { closed: 0, two: 2 }[name] ?? 1);
    const closed = without(part, open);
    const start = process.cpuUsage();
    let solid;
    try {
      solid = name === 'sheet' ? thickenPart(closed, -wall) : thickenPart(part, -wall, { open });
    } catch (error) {
      if (!(error instanceof GeometryError)) throw error;
      console.log(`${file}, ${name}: ${error.message}`);
    }
    const seconds = Number((process.cpuUsage(start).user / 1e6).toFixed(1));
    console.error(`${file}, ${name}: ${seconds} s`);
    const path = solid && join(scratch, `${parse(file).name}_${name}.step`);
    if (solid) writeFileSync(path!, await writeStep(solid, { unit }));
    const row = {
      part: parse(file).name,
      faces: given.faces.length,
      case: name,
      mm: Number((wall * mm).toPrecision(3)),
      seconds,
    };
    runs.push({ row, path, due: area(closed) * wall * mm ** 3 });
  }
}

const readings = readInOcct8(runs.flatMap(({ path }) => path ?? []));
const rows = runs.map(({ row, path, due }) => {
  if (!path) return { ...row, grade: 'refused' };
  const { valid, solids, volume: found, tolerance, faults } = readings.shift()!;
  const share = Number((found / due).toFixed(3));
  if (!valid) console.log(`${row.part}, ${row.case}: ${faults?.join(' ')}`);
  const isSound = valid && solids > 0 && tolerance < row.mm / 2;
  return {
    ...row,
    grade: !isSound ? 'wrong' : share >= LEAST && share <= MOST ? 'ok' : 'valid',
    solids,
    'V/At': share,
  };
});
console.table(rows);
for (const name of values.cases.split(',')) {
  const own = rows.filter((row) => row.case === name);
  const count = (grade: string): string => `${own.filter((row) => row.grade === grade).length} ${grade}`;
  console.log(`${name}, of ${own.length}: ${['ok', 'valid', 'refused', 'wrong'].map(count).join(', ')}`);
}
if (!values.keep) rmSync(scratch, { recursive: true });
