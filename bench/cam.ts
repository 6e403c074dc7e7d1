// Finishing paths beside opencamlib's drop-cutter, both simulated on the exact faces: a mould face, a filleted pocket,
// and parts from a folder. Without names, those are its three smallest STEP files.
// Usage: npm run build && npx tsx bench/cam.ts [FOLDER [NAME...]]
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { unitFactor } from '../src/base/units.js';
import type { PartToolpath } from '../src/cam/part/part-toolpath.js';
import { directionToLocal } from '../src/geometry/placement.js';
import { scale } from '../src/math/vec3.js';
import { readCadBody } from '../src/pipeline/build/read-whole.js';
import { placedWhole } from '../src/topology/assembly.js';
import { brepBox } from '../src/topology/extent.js';
import { runDraw } from '../test/support/native-reader.js';
import { runRs274 } from '../test/support/rs274.js';
import { dropCutterRaster } from './cam/raster.js';
import { TruePart } from './cam/true-part.js';
import { figure, printTable, printTargets, type Target } from './report.js';

// By address, since it is the build that users run.
const built = new URL('../dist/cam.js', import.meta.url);
const { partToolpath, writeGcode } = (await import(built.href)) as typeof import('pnsurf/cam');

/** In mm. */
const [BALL, SCALLOP, CHORD_TOLERANCE] = [6, 0.01, 0.005];

/** A bicubic face of 60 x 48 mm with a boss and a hollow, whose slopes stay below 40°. */
function mouldFace(): string {
  const knots = '6 0 4 1 1 2 1 3 1 4 1 5 4';
  const stations = [0, 1, 3, 6, 9, 12, 14, 15].map((k) => k / 15);
  const height = (u: number, v: number): number => 7 * Math.sin(2 * Math.PI * u) * Math.sin(Math.PI * v) + 4 * u * v;
  const poles = stations.flatMap((v) => stations.map((u) => `${60 * u} ${48 * v} ${height(u, v)} 1`));
  return `bsplinesurf s 3 ${knots} 3 ${knots} ${poles.join(' ')}\nmkface part s`;
}

/** A block of 50 x 40 x 16 mm, with a pocket of 36 x 26 x 10 mm whose fillets have a radius of 4. */
const POCKET = `box block 50 40 16
box hole 7 7 6 36 26 20
set fillets {}
foreach edge [explode hole e] {lappend fillets 4 $edge}
eval blend hole hole $fillets
bcut part block hole`;

function partsIn(folder: string, names: readonly string[]): string[] {
  const all = readdirSync(folder).filter((name) => /\.ste?p$/i.test(name));
  const paths = (names.length > 0 ? names : all).map((name) => join(folder, name));
  return names.length > 0 ? paths : paths.sort((a, b) => statSync(a).size - statSync(b).size).slice(0, 3);
}

const scratch = mkdtempSync(join(tmpdir(), 'pnsurf-cam-'));
const made = Object.entries({ 'mould face': mouldFace(), 'filleted pocket': POCKET }).map(([name, script]) => {
  const path = join(scratch, `${name}.step`);
  runDraw(`${script}\ntestwritestep {${path}} part`);
  return path;
});
const [folder, ...names] = process.argv.slice(2);
const [rows, targets]: [string[][], Target[]] = [[], []];
for (const file of [...made, ...(folder ? partsIn(folder, names) : [])]) {
  const name = basename(file).replace(/\.\w+$/, '');
  const { brep: root, unit } = await readCadBody({ name, bytes: readFileSync(file) }, 'step');
  const [brep, mm] = [placedWhole(root), unitFactor(unit, 'mm')];
  // A part lies on its largest side.
  const sides = [0, 1, 2].map((c) => brepBox(brep)[3 + c] - brepBox(brep)[c]);
  const up = (['x', 'y', 'z'] as const)[sides.lastIndexOf(Math.min(...sides))];
  const plan = (scallop: number): { path: PartToolpath; seconds: number } => {
    const start = process.cpuUsage();
    const path = partToolpath(brep, { ball: BALL / mm, scallop: scallop / mm, unit, up });
    const { user, system } = process.cpuUsage(start);
    return { path, seconds: (user + system) / 1e6 };
  };
  const linesOf = (path: PartToolpath): ReturnType<typeof runRs274>['lines'] =>
    runRs274(writeGcode(path, { outputUnit: 'mm' })).lines;

  const { path, seconds } = plan(SCALLOP);
  const part = new TruePart(brep, (v) => scale(directionToLocal(path.placement, v), mm), BALL, mm * path.report.floor);
  const own = { ...part.measure(linesOf(path)), length: mm * path.report.length, seconds };
  const raster = dropCutterRaster(part, BALL, SCALLOP, join(scratch, 'raster.json'));
  const peer = { ...raster, ...part.measure(raster.lines) };
  // The peer's scallop is what it comes to, so pnsurf is asked for that one too.
  const again = plan(Math.min(peer.scallop, BALL / 4));
  const same = { ...part.measure(linesOf(again.path)), length: mm * again.path.report.length, seconds: again.seconds };
  const runs = {
    pnsurf: own,
    [`drop-cutter${peer.isCrossed ? ', crossed' : ''}`]: peer,
    "pnsurf, at the peer's scallop": same,
  };
  for (const [what, run] of Object.entries(runs)) {
    rows.push([
      name,
      what,
      run.gouge.toFixed(4),
      run.scallop.toFixed(4),
      figure(run.length / 1000),
      figure(run.seconds),
    ]);
  }
  targets.push(
    {
      what: `${name}: deepest cut`,
      measured: Math.max(own.gouge, same.gouge),
      bound: 'at most',
      limit: CHORD_TOLERANCE,
    },
    { what: `${name}: scallop`, measured: own.scallop, bound: 'at most', limit: SCALLOP },
    { what: `${name}: length, share of the peer's`, measured: same.length / peer.length, bound: 'at most', limit: 1 },
    {
      what: `${name}: times as fast`,
      measured: peer.seconds / Math.max(seconds, same.seconds),
      bound: 'at least',
      limit: 2,
    },
  );
}
printTable(`A ball of ${BALL} mm`, ['part', 'planner', 'deepest cut, mm', 'scallop, mm', 'length, m', 'CPU s'], rows);
printTargets(targets);
rmSync(scratch, { recursive: true });
