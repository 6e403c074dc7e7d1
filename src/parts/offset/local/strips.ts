// The surfaces that close a gap: a pipe round an edge, a sphere about a vertex, and a ruled wall between two curves.
// Each is analytic where it can be. Otherwise it is a spline that follows its edge within a precision.
import { approximateCurves, type Path } from '../../../geometry/approximate.js';
import { curveAt, curveRange } from '../../../geometry/curve.js';
import { breaksOf, subCurve } from '../../../geometry/nurbs/sub-curve.js';
import { evenly } from '../../../geometry/parameters.js';
import { placementAbout, pointToLocal } from '../../../geometry/placement.js';
import { projectToSurface } from '../../../geometry/project.js';
import type { FaceSurface, Range, SplineSurface } from '../../../geometry/shapes.js';
import { normalAt } from '../../../geometry/surface.js';
import { unitArc } from '../../../construct/forms/swept/sweep.js';
import * as vec from '../../../math/vec3.js';
import type { DraftFace } from '../../../topology/build-brep.js';
import { MAX_SPANS, pointAtShare } from './curves.js';
import { continuedAt, courseAt, middleAt, type MovingEdge } from './edges.js';

export type Oriented = Pick<DraftFace, 'surface' | 'reversed'>;

/** In radians. A pipe runs this far past its sides, so that it has a width where its edge turns tangent. */
const PIPE_MARGIN = 0.08;
/** A strip runs past each end of its edge by at most this share of it. Further, a spline's continuation may curl. */
const MAX_RUN_ON = 0.1;
const SHARES = evenly(0, 1, 12);

/** The range of an edge, with room at each end for up to `reach` in space. */
function runOn({ curve }: MovingEdge, reach: number): Range {
  const [from, to] = curveRange(curve);
  const isClosed = vec.distance(pointAtShare(curve, 0), pointAtShare(curve, 1)) < reach / 100;
  const most = curve.kind === 'line' ? Infinity : isClosed ? 0 : MAX_RUN_ON * (to - from);
  const [before, after] = [from, to].map((t) => Math.min(most, reach / vec.length(curveAt(curve, t).tangent)));
  return [from - before, to + after];
}

/**
 * An arc swept along a fitted spine. Its `normals` let it grow to any radius, but they are unit vectors only to within
 * the precision: see `withoutNearOffsets`.
 */
function sweptArc(edge: MovingEdge, radius: number, precision: number): SplineSurface {
  const { curve, sides } = edge;
  const sign = Math.sign(sides[0].offset);
  const half = Math.max(
    ...evenly(...curveRange(curve), 32).map((t) => vec.angleBetween(sides[0].normalAt(t), sides[1].normalAt(t)) / 2),
  );
  const frameAt = (t: number): [vec.Vec3, vec.Vec3] => {
    const tangent = vec.normalize(curveAt(curve, t).tangent);
    const middle = middleAt(edge, t);
    return [vec.scale(middle, sign * radius), vec.scale(vec.cross(middle, tangent), sign * radius)];
  };
  const paths: Path[] = [(t) => curveAt(curve, t).point, (t) => frameAt(t)[0], (t) => frameAt(t)[1]];
  const fits = approximateCurves(paths, curveRange(curve), precision, { maxSpans: MAX_SPANS });
  const breaks = breaksOf(fits[0].curve);
  const [from, to] = runOn(edge, radius / 10);
  const range: Range = [
    Math.max(from, 1.2 * breaks[0] - 0.2 * breaks[1]),
    Math.min(to, 1.2 * breaks.at(-1)! - 0.2 * breaks.at(-2)!),
  ];
  const [spine, middle, across] = fits.map((fit) => subCurve(fit.curve, ...range));
  const section = unitArc([-half - PIPE_MARGIN, half + PIPE_MARGIN]);
  const columns = section.weights.length;
  const weights = Float64Array.from({ length: spine.weights.length * columns }, (_, k) => section.weights[k % columns]);
  const [poles, normals] = [new Float64Array(3 * weights.length), new Float64Array(3 * weights.length)];
  weights.forEach((_, k) => {
    const [row, [cos, sin]] = [Math.floor(k / columns), vec.vectorAt(section.poles, k % columns)];
    const arm = vec.addScaled(vec.scale(vec.vectorAt(middle.poles, row), cos), vec.vectorAt(across.poles, row), sin);
    vec.setVector(poles, k, vec.add(vec.vectorAt(spine.poles, row), arm));
    vec.setVector(normals, k, vec.scale(arm, 1 / radius));
  });
  nearlyUnit.add(normals);
  const exact = { form: 'pipe', normals, safeOffset: { min: -radius, max: null } } as const;
  return {
    degreeU: spine.degree,
    degreeV: section.degree,
    knotsU: spine.knots,
    knotsV: section.knots,
    poles,
    weights,
    exact,
  };
}

const nearlyUnit = new WeakSet<Float64Array>();

/** A surface for a result, in which a swept arc must not claim exact offsets. */
export function withoutNearOffsets(surface: FaceSurface): FaceSurface {
  if (surface.kind || !surface.exact || !nearlyUnit.has(surface.exact.normals)) return surface;
  const { degreeU, degreeV, knotsU, knotsV, poles, weights } = surface;
  return { degreeU, degreeV, knotsU, knotsV, poles, weights };
}

