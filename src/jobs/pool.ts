import { availableParallelism, totalmem } from 'node:os';
import { Piscina } from 'piscina';
import { messageOf, type Failure } from './failure.js';
import type { Job, Outcome, Runner } from './job.js';

/** The memory to allow for a thread with its kernel and a large part, when the user names no thread count. */
const BYTES_PER_THREAD = 2 ** 30;
/** Node's timers fire at once if given more than this. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function defaultThreadCount(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / BYTES_PER_THREAD)));
}

/** Runs jobs in threads. A thread that hangs or dies is replaced, and only its own job fails. */
export function createPool(threads: number): Runner {
  const pool = new Piscina<Job, Omit<Outcome, 'seconds'>>({
    filename: new URL('./pool-worker.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: threads,
    // An idle thread is kept, and its kernel with it.
    idleTimeout: Infinity,
    // A thread that waits in its event loop can collect garbage between jobs.
    atomics: 'disabled',
    // Flags such as --input-type, which are meant for the main script, would keep a thread from starting.
    execArgv: [],
  });
  // A thread that dies between jobs has cost nothing.
  pool.on('error', () => {});

  return {
    // No job waits inside the pool, so a time-out counts from the start of its work.
    capacity: threads,
    async run({ timeout, ...job }) {
      const started = performance.now();
      const signal = timeout ? AbortSignal.timeout(Math.min(LONGEST_TIMER_MS, Math.ceil(timeout * 1000))) : undefined;
      const ended = await pool
        .run(job, { signal })
        .catch((error: unknown) => ({ error: signal?.aborted ? timedOut(timeout) : crashed(error) }));
      return { ...ended, seconds: Math.round(performance.now() - started) / 1000 };
    },
    close: () => pool.destroy(),
  };
}

const timedOut = (seconds?: number): Failure => ({
  code: 'timed-out',
  message: `The job was stopped after ${seconds} s. Raise --timeout, or use a larger --tolerance.`,
  places: [],
});

export const crashed = (error: unknown): Failure => ({
  code: 'worker-crashed',
  message: `The worker died during this job (${messageOf(error)}). If memory ran out, use fewer --jobs or a larger --tolerance.`,
  places: [],
});
