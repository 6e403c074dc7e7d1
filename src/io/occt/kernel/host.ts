import type { ProgressListener } from '../../exchange/export-task.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';
import { runInWorker } from './worker-client.js';

export interface KernelOptions {
  /** Where `opencascade.full.wasm` is, if not in its package: an address in a browser, a file in Node. */
  readonly wasmUrl?: string | URL;
}

let wasmUrl: string | undefined;

const onPage = (): boolean => typeof document === 'object' && typeof Worker === 'function';

/** Runs a task of the kernel: on a page in a worker, and anywhere else in this thread. */
export async function perform<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  onProgress: ProgressListener = () => {},
): Promise<TaskOutput<Name>> {
  const request = { name, input, wasmUrl };
  const run = onPage() ? runInWorker : (await import('./tasks.js')).runTask;
  return run(request, onProgress) as Promise<TaskOutput<Name>>;
}

/**
 * Starts OpenCascade ahead of time. The first export or import does that otherwise; it happens once in each thread.
 *
 * @example
 * await loadKernel({ wasmUrl: '/assets/opencascade.full.wasm' });
 */
export async function loadKernel(options: KernelOptions = {}): Promise<void> {
  // A worker would resolve a relative address against its own.
  if (options.wasmUrl) wasmUrl = String(onPage() ? new URL(options.wasmUrl, document.baseURI) : options.wasmUrl);
  try {
    await perform('load', undefined);
  } catch (error) {
    wasmUrl = undefined;
    throw error;
  }
}
