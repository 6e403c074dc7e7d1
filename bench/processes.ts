import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inProject } from './built.js';
import { gridOf, SHAPES } from './grids.js';
import { figure, median, printTable, type Target } from './report.js';

const ROUNDS = 3;

/** CPU time in ms; the peak of resident memory, and what the work added to it, in MB. */
type Probe = Record<'ms' | 'peak' | 'added', number>;

const node = (...args: string[]): string => execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });
const probe = (...args: string[]): Probe => JSON.parse(node(inProject('bench/probe.mjs'), ...args));
/** Prints a process's CPU time as its last line. */
const CLOCK =
  "data:text/javascript,process.on('exit',()=>{const t=process.cpuUsage();console.log('\\n'+(t.user+t.system)/1000)})";
const wholeProcess = (...args: string[]): Probe => ({
  ms: Number(
    node('--import', CLOCK, ...args)
      .trim()
      .split('\n')
      .at(-1),
  ),
  peak: NaN,
  added: NaN,
});
const atMost = (what: string, measured: number, limit: number): Target => ({ what, measured, bound: 'at most', limit });

/** Medians. The measurements take turns, so that a busy spell of the machine slows them alike. */
function inTurns(title: string, measurements: Record<string, () => Probe>, count = ROUNDS): Probe[] {
  const rounds = Array.from({ length: count }, () => Object.values(measurements).map((measure) => measure()));
  const results = rounds[0].map((_, k): Probe => {
    const middle = (key: keyof Probe): number => median(rounds.map((round) => round[k][key]));
    return { ms: middle('ms'), peak: middle('peak'), added: middle('added') };
  });
  const cell = (value: number): string => (Number.isNaN(value) ? '' : figure(value));
  const rows = Object.keys(measurements).map((name, k) => [name, ...Object.values(results[k]).map(cell)]);
  printTable(title, ['what', 'CPU, ms', 'peak MB', 'added MB'], rows);
  return results;
}

export function benchStartUp(): Target[] {
  const folder = mkdtempSync(join(tmpdir(), 'pnsurf-bench-'));
  try {
    const input = join(folder, 'wave.json');
    writeFileSync(input, JSON.stringify(gridOf(SHAPES.wave, 17)));
    const cli = inProject('dist/cli.js');
    const inspectSample = [cli, 'inspect', inProject('samples/wave.json')];
    // This throws if `inspect` loads the kernel.
    node('--import', 'data:text/javascript,delete globalThis.WebAssembly', ...inspectSample);

    const [stock, kernel, convert] = inTurns('Start-up', {
      'stock loader': () => probe('stock'),
      "pnsurf's loader": () => probe('kernel'),
      'convert, 17 x 17 and an offset to STEP, whole process': () =>
        wholeProcess(cli, 'convert', input, '--offset', '3', '-o', join(folder, 'wave.step')),
    });
    const [bare, inspect] = inTurns(
      'Without the kernel',
      { 'bare node': () => wholeProcess('-e', ''), 'inspect samples/wave.json': () => wholeProcess(...inspectSample) },
      3 * ROUNDS,
    );
    return [
      atMost("kernel start-up, share of the stock loader's time", kernel.ms / stock.ms, 0.25),
      atMost('kernel start-up, peak MB', kernel.peak, 250),
      atMost("convert, share of the stock loader's time", convert.ms / stock.ms, 0.7),
      atMost('inspect, times a bare node', inspect.ms / bare.ms, 4),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function benchScaling(): Target[] {
  const [small, large] = inTurns('The wave interpolated, with the poles of an offset', {
    '64 x 64': () => probe('interpolate', '64'),
    '202 x 202': () => probe('interpolate', '202'),
  });
  const scans = { '316 x 316': () => probe('scan', '316'), '1000 x 1000': () => probe('scan', '1000') };
  const [smallScan, largeScan] = inTurns('A noisy scan of the wave fitted to 0.1 mm', scans, 1);
  return [
    atMost('interpolate, ten times the nodes: times the time', large.ms / small.ms, 12),
    atMost('interpolate, ten times the nodes: times the added memory', large.added / small.added, 12),
    atMost('fit, ten times the nodes: times the time', largeScan.ms / smallScan.ms, 12),
    atMost('fit, ten times the nodes: times the added memory', largeScan.added / smallScan.added, 12),
    atMost('fit of a 1000 x 1000 scan, peak MB', largeScan.peak, 1000),
  ];
}
