import type { Command, OptionValues } from 'commander';
import { addJobOptions, examples, INPUT_HELP, toJobOptions } from './options.js';
import { runJob } from './run-job.js';

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .summary('build and report, with the safe offset range; write nothing')
    .description('Builds what convert would, reports on it and writes nothing. For a CAD file it lists the faces.')
    .argument('<INPUT>', INPUT_HELP)
    .option('--json', 'print the report as JSON on stdout, and nothing else there');
  // It takes all of convert's options, so that a command line can be tried as it stands.
  addJobOptions(command)
    .addHelpText(
      'after',
      examples(
        'pnsurf inspect wave.json',
        'pnsurf inspect scan.csv --tolerance 0.05 --offset 3',
        'pnsurf inspect part.step --json',
      ),
    )
    .action((input: string, values: OptionValues) =>
      runJob({ input, outputs: [], options: { ...toJobOptions(values), skipFailedFaces: true } }, values.json === true),
    );
}
