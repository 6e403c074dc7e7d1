// The kernel's side of `readCad`.
import type { Kernel } from '../../../../wasm/kernel.js';
import { InputError, PnsurfError } from '../../../base/errors.js';
import { MILLIMETRES_PER } from '../../../base/units.js';
import type { Vec3 } from '../../../math/vec3.js';
import { brepSize } from '../../../topology/extent.js';
import { explainingFailure, failureReason } from '../kernel/kernel-call.js';
import { Scope } from '../kernel/scope.js';
import { AssemblyReader } from './brep/assembly-reader.js';
import type { CadFace, CadFormat, CadModel, ReadOptions } from './cad-model.js';
import { cornersOf, diagonalOf, readFace } from './faces/read-face.js';
import { openDocument } from './file/cad-document.js';
import { findCadFaults, lostFaces } from './file/cad-faults.js';
import { overrunLine } from './file/cad-text.js';
import { placedParts, readProducts, type PlacedPart, type Product } from './file/cad-tree.js';

export interface ReadTask extends ReadOptions {
  readonly bytes: Uint8Array;
  readonly format: CadFormat;
}

/** Sewing this many takes about as long as reading them twice. A call that may want only the faces stops here. */
const MAX_SEWN_UNASKED = 1000;

function readFaces(
  scope: Scope,
  parts: readonly PlacedPart[],
  unit: number,
  warnings: string[],
): Pick<CadModel, 'faces' | 'size'> {
  const boxes: Vec3[] = [];
  const faces = parts.flatMap(({ faces, first, name }) =>
    faces.map((shape, k): CadFace => {
      const { type, trimmed, pieces, corners, failure, warning } = readFace(scope, shape, unit);
      const face = { number: first + k, name, type, trimmed, size: diagonalOf(corners), pieces };
      boxes.push(...corners);
      if (warning) warnings.push(`Face ${face.number}: ${warning}.`);
      return failure ? { ...face, failure: `Face ${face.number} cannot be read: ${failure}.` } : face;
    }),
  );
  return { faces, size: diagonalOf(cornersOf(boxes)) };
}

function readBrep(
  scope: Scope,
  [roots, parts]: [readonly Product[], readonly PlacedPart[]],
  unit: number,
  { format, only, sewingTolerance }: ReadTask,
  warnings: string[],
): Pick<CadModel, 'brep' | 'brepFailure' | 'sewingTolerance'> {
  const loose = parts.filter(({ faces }) => faces.length === 1).length;
  if (!only && format === 'iges' && loose > MAX_SEWN_UNASKED) {
    return { brepFailure: `The file has ${loose} loose faces, which take long to sew. Read it with { only: 'brep' }.` };
  }
  try {
    const reader = new AssemblyReader(scope, parts, unit, sewingTolerance);
    const brep = reader.read(roots, format === 'iges');
    for (const face of reader.dropped)
      warnings.push(`Face ${face} is narrower than the sewing tolerance, and is not in the Brep.`);
    return { brep, ...(reader.sewingTolerance && { sewingTolerance: reader.sewingTolerance }) };
  } catch (error) {
    if (error instanceof PnsurfError) return { brepFailure: error.message };
    return { brepFailure: `The faces cannot be joined: ${failureReason(scope.oc, error)}.` };
  }
}

export function decodeCad(kernel: Kernel, task: ReadTask): CadModel {
  const { bytes, format, only } = task;
  const label = format.toUpperCase();
  return kernel.run((oc) =>
    explainingFailure(oc, `reading the ${label} file`, () => {
      const scope = new Scope(oc);
      const { document, session, unit } = openDocument(oc, bytes, format);
      const { warnings, externalFiles } = findCadFaults(session);
      const line = format === 'iges' ? overrunLine(bytes) : undefined;
      if (line) {
        const cause = `The parameters in line ${line} of the IGES file run into column 65, and must end by column 64.`;
        if (warnings.length > 0)
          throw new InputError('malformed', `${cause} Export it again with shorter lines.`, [{ line }]);
        warnings.push(`${cause} A number may be wrong.`);
      }
      const roots = readProducts(scope, document);
      const parts = placedParts(scope, roots);
      const count = parts.reduce((sum, { faces }) => sum + faces.length, 0);
      if (externalFiles.length > 0) {
        const cause = `The assembly keeps parts in other files, which are not read: ${externalFiles.join(', ')}.`;
        const message = `${cause} Convert those, or export the assembly as one file.`;
        if (count === 0) throw new InputError('malformed', message);
        warnings.push(message);
      }
      if (count === 0) {
        const advice = warnings[0] ?? 'Export surfaces or solids, not curves or a mesh.';
        throw new InputError('malformed', `The ${label} file holds no face that can be read. ${advice}`);
      }
      if (!unit) warnings.push('The file states no unit, or one that pnsurf lacks. Its lengths are given in mm.');
      const lost = lostFaces(oc, session, format).map((entity, k): CadFace => {
        const number = count + k + 1;
        const failure = `Face ${number} cannot be read: OpenCascade made nothing of entity ${entity}.`;
        return { number, type: 'other', trimmed: false, size: 0, pieces: [], failure };
      });

      // The faces come first, because sewing changes them.
      const millimetres = MILLIMETRES_PER[unit ?? 'mm'];
      const loose = only === 'brep' ? undefined : readFaces(scope, parts, millimetres, warnings);
      let whole: ReturnType<typeof readBrep> = {};
      if (only !== 'faces') {
        whole =
          lost.length > 0
            ? { brepFailure: lost[0].failure }
            : readBrep(scope, [roots, parts], millimetres, task, warnings);
      }
      const size = loose?.size ?? (whole.brep ? brepSize(whole.brep) : 0);
      return { unit: unit ?? 'mm', size, faces: loose ? [...loose.faces, ...lost] : [], ...whole, warnings };
    }),
  );
}
