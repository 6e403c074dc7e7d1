import { convert } from './convert.js';
import { toFailure } from './failure.js';
import type { Job, Outcome } from './job.js';
import { failureIn } from './report.js';

/** Runs in a thread of the pool. The kernel is loaded by the first job that needs it, and then stays. */
export default async function runJob(job: Job): Promise<Omit<Outcome, 'seconds'>> {
  try {
    const report = await convert(job);
    return { report, error: failureIn(report) };
  } catch (error) {
    return { error: toFailure(error) };
  }
}
