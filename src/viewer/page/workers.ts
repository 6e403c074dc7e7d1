import type { Failure } from '../../pipeline/report/failure.js';
import type { Progress } from '../../pipeline/progress.js';
import type { TaskName, TaskRequest, TaskResult } from '../tasks.js';
import type { Order, Reply } from '../worker.js';

export type Outcome<Result> = { result: Result; failure?: undefined } | { result?: undefined; failure: Failure };

/** A worker that has run the kernel holds a few hundred MB, so only this many are kept. */
const MAX_IDLE = 2;

const idle: Worker[] = [];

const CRASHED: Failure = {
  code: 'worker-crashed',
  message: 'The worker stopped. If "pnsurf view" is no longer running, start it again.',
  places: [],
};

/** Runs a task off the main thread. Aborting ends its worker, and the outcome is then undefined. */
export function runTask<Name extends TaskName>(
  task: Name,
  file: File,
  request: TaskRequest<Name>,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Outcome<TaskResult<Name>> | undefined> {
  const worker = idle.pop() ?? new Worker('worker.js', { type: 'module' });
  return new Promise((resolve) => {
    const abort = (): void => finish(undefined, false);
    function finish(outcome: Outcome<TaskResult<Name>> | undefined, reusable: boolean): void {
      signal.removeEventListener('abort', abort);
      worker.onmessage = worker.onerror = null;
      if (reusable && idle.length < MAX_IDLE) idle.push(worker);
      else worker.terminate();
      resolve(outcome);
    }
    signal.addEventListener('abort', abort);
    worker.onerror = () => finish({ failure: CRASHED }, false);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('progress' in data) onProgress(data.progress);
      // A worker remembers a module that failed to load, so one that met a fault of its own is not used again.
      else finish(data as Outcome<TaskResult<Name>>, !('failure' in data && data.failure.code === 'internal'));
    };
    worker.postMessage({ task, file, request } satisfies Order);
  });
}
