// The curves along a chain of mesh vertices between two faces: lines and arcs where the chain is so, splines along a
// curved face, and else the mesh's own edges, whose gap to a curved face then shows in their tolerance.
import { curveAt, curveRange } from '../../../geometry/curve.js';
import type { Curve, FaceSurface } from '../../../geometry/shapes.js';
import { addScaled, angleBetween, distance, subtract, type Vec3 } from '../../../math/vec3.js';
import { footOn } from '../foot.js';
import { drawnOnto, splineAlong } from './edge-spline.js';
import { arcThrough, lineThrough } from './simple-curves.js';

/** A curve from point `from` of the chain to point `to`. */
export interface Stretch {
  readonly curve: Curve;
  readonly from: number;
  readonly to: number;
}

export interface EdgeLimits {
  /** How straight a line between planes must be. */
  readonly flatness: number;
  /** How far vertices may be from a curved face. */
  readonly tolerance: number;
  /** In radians. The chain has a corner where it turns by more. */
  readonly cornerAngle: number;
}

/** A line or an arc may be this many tolerances from its vertices and faces, each of which is one off. */
const SLACK = 3;
/** The free border of a plane is an arc only over so many segments. */
const FEWEST_SEGMENTS = 4;

/** Cuts a chain into the longest stretches for which `curveOf` has a curve. It must have one for any single segment. */
function greedy(
  points: readonly Vec3[],
  curveOf: (points: readonly Vec3[]) => Curve | undefined,
  least = 1,
): Stretch[] {
  const stretches: Stretch[] = [];
  for (let from = 0; from < points.length - 1; from = stretches[stretches.length - 1].to) {
    let best: Stretch = { curve: lineThrough(points.slice(from, from + 2), 0)!, from, to: from + 1 };
    const reaches = (to: number): boolean => {
      const curve = to < points.length && curveOf(points.slice(from, to + 1));
      if (curve) best = { curve, from, to };
      return Boolean(curve);
    };
    let step = 1;
    if (least > 1) reaches(from + least);
    while (reaches(best.to + step)) step *= 2;
    while ((step >>= 1) > 0) reaches(best.to + step);
    stretches.push(best);
  }
  return stretches;
}

export const straightEdges = (points: readonly Vec3[], flatness: number): Stretch[] =>
  points.length === 2
    ? [{ curve: lineThrough(points, 0)!, from: 0, to: 1 }]
    : greedy(points, (part) => lineThrough(part, flatness));

/** The border of a plane that has no neighbour: lines, and arcs by the rule that makes a prism a cylinder. */
export function freeEdges(points: readonly Vec3[], { flatness, tolerance, cornerAngle }: EdgeLimits): Stretch[] {
  const arcOf = (part: readonly Vec3[]): Curve | undefined => {
    const found = part.length > FEWEST_SEGMENTS ? arcThrough(part, tolerance) : undefined;
    const steps = found?.angles.slice(1).map((angle, k) => angle - found.angles[k]);
    return steps?.every((step) => step < cornerAngle && step < 2 * steps[0] && steps[0] < 2 * step)
      ? found!.arc
      : undefined;
  };
  return greedy(points, (part) => lineThrough(part, flatness) ?? arcOf(part), FEWEST_SEGMENTS);
}

function fittedEdges(points: readonly Vec3[], surfaces: readonly FaceSurface[], limits: EdgeLimits): Stretch[] {
  const reach = SLACK * limits.tolerance;
  const ifOnFaces = (curve?: Curve): Curve | undefined => {
    if (!curve) return undefined;
    const [from, to] = curveRange(curve);
    const probes = [0.21, 0.5, 0.83].map((share) => curveAt(curve, from + share * (to - from)).point);
    return surfaces.every((surface) => probes.every((at) => footOn(surface, at).distance <= reach)) ? curve : undefined;
  };
  // Tangent splines do not hold an edge sideways, so an arc through a corner would swing across its neighbours.
  const widestStep = surfaces.every(({ kind }) => kind) ? Infinity : limits.cornerAngle;
  const arcOf = (part: readonly Vec3[], most: number): Curve | undefined => {
    const found = arcThrough(part, reach);
    return found?.angles.every((angle, k, all) => k === 0 || angle - all[k - 1] < most)
      ? ifOnFaces(found.arc)
      : undefined;
  };
  const simple = (part: readonly Vec3[]): Curve | undefined => {
    const line = ifOnFaces(lineThrough(part, limits.tolerance));
    if (line || part.length > 2) return line ?? arcOf(part, widestStep);
    const middle = drawnOnto(surfaces, addScaled(part[0], subtract(part[1], part[0]), 0.5)).point;
    return arcOf([part[0], middle, part[1]], widestStep / 2);
  };
  const last = points.length - 1;
  const whole = simple(points);
  if (whole) return [{ curve: whole, from: 0, to: last }];
  const turnAt = (k: number): number =>
    angleBetween(subtract(points[k], points[k - 1]), subtract(points[k + 1], points[k]));
  const corners = [...points.keys()].filter((k) => k === 0 || k === last || turnAt(k) > limits.cornerAngle);
  return corners.slice(1).flatMap((to, k) => {
    const from = corners[k];
    const part = points.slice(from, to + 1);
    const curve = (corners.length > 2 && simple(part)) || splineAlong(part, surfaces, limits.tolerance);
    if (curve) return [{ curve, from, to }];
    return straightEdges(part, limits.flatness).map((own) => ({ ...own, from: from + own.from, to: from + own.to }));
  });
}

/** The edges between two surfaces, or at the border of one, if not all are planes. */
export function curvedEdges(points: readonly Vec3[], surfaces: readonly FaceSurface[], limits: EdgeLimits): Stretch[] {
  // A step within the tolerance, as a Boolean leaves, may run square to the face, and would be a spur on it.
  const areApart = (a: number, b: number): boolean => distance(points[a], points[b]) > limits.tolerance;
  const [kept, last] = [[0], points.length - 1];
  for (let k = 1; k <= last; k++) if (k === last || (areApart(k, kept.at(-1)!) && areApart(k, last))) kept.push(k);
  if (kept.length < FEWEST_SEGMENTS && !areApart(0, last)) return fittedEdges(points, surfaces, limits);
  const own = kept.map((k) => points[k]);
  return fittedEdges(own, surfaces, limits).map(({ curve, from, to }) => ({ curve, from: kept[from], to: kept[to] }));
}
