// Which faces get pcurves. They can double a file, and a reader draws its own by projecting the edges. That is
// ambiguous where a spline closes or collapses, and less exact than a sheet's trim.
import { domainOf } from '../../geometry/nurbs/nurbs.js';
import type { Brep, BrepFace } from '../../topology/brep.js';

/** Whether the loop is the four sides of the spline, which a reader finds exactly. */
function isPlainRectangle({ surface, loops: [loop, hole] }: BrepFace): boolean {
  if (surface.kind || hole || loop.length !== 4) return false;
  const { u0, u1, v0, v1 } = domainOf(surface);
  const isCorner = (u: number, v: number): boolean => (u === u0 || u === u1) && (v === v0 || v === v1);
  return loop.every(
    ({ pcurve }) =>
      !pcurve.kind &&
      pcurve.weights.length === 2 &&
      isCorner(pcurve.poles[0], pcurve.poles[1]) &&
      isCorner(pcurve.poles[3], pcurve.poles[4]),
  );
}

/** @param isPart The edges are a CAD part's, which lie further off their faces than a reader's pcurves stray. */
export function needsPcurves({ edges }: Brep, face: BrepFace, isPart: boolean): boolean {
  if (face.surface.kind) return false;
  const used = face.loops.flatMap((loop) => loop.map(({ edge }) => edge));
  const closesOrCollapses = new Set(used).size < used.length || used.some((edge) => !edges[edge].curve);
  return closesOrCollapses || !(isPart || isPlainRectangle(face));
}
