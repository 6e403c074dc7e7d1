// Moving and scaling curves and surfaces. A move keeps every parameter; a scaling stretches those that are lengths.
import { scale, setVector, vectorAt, type Vec3 } from '../math/vec3.js';
import { compose, directionToWorld, pointToWorld, type Placement } from './placement.js';
import type { Curve, FaceSurface } from './shapes.js';

export function mapPoles(poles: Float64Array, map: (pole: Vec3) => Vec3): Float64Array {
  const mapped = new Float64Array(poles.length);
  for (let k = 0; k < poles.length / 3; k++) setVector(mapped, k, map(vectorAt(poles, k)));
  return mapped;
}

/** Where a curve that is given in the coordinates of `by` lies in the world. */
export function placeCurve(curve: Curve, by: Placement): Curve {
  if (!curve.kind) return { ...curve, poles: mapPoles(curve.poles, (pole) => pointToWorld(by, pole)) };
  if (curve.kind !== 'line') return { ...curve, placement: compose(by, curve.placement) };
  return { ...curve, origin: pointToWorld(by, curve.origin), direction: directionToWorld(by, curve.direction) };
}

export function placeSurface(surface: FaceSurface, by: Placement): FaceSurface {
  if (surface.kind) return { ...surface, placement: compose(by, surface.placement) };
  const { poles, exact } = surface;
  return {
    ...surface,
    poles: mapPoles(poles, (pole) => pointToWorld(by, pole)),
    exact: exact && { ...exact, normals: mapPoles(exact.normals, (normal) => directionToWorld(by, normal)) },
  };
}

export const scalePlacement = (placement: Placement, factor: number): Placement => ({
  ...placement,
  origin: scale(placement.origin, factor),
});

/** Scales about the origin by a positive factor. A line's parameter, being a length, grows by it too. */
export function scaleCurve(curve: Curve, factor: number): Curve {
  if (!curve.kind) return { ...curve, poles: curve.poles.map((x) => x * factor) };
  if (curve.kind === 'line') {
    const range = [curve.range[0] * factor, curve.range[1] * factor] as const;
    return { ...curve, origin: scale(curve.origin, factor), range };
  }
  const placement = scalePlacement(curve.placement, factor);
  if (curve.kind === 'circle') return { ...curve, placement, radius: curve.radius * factor };
  return { ...curve, placement, major: curve.major * factor, minor: curve.minor * factor };
}

/** Scales about the origin by a positive factor. A plane's u and v grow by it too, as does the v of a cylinder or cone. */
export function scaleSurface(surface: FaceSurface, factor: number): FaceSurface {
  if (!surface.kind) {
    const { poles, exact } = surface;
    const scaled = (limit: number | null): number | null => limit && limit * factor;
    const safeOffset = exact && { min: scaled(exact.safeOffset.min), max: scaled(exact.safeOffset.max) };
    return { ...surface, poles: poles.map((x) => x * factor), exact: safeOffset && { ...exact, safeOffset } };
  }
  const placement = scalePlacement(surface.placement, factor);
  if (surface.kind === 'plane') return { ...surface, placement };
  if (surface.kind !== 'torus') return { ...surface, placement, radius: surface.radius * factor };
  return { ...surface, placement, major: surface.major * factor, minor: surface.minor * factor };
}
