// Which faces get pcurves. They can double a file, and a reader draws its own by projecting the edges. That is
// ambiguous where a surface closes or collapses, and less exact than a sheet's trim.
import { curveToNurbs } from '../../geometry/curve.js';
import { domainOf } from '../../geometry/nurbs/nurbs.js';
import { extentOf, sizeOf } from '../../geometry/trim/pcurve.js';
import { partsOf } from '../../topology/assembly.js';
import type { Brep, BrepFace, Coedge } from '../../topology/brep.js';
import type { NamedBrep } from './export-task.js';

/** A pcurve whose box is this narrow, as a share of its length, follows a parameter line. */
const ALONG_A_LINE = 1e-3;

const hasSeam = ([outer]: BrepFace['loops']): boolean => new Set(outer.map(({ edge }) => edge)).size < outer.length;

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

/**
 * Whether an edge reaches an apex by another way than a parameter line, or a sphere's face reaches both without a seam.
 * Without pcurves OpenCascade can lose the one face, and take the rest of the sphere for the other.
 */
function misleadsAtApex({ edges }: Brep, { surface, loops }: BrepFace): boolean {
  if (surface.kind && surface.kind !== 'sphere') return false;
  const apexes = loops[0].filter(({ edge }) => !edges[edge].curve).length;
  if (apexes > 1 && surface.kind && !hasSeam(loops)) return true;
  const isAslant = ({ pcurve }: Coedge): boolean => {
    const spline = curveToNurbs(pcurve);
    return Math.min(extentOf(spline, 0), extentOf(spline, 1)) > ALONG_A_LINE * sizeOf(spline);
  };
  return loops.some((loop) =>
    loop.some(({ edge }, k) => !edges[edge].curve && [loop.at(k - 1)!, loop[(k + 1) % loop.length]].some(isAslant)),
  );
}

/** @param isPart The edges are a CAD part's, which lie further off their faces than a reader's pcurves stray. */
export function needsPcurves(brep: Brep, face: BrepFace, isPart: boolean): boolean {
  if (face.surface.kind) return misleadsAtApex(brep, face);
  const closesOrCollapses = hasSeam(face.loops) || face.loops[0].some(({ edge }) => !brep.edges[edge].curve);
  return closesOrCollapses || !(isPart || isPlainRectangle(face));
}

/** For the kernel, which writes the pcurves of all faces or of none. */
export const bodyNeedsPcurves = ({ brep, isPart }: NamedBrep): boolean =>
  !isPart || partsOf(brep).some((part) => part.faces.some((face) => misleadsAtApex(part, face)));
