// A part of planar faces and straight edges as points and polygons, and the way back to a Brep.
import { GeometryError } from '../../base/errors.js';
import { directionToLocal, placementAbout, pointToLocal } from '../../geometry/placement.js';
import type { Curve, Line } from '../../geometry/shapes.js';
import { cross, distance, dot, normalize, scale, subtract, type Vec3 } from '../../math/vec3.js';
import type { Brep, BrepEdge, BrepFace, Coedge } from '../../topology/brep.js';

export interface Polygon {
  /** Out of the material. */
  readonly normal: Vec3;
  /** A point of its plane. */
  readonly origin: Vec3;
  /** Indices of points. Seen from outside, the first loop runs counter-clockwise and the holes clockwise. */
  readonly loops: readonly (readonly number[])[];
  readonly source: number;
  readonly color?: Vec3;
}

export interface Polyhedron extends Pick<Brep, 'shells' | 'solids'> {
  readonly points: readonly Vec3[];
  readonly faces: readonly Polygon[];
}

export const sidesOf = (loop: readonly number[]): [number, number][] =>
  loop.map((from, k) => [from, loop[(k + 1) % loop.length]]);

/** Positive for a loop that runs counter-clockwise about `normal`. */
export function loopArea(points: readonly Vec3[], loop: readonly number[], normal: Vec3): number {
  const arm = (k: number): Vec3 => subtract(points[k], points[loop[0]]);
  return sidesOf(loop).reduce((sum, [a, b]) => sum + dot(cross(arm(a), arm(b)), normal) / 2, 0);
}

export const isPolyhedral = ({ faces, edges }: Brep): boolean =>
  faces.every(({ surface }) => surface.kind === 'plane') && edges.every(({ curve }) => isLine(curve));

const isLine = (curve?: Curve): boolean => (curve?.kind ? curve.kind === 'line' : curve?.weights.length === 2);

/** Refuses what is not a solid of planar faces and straight edges. */
export function toPolyhedron(brep: Brep): Polyhedron {
  const inSolids = new Set(brep.solids.flat().flatMap((shell) => brep.shells[shell]));
  const faces = brep.faces.map(({ surface, reversed, loops, color, source }, index): Polygon => {
    const face = source ?? index + 1;
    const refusal = (cause: string): GeometryError =>
      new GeometryError('offset-failed', `Face ${face} ${cause}. Only solids of planar faces can be hollowed.`, [
        { face },
      ]);
    if (surface.kind !== 'plane') throw refusal('is not a plane');
    if (!inSolids.has(index)) throw refusal('belongs to no solid');
    const tailOf = (coedge: Coedge): number => {
      const { curve, start, end } = brep.edges[coedge.edge];
      if (!isLine(curve)) throw refusal('has an edge that is not a line');
      return coedge.reversed ? end : start;
    };
    return {
      normal: scale(surface.placement.axis, reversed ? -1 : 1),
      origin: surface.placement.origin,
      loops: loops.map((loop) => (reversed ? loop.map(tailOf).reverse() : loop.map(tailOf))),
      source: face,
      color,
    };
  });
  return { points: brep.vertices.map(({ point }) => point), faces, shells: brep.shells, solids: brep.solids };
}

/** No tolerance is less than this, the resolution of CAD kernels in millimetres. */
const LEAST_TOLERANCE = 1e-7;

export function fromPolyhedron({ points, faces, shells, solids }: Polyhedron): Brep {
  const gaps = points.map(() => LEAST_TOLERANCE);
  for (const { normal, origin, loops } of faces) {
    for (const k of loops.flat()) gaps[k] = Math.max(gaps[k], Math.abs(dot(subtract(points[k], origin), normal)));
  }
  const edges: (BrepEdge & { curve: Line })[] = [];
  const known = new Map<number, number>();
  const edgeBetween = (start: number, end: number): number => {
    const key = start * points.length + end;
    if (!known.has(key)) {
      const [origin, target] = [points[start], points[end]];
      const direction = normalize(subtract(target, origin));
      const curve: Line = { kind: 'line', origin, direction, range: [0, distance(origin, target)] };
      known.set(key, edges.push({ curve, start, end, tolerance: Math.max(gaps[start], gaps[end]) }) - 1);
    }
    return known.get(key)!;
  };
  const built = faces.map(({ normal, origin, loops, source, color }): BrepFace => {
    const placement = placementAbout(origin, normal);
    const flat = ([x, y]: Vec3): Vec3 => [x, y, 0];
    const coedgeOf = ([from, to]: [number, number]): Coedge => {
      const edge = edgeBetween(Math.min(from, to), Math.max(from, to));
      const { curve } = edges[edge];
      const direction = normalize(flat(directionToLocal(placement, curve.direction)));
      const pcurve = { ...curve, origin: flat(pointToLocal(placement, curve.origin)), direction };
      return { edge, reversed: from > to, pcurve };
    };
    const surface = { kind: 'plane', placement } as const;
    return { surface, reversed: false, loops: loops.map((loop) => sidesOf(loop).map(coedgeOf)), source, color };
  });
  for (const { start, end, tolerance } of edges) for (const k of [start, end]) gaps[k] = Math.max(gaps[k], tolerance);
  const vertices = points.map((point, k) => ({ point, tolerance: gaps[k] }));
  return { kind: 'brep', vertices, edges, faces: built, shells, solids };
}
