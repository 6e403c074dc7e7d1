// Where the kernel runs: on a page in a worker, and anywhere else in the calling thread.
import { compileAhead } from '../../../../wasm/binary.js';
import type { ProgressListener } from '../../exchange/export-task.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';
import { runInWorker } from './worker-client.js';

let wasmUrl: string | undefined;

export const setKernelLocation = (location?: string): void => void (wasmUrl = location);

export const onPage = (): boolean => typeof document === 'object' && typeof Worker === 'function';

export async function perform<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  onProgress: ProgressListener = () => {},
): Promise<TaskOutput<Name>> {
  const request = { name, input, wasmUrl };
  const run = onPage() ? runInWorker : (await import('./tasks.js')).runTask;
  return run(request, onProgress) as Promise<TaskOutput<Name>>;
}

/** Begins what of the kernel's start can run beside this thread. If that fails, the first task says so. */
export function startKernelAhead(): void {
  if (onPage()) perform('load', undefined).catch(() => {});
  else compileAhead(wasmUrl);
}
