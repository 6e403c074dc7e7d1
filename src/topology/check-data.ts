// Whether a Brep can be evaluated at all: finite numbers, lists of the right lengths, and indices that lead somewhere.
import { curveRange } from '../geometry/curve.js';
import { MAX_DEGREE } from '../geometry/nurbs/evaluate.js';
import { isSoundNet } from '../geometry/nurbs/nurbs.js';
import type { Placement } from '../geometry/placement.js';
import type { Curve, FaceSurface } from '../geometry/shapes.js';
import { dot, type Vec3 } from '../math/vec3.js';
import { faceNumber } from './adjacency.js';
import type { Brep, BrepFace } from './brep.js';

/** How far from unit length and from square the directions of a placement may be. */
const FRAME_SLACK = 1e-6;

function allFinite(values: ArrayLike<number>): boolean {
  for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return false;
  return true;
}

const isPositive = (x: number): boolean => x > 0 && x < Infinity;
const isUnit = (direction: Vec3): boolean => Math.abs(dot(direction, direction) - 1) < FRAME_SLACK;
const isFrame = ({ origin, axis, reference }: Placement): boolean =>
  allFinite(origin) && isUnit(axis) && isUnit(reference) && Math.abs(dot(axis, reference)) < FRAME_SLACK;

/** The number of poles that a knot vector calls for, or NaN if it is none. */
function poleCount(knots: readonly number[], degree: number): number {
  const count = knots.length - degree - 1;
  const rises = allFinite(knots) && knots.every((knot, k) => !(knot < knots[k - 1])) && knots[degree] < knots[count];
  return Number.isInteger(degree) && degree >= 1 && degree <= MAX_DEGREE && rises ? count : NaN;
}

const isNet = ({ poles, weights }: { poles: Float64Array; weights: Float64Array }, count: number): boolean =>
  weights.length === count && poles.length === 3 * count && isSoundNet({ poles, weights });

function isCurve(curve: Curve): boolean {
  if (!curve.kind) return isNet(curve, poleCount(curve.knots, curve.degree));
  if (!isPositive(curve.range[1] - curve.range[0])) return false;
  if (curve.kind === 'line') return allFinite(curve.origin) && isUnit(curve.direction);
  return (
    isFrame(curve.placement) &&
    (curve.kind === 'circle' ? [curve.radius] : [curve.major, curve.minor]).every(isPositive)
  );
}

function isSurface(surface: FaceSurface): boolean {
  if (!surface.kind) {
    const { knotsU, knotsV, degreeU, degreeV, poles, exact } = surface;
    if (exact && !(exact.normals.length === poles.length && allFinite(exact.normals))) return false;
    return isNet(surface, poleCount(knotsU, degreeU) * poleCount(knotsV, degreeV));
  }
  if (!isFrame(surface.placement)) return false;
  if (surface.kind === 'cone')
    return Number.isFinite(surface.radius) && surface.angle > 0 && surface.angle < Math.PI / 2;
  if (surface.kind === 'torus') return isPositive(surface.minor) && isPositive(surface.major + surface.minor);
  return surface.kind === 'plane' || isPositive(surface.radius);
}

function flawOf({ edges, vertices }: Brep, { surface, loops }: BrepFace): string | undefined {
  const unsound = 'whose numbers are not finite, out of range or too few';
  if (!isSurface(surface)) return `has a surface ${unsound}`;
  if (loops.length === 0 || loops.some((loop) => loop.length === 0)) return 'has no loop, or an empty one';
  for (const { edge, pcurve } of loops.flat()) {
    if (!edges[edge]) return `uses edge ${edge}, which does not exist`;
    const { curve, start, end, tolerance } = edges[edge];
    if (!vertices[start] || !vertices[end]) return 'has an edge whose vertex does not exist';
    const numbers = [tolerance, ...[vertices[start], vertices[end]].flatMap((at) => [at.tolerance, ...at.point])];
    if (!allFinite(numbers) || !isCurve(pcurve) || (curve && !isCurve(curve))) return `has an edge ${unsound}`;
    if (!curve && start !== end) return 'has an edge without a curve between two vertices';
    const [from, to] = curveRange(pcurve);
    const range = curve ? curveRange(curve) : [from, to];
    if (Math.abs(range[0] - from) + Math.abs(range[1] - to) > 1e-9 * (to - from + Math.abs(to))) {
      return 'has an edge whose curve and pcurve have different ranges';
    }
  }
  return undefined;
}

/** The first thing that keeps a part from being evaluated, if there is one. `isSound` faces are passed over. */
export function findUnsoundData(
  brep: Brep,
  isSound: readonly boolean[] = [],
): { message: string; face?: number } | undefined {
  for (const [index, one] of brep.faces.entries()) {
    if (isSound[index]) continue;
    const [flaw, face] = [flawOf(brep, one), faceNumber(brep, index)];
    if (flaw) return { message: `Face ${face} ${flaw}.`, face };
  }
  const isListing = (groups: Brep['shells'], items: readonly unknown[]): boolean =>
    groups.every((group) => group.length > 0 && group.every((k) => items[k])) &&
    new Set(groups.flat()).size === groups.flat().length;
  if (!isListing(brep.shells, brep.faces) || brep.shells.flat().length !== brep.faces.length) {
    return { message: 'Its shells do not hold each face once.' };
  }
  if (!isListing(brep.solids, brep.shells)) return { message: 'A solid names a shell that is missing or in use.' };
  return undefined;
}

/** Whether every instance of an assembly has a placement that is a rigid motion. */
export const hasSoundPlacements = ({ instances = [] }: Brep): boolean =>
  instances.every(({ brep, placement }) => isFrame(placement) && hasSoundPlacements(brep));
