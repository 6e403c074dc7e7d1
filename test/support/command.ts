import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { CHECKOUT } from './scratch.js';

/** The environment of a user's shell: without what `npm run` and vitest have added. */
const plainEnvironment = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|command|config_local_prefix)|VITEST|INIT_CWD$|NODE_ENV$)/.test(name),
    ),
  );

/** Starts a program that is killed when the running test ends. */
export function start(program: string, args: string[], cwd: string, env: Record<string, string> = {}) {
  const child = spawn(program, args, {
    cwd,
    env: { ...plainEnvironment(), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
      child.emit('output');
    });
  }
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve({ status, ...seen }));
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });

  /** Resolves once the program has printed something that matches, and rejects if it ends first. */
  const prints = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(seen.stdout + seen.stderr);
        if (match) resolve(match);
      };
      child.on('output', look);
      look();
      void ended.then(() => reject(new Error(`It ended without ${pattern}:\n${seen.stdout}${seen.stderr}`)));
    });
  return { child, ended, prints };
}

/** Starts the built command. */
export const startPnsurf = (args: string, cwd: string, env?: Record<string, string>) =>
  start(process.execPath, [join(CHECKOUT, 'dist/cli.js'), ...args.split(' ')], cwd, env);

export const pnsurf = (args: string, cwd: string, env?: Record<string, string>) => startPnsurf(args, cwd, env).ended;

/** Runs a bash script and returns what it printed. Throws, with all of its output, if it fails. */
export async function shell(script: string, cwd: string, env?: Record<string, string>) {
  const { status, stdout, stderr } = await start('bash', ['-euo', 'pipefail', '-c', script], cwd, env).ended;
  if (status !== 0) throw new Error(`Exit status ${status} from:\n${script}\n${stdout}${stderr}`);
  return stdout;
}

export const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
