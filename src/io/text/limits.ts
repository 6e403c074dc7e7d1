import { InputError } from '../../base/errors.js';
import { requireScanSize } from '../../parts/scan/limits.js';
import type { ReadOptions } from './grid-file.js';

/** Text is decoded into one string, and JavaScript engines end those at 512 MiB. */
export const MAX_FILE_BYTES = 500e6;

/** 2048 x 2048: four times a large scan. Points and normals then take 200 MB, and fitting a few times that. */
const MAX_NODES = 2048 * 2048;

/** Call it with the size on disk, to refuse a file before loading it. */
export function requireFileSize(bytes: number, name: string): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new InputError(
    'too-large',
    `${name} has ${Math.ceil(bytes / 1e6)} MB, and the limit is ${MAX_FILE_BYTES / 1e6} MB. ` +
      'Save it with fewer digits or as binary PLY, or keep every second row and column.',
    [{ file: name }],
  );
}

export function requireNodeCount(nodes: number): void {
  if (nodes <= MAX_NODES) return;
  throw new InputError(
    'too-large',
    `There are more than ${MAX_NODES} points (2048 x 2048), which is the limit of a grid. ` +
      'Keep every second row and column, or split the surface into several files.',
  );
}

/** For a list of points, which may be longer than a grid if it may be a scan. */
export const requirePointCount = (points: number, { cloud }: Pick<ReadOptions, 'cloud'>): void =>
  cloud ? requireScanSize(points) : requireNodeCount(points);

/** A mesh may repeat each node in each of its six triangles. */
export const requireVertexCount = (vertices: number): void => requireNodeCount(vertices / 6);
