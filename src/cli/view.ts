import { spawn } from 'node:child_process';
import { InvalidArgumentError, Option, type Command, type OptionValues } from 'commander';
import {
  addConstructionOptions,
  addInputOptions,
  addKindOptions,
  examples,
  joinOption,
  storedAs,
  toJobOptions,
} from './options.js';
import { onStopSignal } from './signals.js';
import { collect, parseFaces, parseNumber, parseThickness } from './values.js';

const HIGHEST_PORT = 65535;

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new InvalidArgumentError(`Give a whole number up to ${HIGHEST_PORT}.`);
}

export function addViewCommand(program: Command): void {
  const command = program
    .command('view')
    .summary('look at a part or a surface, its offsets and tool paths in the browser')
    .description('Serves the viewer on this machine alone, until Ctrl-C. The options set its controls at the start.')
    .argument('[INPUT]', 'the file to open; without one, drop a file on the page or pick a sample')
    .option('--port <N>', 'the port on 127.0.0.1 (default: any free one)', parsePort)
    .option('--no-open', 'print the address, and start no browser')
    .optionsGroup("Bodies (lengths are in the input's unit):")
    .option('--offset <D>', 'show the offset at D; may repeat, and the slider moves the first', collect(parseNumber))
    .option('--thickness <T|A:B>', 'show the solid between the offsets 0 and T, or A and B', parseThickness)
    // `--no-open` has the name "open" already.
    .addOption(
      storedAs('openFaces', new Option('--open <FACES>', 'leave these faces of a whole part open')).argParser(
        collect(parseFaces),
      ),
    )
    .addOption(joinOption());
  addConstructionOptions(addKindOptions(addInputOptions(command)))
    .addHelpText('after', examples('pnsurf view', 'pnsurf view scan.csv --tolerance 0.05 --offset 3'))
    .action(view);
}

async function view(input: string | undefined, values: OptionValues): Promise<void> {
  // A slip in the name is told here, before a browser opens.
  if (input !== undefined) (await import('../jobs/files.js')).readInput(input);
  const { startViewer } = await import('../viewer/server.js');
  const viewer = await startViewer({
    input,
    options: toJobOptions({ ...values, open: values.openFaces }),
    port: values.port,
  });
  const stopped = new Promise((resolve) => onStopSignal(resolve));
  console.log(viewer.url);
  console.error('The viewer is at this address, for this machine alone. Press Ctrl-C to stop it.');
  if (values.open && process.stdout.isTTY) openBrowser(viewer.url);
  await stopped;
  await viewer.close();
}

function openBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => console.error('No browser could be started. Open the address by hand.'))
    .unref();
}
