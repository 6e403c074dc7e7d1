import type { Command, OptionValues } from 'commander';
import { formatNumber } from '../base/format.js';
import { examples } from './options.js';
import { onStopSignal } from './signals.js';
import { printable } from './status-line.js';
import { parseCount, parsePositive } from './values.js';

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .summary('run the jobs that "batch --redis" queues')
    .description('Runs queued jobs until it is stopped. Ctrl-C or SIGTERM lets the running jobs finish first.')
    .requiredOption('--redis <URL>', 'the Redis that holds the queue')
    .option('--root <DIR>', 'the shared folder; nothing outside it is read or written (default: the current one)')
    .option('--queue <NAME>', 'the name of the queue (default: pnsurf)')
    .option('--jobs <N>', 'jobs to run at once (default: one a core)', parseCount)
    .option(
      '--lease <SECONDS>',
      "the silence after which a dead worker's job goes to another (default: 15)",
      parsePositive,
    )
    .option('--json', 'print one JSON line a job on stdout, and nothing else there')
    .addHelpText('after', examples('pnsurf worker --redis redis://queue.example:6379 --root /mnt/parts'))
    .action(runWorker);
}

async function runWorker({ redis, root = process.cwd(), queue, jobs, lease, json }: OptionValues): Promise<void> {
  const { serve } = await import('../jobs/queue/serve.js');
  const log = (line: string): void => console.error(printable(line));
  const worker = await serve({
    redis,
    root,
    queue,
    jobs,
    lease,
    onNotice: (message) => log(`warning: ${message}`),
    onJob: (input) => log(`started  ${input}`),
    onOutcome(input, outcome) {
      const { error, seconds } = outcome;
      if (json) console.log(JSON.stringify({ input, status: error ? 'failed' : 'done', ...outcome }));
      log(
        error
          ? `failed   ${input} [${error.code}]: ${error.message}`
          : `done     ${input} (${formatNumber(seconds, 2)} s)`,
      );
    },
  });
  const stopped = new Promise((resolve) => onStopSignal(resolve));
  log(`Waiting for jobs on the files under ${root}.`);
  await stopped;
  log('Stopping once the running jobs are done. Press Ctrl-C again to leave them to another worker.');
  await worker.close();
}
