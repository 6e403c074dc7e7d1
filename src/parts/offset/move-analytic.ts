// The offset of a part of analytic faces that keeps its topology, seams included. A sharp edge follows the
// intersection of its two offset faces, and a tangent one moves along their normal.
import { approximateCurve, type Path } from '../../geometry/approximate.js';
import { curveAt, curveRange } from '../../geometry/curve.js';
import { offsetSurface, safeRangeOf } from '../../geometry/offset-surface.js';
import { clamp, evenly } from '../../geometry/parameters.js';
import { directionToLocal, pointToLocal } from '../../geometry/placement.js';
import { footOnCurve, projectToSurface } from '../../geometry/project.js';
import type { Curve, FaceSurface, Range } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import { lineBetween, type UV } from '../../geometry/trim/pcurve.js';
import { addScaled, cross, distance, dot, length, normalize, reject, subtract, type Vec3 } from '../../math/vec3.js';
import { edgesAtVertices, edgeUses, faceNumber } from '../../topology/adjacency.js';
import type { Brep, Coedge } from '../../topology/brep.js';
import { faceBox, uvAt } from '../../topology/face-region.js';
import { measureTolerances } from '../../topology/tolerances.js';
import { meetingPoint, type Tangent } from './move-faces.js';
import { findCurvedFlaw } from './verify-analytic.js';
import type { Flaw } from './verify.js';

/** The sine below which two faces count as tangent. Lower, the gaps of a file would throw their intersection far off. */
const TANGENT_SINE = 0.01;
/** Newton's method needs about four. A point that has not settled at the bound shows in the measured tolerances. */
const MAX_STEPS = 12;
/** The share of the tolerance within which edges are fitted. A smaller one costs poles. */
const FIT_SHARE = 0.02;
/** Spans of a fitted edge. Where two faces do not meet no number is enough, and more only delay the refusal. */
const MAX_SPANS = 32;

type Constraint = (point: Vec3) => Tangent;

function settle(constraints: readonly Constraint[], start: Vec3, resolution: number): Vec3 {
  let point = start;
  for (let step = 0, move = Infinity; step < MAX_STEPS && move > resolution; step++) {
    const next = meetingPoint(
      constraints.map((at) => at(point)),
      point,
    );
    [point, move] = [next, distance(next, point)];
  }
  return point;
}

const onSurface =
  (surface: FaceSurface) =>
  (point: Vec3): Tangent => {
    const { u, v, at } = projectToSurface(surface, point);
    return { origin: at.point, normal: normalAt(surface, u, v) };
  };

/** The curve of a path over `range`: a line or a circle where the original is one and the path is too. */
function curveAlong(path: Path, original: Curve, range: Range, precision: number): Curve {
  const follows = (curve: Curve): boolean =>
    evenly(...range, 7).every((t) => distance(curveAt(curve, t).point, path(t)) < precision);
  const first = path(range[0]);
  let guess: Curve | undefined;
  if (original.kind === 'line') guess = { ...original, origin: addScaled(first, original.direction, -range[0]), range };
  if (original.kind === 'circle') {
    const { origin, axis } = original.placement;
    const arm = subtract(first, origin);
    const placement = { ...original.placement, origin: addScaled(origin, axis, dot(arm, axis)) };
    guess = { ...original, placement, radius: length(reject(arm, axis)), range };
  }
  return guess && follows(guess) ? guess : approximateCurve(path, range, precision, { maxSpans: MAX_SPANS }).curve;
}

/** The image of `curve` in the parameters of `surface`, on the same turn as the original's image `near`. */
function pcurveOn(surface: FaceSurface, curve: Curve, near: Curve, precision: number): Curve {
  const [from, to] = curveRange(curve);
  if (surface.kind === 'plane' && curve.kind === 'circle') {
    const [x, y] = pointToLocal(surface.placement, curve.placement.origin);
    const [a, b] = directionToLocal(surface.placement, curve.placement.reference);
    const axis: Vec3 = [0, 0, Math.sign(dot(curve.placement.axis, surface.placement.axis))];
    return { ...curve, placement: { origin: [x, y, 0], axis, reference: normalize([a, b, 0]) } };
  }
  const path: Path = (t) => {
    const { u, v } = projectToSurface(surface, curveAt(curve, t).point, uvAt(near, clamp(t, ...curveRange(near))));
    return [u, v, 0];
  };
  const errorAt = ([u, v]: Vec3, [s, t]: Vec3): number =>
    distance(surfaceAt(surface, u, v).point, surfaceAt(surface, s, t).point);
  // From inner points, since an end at an apex has no angle of its own.
  const [, a, , b] = evenly(from, to, 4).map(path);
  const reach = (share: number): UV => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
  const line = lineBetween(reach(-0.5), reach(1.5), from, to);
  if (evenly(from, to, 7).every((t) => errorAt(curveAt(line, t).point, path(t)) < precision)) return line;
  return approximateCurve(path, [from, to], precision, { errorAt, maxSpans: MAX_SPANS }).curve;
}

