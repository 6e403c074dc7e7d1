import type { Command, OptionValues } from 'commander';
import { InputError } from '../base/errors.js';
import { formatNumber } from '../base/format.js';
import type { BatchSummary, JobResult } from '../jobs/batch/batch.js';
import { PROGRAM_EXTENSIONS } from '../pipeline/cam/path-formats.js';
import { OUTPUT_EXTENSIONS } from '../pipeline/formats.js';
import { counted } from '../pipeline/report/words.js';
import { addCuttingOptions, toCutting } from './cutting-options.js';
import { addJobOptions, examples, toJobOptions } from './options.js';
import { exitStatusOf, onStopSignal } from './signals.js';
import { printable, withStatusLine } from './status-line.js';
import { collect, parseChoice, parseCount, parsePositive } from './values.js';

const FORMATS = [...OUTPUT_EXTENSIONS, ...PROGRAM_EXTENSIONS];

const parseFormats = (text: string): string[] =>
  text.split(',').map((part) => parseChoice(FORMATS)(part.replace(/^\./, '')));

export function addBatchCommand(program: Command): void {
  const command = program
    .command('batch')
    .summary('convert many files, on all cores or on other machines')
    .description('Converts files, folders and the jobs of JSON manifests. A rerun skips what is up to date.')
    .argument('<INPUT...>', 'files, folders (with their subfolders) or manifests')
    .requiredOption('--out-dir <DIR>', 'the folder to write to')
    .option('--format <FORMAT>', `${FORMATS.join(', ')}; may repeat (default: step)`, collect(parseFormats))
    .option('--jobs <N>', 'jobs to run at once (default: one a core)', parseCount)
    .option('--timeout <SECONDS>', 'stop and fail a job that takes longer', parsePositive)
    .option('--force', 'also convert what is up to date')
    .option('--json', 'print one JSON line a job on stdout, and nothing else there')
    .optionsGroup('Other machines:')
    .option('--redis <URL>', 'send the jobs to "pnsurf worker" processes through this Redis')
    .option('--root <DIR>', 'the folder shared with the workers (default: the current one)')
    .option('--queue <NAME>', 'the name of the queue (default: pnsurf)');
  addCuttingOptions(addJobOptions(command), false)
    .addHelpText(
      'after',
      examples(
        'pnsurf batch scans --out-dir out --format step --tolerance 0.05 --offset 3',
        'pnsurf batch parts --out-dir out --format nc --whole --ball 6 --scallop 0.01',
        'pnsurf batch jobs.json --out-dir out --timeout 120 --json',
        'pnsurf batch parts --out-dir out --redis redis://queue.example:6379',
      ),
    )
    .action(runBatch);
}

async function runBatch(inputs: string[], values: OptionValues): Promise<void> {
  if (values.redis === undefined && (values.root ?? values.queue) !== undefined) {
    throw new InputError('bad-option', '--root and --queue have a meaning only with --redis.');
  }
  const { batch } = await import('../jobs/batch/batch.js');
  const started = performance.now();
  const stop = new AbortController();
  onStopSignal((signal) => stop.abort(signal));

  const summary = await withStatusLine((status) => {
    const showProgress = ({ total, done, skipped, failed }: BatchSummary): void =>
      status.onProgress({
        stage: failed > 0 ? `jobs, ${failed} failed` : 'jobs',
        done: done + skipped + failed,
        total,
      });
    return batch(inputs, {
      outDir: values.outDir,
      formats: values.format,
      options: toJobOptions(values),
      cutting: toCutting(values),
      jobs: values.jobs,
      timeout: values.timeout,
      force: values.force,
      redis: values.redis,
      root: values.root,
      queue: values.queue,
      signal: stop.signal,
      onNotice: status.onNotice,
      onStart: showProgress,
      onResult(result, counts) {
        status.clear();
        if (values.json) console.log(JSON.stringify(result));
        else printResult(result);
        showProgress(counts);
      },
    });
  });

  (values.json ? console.error : console.log)(describe(summary, (performance.now() - started) / 1000));
  process.exitCode = stop.signal.aborted ? exitStatusOf(stop.signal.reason) : summary.failed > 0 ? 1 : 0;
}

function printResult({ input, outputs, status, error, report, toolpath, seconds }: JobResult): void {
  if (error) console.error(printable(`failed   ${input} [${error.code}]: ${error.message}`));
  if (status !== 'done') return;
  console.log(printable(`done     ${input} -> ${outputs.join(', ')} (${formatNumber(seconds, 2)} s)`));
  const warnings = new Set([report, toolpath].flatMap((each) => each?.warnings ?? []));
  for (const warning of warnings) console.error(printable(`warning  ${input}: ${warning}`));
}

function describe({ total, done, skipped, failed }: BatchSummary, seconds: number): string {
  const left = total - done - skipped - failed;
  const counts = `${done} done, ${skipped} up to date, ${failed} failed${left > 0 ? `, ${left} not run` : ''}`;
  return `${counted(total, 'job')} in ${formatNumber(seconds, 3)} s: ${counts}.`;
}
