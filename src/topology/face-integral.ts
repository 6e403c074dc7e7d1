// Integrals over a trimmed face, by Green's theorem: the integral along u from the side of the face's box is itself
// integrated along the loops by dv. Both are Gauss rules, cut wherever the surface or a loop has a knot.
import { curveAt, curveBreaks } from '../geometry/curve.js';
import { evenly } from '../geometry/parameters.js';
import type { FaceSurface } from '../geometry/shapes.js';
import { surfaceAt, TURN } from '../geometry/surface.js';
import { AXES, type Axis } from '../geometry/trim/pcurve.js';
import { gaussRule, type GaussRule } from '../math/gauss.js';
import { distinctKnots } from '../math/knots.js';
import { setVector, subtract, type Vec3 } from '../math/vec3.js';
import type { Brep, BrepFace, Coedge } from './brep.js';
import { FaceRegion, uvAt, type Chord } from './face-region.js';
import { isPolygon, polygonMoments } from './polygons.js';
import { lineIntegral, type Accumulate } from './line-integral.js';

/** Rules are tried in turn until two agree. If none do, as across a fold, the last one counts. */
const ORDERS = [2, 3, 5, 8, 12, 18];

/** Up to so many pieces of a line or a trim get the full order. Shorter ones get less, down to this share of it. */
const [FEW_PIECES, LEAST_SHARE] = [6, 0.4];

const ruleFor = (order: number, pieces: number): GaussRule =>
  gaussRule(Math.min(order, 1 + Math.ceil(order * Math.max(LEAST_SHARE, Math.sqrt(FEW_PIECES / pieces)))));

/** An `agreement` that settles the sign of a volume. */
export const SIGN_ONLY = 0.2;
/** For a sign, a dense spline is cut at about so many of its knots each way. Its rules must agree all the same. */
const ROUGH_CUTS = 6;

/** The places of the area, its first moments, the volume and its first moments among a face's integrals. */
export const [AREA, VOLUME] = [0, 4];

/** Adds to all eight integrals. Those of the volume are by the divergence theorem. */
function accumulator(totals: Float64Array, sign: number): Accumulate {
  return (jet, weight) => {
    const x = jet[4] * jet[8] - jet[5] * jet[7];
    const y = jet[5] * jet[6] - jet[3] * jet[8];
    const z = jet[3] * jet[7] - jet[4] * jet[6];
    const area = weight * Math.sqrt(x * x + y * y + z * z);
    const volume = (sign * weight * (x * jet[0] + y * jet[1] + z * jet[2])) / 3;
    totals[AREA] += area;
    totals[VOLUME] += volume;
    for (let c = 0; c < 3; c++) {
      totals[AREA + 1 + c] += area * jet[c];
      totals[VOLUME + 1 + c] += 0.75 * volume * jet[c];
    }
  };
}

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

/** A polygon's integrals, for which one node at its centroid is exact. */
function polygonIntegrals(face: BrepFace, origin: Vec3): Float64Array {
  const totals = new Float64Array(8);
  const [area, inU, inV] = polygonMoments(face);
  if (area === 0) return totals;
  const { point, du, dv } = surfaceAt(face.surface, inU / area, inV / area);
  const jet = new Float64Array(9);
  [subtract(point, origin), du, dv].forEach((vector, k) => setVector(jet, k, vector));
  accumulator(totals, face.reversed ? -1 : 1)(jet, area);
  return totals;
}

/** The integrals over a face, about `origin`, as a function of the rule's order. */
function faceIntegral(face: BrepFace, origin: Vec3, mostCuts: number): (order: number) => Float64Array {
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
    const totals = new Float64Array(8);
    const accumulate = accumulator(totals, reversed ? -1 : 1);
    const alongU = lineIntegral(
      surface,
      origin,
      [box.u0, ...cuts[0]],
      surface.kind === 'plane' ? gaussRule(1) : ruleFor(order, cuts[0].length + 1),
    );
    for (const { a, b } of gaps) alongU((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, b[1] - a[1], accumulate);
    for (const [coedge, ts] of breaks) {
      const rule = ruleFor(order, ts.length - 1);
      for (let k = 1; k < ts.length; k++) {
        const step = ts[k] - ts[k - 1];
        for (const node of step > 0 ? rule : []) {
          const { point, tangent } = curveAt(coedge.pcurve, ts[k - 1] + node[0] * step);
          const rise = (coedge.reversed ? -1 : 1) * node[1] * step * tangent[1];
          if (Math.abs(rise) > 1e-15 * (box.v1 - box.v0)) alongU(point[0], point[1], rise, accumulate);
        }
      }
    }
    return totals;
  };
}

/**
 * The integrals over faces, about `origin`. A face's rule is raised while it has more than its share of the doubt that
 * `agreement` allows in any of the integrals that are `watched`.
 *
 * @param agreement The relative difference of two rules at which the later is taken. It is a good deal better still.
 */
export function integrateFaces(
  faces: readonly BrepFace[],
  origin: Vec3,
  agreement: number,
  watched: readonly number[],
): Float64Array {
  const exact = new Float64Array(8);
  for (const face of faces.filter(isPolygon)) polygonIntegrals(face, origin).forEach((value, k) => (exact[k] += value));
  const terms = faces
    .filter((face) => !isPolygon(face))
    .map((face) => {
      const at = faceIntegral(face, origin, agreement < SIGN_ONLY ? Infinity : ROUGH_CUTS);
      const values = at(ORDERS[0]);
      return { at, values, doubts: values.map(() => Infinity) };
    });
  const sum = (key: 'values' | 'doubts', part: number): number =>
    terms.reduce((total, term) => total + term[key][part], key === 'values' ? exact[part] : 0);
  for (const order of ORDERS.slice(1)) {
    const open = watched
      .map((part) => ({ part, allowed: agreement * Math.abs(sum('values', part)) }))
      .filter(({ part, allowed }) => !(sum('doubts', part) <= allowed));
    for (const term of terms) {
      if (!open.some(({ part, allowed }) => term.doubts[part] > allowed / terms.length)) continue;
      const values = term.at(order);
      [term.values, term.doubts] = [values, values.map((value, part) => Math.abs(value - term.values[part]))];
    }
  }
  return new Float64Array(8).map((_, part) => sum('values', part));
}

/** A point of a face, about which its shell's integrals lose few digits. */
export const originOn = ({ vertices, edges }: Pick<Brep, 'vertices' | 'edges'>, { loops }: BrepFace): Vec3 =>
  vertices[edges[loops[0][0].edge].start].point;

export const areaOfFaces = (faces: readonly BrepFace[], agreement: number): number =>
  integrateFaces(faces, [0, 0, 0], agreement, [AREA])[AREA];

/** The volume within a closed shell. It is negative if the faces point inwards. */
export function shellVolume(
  brep: Omit<Brep, 'shells' | 'solids'>,
  shell: readonly number[],
  agreement: number,
): number {
  const faces = shell.map((face) => brep.faces[face]);
  return integrateFaces(faces, originOn(brep, faces[0]), agreement, [VOLUME])[VOLUME];
}
