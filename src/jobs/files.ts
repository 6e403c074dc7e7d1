// All that a job does on disk. Outputs are saved together or not at all, and never over the input.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { InputError, PnsurfError } from '../base/errors.js';
import { requireFileSize } from '../io/text/limits.js';
import { messageOf } from '../pipeline/report/failure.js';
import type { InputFile } from '../pipeline/formats.js';
import type { ChunkedFile } from '../pipeline/write/outputs.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EBUSY: 'another program has it open',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its links run in a circle',
};

const reasonOf = (error: unknown): string => REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);

export const unreadable = (path: string, cause: unknown): InputError =>
  new InputError('unreadable', `Cannot read ${path}: ${reasonOf(cause)}.`, [{ file: path }], { cause });

const unwritable = (path: string, cause: unknown): InputError =>
  new InputError('unwritable', `Cannot write ${path}: ${reasonOf(cause)}.`, [{ file: path }], { cause });

/** Reads a whole input, unless its size alone rules it out. */
export function readInput(path: string): InputFile {
  try {
    const stats = fs.statSync(path);
    if (stats.isDirectory()) throw new Error(`${REASONS.EISDIR}. To convert the files in it, use "pnsurf batch"`);
    requireFileSize(stats.size, path);
    return { name: path, bytes: fs.readFileSync(path) };
  } catch (error) {
    throw error instanceof InputError ? error : unreadable(path, error);
  }
}

/** The absolute path with every link followed, also where its last parts do not exist yet. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(realPath(parent), basename(absolute));
  }
}

/** A file that an input names. It must lie in the input's folder, so that a file from elsewhere reads nothing else. */
export function besideInput(input: string, path: string): string {
  const folder = realPath(dirname(input));
  const real = realPath(resolve(folder, path));
  if (real.startsWith(join(folder, sep))) return real;
  throw unreadable(path, new Error(`it is outside the folder of ${input}`));
}

/** Refuses, before any work is done, outputs that repeat, cannot be written or would replace the input. */
export function checkOutputs(input: string, outputs: readonly string[]): void {
  const seen = new Set<string>();
  for (const path of outputs) {
    const real = realPath(path);
    if (real === realPath(input)) {
      throw new InputError('bad-option', `The output ${path} would replace the input. Choose another name.`, [
        { file: path },
      ]);
    }
    if (seen.has(real)) throw new InputError('bad-option', `The output ${path} is named twice.`, [{ file: path }]);
    seen.add(real);
    try {
      requireWritable(real);
    } catch (error) {
      throw unwritable(path, error);
    }
  }
}

function requireWritable(path: string): void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  // Renaming over a device or a pipe would destroy it.
  if (existing && !existing.isFile()) throw new Error(existing.isDirectory() ? REASONS.EISDIR : 'it is no plain file');
  if (existing) fs.accessSync(path, fs.constants.W_OK);
  let folder = dirname(path);
  while (!fs.existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  fs.accessSync(folder, fs.constants.W_OK);
}

export interface OutputFile {
  readonly path: string;
  readonly bytes: Uint8Array | string;
}

/**
 * Writes every file beside its target and only then renames them, so that a failure leaves no partial file and harms
 * no existing one. Missing folders are made. It is synchronous, so a signal handler cannot run half-way through.
 */
export function writeFiles(files: readonly (OutputFile | ChunkedFile)[]): void {
  const staged = files.map((file) => {
    const target = realPath(file.path);
    return { ...file, target, temporary: `${temporaryPrefix(target)}${randomBytes(6).toString('hex')}.tmp` };
  });
  let current = '';
  try {
    for (const { path, target, temporary, ...content } of staged) {
      current = path;
      fs.mkdirSync(dirname(target), { recursive: true });
      const mode = fs.statSync(target, { throwIfNoEntry: false })?.mode;
      const descriptor = fs.openSync(temporary, 'wx', mode);
      try {
        for (const chunk of 'chunks' in content ? content.chunks : [content.bytes]) fs.writeFileSync(descriptor, chunk);
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
    }
    for (const { path, target, temporary } of staged) {
      current = path;
      fs.renameSync(temporary, target);
    }
  } catch (error) {
    for (const { temporary } of staged) if (fs.existsSync(temporary)) fs.rmSync(temporary);
    throw error instanceof PnsurfError ? error : unwritable(current, error);
  }
}

/** Enough of a name to tell whose temporary file it is, and short enough for any file system. */
const NAME_CHARACTERS_KEPT = 50;

const temporaryPrefix = (target: string): string =>
  join(dirname(target), `.${[...basename(target)].slice(-NAME_CHARACTERS_KEPT).join('')}.pnsurf-`);

/** Removes the temporary files that a killed writer of these outputs left behind. */
export function removeLeftovers(outputs: readonly string[]): void {
  const prefixes = new Set(outputs.map((path) => temporaryPrefix(realPath(path))));
  for (const folder of new Set([...prefixes].map((prefix) => dirname(prefix)))) {
    try {
      for (const name of fs.readdirSync(folder)) {
        const prefix = /^(.*\.pnsurf-)[0-9a-f]{12}\.tmp$/.exec(name)?.[1];
        if (prefix && prefixes.has(join(folder, prefix))) fs.rmSync(join(folder, name), { force: true });
      }
    } catch {
      // Nothing was written to a folder that cannot be opened, and its jobs have said why.
    }
  }
}
