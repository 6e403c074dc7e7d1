import type { Job } from '../jobs/job.js';
import { SAVING } from '../pipeline/progress.js';
import { failureIn } from '../pipeline/report/report.js';
import { faceTable, formTable, summarize } from '../pipeline/report/summary.js';
import { exitStatusOf, onStopSignal } from './signals.js';
import { printable, withStatusLine } from './status-line.js';

/** Runs the one job of `convert` or `inspect`, and prints its report. */
export async function runJob(job: Job, json: boolean): Promise<void> {
  const { convert } = await import('../jobs/convert.js');
  const noticed = new Set<string>();
  const report = await withStatusLine((status) =>
    convert(job, {
      onProgress(progress) {
        // Until now Ctrl-C ends the process at once. From here it waits, so that no temporary file stays behind.
        if (progress.stage === SAVING) onStopSignal((signal) => process.exit(exitStatusOf(signal)));
        status.onProgress(progress);
      },
      onNotice(message) {
        noticed.add(message);
        status.onNotice(message);
      },
    }),
  );

  const error = failureIn(report);
  if (json) console.log(JSON.stringify({ ...report, error }));
  else {
    if (report.faces && job.outputs.length === 0) console.log(`${printable(faceTable(report.faces))}\n`);
    if (report.part?.faces && job.outputs.length === 0) console.log(`${formTable(report.part.faces)}\n`);
    console.log(printable(summarize(report)));
    for (const warning of report.warnings) if (!noticed.has(warning)) console.error(`warning: ${printable(warning)}`);
  }
  if (error) {
    console.error(`error [${error.code}]: ${printable(error.message)}`);
    process.exitCode = 1;
  }
}
