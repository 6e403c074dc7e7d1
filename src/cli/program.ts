import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError, PnsurfError } from '../base/errors.js';
import { toFailure } from '../pipeline/report/failure.js';
import { packageVersion } from '../jobs/version.js';
import { addBatchCommand } from './batch.js';
import { addConvertCommand } from './convert.js';
import { addInspectCommand } from './inspect.js';
import { examples } from './options.js';
import { warnOfRepeats } from './repeats.js';
import { printable } from './status-line.js';
import { addViewCommand } from './view.js';
import { addToolpathCommand } from './toolpath.js';
import { addWorkerCommand } from './worker.js';

const EXIT_STATUS_HELP = `
Exit status: 0 done; 1 the geometry cannot be made as asked, or a job of a batch
failed; 2 bad usage or unreadable input.`;

function createProgram(): Command {
  const program = new Command('pnsurf')
    .description('Turns CAD parts, meshes and grids into surfaces and solids whose offsets are exact.')
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: () => {} })
    .addHelpText(
      'after',
      examples(
        'pnsurf convert wave.json --offset 3 --offset -1.5 -o wave.step -o wave.igs',
        'pnsurf inspect part.step',
        'pnsurf help convert',
      ),
    )
    .addHelpText('afterAll', EXIT_STATUS_HELP);
  addConvertCommand(program);
  addInspectCommand(program);
  addToolpathCommand(program);
  addBatchCommand(program);
  addWorkerCommand(program);
  addViewCommand(program);
  program.commands.forEach(warnOfRepeats);
  return program;
}

/** Runs a command line, prints any error and sets the exit status. */
export async function run(args: readonly string[]): Promise<void> {
  const program = createProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) return fail(error, args);
    if (error.exitCode === 0) return;
    // Commander has printed the help already.
    if (error.code === 'commander.help') return void (process.exitCode = 2);
    fail(new InputError('bad-option', explainUsage(error, program, args)), args);
  }
}

/** Commander's message, with what was probably meant. */
function explainUsage({ code, message }: CommanderError, program: Command, args: readonly string[]): string {
  const command = program.commands.find((known) => known.name() === args[0]);
  const lines = [message.replace(/^error: (.)/, (_, first: string) => first.toUpperCase())];
  const second = command?.args[1];
  if (code === 'commander.unknownCommand' && existsSync(args[0])) {
    lines.push(`A command comes first, as in "pnsurf convert ${args[0]} -o out.step".`);
  } else if (code === 'commander.missingMandatoryOptionValue' && args[0] === 'convert' && second) {
    lines.push(`If ${second} is the output, write "-o ${second}".`);
  } else if (code === 'commander.excessArguments' && second && existsSync(second)) {
    lines.push('For several inputs, use "pnsurf batch".');
  }
  return [...lines, `See "pnsurf ${command ? `${args[0]} ` : ''}--help".`].join('\n');
}

function fail(error: unknown, args: readonly string[]): void {
  const failure = toFailure(error);
  if (args.includes('--json')) console.log(JSON.stringify({ error: failure }));
  console.error(`error [${failure.code}]: ${printable(failure.message)}`);
  if (error instanceof Error && !(error instanceof PnsurfError)) console.error(error.stack);
  process.exitCode = error instanceof InputError ? 2 : 1;
}
