// A part of planar faces and straight edges as points and polygons, on which crossings need no sampling.
import type { Curve, Plane } from '../../geometry/shapes.js';
import { cross, dot, scale, subtract, type Vec3 } from '../../math/vec3.js';
import { faceNumber, tailOf } from '../../topology/adjacency.js';
import type { Brep, Coedge } from '../../topology/brep.js';

export interface Polygon {
  /** Out of the material. */
  readonly normal: Vec3;
  /** A point of its plane. */
  readonly origin: Vec3;
  /** Indices of points. Seen from outside, the first loop runs counter-clockwise and the holes clockwise. */
  readonly loops: readonly (readonly number[])[];
  readonly source: number;
}

export interface Polyhedron extends Pick<Brep, 'shells'> {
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

export function toPolyhedron(brep: Brep): Polyhedron {
  const faces = brep.faces.map(({ surface, reversed, loops }, index): Polygon => {
    const { axis, origin } = (surface as Plane).placement;
    const tails = (loop: readonly Coedge[]): number[] => loop.map((coedge) => tailOf(brep.edges, coedge));
    return {
      normal: scale(axis, reversed ? -1 : 1),
      origin,
      loops: loops.map((loop) => (reversed ? tails(loop).reverse() : tails(loop))),
      source: faceNumber(brep, index),
    };
  });
  return { points: brep.vertices.map(({ point }) => point), faces, shells: brep.shells };
}
