// What can be asked of any face's surface, whatever its kind.
import { cross, normalize, scale, type Vec3 } from '../math/vec3.js';
import { evaluateNurbs, type Derivatives } from './nurbs/evaluate.js';
import { domainOf, type Rect } from './nurbs/nurbs.js';
import { directionToWorld, pointToWorld } from './placement.js';
import type { AnalyticSurface, FaceSurface, Plane } from './shapes.js';

export const TURN = 2 * Math.PI;

/** A collapsed side has no normal of its own, so it is taken this share of the way to the surface's middle. */
const COLLAPSE_CLEARANCE = 1e-7;

/** The profile that turns about the axis: its radius and height at `v`, and their first and second derivatives. */
function profileAt(surface: Exclude<AnalyticSurface, Plane>, v: number): number[] {
  if (surface.kind === 'cylinder') return [surface.radius, v, 0, 1, 0, 0];
  if (surface.kind === 'cone') {
    const [sin, cos] = [Math.sin(surface.angle), Math.cos(surface.angle)];
    return [surface.radius + v * sin, v * cos, sin, cos, 0, 0];
  }
  const [centre, radius] = surface.kind === 'sphere' ? [0, surface.radius] : [surface.major, surface.minor];
  const [x, z] = [radius * Math.cos(v), radius * Math.sin(v)];
  return [centre + x, z, -z, x, -x, -z];
}

/** Past its knots a spline goes on as its outer spans do. */
export function surfaceAt(surface: FaceSurface, u: number, v: number): Derivatives {
  if (!surface.kind) return evaluateNurbs(surface, u, v);
  const { placement } = surface;
  if (surface.kind === 'plane') {
    const zero: Vec3 = [0, 0, 0];
    const [du, dv] = [placement.reference, cross(placement.axis, placement.reference)];
    return { point: pointToWorld(placement, [u, v, 0]), du, dv, duu: zero, duv: zero, dvv: zero };
  }
  const [r, z, dr, dz, ddr, ddz] = profileAt(surface, v);
  const [cos, sin] = [Math.cos(u), Math.sin(u)];
  return {
    point: pointToWorld(placement, [r * cos, r * sin, z]),
    du: directionToWorld(placement, [-r * sin, r * cos, 0]),
    dv: directionToWorld(placement, [dr * cos, dr * sin, dz]),
    duu: directionToWorld(placement, [-r * cos, -r * sin, 0]),
    duv: directionToWorld(placement, [-dr * sin, dr * cos, 0]),
    dvv: directionToWorld(placement, [ddr * cos, ddr * sin, ddz]),
  };
}

/** The unit normal along `du × dv`. At an apex or a collapsed side it is the limit along the parameter line. */
export function normalAt(surface: FaceSurface, u: number, v: number): Vec3 {
  if (surface.kind === 'plane') return surface.placement.axis;
  if (surface.kind) {
    const [, , dr, dz] = profileAt(surface, v);
    const local: Vec3 = [dz * Math.cos(u), dz * Math.sin(u), -dr];
    return directionToWorld(surface.placement, scale(local, 1 / Math.hypot(dr, dz)));
  }
  if (surface.exact) return normalize(evaluateNurbs({ ...surface, poles: surface.exact.normals }, u, v).point);
  const { u0, u1, v0, v1 } = domainOf(surface);
  for (let share = 0; ; share = Math.max(COLLAPSE_CLEARANCE, 100 * share)) {
    const { du, dv } = evaluateNurbs(surface, u + share * ((u0 + u1) / 2 - u), v + share * ((v0 + v1) / 2 - v));
    const normal = cross(du, dv);
    const reach = Math.hypot(...du) * (u1 - u0) + Math.hypot(...dv) * (v1 - v0);
    const area = Math.hypot(...normal) * (u1 - u0) * (v1 - v0);
    if (area > 1e-11 * reach * reach || share > 0.01) return normalize(normal);
  }
}

/** The periods in u and v, or 0 where there is none. A closed spline has none: its parameters end at its seam. */
export const periodsOf = ({ kind }: FaceSurface): [number, number] => [
  kind && kind !== 'plane' ? TURN : 0,
  kind === 'torus' ? TURN : 0,
];

/** The parameters that a surface has. Those of an analytic one have no end, but for a sphere's v. */
export function boundsOf(surface: FaceSurface): Rect {
  if (!surface.kind) return domainOf(surface);
  const v1 = surface.kind === 'sphere' ? Math.PI / 2 : Infinity;
  return { u0: -Infinity, u1: Infinity, v0: -v1, v1 };
}
