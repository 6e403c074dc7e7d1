import type { Failure } from '../pipeline/report/failure.js';
import type { JobOptions } from '../pipeline/options.js';
import type { Report } from '../pipeline/report/report.js';
import type { PartJobReport, ToolpathJobReport } from '../pipeline/cam/toolpath-summary.js';
import type { Cutting } from './batch/cutting.js';

/** One conversion, as plain data. The name of each output says its format. */
export interface Job {
  readonly input: string;
  /** With none, the job only builds and reports. */
  readonly outputs: readonly string[];
  readonly options?: JobOptions;
}

/** A job in a batch, where it can be stopped. */
export interface TimedJob extends Job {
  /** In seconds. */
  readonly timeout?: number;
  /** For the outputs that are G-code or APT data. */
  readonly cutting?: Cutting;
}

export interface Reports {
  /** Of the outputs that hold surfaces. */
  readonly report?: Report;
  /** Of the outputs that are G-code or APT data. It is what `pnsurf toolpath --json` prints. */
  readonly toolpath?: ToolpathJobReport | PartJobReport;
}

/** How a job ended. It has both a report and an error if failed CAD faces were left out on request. */
export interface Outcome extends Reports {
  readonly error?: Failure;
  readonly seconds: number;
  /** The resident bytes of the worker after the job. Absent if it was stopped or died. */
  readonly memory?: number;
}

/** Something that runs jobs: the workers of this machine, or workers behind a queue. */
export interface Runner {
  /** How many jobs to hand it at once. */
  readonly capacity: number;
  /** A failed job resolves too. It rejects only if the runner itself can do no more. */
  run(job: TimedJob): Promise<Outcome>;
  /** Gives up whatever has not ended. */
  close(): Promise<void>;
}
