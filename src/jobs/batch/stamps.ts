// What lets a second run of a batch skip the jobs that are done.
import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { realPath, writeFiles } from '../files.js';
import type { Job, Reports, TimedJob } from '../job.js';
import { packageVersion } from '../version.js';

interface Stamp extends Reports {
  readonly fingerprint: string;
  /** The size and modification time of each output. */
  readonly states: readonly string[];
}

const hash = (text: string): string => createHash('sha256').update(text).digest('hex');

function stateOf(path: string): string {
  try {
    const { size, mtimeMs } = statSync(path);
    return `${size} ${mtimeMs}`;
  } catch {
    return 'missing';
  }
}

/**
 * Remembers, in a hidden folder beside the outputs, what each output was made from. A stamp is one small file written
 * after its outputs, so whenever a batch is killed, no stamp vouches for an output that is not there.
 */
export class Stamps {
  private readonly version = packageVersion();

  constructor(private readonly outDir: string) {}

  /** Stands for all that decides a job's outputs. Undefined if the input cannot be read; the job will say why. */
  async fingerprint({ input, outputs, options, cutting }: TimedJob): Promise<string | undefined> {
    const settings = Object.entries({ ...options, ...cutting }).filter(([, value]) => value !== undefined);
    const digest = createHash('sha256').update(
      JSON.stringify([this.version, outputs.map((path) => this.keyOf(path)), settings.sort()]),
    );
    try {
      // Reading a pipe would use it up, or wait for ever.
      if (!statSync(input).isFile()) return undefined;
      for await (const chunk of createReadStream(input)) digest.update(chunk as Buffer);
    } catch {
      return undefined;
    }
    return digest.digest('hex');
  }

  /** The reports of an earlier run, if it had this fingerprint and its outputs are as it left them. */
  recall(job: Job, fingerprint: string): Reports | undefined {
    const stamp = this.read(job.outputs[0]);
    const untouched = job.outputs.every((path, k) => stamp?.states[k] === stateOf(path));
    return untouched && stamp?.fingerprint === fingerprint
      ? { report: stamp.report, toolpath: stamp.toolpath }
      : undefined;
  }

  record(job: Job, fingerprint: string, { report, toolpath }: Reports): void {
    const bytes = JSON.stringify({ fingerprint, states: job.outputs.map(stateOf), report, toolpath } satisfies Stamp);
    writeFiles(job.outputs.map((path) => ({ path: this.pathOf(path), bytes })));
  }

  /** Whether a batch wrote this file, and nobody has changed it since. */
  isOutput(path: string): boolean {
    return this.read(path)?.states.includes(stateOf(path)) ?? false;
  }

  private read(output: string): Stamp | undefined {
    try {
      const stamp = JSON.parse(readFileSync(this.pathOf(output), 'utf8')) as Stamp;
      return Array.isArray(stamp.states) ? stamp : undefined;
    } catch {
      return undefined;
    }
  }

  /** Relative, so that it does not matter from where the batch is run. */
  private keyOf(output: string): string {
    return relative(realPath(this.outDir), realPath(output));
  }

  private pathOf(output: string): string {
    return join(this.outDir, '.pnsurf', `${hash(this.keyOf(output)).slice(0, 24)}.json`);
  }
}
