// Point projection: the foot of a point on a curve or a surface, in closed form where there is one, else by Newton.
import { distinctKnots } from '../math/knots.js';
import { addScaled, distance, dot, length, subtract, type Vec3 } from '../math/vec3.js';
import { curveAt, curveBreaks, curveRange, type CurvePoint } from './curve.js';
import type { Derivatives } from './nurbs/evaluate.js';
import type { Rect } from './nurbs/nurbs.js';
import { clamp, subdivide } from './parameters.js';
import { directionToWorld, pointToLocal } from './placement.js';
import type { AnalyticSurface, Curve, FaceSurface, Range, SplineSurface } from './shapes.js';
import { boundsOf, surfaceAt, TURN } from './surface.js';
import type { UV } from './trim/pcurve.js';

/** Newton's method needs about five from a fair start. At the bound the best point so far is returned. */
const MAX_STEPS = 40;
/** Halvings of a step that leads further away. More find the foot from a worse start, and cost more where none does. */
const MAX_HALVINGS = 6;
/** A search ends when its next step would move the point by less than this share of the distances involved. */
const SETTLED = 1e-13;
/** Samples a span in the search for a start. Fewer are quicker, and may settle on a foot that is not the nearest. */
const SEEDS_PER_SPAN = 4;

export interface CurveFoot<At = CurvePoint> {
  readonly t: number;
  readonly at: At;
  readonly distance: number;
}

export interface SurfaceFoot<At = Derivatives> {
  readonly u: number;
  readonly v: number;
  readonly at: At;
  readonly distance: number;
}

/** The foot nearest to the start `t`, within `range`. It is never further from `target` than the start. */
export function footOnCurve<At extends CurvePoint>(
  curve: (t: number) => At,
  target: Vec3,
  t: number,
  [from, to]: Range = [-Infinity, Infinity],
  maxSteps = MAX_STEPS,
): CurveFoot<At> {
  let at = curve(t);
  let gap = distance(at.point, target);
  const noise = SETTLED * (gap + length(target));
  // A secant on the slope of the distance stands in for the second derivative.
  let [lastT, lastPull] = [NaN, NaN];
  for (let step = 0; step < maxSteps; step++) {
    const speed = dot(at.tangent, at.tangent);
    const pull = dot(subtract(target, at.point), at.tangent);
    const secant = (lastPull - pull) / (t - lastT);
    let move = clamp(t + pull / (secant > 0.05 * speed ? secant : speed), from, to) - t;
    if (!(Math.abs(move) * Math.sqrt(speed) > noise)) break;
    let next = curve(t + move);
    for (let k = 0; k < MAX_HALVINGS && !(distance(next.point, target) <= gap + noise); k++) {
      next = curve(t + (move /= 2));
    }
    if (!(distance(next.point, target) <= gap + noise)) break;
    [lastT, lastPull, t, at, gap] = [t, pull, t + move, next, distance(next.point, target)];
  }
  return { t, at, distance: gap };
}

type Tangents = Pick<Derivatives, 'point' | 'du' | 'dv'> & Partial<Derivatives>;

/** Newton's step where second derivatives are given and the distance is convex, else that of Gauss and Newton. */
function stepTowards(target: Vec3, at: Tangents, u: number, v: number, { u0, u1, v0, v1 }: Rect): UV {
  const miss = subtract(target, at.point);
  const [p, q] = [dot(miss, at.du), dot(miss, at.dv)];
  let [e, f, g] = [dot(at.du, at.du), dot(at.du, at.dv), dot(at.dv, at.dv)];
  if (at.duu && at.duv && at.dvv) {
    const [a, b, c] = [e - dot(miss, at.duu), f - dot(miss, at.duv), g - dot(miss, at.dvv)];
    if (a > 0 && a * c - b * b > 0.01 * (e * g - f * f)) [e, f, g] = [a, b, c];
  }
  const determinant = e * g - f * f;
  const regular = determinant > 1e-14 * e * g;
  const s = regular ? (p * g - q * f) / determinant : e > g ? p / e : 0;
  const t = regular ? (q * e - p * f) / determinant : e > g ? 0 : q / g;
  const [heldS, heldT] = [clamp(s, u0 - u, u1 - u), clamp(t, v0 - v, v1 - v)];
  if (heldS === s && heldT === t) return [s, t];
  // Held by a border, the best step along it is not the free one.
  const alongV: UV = [heldS, clamp((q - f * heldS) / g || 0, v0 - v, v1 - v)];
  const alongU: UV = [clamp((p - f * heldT) / e || 0, u0 - u, u1 - u), heldT];
  const cost = ([x, y]: UV): number => e * x * x + 2 * f * x * y + g * y * y - 2 * (p * x + q * y);
  return cost(alongV) < cost(alongU) ? alongV : alongU;
}

/**
 * The foot nearest to the start (u, v), within `bounds`. It is never further from `target` than the start.
 *
 * @param isNearEnough Ends the search early, for a caller who needs only the distance, and that to a few digits.
 * @param maxHalvings With 0, the first step that leads further away ends the search.
 */
