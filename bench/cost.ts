// What a whole process of Node costs.
import { spawnSync } from 'node:child_process';
import { inProject } from './built.js';

/** Seconds on the clock and of all threads, and the peak of resident memory in MB. */
export type Cost = Record<'wall' | 'cpu' | 'peak', number>;

const REPORT_AT_EXIT = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** Runs Node in the project's folder, and throws what it says if it fails. */
export function costOf(...args: string[]): Cost & { printed: string } {
  const start = performance.now();
  const child = spawnSync(process.execPath, ['--import', REPORT_AT_EXIT, ...args], {
    cwd: inProject(''),
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: Infinity,
  });
  if (child.status !== 0) throw new Error(`${child.stdout}${child.stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(String(child.output[3]));
  return {
    wall: (performance.now() - start) / 1e3,
    cpu: (userCPUTime + systemCPUTime) / 1e6,
    peak: (maxRSS * 1024) / 1e6,
    printed: String(child.stdout),
  };
}
