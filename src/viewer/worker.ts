import { toFailure, type Failure } from '../pipeline/report/failure.js';
import { inputKindOf, outputFormatOf, type InputFile } from '../pipeline/formats.js';
import type { Progress } from '../pipeline/progress.js';
import { loadKernel } from '../io/occt/kernel/host.js';
import { KERNEL_FILE } from './session.js';
import { TASKS, type TaskName, type TaskRequest } from './tasks.js';

export interface Order {
  readonly task: TaskName;
  readonly file: File;
  readonly request: TaskRequest<TaskName>;
}

export type Reply = { progress: Progress } | { result: unknown } | { failure: Failure };

const send = (reply: Reply): void => self.postMessage(reply);

/** The kernel is 50 MB, so it is fetched only to read or write STEP and IGES. */
function needsKernel(order: Order, input: InputFile): boolean {
  const formats: string[] = [inputKindOf(input)];
  if (order.task === 'convert') {
    const { name, options } = order.request as TaskRequest<'convert'>;
    const format = outputFormatOf(name);
    if (format !== 'step' || options.writer !== 'direct') formats.push(format);
  }
  return formats.includes('step') || formats.includes('iges');
}

self.onmessage = async ({ data: order }: MessageEvent<Order>): Promise<void> => {
  try {
    const input = { name: order.file.name, bytes: new Uint8Array(await order.file.arrayBuffer()) };
    if (needsKernel(order, input)) {
      send({ progress: { stage: 'Loading OpenCascade' } });
      await loadKernel({ wasmUrl: new URL(KERNEL_FILE, self.location.href) });
    }
    const observer = { onProgress: (progress: Progress) => send({ progress }) };
    send({ result: await TASKS[order.task](input, order.request as never, observer) });
  } catch (error) {
    send({ failure: toFailure(error) });
  }
};