export function pipeRound(edge: MovingEdge, precision: number): Oriented {
  const { curve, sides } = edge;
  const [radius, reversed] = [Math.abs(sides[0].offset), sides[0].offset < 0];
  if (curve.kind === 'circle') {
    return { surface: { kind: 'torus', placement: curve.placement, major: curve.radius, minor: radius }, reversed };
  }
  const [start, end] = [pointAtShare(curve, 0), pointAtShare(curve, 1)];
  const axis = vec.normalize(vec.subtract(end, start));
  const isLine = SHARES.every(
    (share) => vec.length(vec.reject(vec.subtract(pointAtShare(curve, share), start), axis)) < precision,
  );
  if (!isLine) return { surface: sweptArc(edge, radius, precision), reversed };
  const [from, to] = curveRange(curve);
  const away = vec.scale(middleAt(edge, (from + to) / 2), -sides[0].offset);
  return { surface: { kind: 'cylinder', placement: placementAbout(start, axis, away), radius }, reversed };
}

/** The sphere has its seam and its apexes away from the points. */
export function sphereAbout(centre: vec.Vec3, points: readonly vec.Vec3[], offset: number): Oriented {
  const { axis, reference } = placementAbout(
    centre,
    points.map((point) => vec.subtract(centre, point)).reduce(vec.add),
  );
  const placement = { origin: centre, axis: reference, reference: axis };
  return { surface: { kind: 'sphere', placement, radius: Math.abs(offset) }, reversed: offset < 0 };
}

/** The cylinder or cone through the circle of three points and through a fourth. */
function coneThrough([a, b, c]: readonly vec.Vec3[], other: vec.Vec3, precision: number): FaceSurface {
  const [p, q] = [vec.subtract(b, a), vec.subtract(c, a)];
  const normal = vec.cross(p, q);
  const arm = vec.cross(vec.addScaled(vec.scale(q, vec.dot(p, p)), p, -vec.dot(q, q)), normal);
  const centre = vec.addScaled(a, arm, 0.5 / vec.dot(normal, normal));
  const radius = vec.distance(centre, a);
  const [x, y, rise] = pointToLocal(placementAbout(centre, normal), other);
  const growth = Math.hypot(x, y) - radius;
  if (Math.abs(growth) < precision / 10) return { kind: 'cylinder', placement: placementAbout(centre, normal), radius };
  const placement = placementAbout(centre, vec.scale(normal, Math.sign(growth * rise)));
  return { kind: 'cone', placement, radius, angle: Math.atan(Math.abs(growth / rise)) };
}

/**
 * The surface of straight lines between two paths from 0 to 1. Its face lies to the left of the first.
 *
 * @param across How far the surface runs, from 0 on the first path to 1 on the second.
 */
export function ruledBetween(first: Path, second: Path, precision: number, across: Range = [0, 1]): Oriented {
  const at = (s: number, t: number): vec.Vec3 => vec.addScaled(vec.scale(first(s), 1 - t), second(s), t);
  const samples = SHARES.flatMap((s) => [0, 0.5, 1].map((t) => at(s, t)));
  const middle = at(0.5, 0.5);
  const normal = vec.cross(vec.subtract(at(0.55, 0.5), at(0.45, 0.5)), vec.subtract(second(0.5), first(0.5)));
  const holds = (surface: FaceSurface): boolean =>
    samples.every((point) => projectToSurface(surface, point).distance < precision);
  const analytic = [
    { kind: 'plane', placement: placementAbout(middle, normal) } as const,
    coneThrough([0.1, 0.5, 0.8].map(first), second(0.5), precision),
  ].find(holds);
  if (analytic) {
    const { u, v } = projectToSurface(analytic, middle);
    return { surface: analytic, reversed: vec.dot(normalAt(analytic, u, v), normal) < 0 };
  }
  const paths = across.map(
    (t): Path =>
      (s) =>
        at(s, t),
  );
  const [low, high] = approximateCurves(paths, [0, 1], precision, { maxSpans: MAX_SPANS }).map(({ curve }) => curve);
  const poles = Float64Array.from(
    [...low.weights].flatMap((_, k) => [low, high].flatMap((row) => vec.vectorAt(row.poles, k))),
  );
  const knotsV = [across[0], across[0], across[1], across[1]];
  const weights = new Float64Array(poles.length / 3).fill(1);
  return { surface: { degreeU: low.degree, degreeV: 1, knotsU: low.knots, knotsV, poles, weights }, reversed: false };
}

/** @param depth How far its surface must reach along the normals, with the sign of the offset. */
export function riserOn(edge: MovingEdge, depth: number, precision: number): Oriented {
  const [from, to] = runOn(edge, 2 * Math.abs(depth));
  const [left, right] = edge.sides.map(({ offset }): Path => (share) => {
    const t = from + share * (to - from);
    return vec.addScaled(continuedAt(edge.curve, t).point, courseAt(edge, 0, t), offset === 0 ? 0 : depth);
  });
  return ruledBetween(right, left, precision, [-0.2, 1.2]);
}
