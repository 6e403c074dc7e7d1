import type { Kernel } from '../../../../wasm/kernel.js';
import { InputError } from '../../../base/errors.js';
import { MILLIMETRES_PER } from '../../../base/units.js';
import { openDocument, placedFaces } from './cad-document.js';
import { describeFaults, lostFaces } from './cad-faults.js';
import type { CadFormat } from './cad-text.js';
import { explainingFailure } from '../kernel/kernel-call.js';
import type { CadFace, CadModel } from './read-cad.js';
import { cornersOf, diagonalOf, readFace } from './read-face.js';

export function decodeCad(kernel: Kernel, { bytes, format }: { bytes: Uint8Array; format: CadFormat }): CadModel {
  const label = format.toUpperCase();
  return kernel.run((oc) =>
    explainingFailure(oc, `reading the ${label} file`, () => {
      const { document, session, unit } = openDocument(oc, bytes, format);
      const warnings = describeFaults(session);
      const placed = placedFaces(oc, document);
      if (placed.length === 0) {
        const advice = warnings[0] ?? 'Export surfaces or solids, not curves or a mesh.';
        throw new InputError('malformed', `The ${label} file holds no face that can be read. ${advice}`);
      }
      if (!unit) warnings.push('The file states no unit, or one that pnsurf lacks. Its lengths are given in mm.');

      const readings = placed.map(({ shape }) => readFace(oc, shape, MILLIMETRES_PER[unit ?? 'mm']));
      const faces = readings.map(({ type, trimmed, pieces, corners, failure, warning }, k): CadFace => {
        if (warning) warnings.push(`Face ${k + 1}: ${warning}.`);
        const face = { number: k + 1, name: placed[k].name, type, trimmed, size: diagonalOf(corners), pieces };
        return failure ? { ...face, failure: `Face ${k + 1} cannot be read: ${failure}.` } : face;
      });
      for (const entity of lostFaces(oc, session, format)) {
        const number = faces.length + 1;
        const failure = `Face ${number} cannot be read: OpenCascade made nothing of entity ${entity}.`;
        faces.push({ number, type: 'other', trimmed: false, size: 0, pieces: [], failure });
      }
      const size = diagonalOf(cornersOf(readings.flatMap(({ corners }) => corners)));
      return { unit: unit ?? 'mm', size, faces, warnings };
    }),
  );
}
