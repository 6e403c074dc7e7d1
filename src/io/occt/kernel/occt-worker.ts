// The worker in which a page runs the kernel. Each request brings its own port for the replies.
import type { PnsurfError } from '../../../base/errors.js';
import { runTask, type TaskRequest } from './tasks.js';
import type { Reply } from './worker-client.js';

self.onmessage = async ({ data, ports: [port] }: MessageEvent<TaskRequest>): Promise<void> => {
  const send = (reply: Reply, transfer: Transferable[] = []): void => port.postMessage(reply, transfer);
  try {
    const output = await runTask(data, (done, total) => send({ progress: [done, total] }));
    send({ output }, output instanceof Uint8Array ? [output.buffer] : []);
  } catch (error) {
    const { name, message, code, places } = error as PnsurfError;
    send({ failure: { name, message, code, places } });
  }
};
