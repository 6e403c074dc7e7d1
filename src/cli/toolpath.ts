import { InvalidArgumentError, type Command, type OptionValues } from 'commander';
import { UNITS } from '../base/units.js';
import type { Vec3 } from '../math/vec3.js';
import { SAVING } from '../pipeline/progress.js';
import type { ToolpathJob } from '../jobs/toolpath.js';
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
import { collect, parseChoice, parseNumber, parsePositive, parseTimestamp } from './values.js';

function parsePoint(text: string): Vec3 {
  const [x, y, z, ...more] = text.split(',').map(parseNumber);
  if (z === undefined || more.length > 0) throw new InvalidArgumentError('Give x, y and z, such as -50,-50,8.');
  return [x, y, z];
}

function toJob(input: string, values: OptionValues): ToolpathJob {
  const { ball, scallop, along, pattern, allowance, chordTolerance, axes, after, floor } = values;
  const { feed, plungeFeed, rapidFeed, spindle, clearance, safeHeight, origin, blend, ignoreOtherFaces } = values;
  const passes = { ball, scallop, along, pattern, allowance, chordTolerance, axes };
  const cutting = { ...passes, feed, plungeFeed, rapidFeed, spindle, clearance, safeHeight };
  const outputs = values.output ?? [];
  return { input, outputs, options: toJobOptions(values), cutting, origin, blend, ignoreOtherFaces, after, floor };
}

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
    .option('--json', 'print the report as JSON on stdout, and nothing else there')
    .optionsGroup('Passes:')
    .requiredOption('--ball <DIAMETER>', 'the diameter of the ball and its shank', parsePositive)
    .requiredOption('--scallop <H>', 'the most material that may stay between passes', parsePositive)
    .option('--along <u|v>', 'the parameter that the passes run along (default: u)', parseChoice(['u', 'v']))
    .option('--pattern <PATTERN>', 'zigzag (default) or one-way', parseChoice(['zigzag', 'one-way']))
    .option('--allowance <A>', 'stock to leave on the surface (default: 0)', parseNumber)
    .option('--chord-tolerance <T>', 'how far a move may stray from its pass (default: 0.005 mm)', parsePositive)
    .option('--axes <3|5>', 'what to check the passes for (default: 5 for APT data, else 3)', (text) =>
      Number(parseChoice(['3', '5'])(text)),
    )
    .option('--ignore-other-faces', 'do not check the tool against the faces that --face leaves out')
    .option('--after <DIAMETER>', 'whole part: cut only what a larger ball has left', parsePositive)
    .option('--floor <Z>', "whole part: the lowest z of the tip (default: the part's underside)", parseNumber)
    .optionsGroup('Machine:')
    .option('--feed <F>', 'the feed of the passes (default: 1000 mm a minute)', parsePositive)
    .option('--plunge-feed <F>', 'the feed down to a pass (default: 0.3 of the feed)', parsePositive)
    .option('--rapid-feed <F>', 'the rapid speed, for the estimated time (default: 5000 mm a minute)', parsePositive)
    .option('--spindle <RPM>', 'the spindle speed, clockwise (default: 10000)', parsePositive)
    .option('--clearance <C>', 'how far above the part rapids stop (default: 5 mm)', parsePositive)
    .option('--safe-height <Z>', "the input's z for rapids (default: the part's top plus the clearance)", parseNumber)
    .option('--origin <X,Y,Z>', "the input's point that is the work zero of G-code and APT data", parsePoint)
    .option('--blend <T>', 'let LinuxCNC round corners by T (G64 P), which GRBL refuses', parsePositive)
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
