import type { NestedGrid, Surface } from 'pnsurf';
import type { Shape } from '../samples/shapes.js';
import { openKernel } from '../wasm/kernel.js';
import { core, occt } from './built.js';
import { gridOf, SHAPES, trueError } from './grids.js';
import { peerOffset, peerPoint, peerStepBytes, peerSurface } from './peer.js';
import { figure, median, milliseconds, printTable, repeat, type Target } from './report.js';

const SIZES = [20, 64];
const [FIRST, FURTHER] = [3, -1.5];
const FIT_TOLERANCE = 1e-3;
/** Larger files take too long to write here, so their size is estimated. */
const MAX_WRITTEN_BYTES = 20e6;

/** Times are medians in ms; the rest is about the first offset. */
interface Result {
  readonly first: number;
  readonly further: number;
  readonly error: number;
  readonly poles: number;
  readonly bytes: number;
  readonly estimated?: boolean;
}

const medians = (runs: number[][]): { first: number; further: number } => ({
  first: median(runs.map(([first]) => first)),
  further: median(runs.map(([, further]) => further)),
});

async function measureOurs(shape: Shape, build: () => Surface): Promise<Result> {
  let surface!: Surface;
  const runs = repeat(() => [
    milliseconds(() => (surface = build()).offset(FIRST).faces()),
    milliseconds(() => surface.offset(FURTHER).faces()),
  ]);
  const offset = surface.offset(FIRST);
  const estimate = occt.estimateFileSize(offset, 'step');
  const estimated = estimate > MAX_WRITTEN_BYTES;
  return {
    ...medians(runs),
    error: trueError(shape, FIRST, (u, v) => offset.point(u, v)),
    poles: offset.faces().reduce((sum, face) => sum + face.weights.length, 0),
    bytes: estimated ? estimate : (await occt.writeStep(offset)).length,
    estimated,
  };
}

async function measurePeer(shape: Shape, grid: NestedGrid): Promise<Result> {
  return (await openKernel()).run((oc) => {
    let surface!: ReturnType<typeof peerSurface>;
    let offset!: ReturnType<typeof peerOffset>;
    const runs = repeat(() => [
      milliseconds(() => (offset = peerOffset(oc, (surface = peerSurface(oc, grid)), FIRST))),
      milliseconds(() => peerOffset(oc, surface, FURTHER)),
    ]);
    const spline = offset.Surface().get();
    const poles = spline.NbUPoles() * spline.NbVPoles();
    return {
      ...medians(runs),
      error: trueError(shape, FIRST, peerPoint(spline)),
      poles,
      bytes: peerStepBytes(oc, spline),
    };
  });
}

const COLUMNS = ['first', 'further', 'error', 'poles', 'bytes'] as const;

const cellsOf = (result: Result): string[] =>
  COLUMNS.map((key) =>
    key === 'bytes' ? `${result.estimated ? '~' : ''}${figure(result.bytes / 1e3)}` : figure(result[key]),
  );

const compare = (ours: Result, peer: Result): string[] =>
  COLUMNS.map((key) =>
    ours[key] <= peer[key] ? `${figure(peer[key] / ours[key])}x better` : `${figure(ours[key] / peer[key])}x WORSE`,
  );

/** pnsurf and OpenCascade's own route, in one process on the same grids. */
export async function benchOffsets(): Promise<Target[]> {
  // Neither side pays for compiling.
  const warmUp = gridOf(SHAPES.wave, 12);
  await measurePeer(SHAPES.wave, warmUp);
  await measureOurs(SHAPES.wave, () => core.interpolate(warmUp));

  const rows: string[][] = [];
  const targets: Target[] = [];
  for (const [name, shape] of Object.entries(SHAPES)) {
    for (const size of SIZES) {
      const grid = gridOf(shape, size);
      const label = `${name} ${size} x ${size}`;
      const peer = await measurePeer(shape, grid);
      const ours = await measureOurs(shape, () => core.interpolate(grid));
      const fitted = await measureOurs(shape, () => core.fit(grid, { tolerance: FIT_TOLERANCE }));
      rows.push(
        [label, 'OpenCascade', ...cellsOf(peer)],
        ['', 'interpolate', ...cellsOf(ours)],
        ['', '  against it', ...compare(ours, peer)],
        ['', `fit to ${FIT_TOLERANCE}`, ...cellsOf(fitted)],
        ['', '  against it', ...compare(fitted, peer)],
      );
      const faster = (what: string, key: 'first' | 'further', limit: number): Target => ({
        what: `${label}: ${what}, times as fast as OpenCascade`,
        measured: peer[key] / ours[key],
        bound: 'at least',
        limit,
      });
      targets.push(faster('surface and first offset', 'first', 5), faster('further offset', 'further', 300));
    }
  }
  const head = ['grid', 'route', 'surface + offset, ms', 'further offset, ms', 'true error, mm', 'poles', 'STEP, kB'];
  printTable(`The offset at ${FIRST} mm as NURBS (~ is an estimate)`, head, rows);
  return targets;
}
