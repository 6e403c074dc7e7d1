// Passes as rational curves: a parameter line of the exact offset is one in closed form.
import { distance, vectorAt } from '../../math/vec3.js';
import { isoCurve } from '../../geometry/nurbs/iso-curve.js';
import { domainOf, type NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { reverseCurve } from '../../geometry/nurbs/reverse-curve.js';
import { clampedKnots } from '../../math/knots.js';
import { subCurve } from '../../geometry/nurbs/sub-curve.js';
import type { Patch } from '../../pn/sheet.js';
import type { Face, ST } from './face.js';
import { flatten } from '../motion/moves.js';
import type { Pass } from '../path.js';
import type { Cut } from './plan.js';

/** A piece shorter than this, in parameters or as a share of the face's size, is a point. */
const POINT = 1e-9;

/** One curve from pieces that follow each other in space and in their parameter. */
function join(pieces: readonly NurbsCurve[]): NurbsCurve {
  const { degree } = pieces[0];
  const knots = pieces[0].knots.slice(0, degree + 1);
  const poles = [vectorAt(pieces[0].poles, 0)];
  const weights = [pieces[0].weights[0]];
  for (const piece of pieces) {
    // Scaling all the weights of a piece leaves its shape alone.
    const factor = weights.at(-1)! / piece.weights[0];
    for (let k = 1; k < piece.weights.length; k++) {
      poles.push(vectorAt(piece.poles, k));
      weights.push(factor * piece.weights[k]);
      knots.push(piece.knots[degree + k]);
    }
  }
  return { degree, knots: [...knots, knots.at(-1)!], poles: flatten(poles), weights: Float64Array.from(weights) };
}

/** The exact curves of the ball's centre between two points of one parameter line. */
function curvesBetween(face: Face, patches: readonly Patch[], from: ST, to: ST): NurbsCurve[] {
  const [start, end] = [face.reorder(from), face.reorder(to)];
  const axis = Math.abs(end[0] - start[0]) > Math.abs(end[1] - start[1]) ? 0 : 1;
  const level = start[1 - axis];
  const pieces = patches.flatMap((patch) => {
    const { u0, u1, v0, v1 } = domainOf(patch);
    const [low, high, below, above] = axis === 0 ? [u0, u1, v0, v1] : [v0, v1, u0, u1];
    if (level < below || (level >= above && above < 1)) return [];
    const first = Math.max(low, Math.min(start[axis], end[axis]));
    const last = Math.min(high, Math.max(start[axis], end[axis]));
    if (last - first < POINT) return [];
    return [{ region: patch.region, curve: subCurve(isoCurve(patch, axis === 0 ? 'u' : 'v', level), first, last) }];
  });
  pieces.sort((a, b) => a.curve.knots[0] - b.curve.knots[0]);
  const runs: NurbsCurve[][] = [];
  pieces.forEach(({ region, curve }, k) => {
    if (region === pieces[k - 1]?.region && curve.degree === pieces[k - 1].curve.degree) runs.at(-1)!.push(curve);
    else runs.push([curve]);
  });
  const hasLength = ({ poles, weights }: NurbsCurve): boolean =>
    weights.some((_, k) => distance(vectorAt(poles, k), vectorAt(poles, 0)) > POINT * face.sheet.size);
  const curves = runs.map(join).filter(hasLength);
  return end[axis] > start[axis] ? curves : curves.map(reverseCurve).reverse();
}

function polyline({ touches }: Cut): NurbsCurve {
  const breaks = touches.map((_, k) => k);
  const poles = flatten(touches.map(({ centre }) => centre));
  return { degree: 1, knots: clampedKnots(breaks, 1), poles, weights: new Float64Array(touches.length).fill(1) };
}

/** The passes among the cuts of a face. Its patches are built when the first curve is asked for. */
export function passesOf(face: Face, cuts: readonly Cut[]): Pass[] {
  let patches: readonly Patch[] | undefined;
  return cuts.flatMap((cut): Pass[] => {
    const { kind, corners } = cut;
    if (kind === 'link') return [];
    const edges = corners.slice(1).map((to, k) => [corners[k], to] as const);
    const exact = edges.every(([a, b]) => Math.abs(a[0] - b[0]) < 1e-12 || Math.abs(a[1] - b[1]) < 1e-12);
    const approximation = exact ? undefined : polyline(cut);
    const curves = (): NurbsCurve[] =>
      approximation
        ? [approximation]
        : edges.flatMap(([a, b]) => curvesBetween(face, (patches ??= face.centres.faces()), a, b));
    return [{ face: face.name, kind, exact, curves }];
  });
}
