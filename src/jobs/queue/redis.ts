import type * as BullMq from 'bullmq';
import { InputError } from '../../base/errors.js';
import { messageOf } from '../../pipeline/report/failure.js';

const DEFAULT_QUEUE = 'pnsurf';

const RECONNECT_MS = 1000;

export async function loadBullMq(): Promise<typeof BullMq> {
  try {
    return await import('bullmq');
  } catch (cause) {
    const message = 'Jobs go through Redis by the optional package bullmq, which is missing. Run "npm install bullmq".';
    throw new InputError('missing-dependency', message, [], { cause });
  }
}

/** The address of a Redis, and how hard to try it. */
export class RedisLink {
  /** Without the password, for messages. */
  readonly address: string;
  private reached = false;

  constructor(
    private readonly url: string,
    readonly queue = DEFAULT_QUEUE,
  ) {
    const parsed = URL.canParse(url) ? new URL(url) : undefined;
    if (!parsed?.hostname || !['redis:', 'rediss:'].includes(parsed.protocol)) {
      throw new InputError('bad-option', 'The Redis address must look like redis://host:6379 or rediss://host:6380.');
    }
    if (!/^[\w.{}-]+$/.test(queue)) {
      throw new InputError('bad-option', `The queue name "${queue}" may hold only letters, digits, "-", "_" and ".".`);
    }
    this.address = `${parsed.protocol}//${parsed.host}`;
  }

  /** A wrong address fails at once. A server that was reached before is tried once a second, `retries` times. */
  connection(retries: number): BullMq.ConnectionOptions {
    return {
      url: this.url,
      maxRetriesPerRequest: null,
      retryStrategy: (attempt: number) => (this.reached && attempt <= retries ? RECONNECT_MS : null),
    };
  }

  /**
   * Fails unless the server answers. It uses one connection of its own: closing a BullMQ object whose second connection
   * is still being refused ends the process with an error that shows the password.
   */
  async reach(): Promise<void> {
    const { Queue } = await loadBullMq();
    const probe = new Queue(this.queue, { connection: this.connection(0), skipMetasUpdate: true }).on(
      'error',
      () => {},
    );
    try {
      await probe.waitUntilReady();
      this.reached = true;
    } catch (error) {
      throw this.unreachable(error);
    } finally {
      await probe.close().catch(() => {});
    }
  }

  unreachable(cause: unknown): InputError {
    const reason = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
    const message = `Cannot reach Redis at ${this.address} (${reason}). Check the address, and that the server runs.`;
    return new InputError('queue-unreachable', message, [], { cause });
  }
}
