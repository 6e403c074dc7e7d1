/**
 * Runs 200 small jobs on one worker and on two, and prints their time and memory as a Markdown table.
 * Run it on an idle machine with at least two cores:
 *
 *     npm run build && npx tsx scripts/batch-figures.ts [JOBS]
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const JOBS = Number(process.argv[2] ?? 200);
const NODES = 5;
const QUARTERS = [1, 2, 3, 4];

interface Run {
  readonly seconds: number;
  readonly done: number;
  /** The resident memory of the worker after each job. */
  readonly memory: readonly number[];
}

/** Waves of different heights, so that no two jobs are the same. */
function gridOf(job: number): number[][][] {
  const steps = Array.from({ length: NODES }, (_, k) => 10 * k);
  return steps.map((x) => steps.map((y) => [x, y, (4 + job / JOBS) * Math.sin(x / 16) * Math.cos(y / 20)]));
}

/** Each run has a process of its own, and pays for its start and its kernels. */
function run(folder: string, workers: number): Run {
  const script = `
    import { batch } from '${new URL('../dist/jobs.js', import.meta.url)}';
    const memory = [];
    const onResult = (result) => memory.push(result.memory);
    const { done } = await batch(['in'], { outDir: 'out-${workers}', jobs: ${workers}, options: { offsets: [1] }, onResult });
    console.log(JSON.stringify({ done, memory }));`;
  const started = performance.now();
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: folder,
    encoding: 'utf8',
  });
  return { ...(JSON.parse(output) as Run), seconds: (performance.now() - started) / 1000 };
}

function medianMegabytes(memory: readonly number[], quarter: number): number {
  const part = memory.slice(((quarter - 1) * JOBS) / 4, (quarter * JOBS) / 4).sort((a, b) => a - b);
  return Math.round(part[part.length >> 1] / 1e6);
}

const folder = mkdtempSync(join(tmpdir(), 'pnsurf-'));
try {
  mkdirSync(join(folder, 'in'));
  for (let job = 0; job < JOBS; job++) {
    writeFileSync(join(folder, 'in', `${job}.json`), JSON.stringify({ points: gridOf(job) }));
  }
  console.log(`${JOBS} grids of ${NODES} x ${NODES} with one offset, to STEP.`);
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}.\n`);
  console.log('| workers | done | seconds | speed-up | median MB of a worker in each quarter of the run |');
  console.log('| --: | --: | --: | --: | --- |');
  let first: number | undefined;
  for (const workers of [1, 2]) {
    const { done, seconds, memory } = run(folder, workers);
    first ??= seconds;
    const megabytes = QUARTERS.map((quarter) => medianMegabytes(memory, quarter)).join(', ');
    console.log(`| ${workers} | ${done} | ${seconds.toFixed(1)} | ${(first / seconds).toFixed(2)} | ${megabytes} |`);
    if (done < JOBS) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
