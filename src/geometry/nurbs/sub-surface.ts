import { poleCountU, poleCountV, type NurbsCurve, type NurbsSurface, type Rect } from './nurbs.js';
import { subCurve } from './sub-curve.js';

/** Cuts v down to `from`..`to`, and swaps u with v. */
function cutAndSwap(surface: NurbsSurface, from: number, to: number): NurbsSurface {
  const count = poleCountV(surface);
  const rows = Array.from({ length: poleCountU(surface) }, (_, i): NurbsCurve => {
    const poles = surface.poles.subarray(3 * i * count, 3 * (i + 1) * count);
    const weights = surface.weights.subarray(i * count, (i + 1) * count);
    return subCurve({ degree: surface.degreeV, knots: surface.knotsV, poles, weights }, from, to);
  });
  const weights = new Float64Array(rows.length * rows[0].weights.length);
  const poles = new Float64Array(3 * weights.length);
  rows.forEach((row, i) =>
    row.weights.forEach((weight, j) => {
      weights[j * rows.length + i] = weight;
      poles.set(row.poles.subarray(3 * j, 3 * j + 3), 3 * (j * rows.length + i));
    }),
  );
  const { degreeU, degreeV, knotsU } = surface;
  return { degreeU: degreeV, degreeV: degreeU, knotsU: rows[0].knots, knotsV: knotsU, poles, weights };
}

/** The part of a surface over a rectangle, by knot insertion. It keeps the parameters of the whole. */
export const subSurface = (surface: NurbsSurface, { u0, u1, v0, v1 }: Rect): NurbsSurface =>
  cutAndSwap(cutAndSwap(surface, v0, v1), u0, u1);
