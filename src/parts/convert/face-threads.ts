// Runs the tasks of a conversion on several of Node's threads. Each thread, the caller's too, takes the next task from
// a shared counter, so the call stays synchronous, and a thread that fails to start only takes none.
import type { MessagePort } from 'node:worker_threads';
import { GeometryError, type GeometryErrorCode, type Place } from '../../base/errors.js';
import { convertFace } from './convert-face.js';
import type { FaceResult, FaceTask } from './face-task.js';

/** A thread must compile the code anew, which pays from so many tasks on, and takes about 80 MB. */
const [TASKS_PER_THREAD, MAX_THREADS] = [3, 8];
/** A task that a thread has not answered in this time is taken to be lost, and is done again. */
const PATIENCE_MS = 120_000;
/** A name and not a literal, so that bundlers for the browser do not copy the file. */
const WORKER_FILE = 'face-worker.js';
/** Places in the shared counters. */
const [TAKEN, ANSWERED] = [0, 1];

export interface Refusal {
  readonly code: GeometryErrorCode;
  readonly message: string;
  readonly places: readonly Place[];
}

export type Outcome = FaceResult | Refusal;

export interface Work {
  readonly tasks: readonly FaceTask[];
  /** The indices of the tasks in the order in which they are taken. */
  readonly order: readonly number[];
  readonly counters: Int32Array;
}

function outcomeOf(task: FaceTask): Outcome {
  try {
    return convertFace(task);
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    return { code: error.code as GeometryErrorCode, message: error.message, places: error.places };
  }
}

/** Cloning boxes the numbers of plain arrays, and one such vector halves the speed of all vector code in its thread. */
function unboxed<T>(value: T, seen = new Map<unknown, unknown>()): T {
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value) && typeof value[0] === 'number') return [...new Float64Array(value)] as T;
  if (!seen.has(value)) {
    seen.set(value, value);
    for (const key of Object.keys(value) as (keyof T)[]) value[key] = unboxed(value[key], seen);
  }
  return value;
}

function* taken({ order, counters }: Work): Generator<number> {
  for (let k; (k = Atomics.add(counters, TAKEN, 1)) < order.length;) yield order[k];
}

/** What a thread does. A task that throws is answered with nothing, for the caller to meet the same error. */
export function serve(work: Work, port: MessagePort): void {
  for (const index of taken(work)) {
    let outcome: Outcome | undefined;
    try {
      outcome = outcomeOf(unboxed(work.tasks[index]));
    } catch {
      outcome = undefined;
    }
    port.postMessage({ index, outcome });
    Atomics.add(work.counters, ANSWERED, 1);
    Atomics.notify(work.counters, ANSWERED);
  }
}

/** The outcome of each task. They are the same for any number of threads, and outside Node there is one. */
export function runTasks(tasks: readonly FaceTask[], threads: number, onDone: (done: number) => void): Outcome[] {
  const builtin = typeof process === 'object' ? process.getBuiltinModule : undefined;
  const wanted = threads === Infinity ? (builtin?.('node:os').availableParallelism() ?? 1) : threads;
  const others = Math.min(wanted, MAX_THREADS, Math.ceil(tasks.length / TASKS_PER_THREAD)) - 1;
  const outcomes = new Map<number, Outcome>();
  const record = (index: number, outcome = outcomeOf(tasks[index])): void => onDone(outcomes.set(index, outcome).size);
  if (builtin && others > 0) {
    const { MessageChannel, receiveMessageOnPort, Worker } = builtin('node:worker_threads');
    // The largest first, so that no thread is left with one of them at the end.
    const order = [...tasks.keys()].sort((a, b) => tasks[b].surface.weights.length - tasks[a].surface.weights.length);
    const work: Work = { tasks, order, counters: new Int32Array(new SharedArrayBuffer(8)) };
    const started = Array.from({ length: others }, () => {
      const { port1, port2: port } = new MessageChannel();
      const options = { workerData: { work, port }, transferList: [port], execArgv: [] };
      return { port: port1, worker: new Worker(new URL(WORKER_FILE, import.meta.url), options).on('error', () => {}) };
    });
    const collect = (): void => {
      for (const { port } of started) {
        for (let mail; (mail = receiveMessageOnPort(port));) {
          const { index, outcome } = unboxed(mail.message as { index: number; outcome?: Outcome });
          record(index, outcome);
        }
      }
    };
    try {
      for (const index of taken(work)) {
        record(index);
        collect();
      }
      for (let isLost = false; outcomes.size < tasks.length && !isLost;) {
        const answered = Atomics.load(work.counters, ANSWERED);
        collect();
        isLost =
          outcomes.size < tasks.length && Atomics.wait(work.counters, ANSWERED, answered, PATIENCE_MS) === 'timed-out';
      }
    } finally {
      for (const { port, worker } of started) {
        port.close();
        void worker.terminate();
      }
    }
  }
  for (const index of tasks.keys()) if (!outcomes.has(index)) record(index);
  return tasks.map((_, index) => outcomes.get(index)!);
}
