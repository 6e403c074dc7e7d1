// Reads a file as one body, with nothing fitted or converted yet: for conversions and tool paths alike.
import { GeometryError, InputError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import type { Unit } from '../../base/units.js';
import type { Remarks } from '../../io/text/grid-file.js';
import type { Brep } from '../../topology/brep.js';
import type { InputFile } from '../formats.js';

export interface CadBody extends Remarks {
  readonly brep: Brep;
  readonly unit: Unit;
}

export async function readCadBody(input: InputFile, format: 'step' | 'iges'): Promise<CadBody> {
  const { readCad } = await import('../../io/occt/read/read-cad.js');
  const { brep, brepFailure, sewingTolerance, unit, warnings } = await readCad(input.bytes, format, { only: 'brep' });
  if (!brep) {
    throw new GeometryError('invalid-brep', `${input.name} cannot be read as one body. ${brepFailure}`, [
      { file: input.name },
    ]);
  }
  const notes = sewingTolerance ? [`Loose faces were sewn within ${formatNumber(sewingTolerance, 2)} ${unit}.`] : [];
  return { brep, unit, notes, warnings: [...warnings] };
}

const NO_GRID = ['creased', 'not-a-grid', 'unknown-format', 'grid-too-small'];

/** Whether the grid route refused an input that may yet be sound as a mesh or a scan. */
export const isNoGrid = (error: unknown): error is InputError =>
  error instanceof InputError && NO_GRID.includes(error.code);
