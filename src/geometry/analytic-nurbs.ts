// A piece of an analytic surface as an exact NURBS surface, for what can hold nothing else: a sheet, or a file format
// without that entity. Its parameters are the analytic ones along straight lines, and at the knots of arcs.
import { clampedKnots } from '../math/knots.js';
import { scale, setVector, subtract, vectorAt, type Vec3 } from '../math/vec3.js';
import type { NurbsCurve, NurbsSurface, Rect } from './nurbs/nurbs.js';
import { offsetSurface, safeRangeOf } from './offset-surface.js';
import { evenly } from './parameters.js';
import { pointToWorld, WORLD, type Placement } from './placement.js';
import type { AnalyticSurface, Plane, Range, SplineSurface } from './shapes.js';
import { TURN } from './surface.js';
import { mapPoles } from './transform.js';
import { lineBetween } from './trim/pcurve.js';

/** The surface with u along `first` and v along `second`, whose poles `join` makes from theirs. */
export function tensorProduct(first: NurbsCurve, second: NurbsCurve, join: (a: Vec3, b: Vec3) => Vec3): NurbsSurface {
  const columns = second.weights.length;
  const poles = new Float64Array(3 * first.weights.length * columns);
  const weights = Float64Array.from({ length: poles.length / 3 }, (_, k) => {
    const [i, j] = [Math.floor(k / columns), k % columns];
    setVector(poles, k, join(vectorAt(first.poles, i), vectorAt(second.poles, j)));
    return first.weights[i] * second.weights[j];
  });
  return { degreeU: first.degree, degreeV: second.degree, knotsU: first.knots, knotsV: second.knots, poles, weights };
}

/** Makes an arc of the unit circle, whose ends have their angles as parameters. */
type ArcMaker = (range: Range) => NurbsCurve;

/** An arc in quadratic spans of at most `longest` radians. */
export function quadraticArc([from, to]: Range, longest = TURN / 4): NurbsCurve {
  const spans = Math.max(1, Math.ceil((to - from) / longest - 1e-9));
  const angles = evenly(from, to, 2 * spans);
  const weights = Float64Array.from(angles, (_, k) => (k % 2 ? Math.cos((to - from) / spans / 2) : 1));
  const poles = Float64Array.from(angles.flatMap((t, k) => [Math.cos(t) / weights[k], Math.sin(t) / weights[k], 0]));
  return { degree: 2, knots: clampedKnots(evenly(from, to, spans), 2, 2), poles, weights };
}

const segment = ([from, to]: Range): NurbsCurve => lineBetween([from, 0], [to, 0], from, to);

/** Turns a curve, given in the coordinates of `placement`, about that axis. The angle is u. */
export const revolve = (
  profile: NurbsCurve,
  placement: Placement,
  range: Range,
  arc: ArcMaker = quadraticArc,
): NurbsSurface =>
  tensorProduct(arc(range), profile, ([cos, sin], [x, y, z]) =>
    pointToWorld(placement, [x * cos - y * sin, x * sin + y * cos, z]),
  );

/** The curve u = 0, in the surface's own coordinates. */
function meridianOf(surface: Exclude<AnalyticSurface, Plane>, range: Range, arc: ArcMaker): NurbsCurve {
  const mapped = (curve: NurbsCurve, map: (pole: Vec3) => Vec3): NurbsCurve => ({
    ...curve,
    poles: mapPoles(curve.poles, map),
  });
  if (surface.kind === 'cylinder' || surface.kind === 'cone') {
    const angle = surface.kind === 'cone' ? surface.angle : 0;
    return mapped(segment(range), ([v]) => [surface.radius + v * Math.sin(angle), 0, v * Math.cos(angle)]);
  }
  const [centre, radius] = surface.kind === 'sphere' ? [0, surface.radius] : [surface.major, surface.minor];
  return mapped(arc(range), ([cos, sin]) => [centre + radius * cos, 0, radius * sin]);
}

const netOf = (surface: AnalyticSurface, { u0, u1, v0, v1 }: Rect, arc: ArcMaker): NurbsSurface =>
  surface.kind === 'plane'
    ? tensorProduct(segment([u0, u1]), segment([v0, v1]), ([u], [v]) => pointToWorld(surface.placement, [u, v, 0]))
    : revolve(meridianOf(surface, [v0, v1], arc), surface.placement, [u0, u1], arc);

/** The part of the surface over `rect`, with its exact offsets. */
export function analyticToNurbs(
  surface: AnalyticSurface,
  rect: Rect,
  arc: ArcMaker,
): Required<Omit<SplineSurface, 'kind'>> {
  // Poles are linear in the offset. About the origin, their difference loses no digits.
  const centred = { ...surface, placement: { ...surface.placement, origin: WORLD.origin } };
  const near = netOf(centred, rect, arc).poles;
  const step = near.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const far = netOf(offsetSurface(centred, step) as AnalyticSurface, rect, arc).poles;
  const normals = new Float64Array(near.length);
  for (let k = 0; k < near.length / 3; k++) {
    setVector(normals, k, scale(subtract(vectorAt(far, k), vectorAt(near, k)), 1 / step));
  }
  const form = surface.kind === 'plane' ? 'extruded' : 'revolved';
  return { ...netOf(surface, rect, arc), exact: { form, normals, safeOffset: safeRangeOf(surface, rect) } };
}
