// The curves and surfaces that a Brep can hold, as plain data. The analytic ones have OpenCascade's parameters, which
// an offset keeps, and are always right-handed. Angles are in radians, and may run past a whole turn either way.
import type { Vec3 } from '../math/vec3.js';
import type { NurbsCurve, NurbsSurface } from './nurbs/nurbs.js';
import type { Placement } from './placement.js';

/** The first and the last parameter, rising. */
export type Range = readonly [number, number];

/** `origin + t·direction`, with a unit direction. */
export interface Line {
  readonly kind: 'line';
  readonly origin: Vec3;
  readonly direction: Vec3;
  readonly range: Range;
}

/** `radius·(cos t, sin t, 0)` in its placement. */
export interface Circle {
  readonly kind: 'circle';
  readonly placement: Placement;
  readonly radius: number;
  readonly range: Range;
}

/** `(major·cos t, minor·sin t, 0)` in its placement, with `major ≥ minor`. */
export interface Ellipse {
  readonly kind: 'ellipse';
  readonly placement: Placement;
  readonly major: number;
  readonly minor: number;
  readonly range: Range;
}

export interface SplineCurve extends NurbsCurve {
  readonly kind?: undefined;
}

/** A bounded curve. One in a surface's parameters lies in z = 0, where a clockwise conic has the axis -z. */
export type Curve = Line | Circle | Ellipse | SplineCurve;

/** `(u, v, 0)` in its placement. */
export interface Plane {
  readonly kind: 'plane';
  readonly placement: Placement;
}

/** `(radius·cos u, radius·sin u, v)`. `du × dv` points away from the axis. */
export interface Cylinder {
  readonly kind: 'cylinder';
  readonly placement: Placement;
  readonly radius: number;
}

/**
 * `(r·cos u, r·sin u, v·cos angle)` with `r = radius + v·sin angle`. Faces lie where r ≥ 0, and there `du × dv` points
 * away from the axis. An offset can make `radius` negative, so a writer moves the origin to where it is not.
 */
export interface Cone {
  readonly kind: 'cone';
  readonly placement: Placement;
  readonly radius: number;
  /** Between 0 and π/2: the cone widens along its axis. */
  readonly angle: number;
}

/** `radius·(cos v·cos u, cos v·sin u, sin v)`, with v from -π/2 to π/2. `du × dv` points away from the centre. */
export interface Sphere {
  readonly kind: 'sphere';
  readonly placement: Placement;
  readonly radius: number;
}

/**
 * `(r·cos u, r·sin u, minor·sin v)` with `r = major + minor·cos v`. Faces lie where r ≥ 0, and there `du × dv` points out
 * of the tube. `minor` may exceed `major`, as on a dome's corner radius, and `major` is negative for a lemon.
 */
export interface Torus {
  readonly kind: 'torus';
  readonly placement: Placement;
  readonly major: number;
  readonly minor: number;
}

export type AnalyticSurface = Plane | Cylinder | Cone | Sphere | Torus;

/** What makes the offsets of a NURBS surface exact: the one at `d` has the poles `poles + d·normals`. */
export interface ExactOffsets {
  /** How the surface was made. `patch` is a tensor patch of `interpolate` or `fit`. */
  readonly form: 'extruded' | 'revolved' | 'pipe' | 'height' | 'patch';
  /** Over the surface's own knots and weights, these poles give the unit normal along `du × dv`. */
  readonly normals: Float64Array;
  /** The distances along that normal at which the face is proved not to fold. `null` stands for no limit. */
  readonly safeOffset: { readonly min: number | null; readonly max: number | null };
}

export interface SplineSurface extends NurbsSurface {
  readonly kind?: undefined;
  /** Absent from a surface as a file holds it, whose offsets are not rational. */
  readonly exact?: ExactOffsets;
}

export type FaceSurface = AnalyticSurface | SplineSurface;

/** The name of a surface's form. All but `nurbs` have exact offsets. */
export type Form = AnalyticSurface['kind'] | ExactOffsets['form'] | 'nurbs';

export const formOf = (surface: FaceSurface): Form => surface.kind ?? surface.exact?.form ?? 'nurbs';
