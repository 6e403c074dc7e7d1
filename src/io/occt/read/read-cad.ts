import { InputError } from '../../../base/errors.js';
import type { Unit } from '../../../base/units.js';
import type { TrimmedNurbs } from '../../../construct/inputs.js';
import { toCadText, type CadFormat } from './cad-text.js';
import type { SurfaceType } from './from-geometry.js';
import { perform } from '../kernel/host.js';

export interface CadFace {
  /** From 1, in the order of the file. */
  readonly number: number;
  /** Of the part that holds the face. */
  readonly name?: string;
  readonly type: SurfaceType;
  /** The outline is more than a rectangle of the surface's parameters. */
  readonly trimmed: boolean;
  /** The diagonal of a box round sampled points of the face. */
  readonly size: number;
  /** The face cut at its creases, ready for `fit`. Each piece lies over the unit square. */
  readonly pieces: readonly TrimmedNurbs[];
  /** Why the face could not be read, as a sentence. It then has no pieces. */
  readonly failure?: string;
}

export interface CadModel {
  /** The file's own unit, which all lengths here are in. */
  readonly unit: Unit;
  /** The diagonal of a box round sampled points of all faces. */
  readonly size: number;
  readonly faces: readonly CadFace[];
  readonly warnings: readonly string[];
}

/**
 * Reads every face of a STEP or IGES file, placed as in its assembly.
 *
 * @example
 * const { faces, size } = await readCad(await readFile('hull.igs'), 'iges');
 * const surface = fit(faces[0].pieces[0], { tolerance: 1e-4 * size });
 */
export async function readCad(bytes: Uint8Array | ArrayBuffer, format: CadFormat): Promise<CadModel> {
  if (format !== 'step' && format !== 'iges') {
    throw new InputError('bad-option', `The format must be "step" or "iges", but is ${format}.`);
  }
  const view = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
  if (!ArrayBuffer.isView(view))
    throw new InputError('bad-option', 'readCad takes the bytes of a file, not its name or text.');
  return perform('read', { bytes: toCadText(view, format), format });
}