const endOf = ({ pcurve, reversed }: Coedge, head: boolean): UV =>
  uvAt(pcurve, curveRange(pcurve)[head === reversed ? 0 : 1]);

/** The verified offset, or else its first flaw. */
export function moveAnalytic(part: Brep, offset: number, tolerance: number): Brep | Flaw {
  const precision = FIT_SHARE * tolerance;
  const surfaces: FaceSurface[] = [];
  for (const [index, face] of part.faces.entries()) {
    const along = face.reversed ? -offset : offset;
    const { min, max } = safeRangeOf(face.surface, faceBox(face));
    if (along < (min ?? -Infinity) + tolerance || along > (max ?? Infinity) - tolerance) {
      const position = part.vertices[part.edges[face.loops[0][0].edge].start].point;
      return { cause: 'a radius vanishes', faces: [faceNumber(part, index)], position };
    }
    surfaces.push(offsetSurface(face.surface, along));
  }
  const uses = edgeUses(part);
  /** What holds a point to the offset of an edge, beside the parameter `t` of the original. */
  const constraintsOf = (edge: number, t: number): Constraint[] => {
    const { curve } = part.edges[edge];
    const faces = uses[edge].map(({ face }) => onSurface(surfaces[face]));
    const normalsAt = (s: number): Vec3[] =>
      uses[edge].map(({ face, coedge: { pcurve } }) => normalAt(part.faces[face].surface, ...uvAt(pcurve, s)));
    const [first, second] = normalsAt(t);
    if (!curve || length(cross(first, second)) > TANGENT_SINE) return faces;
    const alongNormals: Constraint = (point) => {
      const foot = footOnCurve((s) => curveAt(curve, s), point, t);
      return { origin: foot.at.point, normal: normalize(cross(foot.at.tangent, normalsAt(foot.t)[0])) };
    };
    return [faces[0], alongNormals];
  };
  const vertices = edgesAtVertices(part).map((around, k) => {
    const constraints = around.flatMap((edge) => {
      const { curve, start } = part.edges[edge];
      return curve ? constraintsOf(edge, curveRange(curve)[start === k ? 0 : 1]) : [];
    });
    return { point: settle(constraints, part.vertices[k].point, precision / 100), tolerance: 0 };
  });
  const edges = [...part.edges];
  for (const [index, edge] of part.edges.entries()) {
    const { curve, start, end } = edge;
    if (!curve) continue;
    const [from, to] = curveRange(curve).map(
      (t, k) => footOnCurve((s) => curveAt(curve, s), vertices[k ? end : start].point, t).t,
    );
    if (!((to - from) * length(curveAt(curve, (from + to) / 2).tangent) > tolerance)) {
      const faces = uses[index].map(({ face }) => faceNumber(part, face));
      return { cause: 'an edge vanishes', faces, position: vertices[start].point };
    }
    const path: Path = (t) => {
      const { point, tangent } = curveAt(curve, t);
      const across: Constraint = () => ({ origin: point, normal: normalize(tangent) });
      return settle([...constraintsOf(index, t), across], point, precision / 100);
    };
    edges[index] = { ...edge, curve: curveAlong(path, curve, [from, to], precision) };
  }
  const faces = part.faces.map((face, index) => {
    const surface = surfaces[index];
    const moved = (coedge: Coedge): Coedge => {
      const { curve } = edges[coedge.edge];
      return curve ? { ...coedge, pcurve: pcurveOn(surface, curve, coedge.pcurve, precision) } : coedge;
    };
    const closed = (coedge: Coedge, k: number, loop: Coedge[]): Coedge => {
      if (edges[coedge.edge].curve) return coedge;
      const [tail, head] = [endOf(loop.at(k - 1)!, true), endOf(loop[(k + 1) % loop.length], false)];
      return { ...coedge, pcurve: coedge.reversed ? lineBetween(head, tail) : lineBetween(tail, head) };
    };
    const loops = face.loops.map((loop) => loop.map(moved).map(closed));
    return { ...face, surface, loops, source: faceNumber(part, index) };
  });
  const result = measureTolerances({ ...part, vertices, edges, faces });
  return findCurvedFlaw(part, result, offset, tolerance) ?? result;
}