export function footOnSurface<At extends Tangents>(
  surface: (u: number, v: number) => At,
  target: Vec3,
  [u, v]: UV,
  bounds: Rect,
  maxSteps = MAX_STEPS,
  isNearEnough?: (at: At, distance: number) => boolean,
  maxHalvings = MAX_HALVINGS,
): SurfaceFoot<At> {
  let at = surface(u, v);
  let gap = distance(at.point, target);
  const noise = SETTLED * (gap + length(target));
  for (let step = 0; step < maxSteps && !isNearEnough?.(at, gap); step++) {
    let [s, t] = stepTowards(target, at, u, v, bounds);
    if (!(distance(addScaled(addScaled(at.point, at.du, s), at.dv, t), at.point) > noise)) break;
    let next = surface(u + s, v + t);
    for (let k = 0; k < maxHalvings && !(distance(next.point, target) <= gap + noise); k++) {
      next = surface(u + (s /= 2), v + (t /= 2));
    }
    if (!(distance(next.point, target) <= gap + noise)) break;
    [u, v, at, gap] = [u + s, v + t, next, distance(next.point, target)];
  }
  return { u, v, at, distance: gap };
}

/** The angle, give or take whole turns, that is nearest to `near`. */
export const unwrap = (angle: number, near: number): number => angle + TURN * Math.round((near - angle) / TURN);

/** The nearest point of a curve within its range. With `near`, the nearest one about that parameter. */
export function projectToCurve(curve: Curve, target: Vec3, near?: number): CurveFoot {
  const at = (t: number): CurvePoint => curveAt(curve, t);
  const range = curveRange(curve);
  if (near !== undefined) return footOnCurve(at, target, clamp(near, ...range), range);
  const seeds = subdivide(curveBreaks(curve), SEEDS_PER_SPAN);
  const gaps = seeds.map((t) => distance(at(t).point, target));
  // Every dip is followed: the two ends of a closed curve are equally near.
  return seeds
    .filter((_, k) => !(gaps[k - 1] < gaps[k] || gaps[k + 1] < gaps[k]))
    .map((t) => footOnCurve(at, target, t, range))
    .reduce((best, foot) => (foot.distance < best.distance ? foot : best));
}

/** The foot of a point on an analytic surface, with the unit normal there and the point's height along that. */
export function analyticFoot(
  surface: AnalyticSurface,
  target: Vec3,
  nearU: number,
  nearV: number,
): { uv: UV; normal: Vec3; height: number } {
  const { placement } = surface;
  const local = pointToLocal(placement, target);
  const x = local[0];
  const y = local[1];
  const z = local[2];
  if (surface.kind === 'plane') return { uv: [x, y], normal: placement.axis, height: z };
  const r = Math.sqrt(x * x + y * y);
  const isOffAxis = r > 1e-12 * (Math.abs(z) + length(target));
  const u = isOffAxis ? unwrap(Math.atan2(y, x), nearU) : nearU;
  // In the half plane through the axis: the normal's share away from the axis, and that along it.
  // prettier-ignore
  let v = z, out = 1, up = 0, height;
  if (surface.kind === 'cylinder') height = r - surface.radius;
  else if (surface.kind === 'cone') {
    out = Math.cos(surface.angle);
    up = -Math.sin(surface.angle);
    v = z * out - (r - surface.radius) * up;
    height = (r - surface.radius) * out + z * up;
  } else {
    const aside = surface.kind === 'torus' ? r - surface.major : r;
    const reach = Math.sqrt(aside * aside + z * z);
    v = surface.kind === 'torus' ? unwrap(Math.atan2(z, aside), nearV) : Math.atan2(z, r);
    height = reach - (surface.kind === 'torus' ? surface.minor : surface.radius);
    out = aside / reach || Math.cos(v);
    up = z / reach || 0;
  }
  const cos = isOffAxis ? x / r : Math.cos(u);
  const sin = isOffAxis ? y / r : Math.sin(u);
  return { uv: [u, v], normal: directionToWorld(placement, [out * cos, out * sin, up]), height };
}

const seedsOfSurfaces = new WeakMap<SplineSurface, { uv: UV; point: Vec3 }[]>();

function nearestSeed(surface: SplineSurface, target: Vec3): UV {
  let seeds = seedsOfSurfaces.get(surface);
  if (!seeds) {
    // Between the knots, so that none lies on a seam or a collapsed side.
    const [us, vs] = [surface.knotsU, surface.knotsV].map((knots) => {
      const breaks = distinctKnots(knots).values;
      const parts = clamp(Math.round((8 * SEEDS_PER_SPAN) / breaks.length), 1, 2 * SEEDS_PER_SPAN);
      return subdivide(breaks, 2 * parts).filter((_, k) => k % 2 === 1);
    });
    seeds = us.flatMap((u) => vs.map((v) => ({ uv: [u, v] as const, point: surfaceAt(surface, u, v).point })));
    seedsOfSurfaces.set(surface, seeds);
  }
  let [best, least] = [seeds[0].uv, Infinity];
  for (const { uv, point } of seeds) {
    const gap = distance(point, target);
    if (gap < least) [best, least] = [uv, gap];
  }
  return best;
}

/**
 * The foot of a point on a whole surface. An analytic surface gives the nearest one, with its angles within half a
 * turn of `near`. A spline is searched within `bounds`: from `near`, or else from the nearest of a grid of samples.
 */
export function projectToSurface(
  surface: FaceSurface,
  target: Vec3,
  near?: UV,
  bounds: Rect = boundsOf(surface),
): SurfaceFoot {
  if (!surface.kind) {
    return footOnSurface((u, v) => surfaceAt(surface, u, v), target, near ?? nearestSeed(surface, target), bounds);
  }
  const [u, v] = analyticFoot(surface, target, near?.[0] ?? Math.PI, near?.[1] ?? 0).uv;
  const at = surfaceAt(surface, u, v);
  return { u, v, at, distance: distance(at.point, target) };
}
