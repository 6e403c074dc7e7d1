// The worker's side of the queue: it takes jobs from Redis and runs them in a local pool.
import { requirePositive } from '../../base/errors.js';
import { messageOf, toFailure } from '../../pipeline/report/failure.js';
import type { Outcome, Runner, TimedJob } from '../job.js';
import { toRequest } from '../batch/manifest.js';
import { createPool, defaultWorkerCount } from '../pool/pool.js';
import { loadBullMq, RedisLink } from './redis.js';
import { Root } from './root.js';

/**
 * A job whose worker is silent for this long goes to another. Jobs run in child processes, so only a dead worker or a lost
 * connection is silent. A shorter lease recovers sooner, and repeats work after a shorter break in the network.
 */
const DEFAULT_LEASE_SECONDS = 15;
/** A job that has lost this many workers fails, rather than bringing down every one in turn. */
const MOST_RETRIES = 2;

export interface ServeOptions {
  readonly redis: string;
  /** This machine's path to the shared folder. Nothing outside it is read or written. */
  readonly root: string;
  readonly queue?: string;
  /** Jobs to run at once. By default one a core, as far as memory allows. */
  readonly jobs?: number;
  /** Seconds of silence after which a job counts as abandoned and goes to another worker. */
  readonly lease?: number;
  onJob?(input: string): void;
  onOutcome?(input: string, outcome: Outcome): void;
  onNotice?(message: string): void;
}

/**
 * Takes jobs from Redis until it is closed. Closing waits for the running jobs.
 *
 * @example
 * const worker = await serve({ redis: 'redis://queue.example:6379', root: '/mnt/parts' });
 * process.once('SIGTERM', () => worker.close());
 */
export async function serve(options: ServeOptions): Promise<{ close(): Promise<void> }> {
  const { jobs = defaultWorkerCount(), lease = DEFAULT_LEASE_SECONDS } = options;
  requirePositive('number of jobs', jobs);
  requirePositive('lease', lease);
  const root = new Root(options.root);
  const link = new RedisLink(options.redis, options.queue);
  await link.reach();
  const { Worker } = await loadBullMq();
  const pool = createPool(Math.ceil(jobs));

  const worker = new Worker<TimedJob, Outcome>(
    link.queue,
    async ({ data }) => {
      const input = String(data?.input);
      options.onJob?.(input);
      const outcome = await runUnder(root, pool, data);
      options.onOutcome?.(input, outcome);
      return outcome;
    },
    {
      connection: link.connection(Infinity),
      autorun: false,
      concurrency: pool.capacity,
      lockDuration: Math.ceil(lease * 1000),
      stalledInterval: Math.ceil(lease * 500),
      maxStalledCount: MOST_RETRIES,
    },
  );

  // An outage raises the same error every second.
  let lastError: string | undefined;
  let running = false;
  worker.on('completed', () => (lastError = undefined));
  worker.on('error', (error) => {
    if (running && lastError === undefined) options.onNotice?.(`Redis at ${link.address}: ${messageOf(error)}`);
    lastError = messageOf(error);
  });

  async function close(): Promise<void> {
    running = false;
    await worker.close().catch(() => {});
    await pool.close();
  }

  await worker.waitUntilReady();
  running = true;
  worker.run().catch((error: unknown) => options.onNotice?.(`The worker has stopped: ${messageOf(error)}`));
  return { close };
}

/** Whoever can write to Redis can queue anything, so the job is checked like a manifest's. */
async function runUnder(root: Root, pool: Runner, data: unknown): Promise<Outcome> {
  let job: TimedJob;
  try {
    const request = toRequest(data);
    job = root.localize({ ...request, outputs: request.outputs ?? [] });
  } catch (error) {
    return { error: toFailure(error), seconds: 0 };
  }
  const outcome = await pool.run(job);
  const shorten = (_: string, value: unknown): unknown => (typeof value === 'string' ? root.shorten(value) : value);
  return JSON.parse(JSON.stringify(outcome, shorten)) as Outcome;
}
