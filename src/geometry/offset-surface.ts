// Exact offsets of a face's surface. Each keeps its kind and its parameters, so a trim serves every offset.
import { GeometryError } from '../base/errors.js';
import { addScaled } from '../math/vec3.js';
import type { Rect } from './nurbs/nurbs.js';
import type { ExactOffsets, FaceSurface } from './shapes.js';
import { TURN } from './surface.js';

const NOT_EXACT = 'This NURBS surface has no exact offsets. Convert the part first.';

/** The surface at `distance` along `du × dv`. It does not look for folds: see `safeRangeOf`. */
export function offsetSurface(surface: FaceSurface, distance: number): FaceSurface {
  switch (surface.kind) {
    case 'plane': {
      const { placement } = surface;
      return { ...surface, placement: { ...placement, origin: addScaled(placement.origin, placement.axis, distance) } };
    }
    case 'cylinder':
    case 'sphere':
      return { ...surface, radius: surface.radius + distance };
    case 'cone': {
      const { placement, radius, angle } = surface;
      const origin = addScaled(placement.origin, placement.axis, -distance * Math.sin(angle));
      return { ...surface, placement: { ...placement, origin }, radius: radius + distance * Math.cos(angle) };
    }
    case 'torus':
      return { ...surface, minor: surface.minor + distance };
    default: {
      const { exact } = surface;
      if (!exact) throw new GeometryError('face-failed', NOT_EXACT);
      const shift = (limit: number | null): number | null => (limit === null ? null : limit - distance);
      return {
        ...surface,
        poles: surface.poles.map((x, k) => x + distance * exact.normals[k]),
        exact: { ...exact, safeOffset: { min: shift(exact.safeOffset.min), max: shift(exact.safeOffset.max) } },
      };
    }
  }
}

/**
 * The open range of distances along `du × dv` at which the part of a surface over `rect` does not fold. For an
 * analytic surface it is a closed form; a spline has the range that was proved when it was made.
 */
export function safeRangeOf(surface: FaceSurface, { v0, v1 }: Rect): ExactOffsets['safeOffset'] {
  switch (surface.kind) {
    case 'plane':
      return { min: null, max: null };
    case 'cylinder':
    case 'sphere':
      return { min: -surface.radius, max: null };
    case 'cone':
      return { min: -Math.max(0, surface.radius + v0 * Math.sin(surface.angle)) / Math.cos(surface.angle), max: null };
    case 'torus': {
      // The offset meets the axis where major + (minor + d)·cos v = 0.
      const { major, minor } = surface;
      const reaches = (angle: number): boolean => Math.ceil((v0 - angle) / TURN) <= (v1 - angle) / TURN;
      const least = reaches(Math.PI) ? -1 : Math.min(Math.cos(v0), Math.cos(v1));
      return {
        min: major < 0 ? Math.min(0, -major / least - minor) : -minor,
        max: major > 0 && least < -1e-12 ? Math.max(0, -major / least - minor) : null,
      };
    }
    default:
      if (!surface.exact) throw new GeometryError('face-failed', NOT_EXACT);
      return surface.exact.safeOffset;
  }
}
