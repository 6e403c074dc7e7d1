// A pool of worker processes, so that a job which crashes, hangs or exhausts its memory costs only itself.
import { fork, type ChildProcess } from 'node:child_process';
import { availableParallelism, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { Failure } from '../../pipeline/report/failure.js';
import type { Job, Outcome, Runner } from '../job.js';

/** The memory to allow for a worker with its kernel and a large part. One that has grown past it is replaced. */
const BYTES_PER_WORKER = 2 ** 30;
/** Node's timers fire at once if given more than this. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Of a worker's stderr, enough to find why it died. */
const LOG_CHARACTERS = 8000;

/** What a worker answers to a job. */
export type Reply = Omit<Outcome, 'seconds'>;

export function defaultWorkerCount(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / BYTES_PER_WORKER)));
}

const timedOut = (seconds?: number): Failure => ({
  code: 'timed-out',
  message: `The job was stopped after ${seconds} s. Raise --timeout, or use a larger --tolerance.`,
  places: [],
});

export const crashed = (reason: string): Failure => ({
  code: 'worker-crashed',
  message: `The worker died during this job (${reason}). If memory ran out, use fewer --jobs or a larger --tolerance.`,
  places: [],
});

/** A process that runs one job at a time. */
class Worker {
  alive = true;
  private readonly child: ChildProcess;
  /** Resolves with the reason once the process is gone. */
  private readonly ended: Promise<string>;
  private answer?: (reply: Reply) => void;

  constructor() {
    this.child = fork(fileURLToPath(new URL('./pool-worker.js', import.meta.url)), {
      // Other flags, such as --eval or --inspect, are meant for the main script alone.
      execArgv: process.execArgv.filter((flag) => flag.startsWith('--max-old-space-size=')),
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let log = '';
    this.child.stderr?.on('data', (text) => (log = (log + text).slice(-LOG_CHARACTERS)));
    this.child.on('message', (reply) => this.answer?.(reply as Reply));
    this.ended = new Promise<string>((resolve) => {
      this.child.on('error', (error) => resolve(error.message));
      this.child.on('close', (status, signal) =>
        resolve(/heap out of memory|^\w*Error.*/m.exec(log)?.[0] ?? signal ?? `exit status ${status}`),
      );
    });
    void this.ended.then((reason) => {
      this.alive = false;
      this.answer?.({ error: crashed(reason) });
    });
  }

  run(job: Job): Promise<Reply> {
    // A send fails only if the process is dying, and its end gives the better reason.
    if (this.child.connected) this.child.send(job, () => {});
    return new Promise((resolve) => (this.answer = resolve));
  }

  async kill(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.ended;
  }
}

/**
 * Runs jobs in up to `size` workers, each started on first need and then kept with its kernel. They are processes
 * and not the threads of a pool such as piscina, because a thread that exhausts memory ends the whole program.
 */
export function createPool(size: number): Runner {
  const all = new Set<Worker>();
  const idle: Worker[] = [];

  function take(): Worker {
    const worker = idle.pop() ?? new Worker();
    if (worker.alive) all.add(worker);
    else all.delete(worker);
    return worker.alive ? worker : take();
  }

  return {
    capacity: size,
    async run({ timeout, ...job }) {
      const started = performance.now();
      const worker = take();
      let timer: NodeJS.Timeout | undefined;
      const late = new Promise<Reply>((resolve) => {
        if (!timeout) return;
        timer = setTimeout(() => resolve({ error: timedOut(timeout) }), Math.min(LONGEST_TIMER_MS, 1000 * timeout));
      });
      const reply = await Promise.race([worker.run(job), late]);
      clearTimeout(timer);
      // WebAssembly never gives memory back, so a worker does not outlive a job that was far larger than usual.
      if (reply.memory !== undefined && reply.memory <= BYTES_PER_WORKER) idle.push(worker);
      else await worker.kill().then(() => all.delete(worker));
      return { ...reply, seconds: Math.round(performance.now() - started) / 1000 };
    },
    close: async () => void (await Promise.all([...all].map((worker) => worker.kill()))),
  };
}
