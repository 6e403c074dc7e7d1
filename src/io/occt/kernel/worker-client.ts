// The page's side of the kernel's worker.
import {
  GeometryError,
  InputError,
  type GeometryErrorCode,
  type InputErrorCode,
  type Place,
} from '../../../base/errors.js';
import type { ProgressListener } from '../../exchange/export-task.js';
import type { TaskRequest } from './tasks.js';

/** An error as plain data: cloning would drop its class and its code. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly code?: string;
  readonly places?: readonly Place[];
}

/** What the worker sends on the port that came with a request. */
export type Reply = { progress: [number, number] } | { output: unknown } | { failure: Failure };

function revive({ name, code = 'kernel-failed', message, places }: Failure): Error {
  return name === 'InputError'
    ? new InputError(code as InputErrorCode, message, places)
    : new GeometryError(code as GeometryErrorCode, message, places);
}

let worker: Worker | undefined;

function startWorker(): Worker {
  // Bundlers recognise this form, and build the worker as a file of its own.
  const started = new Worker(new URL('./occt-worker.js', import.meta.url), { type: 'module' });
  started.addEventListener('error', () => {
    started.terminate();
    worker = undefined;
  });
  return started;
}

export function runInWorker(request: TaskRequest, onProgress: ProgressListener): Promise<unknown> {
  const target = (worker ??= startWorker());
  const { port1, port2 } = new MessageChannel();
  const settled = new AbortController();
  return new Promise((resolve, reject) => {
    const crashed = (event: ErrorEvent): void => {
      const reason = event.message ?? 'its script did not load; with Vite, add pnsurf to optimizeDeps.exclude';
      reject(new GeometryError('worker-crashed', `The worker that runs OpenCascade stopped: ${reason}.`));
    };
    target.addEventListener('error', crashed, { signal: settled.signal });
    port1.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if ('progress' in data) onProgress(...data.progress);
      else if ('output' in data) resolve(data.output);
      else reject(revive(data.failure));
    };
    target.postMessage(request, [port2]);
  }).finally(() => {
    settled.abort();
    port1.close();
  });
}
