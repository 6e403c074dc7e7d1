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
const FITS: Record<string, Partial<FitOptions>> = {
  'fit, quick': { quick: true },
  fit: {},
  'fit, compact': { compact: true },
};
const WARM_UP_RUNS = 12;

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

export async function benchOffsets(): Promise<Target[]> {
  // Neither side pays for compiling.
  for (let run = 0; run < WARM_UP_RUNS; run++) {
    for (const shape of Object.values(SHAPES))
      core.fit(gridOf(shape, 40), { tolerance: 0.001, quick: true }).offset(1).faces();
  }
  const warmUp = { grid: gridOf(SHAPES.wave, 20), tolerance: 0.01, distances: DISTANCES };
  await runInWebAssembly(warmUp);
  for (const options of Object.values(FITS)) runOurs(warmUp, options);

  const cases = Object.entries(SHAPES).flatMap(([name, shape]) =>
    SIZES.flatMap((size) =>
      TOLERANCES.map((tolerance) => ({
        shape,
        label: `${name} ${size} x ${size} at ${tolerance}`,
        task: { grid: gridOf(shape, size), tolerance, distances: DISTANCES },
      })),
    ),
  );
  const native = runNatively(cases.map(({ task }) => task));
  const rows: string[][] = [];
  const targets: Target[] = [];
  for (const [k, { shape, label, task }] of cases.entries()) {
    const peer = await runInWebAssembly(task);
    const outcomes: Record<string, Outcome> = { 'opencascade.js': peer, 'OpenCascade 8': native[k] };
    for (const [route, options] of Object.entries(FITS)) outcomes[route] = runOurs(task, options);
    for (const [route, { first, further, samples, poles, bytes }] of Object.entries(outcomes)) {
      const error = errorOf(shape, samples);
      const cells = [first, further, error, poles, bytes / 1e3].map(figure);
      if (error > task.tolerance) cells[2] += ' !';
      rows.push([outcomes[route] === peer ? label : '', route, ...cells]);
    }
    const faster = (route: string, limit: number): Target => ({
      what: `${label}: ${route}, times as fast as opencascade.js`,
      measured: peer.first / outcomes[route].first,
      bound: 'at least',
      limit,
    });
    targets.push(faster('fit, quick', 5));
    if (shape === SHAPES.wave && task.tolerance === 0.001) targets.push(faster('fit', 1));
  }
  const head = ['grid', 'route', 'surface + offset, ms', 'further offset, ms', 'true error, mm', 'poles', 'STEP, kB'];
  printTable(`The offset at ${DISTANCES[0]} mm as NURBS, in CPU time (! is beyond the tolerance)`, head, rows);
  return targets;
}
