import { join } from 'node:path';
import { format } from 'node:util';
import { vi } from 'vitest';
import { run } from '../../src/cli/program.js';
import { CHECKOUT } from '../support/scratch.js';

/** Runs a command line in this process, in `folder`. Words that start with `samples/` name the checkout's samples. */
export async function cli(line: string, folder = CHECKOUT) {
  const seen = { stdout: '', stderr: '' };
  const write = (name: keyof typeof seen) => (text: unknown) => Boolean((seen[name] += text));
  const spies = [
    vi.spyOn(console, 'log').mockImplementation((...parts) => write('stdout')(`${format(...parts)}\n`)),
    vi.spyOn(console, 'error').mockImplementation((...parts) => write('stderr')(`${format(...parts)}\n`)),
    vi.spyOn(process.stdout, 'write').mockImplementation(write('stdout')),
    vi.spyOn(process.stderr, 'write').mockImplementation(write('stderr')),
    vi.spyOn(process, 'on').mockReturnThis(),
  ];
  const before = process.cwd();
  process.chdir(folder);
  try {
    const words = line.split(' ').filter(Boolean);
    await run(words.map((word) => (word.startsWith('samples/') ? join(CHECKOUT, word) : word)));
    return { status: process.exitCode ?? 0, ...seen, json: () => JSON.parse(seen.stdout) };
  } finally {
    process.exitCode = undefined;
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
}
