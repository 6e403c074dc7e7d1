// The two STEP writers as whole processes, the direct writer's memory at ten times the size, and a page's bundle.
// Usage: npm run build && npx tsx bench/writers.ts [ROUNDS]
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bundle } from '../scripts/bundle.js';
import { inProject } from './built.js';
import { costOf, type Cost } from './cost.js';
import { gridOf, SHAPES } from './grids.js';
import { figure, median, printTable, printTargets, type Target } from './report.js';

const rounds = Number(process.argv[2] ?? 3);
const folder = mkdtempSync(join(tmpdir(), 'pnsurf-writers-'));
const output = join(folder, 'out.step');

const script = (text: string): string[] => ['--input-type=module', '-e', text];
const convert = (input: string, ...options: string[]): string[] => [
  'dist/cli.js',
  'convert',
  input,
  ...options,
  '-o',
  output,
];

const [small, large] = ['samples/wave.json', join(folder, 'large.json')];
writeFileSync(large, JSON.stringify(gridOf(SHAPES.wave, 52)));
const OFFSETS = ['--offset', '3', '--offset', '-1.5'];

/** Builds and checks the bodies. With `streamed` it also takes their file piece by piece. */
const streaming = (input: string, streamed: boolean): string[] =>
  script(`import { readFileSync } from 'node:fs';
    import { interpolate } from './dist/index.js';
    import { streamStep } from './dist/step.js';
    const surface = interpolate(JSON.parse(readFileSync(${JSON.stringify(input)}, 'utf8')));
    const chunks = streamStep({ surface, above: surface.offset(3), below: surface.offset(-1.5) });
    if (${streamed}) for (const chunk of chunks);`);

const RUNS = {
  'the stock kernel, only started': script("await (await import('opencascade.js/dist/node.js')).default()"),
  'kernel, one offset': convert(small, '--offset', '3'),
  'kernel, two offsets': convert(small, ...OFFSETS),
  'direct, two offsets': convert(small, ...OFFSETS, '--writer', 'direct'),
  'direct, ten times the patches': convert(large, ...OFFSETS, '--writer', 'direct'),
  'streamStep, not read': streaming(small, false),
  'streamStep, read': streaming(small, true),
  'ten times, not read': streaming(large, false),
  'ten times, read': streaming(large, true),
};

// The runs take turns, so that a busy spell of the machine slows them alike.
const sizes: number[] = [];
const measured = Array.from({ length: rounds }, () =>
  Object.values(RUNS).map((args, k) => {
    rmSync(output, { force: true });
    const cost = costOf(...args);
    sizes[k] = statSync(output, { throwIfNoEntry: false })?.size ?? 0;
    return cost;
  }),
);
const page = join(folder, 'page.js');
writeFileSync(
  page,
  `import { fit } from ${JSON.stringify(inProject('dist/index.js'))};
  import { writeStep } from ${JSON.stringify(inProject('dist/step.js'))};
  window.save = (source) => writeStep(fit(source, { tolerance: 0.01 }));`,
);
const bundled = await bundle(page);
rmSync(folder, { recursive: true });

const costs = sizes.map((_, k): Cost => {
  const middle = (key: keyof Cost): number => median(measured.map((round) => round[k][key]));
  return { wall: middle('wall'), cpu: middle('cpu'), peak: middle('peak') };
});
printTable(
  `Whole processes, the median of ${rounds}`,
  ['run', 'wall s', 'CPU s', 'peak MB', 'file MB'],
  Object.keys(RUNS).map((name, k) => [
    name,
    ...Object.values(costs[k]).map(figure),
    sizes[k] ? figure(sizes[k] / 1e6) : '',
  ]),
);

const [stock, oneOffset, kernel, direct, , held, read, largeHeld, largeRead] = costs;
const atMost = (what: string, value: number, limit: number): Target => ({
  what,
  measured: value,
  bound: 'at most',
  limit,
});
printTargets([
  ...(['wall', 'cpu'] as const).flatMap((time) => [
    atMost(`direct, share of the kernel route's ${time} time`, direct[time] / kernel[time], 0.15),
    atMost(
      `kernel route with one offset, share of the stock start-up's ${time} time`,
      oneOffset[time] / stock[time],
      0.7,
    ),
  ]),
  atMost('direct, peak MB', direct.peak, 150),
  atMost('MB that writing adds to the bodies', Math.max(read.peak - held.peak, 0.001), 50),
  atMost('the same at ten times the patches', Math.max(largeRead.peak - largeHeld.peak, 0.001), 50),
  atMost('a page that fits and saves, kB gzipped', gzipSync(bundled).length / 1e3, 100),
]);
