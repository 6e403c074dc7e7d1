import type { Observer, Progress } from '../pipeline/progress.js';

const REDRAW_MS = 100;
/** A log file gets a line this often at most. */
const LOG_MS = 5000;
const BAR_CELLS = 24;

interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** Progress on stderr: one line that is redrawn on a terminal, and a line now and then in a log. */
export class StatusLine implements Observer {
  private drawnAt = performance.now();
  private stage = '';
  private visible = false;

  constructor(private readonly stream: Stream = process.stderr) {}

  readonly onProgress = ({ stage, done, total }: Progress): void => {
    const now = performance.now();
    const counted = done !== undefined && total !== undefined && total > 0;
    const count = counted ? ` ${done}/${total}` : '';
    if (!this.stream.isTTY) {
      if (now - this.drawnAt < LOG_MS) return;
      this.stream.write(`${stage}${count}\n`);
    } else {
      // A new stage is always drawn: it may hold the thread for long, and no timer could draw it later.
      if (stage === this.stage && this.visible && now - this.drawnAt < REDRAW_MS) return;
      const filled = counted ? Math.floor((BAR_CELLS * done) / total) : 0;
      const bar = counted ? `[${'#'.repeat(filled)}${'-'.repeat(BAR_CELLS - filled)}]${count} ` : '';
      this.stream.write(`\r\x1b[K${`${bar}${stage}`.slice(0, (this.stream.columns || 80) - 1)}`);
      this.visible = true;
    }
    this.stage = stage;
    this.drawnAt = now;
  };

  readonly onNotice = (message: string): void => {
    this.clear();
    this.stream.write(`warning: ${printable(message)}\n`);
  };

  clear(): void {
    if (this.visible) this.stream.write('\r\x1b[K');
    this.visible = false;
  }
}

/** Names come from files, and a terminal would obey the control characters in them. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, '?');

/** Runs `work` with a status line, and clears it however the work ends. */
export async function withStatusLine<T>(work: (status: StatusLine) => Promise<T>): Promise<T> {
  const status = new StatusLine();
  try {
    return await work(status);
  } finally {
    status.clear();
  }
}
