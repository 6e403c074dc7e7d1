import { lineBetween } from '../../../src/geometry/trim/pcurve.js';
import type { Brep } from '../../../src/topology/brep.js';
import { buildBrep } from '../../../src/topology/build-brep.js';
import { DRAFTS } from '../../topology/drafts.js';

/** One of `DRAFTS`, by its name. */
export const solidOf = (name: string): Brep => buildBrep(DRAFTS[name][0], { tolerance: 1e-6 });

/** The unit square as one spline face, which claims a form with exact offsets if one is given. */
export function splineSquare(form?): Brep {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ] as const;
  const sides = corners.map((corner, k) => lineBetween(corner, corners[(k + 1) % 4]));
  const normals = Float64Array.from(corners.flatMap(() => [0, 0, 1]));
  const surface = {
    ...{ degreeU: 1, degreeV: 1, knotsU: [0, 0, 1, 1], knotsV: [0, 0, 1, 1], weights: Float64Array.of(1, 1, 1, 1) },
    poles: Float64Array.of(0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0),
    ...(form && { exact: { form, normals, safeOffset: { min: -2, max: null } } }),
  };
  const loop = sides.map((pcurve, edge) => ({ edge, reversed: false, pcurve }));
  return {
    kind: 'brep',
    vertices: corners.map(([x, y]) => ({ point: [x, y, 0], tolerance: 0 })),
    edges: sides.map((curve, k) => ({ curve, start: k, end: (k + 1) % 4, tolerance: 0 })),
    faces: [{ surface, reversed: false, loops: [loop], source: 1, color: [0, 0.5, 1] }],
    shells: [[0]],
    solids: [],
  };
}
