// A system that limits the degree of surfaces limits that of curves too, so edges above the bound are drawn again.
import { approximateCurve } from '../../geometry/approximate.js';
import { curveAt, curveBreaks } from '../../geometry/curve.js';
import type { Curve, FaceSurface, SplineCurve } from '../../geometry/shapes.js';
import { surfaceAt } from '../../geometry/surface.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Brep } from '../../topology/brep.js';
import { measureTolerances } from '../../topology/tolerances.js';

/** A new curve follows the old within this share of the allowed gap. Less makes it longer. */
const GAP_SHARE = 0.02;
/** Cubics are always allowed, and new curves are at most quintics. */
const [LEAST_DEGREE, MOST_DEGREE] = [3, 5];

/** The curve itself, or one within `maxDegree` at the same parameters. With a `surface` it is a pcurve on that. */
export function lowerCurve(curve: SplineCurve, maxDegree: number, gap: number, surface?: FaceSurface): SplineCurve {
  const bound = Math.max(LEAST_DEGREE, maxDegree);
  if (curve.degree <= bound) return curve;
  const inSpace = (at: Vec3): Vec3 => (surface ? surfaceAt(surface, at[0], at[1]).point : at);
  return approximateCurve((t) => curveAt(curve, t).point, curveBreaks(curve), GAP_SHARE * gap, {
    degree: Math.min(MOST_DEGREE, bound),
    errorAt: (found, wanted) => distance(inSpace(found), inSpace(wanted)),
  }).curve;
}

/** The part with no edge or pcurve above `maxDegree`. It is the same object if it had none. */
export function lowerEdges(part: Brep, maxDegree: number, gap: number): Brep {
  let isChanged = false;
  const lowered = (curve: Curve, surface?: FaceSurface): Curve => {
    const result = curve.kind ? curve : lowerCurve(curve, maxDegree, gap, surface);
    isChanged ||= result !== curve;
    return result;
  };
  const edges = part.edges.map((edge) => (edge.curve ? { ...edge, curve: lowered(edge.curve) } : edge));
  const faces = part.faces.map((face) => ({
    ...face,
    loops: face.loops.map((loop) =>
      loop.map((coedge) => ({ ...coedge, pcurve: lowered(coedge.pcurve, face.surface) })),
    ),
  }));
  return isChanged ? measureTolerances({ ...part, edges, faces }) : part;
}
