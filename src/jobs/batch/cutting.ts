// The "cutting" of a job: how its G-code or APT data is planned. It comes from flags, manifests and queues alike.
import { InputError } from '../../base/errors.js';
import { isRecord } from '../../base/record.js';
import { resolveSettings } from '../../cam/settings.js';
import { isProgram } from '../../pipeline/cam/path-formats.js';
import type { PathRequest } from '../../pipeline/cam/toolpath-plan.js';
import { outputFormatOf } from '../../pipeline/formats.js';
import type { JobOptions } from '../../pipeline/options.js';

/** The options of the `toolpath` command, in camel case. */
export type Cutting = Partial<PathRequest['cutting']> & Omit<PathRequest, 'cutting' | 'options'>;

const KINDS: Readonly<Record<keyof Cutting, string>> = {
  ball: 'number',
  scallop: 'number',
  along: 'string',
  pattern: 'string',
  allowance: 'number',
  chordTolerance: 'number',
  axes: 'number',
  ignoreOtherFaces: 'boolean',
  after: 'number',
  floor: 'number',
  feed: 'number',
  plungeFeed: 'number',
  rapidFeed: 'number',
  spindle: 'number',
  clearance: 'number',
  safeHeight: 'number',
  origin: 'list',
  blend: 'number',
};

export const CUTTING_NAMES = Object.keys(KINDS) as (keyof Cutting)[];

/** Refuses unknown names and values of the wrong kind. Their ranges are checked with the job that they end up in. */
export function checkCutting(cutting: unknown): Cutting | undefined {
  if (cutting === undefined) return undefined;
  if (!isRecord(cutting)) throw new InputError('malformed', 'The "cutting" must be an object.');
  for (const [name, value] of Object.entries(cutting)) {
    if (!Object.hasOwn(KINDS, name)) {
      throw new InputError('bad-option', `"cutting" has no option "${name}". It has ${CUTTING_NAMES.join(', ')}.`);
    }
    const kind = KINDS[name as keyof Cutting];
    if (value !== undefined && (Array.isArray(value) ? 'list' : typeof value) !== kind) {
      throw new InputError('bad-option', `The option "${name}" must be a ${kind}, but is ${JSON.stringify(value)}.`);
    }
  }
  return cutting;
}

/** Refuses a name that says no format of a surface or of a program. */
export const checkOutputName = (path: string): unknown => isProgram(path) || outputFormatOf(path);

export function toPathRequest(all: Cutting = {}, options: JobOptions = {}): PathRequest {
  const { after, floor, origin, blend, ignoreOtherFaces, ball, scallop, ...rest } = all;
  if (ball === undefined || scallop === undefined) {
    throw new InputError(
      'bad-option',
      'A tool path needs --ball and --scallop, or both in the "cutting" of a manifest.',
    );
  }
  const cutting = { ...rest, ball, scallop };
  resolveSettings(cutting);
  return { cutting, options, after, floor, origin, blend, ignoreOtherFaces };
}
