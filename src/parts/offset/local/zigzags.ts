// Some CAD systems write an edge that stops, steps back along itself and goes on. It is the right set of points, but
// its tangent turns round, and so would all that is swept along it. Such an edge is fitted anew by its length.
import { approximateCurve } from '../../../geometry/approximate.js';
import { curveAt, curveBreaks } from '../../../geometry/curve.js';
import { subdivide } from '../../../geometry/parameters.js';
import { projectToCurve } from '../../../geometry/project.js';
import type { Curve } from '../../../geometry/shapes.js';
import { findInterval } from '../../../math/basis.js';
import { addScaled, distance, dot, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Brep } from '../../../topology/brep.js';
import { buildBrep, draftOf } from '../../../topology/build-brep.js';
import { hairpinsOf } from '../../../topology/tangles.js';
import { MAX_SPANS } from './curves.js';

/** Chords a span, along which the new parameter is measured. Fewer make it less even, which costs poles. */
const CHORDS = 16;

/** Nothing if the curve turns back for good, as at a sharp corner. */
function forwardOnly(curve: Curve, precision: number): Curve | undefined {
  const all = subdivide(curveBreaks(curve), CHORDS).map((t) => curveAt(curve, t).point);
  const [points, lengths] = [[all[0]], [0]];
  for (const point of all.slice(1)) {
    const [last, before] = [points.at(-1)!, points.at(-2)];
    if (before && dot(subtract(point, last), subtract(last, before)) <= 0) continue;
    lengths.push(lengths.at(-1)! + distance(last, point));
    points.push(point);
  }
  if (points.at(-1) !== all.at(-1)) return undefined;
  const path = (along: number): Vec3 => {
    const k = findInterval(lengths, along);
    const share = (along - lengths[k]) / (lengths[k + 1] - lengths[k]);
    return projectToCurve(curve, addScaled(points[k], subtract(points[k + 1], points[k]), share)).at.point;
  };
  const fit = approximateCurve(path, [0, lengths.at(-1)!], precision, { maxSpans: MAX_SPANS });
  return fit.error <= precision ? fit.curve : undefined;
}

/** The body itself if it has none. @param precision How far an edge without a gap may move. */
export function withoutZigzags(body: Brep, precision: number): Brep {
  const curves = body.edges.map(({ curve, tolerance }) => {
    const margin = Math.max(precision, tolerance / 4);
    return curve && hairpinsOf(curve, margin, margin).length > 0 ? forwardOnly(curve, margin) : undefined;
  });
  if (!curves.some(Boolean)) return body;
  const edges = body.edges.map((edge, k) => ({ ...edge, curve: curves[k] ?? edge.curve }));
  return buildBrep({ ...draftOf(body), edges }, { tolerance: precision, solid: body.solids.length > 0 });
}
