import { toFailure } from '../../pipeline/report/failure.js';
import type { TimedJob } from '../job.js';
import type { Reply } from './pool.js';
import { failureIn } from '../../pipeline/report/report.js';
import { runJob } from './run-job.js';

// Ctrl-C reaches every process of the terminal, but it is the pool that decides when a job is given up.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});

const parent = process.ppid;

/** A job holds the event loop, so it would not hear that its pool was killed. Saving is a stage, and so checked too. */
function exitIfOrphaned(): void {
  if (process.ppid !== parent || !process.connected) process.exit(1);
}

/** The kernel is loaded by the first job that needs it, and then stays. */
async function answer(job: TimedJob): Promise<Reply> {
  try {
    // The pool has a process for each core already.
    const options = { threads: 1, ...job.options };
    const { report, toolpath } = await runJob({ ...job, options }, { onProgress: exitIfOrphaned });
    return { report, toolpath, error: report && failureIn(report) };
  } catch (error) {
    return { error: toFailure(error) };
  }
}

process.on('message', async (job: TimedJob) => {
  const reply = await answer(job);
  process.send?.({ ...reply, memory: process.memoryUsage.rss() } satisfies Reply);
});
