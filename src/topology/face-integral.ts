// Integrals over a trimmed face, by Green's theorem: the integral along u from the side of the face's box is itself
// integrated along the loops by dv. Both are Gauss rules, cut wherever the surface or a loop has a knot.
import { curveAt, curveBreaks } from '../geometry/curve.js';
import { evenly } from '../geometry/parameters.js';
import type { FaceSurface } from '../geometry/shapes.js';
import { surfaceAt, TURN } from '../geometry/surface.js';
import { AXES, type Axis } from '../geometry/trim/pcurve.js';
import { gaussRule } from '../math/gauss.js';
import { distinctKnots } from '../math/knots.js';
import { cross, dot, length, subtract, type Vec3 } from '../math/vec3.js';
import type { Brep, BrepFace, Coedge } from './brep.js';
import { FaceRegion, uvAt, type Chord } from './face-region.js';

/** Rules are tried in turn until two agree. If none do, as across a fold, the last one counts. */
const ORDERS = [2, 3, 5, 8, 12, 18];

/** An `agreement` that settles the sign of a volume. */
export const SIGN_ONLY = 0.2;
/** For a sign, a dense spline is cut at about so many of its knots each way. Its rules must agree all the same. */
const ROUGH_CUTS = 6;

/** What is integrated, from a point and the face's normal, whose length is the area element. */
type Density = (point: Vec3, normal: Vec3) => number;

/** Where the integrand is cut, strictly between two values of one parameter. */
function cutsOf(surface: FaceSurface, axis: Axis, from: number, to: number): number[] {
  if (!surface.kind) {
    return distinctKnots(axis === 0 ? surface.knotsU : surface.knotsV).values.filter((t) => t > from && t < to);
  }
  const isAngle = axis === 0 ? surface.kind !== 'plane' : surface.kind === 'sphere' || surface.kind === 'torus';
  return isAngle ? evenly(from, to, Math.ceil((to - from) / (TURN / 4))).slice(1, -1) : [];
}

/** The parameter at which a chord's curve passes a level, by false position. */
function passing({ coedge, from, to, a, b }: Chord, axis: Axis, level: number): number {
  let [low, high, t] = [a[axis] - level, b[axis] - level, from];
  for (let step = 0; step < 5 && low !== high; step++) {
    t = from + ((to - from) * low) / (low - high);
    const miss = uvAt(coedge!.pcurve, t)[axis] - level;
    if (miss * low > 0) [from, low] = [t, miss];
    else [to, high] = [t, miss];
  }
  return t;
}

/** The integral over a face as a function of the rule's order. */
function faceIntegral(face: BrepFace, density: Density, mostCuts: number): (order: number) => number {
  const thinned = (ts: number[]): number[] =>
    ts.filter((_, k) => k % Math.max(1, Math.floor(ts.length / mostCuts)) === 0 || k === ts.length - 1);
  const { surface, reversed } = face;
  const { box, loops } = FaceRegion.of(face);
  const cuts = [cutsOf(surface, 0, box.u0, box.u1), cutsOf(surface, 1, box.v0, box.v1)].map(thinned);
  const breaks = new Map<Coedge, number[]>();
  const gaps: Chord[] = [];
  for (const chord of loops.flat()) {
    const { coedge, a, b } = chord;
    if (a[1] === b[1] && chord.sag === 0) continue;
    if (!coedge) {
      if (Math.abs(a[1] - b[1]) > 1e-13 * (box.v1 - box.v0)) gaps.push(chord);
      continue;
    }
    if (!breaks.has(coedge)) breaks.set(coedge, thinned(curveBreaks(coedge.pcurve)));
    for (const axis of AXES) {
      for (const level of cuts[axis]) {
        if (a[axis] < level !== b[axis] < level) breaks.get(coedge)!.push(passing(chord, axis, level));
      }
    }
  }
  for (const ts of breaks.values()) ts.sort((s, t) => s - t);

  return (order) => {
    const rule = gaussRule(order);
    const innerRule = surface.kind === 'plane' ? gaussRule(1) : rule;
    const alongU = (u: number, v: number): number => {
      let sum = 0;
      for (let k = 0, from = box.u0; from < u; from = cuts[0][k++] ?? u) {
        const width = Math.min(u, cuts[0][k] ?? u) - from;
        for (const [x, weight] of innerRule) {
          const { point, du, dv } = surfaceAt(surface, from + x * width, v);
          sum += weight * width * density(point, reversed ? cross(dv, du) : cross(du, dv));
        }
      }
      return sum;
    };
    let total = 0;
    for (const { a, b } of gaps) total += (b[1] - a[1]) * alongU((a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
    for (const [coedge, ts] of breaks) {
      for (let k = 1; k < ts.length; k++) {
        const step = ts[k] - ts[k - 1];
        for (const [x, weight] of step > 0 ? rule : []) {
          const { point, tangent } = curveAt(coedge.pcurve, ts[k - 1] + x * step);
          const rise = (coedge.reversed ? -1 : 1) * weight * step * tangent[1];
          if (Math.abs(rise) > 1e-15 * (box.v1 - box.v0)) total += rise * alongU(point[0], point[1]);
        }
      }
    }
    return total;
  };
}

/** The sum over faces. A face's rule is raised while it has more than its share of the doubt that `agreement` allows. */
function integrateFaces(faces: readonly BrepFace[], density: Density, agreement: number): number {
  const terms = faces.map((face) => {
    const at = faceIntegral(face, density, agreement < SIGN_ONLY ? Infinity : ROUGH_CUTS);
    return { at, value: at(ORDERS[0]), doubt: Infinity };
  });
  const sum = (key: 'value' | 'doubt'): number => terms.reduce((total, term) => total + term[key], 0);
  for (const order of ORDERS.slice(1)) {
    const allowed = agreement * Math.abs(sum('value'));
    if (sum('doubt') <= allowed) break;
    for (const term of terms.filter(({ doubt }) => doubt > allowed / terms.length)) {
      const value = term.at(order);
      [term.value, term.doubt] = [value, Math.abs(value - term.value)];
    }
  }
  return sum('value');
}

/** @param agreement The relative difference of two rules at which the later is taken. It is a good deal better still. */
export const areaOfFaces = (faces: readonly BrepFace[], agreement: number): number =>
  integrateFaces(faces, (_, normal) => length(normal), agreement);

/** The volume within a closed shell, by the divergence theorem. It is negative if the faces point inwards. */
export function shellVolume(
  brep: Omit<Brep, 'shells' | 'solids'>,
  shell: readonly number[],
  agreement: number,
): number {
  const faces = shell.map((face) => brep.faces[face]);
  const origin = brep.vertices[brep.edges[faces[0].loops[0][0].edge].start].point;
  return integrateFaces(faces, (point, normal) => dot(subtract(point, origin), normal) / 3, agreement);
}
