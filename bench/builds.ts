// This build beside another on the same work: `npx tsx bench/builds.ts OTHER/dist`. It shows what a change costs or
// gains, and whether the results moved.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Surface } from 'pnsurf';
import { distance } from '../src/math/vec3.js';
import { FITTED } from './accuracy.js';
import { core } from './built.js';
import { gridOf, sample, SHAPES } from './grids.js';
import { figure, milliseconds, printTable } from './report.js';

/** Each build runs a task this often, in turns, and its best time counts: the first run pays for compiling. */
const ROUNDS = 3;
/** Short tasks run more often, until they have taken this long in all. */
const BUDGET_MS = 1500;

if (process.argv.length !== 3) throw new Error('Usage: npx tsx bench/builds.ts OTHER/dist');
const other = (await import(pathToFileURL(resolve(process.argv[2], 'index.js')).href)) as typeof core;

const tasks: Record<string, (build: typeof core) => Surface> = {};
for (const [name, size] of [
  ['wave', 20],
  ['wave', 64],
  ['saddle', 64],
] as const) {
  const grid = gridOf(SHAPES[name], size);
  tasks[`interpolate ${name} ${size} x ${size}`] = ({ interpolate }) => interpolate(grid);
  tasks[`fit ${name} ${size} x ${size} to 0.001`] = ({ fit }) => fit(grid, { tolerance: 0.001 });
}
for (const name of ['torus 40/15', 'sphere, radius 30']) {
  tasks[`fit ${name} to 0.01`] = ({ fit }) => fit(FITTED[name].point, { tolerance: 0.01 });
}

const rows = Object.entries(tasks).map(([name, task]) => {
  const surfaces: Surface[] = [];
  const times = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS || round * (times[0] + times[1]) < BUDGET_MS; round++) {
    [other, core].forEach((build, k) => {
      times[k] = Math.min(
        times[k],
        milliseconds(() => (surfaces[k] = task(build)).offset(3).faces()),
      );
    });
  }
  const [before, after] = surfaces.map((surface) => sample((u, v) => surface.point(u, v)));
  const moved = Math.max(...before.map((point, k) => distance(point, after[k])));
  return [name, ...[...times, times[0] / times[1], moved].map(figure)];
});
printTable(
  'A surface and its offset as NURBS, in CPU time',
  ['task', 'other, ms', 'this, ms', 'times as fast', 'moved, mm'],
  rows,
);
