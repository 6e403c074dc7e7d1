import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError, PnsurfError, requirePositive } from '../../base/errors.js';
import { isRecord } from '../../base/record.js';
import { parseJson } from '../../io/text/json.js';
import { decodeText } from '../../io/text/text.js';
import { reword } from '../../pipeline/report/failure.js';
import { readInput } from '../files.js';
import { extensionOf } from '../../pipeline/formats.js';
import { checkOptions, type JobOptions } from '../../pipeline/options.js';
import { checkCutting, checkOutputName, type Cutting } from './cutting.js';

/** A job whose outputs may still need names. */
export interface Request {
  readonly input: string;
  /** Relative to the batch's output folder. */
  readonly outputs?: readonly string[];
  readonly options?: JobOptions;
  readonly timeout?: number;
  readonly cutting?: Cutting;
}

const LAYOUT = 'A manifest is { "options": {...}, "jobs": [{ "input": ... }] }.';
const HEAD_BYTES = 4096;

/** Tells a manifest from a grid by the keys near its start, without parsing a large file. */
export function isManifest(path: string): boolean {
  if (extensionOf(path) !== 'json') return false;
  try {
    if (!statSync(path).isFile()) return false;
    const head = Buffer.alloc(HEAD_BYTES);
    const file = openSync(path, 'r');
    readSync(file, head);
    closeSync(file);
    const text = head
      .toString()
      .replace(/\0|^\s*\/\/.*|\/\*[^]*?\*\//gm, '')
      .replace(/^[^\s[{]+/, '');
    return /"jobs"\s*:\s*\[|^\s*\[\s*(\/\/.*\s*)?\{[^]*"input"\s*:/.test(text) && !/"points"\s*:/.test(text);
  } catch {
    return false;
  }
}

/**
 * Reads `{ "options": {...}, "jobs": [{ "input": ..., "outputs": [...], "options": {...} }] }`, or the list alone.
 * Inputs are relative to the manifest. The whole of it is checked before any job runs.
 */
export function readManifest(path: string): Request[] {
  const text = decodeText(readInput(path).bytes, `The manifest ${path}`);
  let where = path;
  try {
    const parsed = parseJson(text, LAYOUT);
    const manifest = isRecord(parsed) ? parsed : { jobs: parsed };
    const shared = optionsOf(manifest, ['jobs', '$schema', 'cutting']);
    const sharedCutting = checkCutting(manifest.cutting);
    if (!Array.isArray(manifest.jobs)) throw new InputError('malformed', 'A manifest needs a list named "jobs".');
    return manifest.jobs.map((job: unknown, k) => {
      where = `${path}, job ${k + 1}`;
      const { input, outputs, options, timeout, cutting } = toRequest(typeof job === 'string' ? { input: job } : job);
      return {
        input: isAbsolute(input) ? input : join(dirname(path), input),
        outputs,
        options: { ...shared, ...options },
        timeout,
        cutting: { ...sharedCutting, ...cutting },
      };
    });
  } catch (error) {
    if (!(error instanceof PnsurfError)) throw error;
    throw reword(error, `${where}: ${error.message}`, [{ file: path, ...error.places[0] }]);
  }
}

/** Checks one job that came from outside: from a manifest or a queue. */
export function toRequest(job: unknown): Request {
  if (!isRecord(job) || typeof job.input !== 'string') {
    throw new InputError('malformed', 'A job needs a file name as its "input".');
  }
  const { input, outputs } = job;
  const options = optionsOf(job, ['input', 'outputs', 'timeout', 'cutting']);
  const cutting = checkCutting(job.cutting);
  const timeout = job.timeout as number | undefined;
  if (timeout !== undefined) requirePositive('"timeout", in seconds,', timeout);
  if (outputs === undefined) return { input, options, timeout, cutting };
  if (!Array.isArray(outputs) || outputs.length === 0 || !outputs.every((path) => typeof path === 'string')) {
    throw new InputError('malformed', 'The "outputs" of a job must be a list of file names.');
  }
  outputs.forEach(checkOutputName);
  return { input, outputs, options, timeout, cutting };
}

function optionsOf(holder: Record<string, unknown>, otherKeys: readonly string[]): JobOptions {
  const keys = [...otherKeys, 'options'];
  const stray = Object.keys(holder).find((key) => !keys.includes(key));
  if (stray !== undefined) {
    const known = keys.map((key) => `"${key}"`).join(', ');
    throw new InputError('malformed', `The key "${stray}" is not one of ${known}. Options go inside "options".`);
  }
  const { options = {} } = holder;
  if (!isRecord(options)) throw new InputError('malformed', 'The "options" must be an object.');
  return checkOptions(options);
}
