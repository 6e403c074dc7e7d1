// Runs one request on this thread's kernel, which it starts if need be.
import { openKernel, type Kernel } from '../../../../wasm/kernel.js';
import { GeometryError, InputError } from '../../../base/errors.js';
import { decodeCad } from '../read/cad-reader.js';
import type { ProgressListener } from '../../exchange/export-task.js';
import { encodeIges } from '../write/iges-writer.js';
import { encodeStep } from '../write/step-writer.js';

/** All that is asked of the kernel. Inputs and outputs are plain data, so that they can pass between threads. */
const TASKS = { load: (): void => {}, step: encodeStep, iges: encodeIges, read: decodeCad };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskOutput<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;

export interface TaskRequest {
  readonly name: TaskName;
  readonly input: unknown;
  readonly wasmUrl?: string;
}

export async function runTask({ name, input, wasmUrl }: TaskRequest, onProgress: ProgressListener): Promise<unknown> {
  const kernel = await openKernel(wasmUrl).catch((error: Error) => {
    if (/out of memory|allocat|\bOOM\b/i.test(error.message)) {
      const advice =
        'It needs about 500 MB, and room for 4 GB of addresses. Raise the limit, or run fewer jobs at once.';
      throw new GeometryError('kernel-failed', `Memory ran out while OpenCascade was starting. ${advice}`);
    }
    throw new InputError(
      'missing-dependency',
      `OpenCascade could not be started: ${error.message}. Check that opencascade.js is installed, ` +
        'or say where its opencascade.full.wasm is with loadKernel({ wasmUrl }).',
    );
  });
  const task = TASKS[name] as (kernel: Kernel, input: unknown, onProgress: ProgressListener) => unknown;
  return task(kernel, input, onProgress);
}
