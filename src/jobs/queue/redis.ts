import { isIP } from 'node:net';
import type * as BullMq from 'bullmq';
import { InputError } from '../../base/errors.js';
import { messageOf } from '../../pipeline/report/failure.js';

const DEFAULT_QUEUE = 'pnsurf';

const RECONNECT_MS = 1000;
/** A server that takes this long over a small command counts as frozen. Less would give up on a busy one. */
const ANSWER_MS = 15_000;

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
  private readonly url: URL;

  constructor(
    url: string,
    readonly queue = DEFAULT_QUEUE,
  ) {
    const parsed = URL.canParse(url) ? new URL(url) : undefined;
    if (!parsed?.hostname || !['redis:', 'rediss:'].includes(parsed.protocol)) {
      throw new InputError('bad-option', 'The Redis address must look like redis://host:6379 or rediss://host:6380.');
    }
    if (!/^[\w.{}-]+$/.test(queue)) {
      throw new InputError('bad-option', `The queue name "${queue}" may hold only letters, digits, "-", "_" and ".".`);
    }
    if (!/^\/?\d*$/.test(parsed.pathname)) {
      throw new InputError('bad-option', 'In a Redis address, only the number of a database may follow the port.');
    }
    this.url = parsed;
    this.address = `${parsed.protocol}//${parsed.host}`;
  }

  /** A wrong address fails at once. A server that was reached before is tried once a second, `retries` times. */
  connection(retries: number): BullMq.ConnectionOptions {
    const { href, protocol, hostname } = this.url;
    const named = !isIP(hostname.replace(/^\[|\]$/g, ''));
    return {
      // The client knows its schemes in lower case only, as a parsed URL has them, and sends no server name itself.
      url: href,
      ...(protocol === 'rediss:' && { tls: named ? { servername: hostname } : {} }),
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
      const client = await this.promptly(probe.waitUntilReady());
      // The client only logs a database that is refused, and goes on in database 0.
      const database = Number(this.url.pathname.slice(1) || this.url.searchParams.get('db'));
      if (database > 0)
        await this.promptly((client as unknown as { select(index: number): Promise<unknown> }).select(database));
      this.reached = true;
    } catch (error) {
      throw this.unreachable(error);
    } finally {
      await this.promptly(probe.close(), RECONNECT_MS).catch(() => {});
      this.drop(probe);
    }
  }

  /** Cuts a connection at once. BullMQ's own ways to close one wait for the server, which may be frozen. */
  drop(holder: BullMq.QueueBase): void {
    (holder as unknown as { connection?: { _client?: { disconnect(): void } } }).connection?._client?.disconnect();
  }

  /** Rejects if the server does not answer in time. */
  promptly<T>(answer: Promise<T>, patience = ANSWER_MS): Promise<T> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`no answer in ${patience / 1000} s`)), patience);
      answer.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  unreachable(cause: unknown): InputError {
    const reason = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
    const message = `Cannot reach Redis at ${this.address} (${reason}). Check the address, and that the server runs.`;
    return new InputError('queue-unreachable', message, [], { cause });
  }
}
