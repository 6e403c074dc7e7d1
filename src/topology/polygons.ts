// Shortcuts for planar faces with straight edges, of which a mesh may give a hundred thousand. Along a line on a plane
// every gap is largest at an end, and every integral has a closed form.
import type { Line, Plane } from '../geometry/shapes.js';
import { cross, dot, subtract, type Vec3 } from '../math/vec3.js';
import { headOf, tailOf } from './adjacency.js';
import type { Brep, BrepFace, Coedge } from './brep.js';

/** In radians. A steeper line is too much longer than its shadow to share its parameter. */
const STEEPEST = 1e-4;
/** How far the square of a unit vector's length may be from 1. */
const UNIT_SLACK = 1e-9;

/** The pcurve of a line that lies in a plane, or nearly. */
export function lineOnPlane({ placement }: Plane, { origin, direction, range }: Line): Line | undefined {
  if (!(Math.abs(dot(direction, placement.axis)) < STEEPEST)) return undefined;
  const [x, y] = [placement.reference, cross(placement.axis, placement.reference)];
  const from = subtract(origin, placement.origin);
  const du = dot(direction, x);
  const dv = dot(direction, y);
  const speed = Math.sqrt(du * du + dv * dv);
  return { kind: 'line', origin: [dot(from, x), dot(from, y), 0], direction: [du / speed, dv / speed, 0], range };
}

export const isPolygon = (face: BrepFace): face is BrepFace & { surface: Plane } =>
  face.surface.kind === 'plane' && face.loops.every((loop) => loop.every(({ pcurve }) => pcurve.kind === 'line'));

const along = ({ origin, direction }: Line, t: number, c: number): number => origin[c] + t * direction[c];

/** At one end of a line: how far it is from its image on the plane, and how far the further of the two is from a vertex. */
export function gapsAt(
  { placement }: Plane,
  curve: Line,
  pcurve: Line,
  end: number,
  vertex: Vec3,
): [edge: number, vertex: number] {
  const { origin, axis, reference } = placement;
  const t = pcurve.range[end];
  const u = along(pcurve, t, 0);
  const v = along(pcurve, t, 1);
  let apart = 0;
  let ofImage = 0;
  let ofCurve = 0;
  for (let c = 0; c < 3; c++) {
    const y = axis[(c + 1) % 3] * reference[(c + 2) % 3] - axis[(c + 2) % 3] * reference[(c + 1) % 3];
    const image = origin[c] + u * reference[c] + v * y;
    apart += (image - along(curve, t, c)) ** 2;
    ofImage += (image - vertex[c]) ** 2;
    ofCurve += (along(curve, t, c) - vertex[c]) ** 2;
  }
  return [Math.sqrt(apart), Math.sqrt(Math.max(ofImage, ofCurve))];
}

const isUnit = (direction: Vec3): boolean => Math.abs(dot(direction, direction) - 1) < UNIT_SLACK;

/** Positive where a loop turns left between two lines. */
function turnBetween(a: Coedge, b: Coedge): number {
  const [p, q] = [(a.pcurve as Line).direction, (b.pcurve as Line).direction];
  return (a.reversed === b.reversed ? 1 : -1) * (p[0] * q[1] - p[1] * q[0]);
}

/**
 * Whether a face is a convex triangle or quad that passes every check of its own data, edges and loop. If not, the
 * validator's general checks decide.
 *
 * @param allowed The gap that a tolerance covers.
 */
export function isSoundFacet(
  { edges, vertices }: Brep,
  face: BrepFace,
  allowed: (tolerance: number) => number,
): boolean {
  const [loop] = face.loops;
  if (face.loops.length !== 1 || loop.length < 3 || loop.length > 4 || !isPolygon(face)) return false;
  const { axis, reference } = face.surface.placement;
  if (!(isUnit(axis) && isUnit(reference) && Math.abs(dot(axis, reference)) < UNIT_SLACK)) return false;
  return loop.every((coedge, k) => {
    const [edge, next, pcurve] = [edges[coedge.edge], loop[(k + 1) % loop.length], coedge.pcurve as Line];
    const curve = edge?.curve;
    if (curve?.kind !== 'line' || !edges[next.edge] || headOf(edges, coedge) !== tailOf(edges, next)) return false;
    if (!(
      isUnit(curve.direction) &&
      isUnit(pcurve.direction) &&
      pcurve.origin[2] === 0 &&
      turnBetween(coedge, next) > 0
    ))
      return false;
    if (!(
      pcurve.range[0] < pcurve.range[1] &&
      curve.range[0] === pcurve.range[0] &&
      curve.range[1] === pcurve.range[1]
    ))
      return false;
    for (let end = 0; end < 2; end++) {
      const vertex = vertices[end === 0 ? edge.start : edge.end];
      // Under wider tolerances, four left turns need not make a loop that is closed or simple.
      if (!(Math.max(vertex?.tolerance, edge.tolerance) < (pcurve.range[1] - pcurve.range[0]) / 10)) return false;
      const gaps = gapsAt(face.surface, curve, pcurve, end, vertex.point);
      if (!(gaps[0] <= allowed(edge.tolerance) && gaps[1] <= allowed(vertex.tolerance))) return false;
    }
    return true;
  });
}

/** The signed area of a polygon in its parameters, and its first moments in u and v. */
export function polygonMoments({ loops }: BrepFace): Vec3 {
  let area = 0;
  let inU = 0;
  let inV = 0;
  for (const loop of loops) {
    const corners: number[] = [];
    for (const { pcurve, reversed } of loop) {
      for (let end = 0; end < 2; end++) {
        const t = (pcurve as Line).range[reversed ? 1 - end : end];
        corners.push(along(pcurve as Line, t, 0), along(pcurve as Line, t, 1));
      }
    }
    for (let k = 0; k < corners.length; k += 2) {
      const next = (k + 2) % corners.length;
      const piece = (corners[k] * corners[next + 1] - corners[next] * corners[k + 1]) / 2;
      area += piece;
      inU += (piece * (corners[k] + corners[next])) / 3;
      inV += (piece * (corners[k + 1] + corners[next + 1])) / 3;
    }
  }
  return [area, inU, inV];
}
