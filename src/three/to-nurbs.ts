import { Vector4 } from 'three';
import { NURBSSurface } from 'three/examples/jsm/curves/NURBSSurface.js';
import { InputError } from '../base/errors.js';
import { vectorAt } from '../math/vec3.js';
import { poleCountU, poleCountV } from '../geometry/nurbs/nurbs.js';
import type { Sheet } from '../pn/sheet.js';

/**
 * The faces of a surface or an offset as three's own `NURBSSurface`, in double precision. That class has no trim,
 * so the faces of a trimmed sheet come whole.
 *
 * @example
 * const [first] = toNURBSSurfaces(surface.offset(3));
 * first.getPoint(0.5, 0.5, target);
 */
export function toNURBSSurfaces(sheet: Sheet): NURBSSurface[] {
  if (sheet?.kind !== 'sheet') {
    throw new InputError('bad-option', 'Only a surface has patches. For a solid, pass its "lower" or "upper" side.');
  }
  return sheet.faces().map((face) => {
    const columns = poleCountV(face);
    const pole = (k: number): Vector4 => new Vector4(...vectorAt(face.poles, k), face.weights[k]);
    const poles = Array.from({ length: poleCountU(face) }, (_, i) =>
      Array.from({ length: columns }, (_, j) => pole(i * columns + j)),
    );
    return new NURBSSurface(face.degreeU, face.degreeV, [...face.knotsU], [...face.knotsV], poles);
  });
}
