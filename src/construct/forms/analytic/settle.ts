// A fitted analytic surface has freedoms that its shape does not fix. They are spent on keeping seams and apexes off
// the face, and on the signs that `geometry/shapes.ts` asks for.
import { placementAbout, WORLD, type Placement } from '../../../geometry/placement.js';
import type { AnalyticSurface } from '../../../geometry/shapes.js';
import { meanOf, moments, symmetricEigen } from '../../../math/symmetric-eigen.js';
import { addScaled, dot, normalize, reject, scale, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { arcAbout, slideTo, spreadOf, turnBy } from '../axes.js';
import { sampleCount, type FormOptions, type Samples } from '../samples.js';

/** A radius of more times the face's size costs a CAD kernel its precision. Such a face is left to a spline. */
const MAX_RADIUS = 1e5;
/** In radians. CAD kernels refuse a cone that is nearer to a cylinder or a plane. */
const MIN_CONE_ANGLE = 1e-4;
/** A spherical face within this cosine of its middle lies well inside a hemisphere, and needs no apex. */
const WITHIN_HEMISPHERE = 0.2;

/** An axis that misses a small face. A large one holds an apex, which is then kept far from its border. */
function sphereAxis(centre: Vec3, samples: Samples, hints: readonly Placement[]): Vec3 {
  const rays = Array.from({ length: sampleCount(samples) }, (_, k) =>
    normalize(subtract(vectorAt(samples.points, k), centre)),
  );
  const middle = normalize(meanOf(Float64Array.from(rays.flat())));
  if (rays.every((ray) => dot(ray, middle) > WITHIN_HEMISPHERE)) return placementAbout(centre, middle).reference;
  const rim = rays.filter((_, k) => samples.border?.[k]);
  const flat = Float64Array.from(rim.flat());
  const own = rim.length > 0 ? symmetricEigen(moments(flat, meanOf(flat))).map(({ vector }) => vector) : [];
  const nearest = (axis: Vec3): number => rim.reduce((most, ray) => Math.max(most, Math.abs(dot(ray, axis))), 0);
  return [...hints.map(({ axis }) => axis), ...own, WORLD.axis].reduce((best, axis) =>
    nearest(axis) < nearest(best) - 1e-3 ? axis : best,
  );
}

/** The same shape as a face can carry it, or nothing if it is degenerate. */
export function settle(surface: AnalyticSurface, samples: Samples, options: FormOptions): AnalyticSurface | undefined {
  const middle = meanOf(samples.points);
  let { origin, axis } = surface.placement;
  if (surface.kind === 'plane') {
    if (dot(axis, meanOf(samples.normals)) < 0) axis = scale(axis, -1);
    return {
      ...surface,
      placement: placementAbout(addScaled(origin, reject(subtract(middle, origin), axis), 1), axis),
    };
  }
  if (surface.kind === 'sphere') axis = sphereAxis(origin, samples, options.axes ?? []);
  else if (surface.kind !== 'torus') origin = slideTo(surface.placement, middle).origin;
  if (surface.kind === 'cone') {
    const slope = Math.tan(surface.angle);
    const radius = surface.radius + slope * dot(subtract(origin, surface.placement.origin), axis);
    surface = { ...surface, radius, angle: Math.atan(Math.abs(slope)) };
    if (surface.angle < MIN_CONE_ANGLE || surface.angle > Math.PI / 2 - MIN_CONE_ANGLE) return undefined;
    if (slope < 0) axis = scale(axis, -1);
  }
  const [radius, major] = surface.kind === 'torus' ? [surface.minor, surface.major] : [surface.radius, 0];
  if (!(radius > 0 && radius + Math.abs(major) < MAX_RADIUS * spreadOf(samples.points))) return undefined;
  const placement = placementAbout(origin, axis, options.seam && subtract(options.seam, origin));
  if (options.seam) return { ...surface, placement };
  const [from, to] = arcAbout(samples, placement, options.tolerance);
  return { ...surface, placement: turnBy(placement, (from + to) / 2 + Math.PI) };
}
