import { statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../base/errors.js';
import { realPath, unreadable } from '../files.js';
import type { TimedJob } from '../job.js';

/** The folder that a batch and its workers share. Each machine may have it at a path of its own. */
export class Root {
  readonly path: string;

  constructor(path: string) {
    try {
      if (!statSync(path).isDirectory()) throw new Error('the root must be a folder');
    } catch (error) {
      throw unreadable(path, error);
    }
    this.path = realPath(path);
  }

  /** A local job with its paths relative to the root, as they go through the queue. */
  share(job: TimedJob): TimedJob {
    return mapPaths(job, (path) => this.inside(resolve(path), path).split(sep).join('/'));
  }

  /** A job from the queue with this machine's paths. Refuses any that leads out of the root, through a link too. */
  localize(job: TimedJob): TimedJob {
    return mapPaths(job, (path) => {
      this.inside(resolve(this.path, path), path);
      return resolve(this.path, path);
    });
  }

  /** A message or a path without this machine's part of it. */
  shorten(text: string): string {
    return this.path === sep ? text : text.replaceAll(join(this.path, sep), '');
  }

  private inside(absolute: string, shown: string): string {
    const path = relative(this.path, realPath(absolute));
    if (path.split(sep)[0] !== '..' && !isAbsolute(path)) return path;
    throw new InputError(
      'outside-root',
      `${shown} lies outside the shared folder ${this.path}. Move it there, or name another --root.`,
      [{ file: shown }],
    );
  }
}

const mapPaths = (job: TimedJob, map: (path: string) => string): TimedJob => ({
  ...job,
  input: map(job.input),
  outputs: job.outputs.map(map),
});
