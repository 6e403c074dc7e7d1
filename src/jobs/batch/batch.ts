// Many conversions, unattended: they are planned, skipped if up to date, and run in the pool or through the queue.
import { requirePositive } from '../../base/errors.js';
import { toFailure } from '../../pipeline/report/failure.js';
import { removeLeftovers } from '../files.js';
import type { Job, Outcome, Runner, TimedJob } from '../job.js';
import { planBatch, type PlanOptions } from './plan.js';
import { createPool, defaultWorkerCount } from '../pool/pool.js';
import { Stamps } from './stamps.js';

/** How one job of a batch ended. A skipped job carries the report of the run that made its outputs. */
export interface JobResult extends Outcome {
  readonly input: string;
  readonly outputs: readonly string[];
  readonly status: 'done' | 'skipped' | 'failed';
}

/** Counts of jobs. They add up to less than `total` while the batch runs, and if it was stopped. */
export interface BatchSummary {
  readonly total: number;
  readonly done: number;
  readonly skipped: number;
  readonly failed: number;
}

export interface BatchOptions extends PlanOptions {
  /** Jobs to run at once. By default one a core, as far as memory allows. */
  readonly jobs?: number;
  /** Also runs the jobs whose outputs are up to date. */
  readonly force?: boolean;
  /** Sends the jobs to `pnsurf worker` processes through the Redis at this URL. */
  readonly redis?: string;
  /** With `redis`: this machine's path to the folder that the workers share. The current folder by default. */
  readonly root?: string;
  /** With `redis`: the name of the queue. */
  readonly queue?: string;
  /** Stops the batch. It then resolves with the counts so far, and leaves no partial output. */
  readonly signal?: AbortSignal;
  onStart?(summary: BatchSummary): void;
  onResult?(result: JobResult, summary: BatchSummary): void;
}

/**
 * Converts files, folders and the jobs of manifests. A job that fails costs only itself: it is counted and passed to
 * `onResult`. The promise rejects only for wrong options, a wrong manifest or a lost queue.
 *
 * @example
 * const { failed } = await batch(['scans'], { outDir: 'out', options: { tolerance: 0.05, offsets: [3] } });
 */
export async function batch(inputs: readonly string[], options: BatchOptions): Promise<BatchSummary> {
  const { signal, timeout } = options;
  if (options.jobs !== undefined) requirePositive('number of jobs', options.jobs);
  if (timeout !== undefined) requirePositive('time-out', timeout);
  const jobs = planBatch(inputs, options);
  const stamps = new Stamps(options.outDir);
  const runner = await openRunner(jobs, options);
  const summary = { total: jobs.length, done: 0, skipped: 0, failed: 0 };

  async function settle(job: TimedJob): Promise<Omit<JobResult, 'input' | 'outputs'>> {
    const fingerprint = await stamps.fingerprint(job);
    const earlier = fingerprint && !options.force ? stamps.recall(job, fingerprint) : undefined;
    if (earlier) return { status: 'skipped', ...earlier, seconds: 0 };
    if (stopped) return { status: 'failed', seconds: 0 };
    const outcome = await runner.run(job);
    if (outcome.error || !(outcome.report ?? outcome.toolpath)) return { status: 'failed', ...outcome };
    try {
      if (fingerprint) stamps.record(job, fingerprint, outcome);
    } catch (error) {
      options.onNotice?.(`${job.input} will be converted again by the next run. ${toFailure(error).message}`);
    }
    return { status: 'done', ...outcome };
  }

  let next = 0;
  let stopped = signal?.aborted ?? false;
  async function lane(): Promise<void> {
    while (next < jobs.length && !stopped) {
      const job = jobs[next++];
      const result = await settle(job);
      if (stopped) return;
      summary[result.status]++;
      options.onResult?.({ input: job.input, outputs: job.outputs, ...result }, { ...summary });
    }
  }

  let stop = (): void => {};
  const aborted = new Promise<void>((resolve) => (stop = resolve));
  signal?.addEventListener('abort', stop);
  try {
    options.onStart?.({ ...summary });
    await Promise.race([aborted, Promise.all(Array.from({ length: Math.min(runner.capacity, jobs.length) }, lane))]);
  } finally {
    stopped = true;
    signal?.removeEventListener('abort', stop);
    await runner.close();
    // Workers elsewhere may still be writing the jobs of a batch that ended early.
    const mayBeWriting = options.redis && summary.done + summary.skipped + summary.failed < summary.total;
    if (!mayBeWriting) removeLeftovers(jobs.flatMap((job) => job.outputs));
  }
  return summary;
}

async function openRunner(jobs: readonly Job[], options: BatchOptions): Promise<Runner> {
  const { redis, root = '.', queue, onNotice } = options;
  if (redis === undefined) return createPool(Math.ceil(options.jobs ?? defaultWorkerCount()));
  const { openQueue } = await import('../queue/queue.js');
  return openQueue(jobs, { redis, root, queue, onNotice });
}
