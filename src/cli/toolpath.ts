import type { Command, OptionValues } from 'commander';
import { UNITS } from '../base/units.js';
import { toPathRequest } from '../jobs/batch/cutting.js';
import { SAVING } from '../pipeline/progress.js';
import type { ToolpathJob } from '../jobs/toolpath.js';
import { addCuttingOptions, toCutting } from './cutting-options.js';
import {
  addConstructionOptions,
  addInputOptions,
  addWholeOptions,
  examples,
  INPUT_HELP,
  toJobOptions,
} from './options.js';
import { exitStatusOf, onStopSignal } from './signals.js';
import { printable, withStatusLine } from './status-line.js';
import { collect, parseChoice, parseTimestamp } from './values.js';

const toJob = (input: string, values: OptionValues): ToolpathJob => ({
  input,
  outputs: values.output ?? [],
  ...toPathRequest(toCutting(values), toJobOptions(values)),
});

async function runCommand(input: string, values: OptionValues): Promise<void> {
  const { runToolpath } = await import('../jobs/toolpath.js');
  const { summarizeToolpath } = await import('../pipeline/cam/toolpath-summary.js');
  const report = await withStatusLine((status) =>
    runToolpath(toJob(input, values), {
      onProgress(progress) {
        if (progress.stage === SAVING) onStopSignal((signal) => process.exit(exitStatusOf(signal)));
        status.onProgress(progress);
      },
    }),
  );
  if (values.json) return console.log(JSON.stringify(report));
  console.log(printable(summarizeToolpath(report)));
  for (const warning of report.warnings) console.error(`warning: ${printable(warning)}`);
}

export function addToolpathCommand(program: Command): void {
  const command = program
    .command('toolpath')
    .summary('write a ball-end finishing path as G-code, APT data or exact curves')
    .description(
      'Plans passes on the exact offset, and checks ball and shank against the surface.\n' +
        "Holder, fixtures and stock are not checked. Lengths are in the input's unit, and feeds in that unit a minute.",
    )
    .argument('<INPUT>', INPUT_HELP)
    .option(
      '-o, --output <FILE>',
      'G-code (.nc, .gcode, .ngc), five-axis APT data (.apt, .cl) or the passes as curves (.step, .igs); may repeat',
      collect(String),
    )
    .option('--json', 'print the report as JSON on stdout, and nothing else there');
  addCuttingOptions(command, true)
    .optionsGroup('Writing:')
    .option('--output-unit <UNIT>', "the unit of the written files (default: the input's)", parseChoice(UNITS))
    .option('--timestamp <DATE>', 'the date in STEP and IGES headers (default: now)', parseTimestamp);
  addConstructionOptions(addWholeOptions(addInputOptions(command)))
    .addHelpText(
      'after',
      examples(
        'pnsurf toolpath wave.json --ball 6 --scallop 0.01 -o wave.nc',
        'pnsurf toolpath blade.json --ball 10 --scallop 0.02 --allowance 0.2 -o blade.apt -o passes.step',
        'pnsurf toolpath part.step --whole --ball 6 --scallop 0.01 -o part.nc',
        'pnsurf toolpath mould.step --face 3 --ball 6 --scallop 0.01 --along v --pattern one-way -o face.nc',
      ),
    )
    .action(runCommand);
}
