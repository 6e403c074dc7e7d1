// From a grid to an offset as NURBS, beside OpenCascade. Every route gets the same grid and the same tolerance.
import type { FitOptions, Surface, Vec3 } from 'pnsurf';
import type { Shape } from '../samples/shapes.js';
import { insideTrim } from '../src/geometry/trim/trim.js';
import { distance } from '../src/math/vec3.js';
import { core, step } from './built.js';
import { gridOf, sample, SHAPES, trueError } from './grids.js';
import { runInWebAssembly, runNatively, type Outcome, type Task } from './peer.js';
import { figure, medianTime, printTable, type Target } from './report.js';

const SIZES = [20, 64];
const TOLERANCES = [0.01, 0.001, 1e-5];
const DISTANCES = [3, -1.5] as const;

function runOurs({ grid, tolerance, distances }: Task, options: Partial<FitOptions>): Outcome {
  let surface!: Surface;
  const first = medianTime(() => (surface = core.fit(grid, { ...options, tolerance })).offset(distances[0]).faces());
  const further = medianTime(() => surface.offset(distances[1]).faces());
  const offset = surface.offset(distances[0]);
  let bytes = 0;
  for (const chunk of step.streamStep(offset)) bytes += chunk.length;
  const poles = offset.faces().reduce((sum, face) => sum + face.weights.length, 0);
  const kept = sample((u, v) => [u, v, 0]).filter(([u, v]) => insideTrim(offset.layout.trim, u, v));
  return { first, further, samples: kept.map(([u, v]) => offset.point(u, v)), poles, bytes };
}

/** A compact form has parameters of its own, so the search for each sample's foot starts at the nearest of some places. */
function errorOf(shape: Shape, samples: readonly Vec3[]): number {
  const places = sample((u, v) => [u, v, 0]).filter((_, k) => k % 10 === 0);
  const points = places.map(([u, v]) => shape.point(u, v));
  const starts = samples.map((point) => {
    const gaps = points.map((other) => distance(other, point));
    return places[gaps.indexOf(Math.min(...gaps))];
  });
  return trueError(shape, DISTANCES[0], samples, starts);
}

const cellsOf = (shape: Shape, { tolerance }: Task, { first, further, samples, poles, bytes }: Outcome): string[] => {
  const error = errorOf(shape, samples);
  return [
    figure(first),
    figure(further),
    figure(error) + (error > tolerance ? ' !' : ''),
    figure(poles),
    figure(bytes / 1e3),
  ];
};

/** @param times How many times as fast as opencascade.js the first route is meant to be, where it has a target. */
async function compare(
  routes: Record<string, Partial<FitOptions>>,
  times: (shape: Shape, tolerance: number) => number | undefined,
): Promise<Target[]> {
  const cases = Object.entries(SHAPES).flatMap(([name, shape]) =>
    SIZES.flatMap((size) =>
      TOLERANCES.map((tolerance) => ({
        shape,
        label: `${name} ${size} x ${size} at ${tolerance}`,
        task: { grid: gridOf(shape, size), tolerance, distances: DISTANCES },
      })),
    ),
  );
  // Neither side pays for compiling, which the engine goes on with for some seconds.
  for (const { task } of cases.filter(({ task }) => task.tolerance > TOLERANCES[2])) {
    await runInWebAssembly(task);
    for (const options of Object.values(routes)) runOurs(task, options);
  }
  const native = runNatively(cases.map(({ task }) => task));
  const rows: string[][] = [];
  const targets: Target[] = [];
  for (const [k, { shape, label, task }] of cases.entries()) {
    const peer = await runInWebAssembly(task);
    const outcomes: Record<string, Outcome> = { 'opencascade.js': peer, 'OpenCascade 8': native[k] };
    for (const [route, options] of Object.entries(routes)) outcomes[route] = runOurs(task, options);
    for (const [route, outcome] of Object.entries(outcomes)) {
      rows.push([outcome === peer ? label : '', route, ...cellsOf(shape, task, outcome)]);
    }
    const [route] = Object.keys(routes);
    const limit = times(shape, task.tolerance);
    const what = `${label}: ${route}, times as fast as opencascade.js`;
    if (limit) targets.push({ what, measured: peer.first / outcomes[route].first, bound: 'at least', limit });
  }
  const head = ['grid', 'route', 'surface + offset, ms', 'further offset, ms', 'true error, mm', 'poles', 'STEP, kB'];
  printTable(`The offset at ${DISTANCES[0]} mm as NURBS, in CPU time (! is beyond the tolerance)`, head, rows);
  return targets;
}

export const benchQuick = (): Promise<Target[]> => compare({ 'fit, quick': { quick: true } }, () => 5);

export const benchOffsets = (): Promise<Target[]> =>
  compare({ fit: {}, 'fit, compact': { compact: true } }, (shape, tolerance) =>
    shape === SHAPES.wave && tolerance === 0.001 ? 1 : undefined,
  );
