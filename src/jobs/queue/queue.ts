// The batch's side of the queue: it hands jobs to workers on other machines through Redis, and awaits their results.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Outcome, Runner, TimedJob } from '../job.js';
import { crashed } from '../pool/pool.js';
import { loadBullMq, RedisLink } from './redis.js';
import { Root } from './root.js';

/** Jobs in Redis at one time: enough to feed a large farm, and few enough to withdraw quickly. */
const JOBS_IN_FLIGHT = 512;
/** Events say at once that a job has ended. This slower check finds what was missed while a connection was down. */
const RECHECK_MS = 3000;
/** At one attempt a second. Enough for a restart of Redis. */
const RECONNECT_ATTEMPTS = 60;
/** A result that nobody collects, because its batch was killed, leaves Redis after this. */
const KEEP_RESULTS = { age: 24 * 3600 };
/** How long closing waits for Redis to take back the jobs that have not started. */
const WITHDRAW_MS = 2000;

interface QueueOptions {
  readonly redis: string;
  readonly root: string;
  readonly queue?: string;
  onNotice?(message: string): void;
}

/** Runs jobs through BullMQ. Refuses at once if any of `jobs` has a file that the workers could not reach. */
export async function openQueue(jobs: readonly Job[], options: QueueOptions): Promise<Runner> {
  const root = new Root(options.root);
  jobs.forEach((job) => root.share(job));
  const link = new RedisLink(options.redis, options.queue);
  await link.reach();
  const { Queue, QueueEvents } = await loadBullMq();
  const connection = link.connection(RECONNECT_ATTEMPTS);
  // Connection errors also reject the commands that they affect, and are reported from there.
  const queue = new Queue<TimedJob, Outcome>(link.queue, { connection }).on('error', () => {});
  const events = new QueueEvents(link.queue, { connection }).on('error', () => {});

  /** For each job in flight, a function that ends its wait. */
  const wakers = new Map<string, () => void>();
  const wake = ({ jobId }: { jobId: string }): void => wakers.get(jobId)?.();
  events.on('completed', wake).on('failed', wake);
  const wakeAll = (): void => wakers.forEach((waker) => waker());

  let closed = false;
  let warned = false;
  const timer = setInterval(() => {
    wakeAll();
    if (warned || wakers.size === 0) return;
    // Some hosted servers do not list their clients; the notice is then left out.
    queue.getWorkersCount().then(
      (count) => {
        if (count > 0 || warned || closed) return;
        warned = true;
        options.onNotice?.(`No worker is listening yet. Start one with "pnsurf worker --redis ${link.address}".`);
      },
      () => {},
    );
  }, RECHECK_MS);

  // A frozen server is given as long as one that restarts.
  const ask = <T>(answer: Promise<T>): Promise<T> => link.promptly(answer, 1000 * RECONNECT_ATTEMPTS);

  async function follow(jobId: string, data: TimedJob): Promise<Outcome> {
    while (!closed) {
      const woken = new Promise<void>((resolve) => wakers.set(jobId, resolve));
      const state = await ask(queue.getJobState(jobId));
      const ended = state === 'completed' || state === 'failed' ? await ask(queue.getJob(jobId)) : undefined;
      if (ended) {
        await ask(queue.remove(jobId));
        return state === 'completed' ? ended.returnvalue : { error: crashed(ended.failedReason), seconds: 0 };
      }
      // The job is new, or Redis has restarted without its data.
      if (state === 'unknown' && !closed) {
        await ask(queue.add('convert', data, { jobId, removeOnComplete: KEEP_RESULTS, removeOnFail: KEEP_RESULTS }));
      }
      await woken;
    }
    throw new Error('the batch was stopped');
  }

  return {
    capacity: JOBS_IN_FLIGHT,
    async run(job) {
      const jobId = randomUUID();
      try {
        return await follow(jobId, root.share(job));
      } catch (error) {
        throw link.unreachable(error);
      } finally {
        wakers.delete(jobId);
      }
    },
    async close() {
      closed = true;
      clearInterval(timer);
      const withdrawn = Promise.allSettled([...wakers.keys()].map((jobId) => queue.remove(jobId)));
      wakeAll();
      await Promise.race([withdrawn, sleep(WITHDRAW_MS, undefined, { ref: false })]);
      await link.promptly(Promise.allSettled([events.close(), queue.disconnect()]), WITHDRAW_MS).catch(() => {});
      for (const holder of [events, queue]) link.drop(holder);
    },
  };
}
