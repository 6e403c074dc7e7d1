import type { Command, OptionValues } from 'commander';
import { addJobOptions, examples, INPUT_HELP, toJobOptions } from './options.js';
import { runJob } from './run-job.js';
import { collect } from './values.js';

export function addConvertCommand(program: Command): void {
  const command = program
    .command('convert')
    .summary('write a surface, its exact offsets or a solid as STEP, IGES, IFC or JSON')
    .description('Builds a surface from the input, and writes it with its exact offsets or as a solid.')
    .argument('<INPUT>', INPUT_HELP)
    .requiredOption('-o, --output <FILE>', '.step, .stp, .igs, .iges, .ifc or .json; may repeat', collect(String))
    .option('--json', 'print the report as JSON on stdout, and nothing else there');
  addJobOptions(command)
    .addHelpText(
      'after',
      examples(
        'pnsurf convert wave.json --offset 3 --offset -1.5 -o wave.step -o wave.igs',
        'pnsurf convert scan.csv --tolerance 0.05 --thickness 2 -o shell.step',
        'pnsurf convert part.step --face 3,5 --offset 2 -o faces.step',
        'pnsurf convert roof.json --thickness -0.06:0.06 --ifc-element roof -o roof.ifc',
      ),
    )
    .action((input: string, values: OptionValues) =>
      runJob({ input, outputs: values.output, options: toJobOptions(values) }, values.json === true),
    );
}
