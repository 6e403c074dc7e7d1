import { InputError, requirePositive } from '../../../base/errors.js';
import { perform } from '../kernel/perform.js';
import type { CadFormat, CadModel, ReadOptions } from './cad-model.js';
import { toCadText } from './file/cad-text.js';

export type { CadFace, CadModel, ReadOptions } from './cad-model.js';

/**
 * Reads a STEP or IGES file: as a `brep` with its topology and assembly, and as `faces` that are ready for `fit`.
 *
 * @example
 * const { brep, faces, size } = await readCad(await readFile('hull.igs'), 'iges');
 * const surface = fit(faces[0].pieces[0], { tolerance: 1e-4 * size });
 */
export async function readCad(
  bytes: Uint8Array | ArrayBuffer,
  format: CadFormat,
  { only, sewingTolerance }: ReadOptions = {},
): Promise<CadModel> {
  if (format !== 'step' && format !== 'iges') {
    throw new InputError('bad-option', `The format must be "step" or "iges", but is ${format}.`);
  }
  if (only !== undefined && only !== 'faces' && only !== 'brep') {
    throw new InputError('bad-option', `The option "only" must be "faces" or "brep", but is ${only}.`);
  }
  if (sewingTolerance !== undefined) requirePositive('sewing tolerance', sewingTolerance);
  const view = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
  if (!ArrayBuffer.isView(view))
    throw new InputError('bad-option', 'readCad takes the bytes of a file, not its name or text.');
  return perform('read', { bytes: toCadText(view, format), format, only, sewingTolerance });
}
