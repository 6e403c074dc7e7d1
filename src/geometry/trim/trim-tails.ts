// Two edges of a CAD face that meet at a sharp corner often cross just before it, within the file's tolerance. The thin
// tail beyond the crossing is wound backwards, and bounds no material. This cuts it off.
import { evaluateCurve } from '../nurbs/evaluate.js';
import type { NurbsCurve } from '../nurbs/nurbs.js';
import { rangeOf, subCurve } from '../nurbs/sub-curve.js';
import { evenly } from '../parameters.js';
import type { Trim, UV } from './pcurve.js';
import { healTrim } from './trim-heal.js';
import { findTangle, requireUntangled } from './trim.js';

/** Chords along each curve. More find a shorter tail, and the search grows with their square. */
const CHORDS = 512;
/** The largest tail that is cut off, as a share of the parameter square. A larger one is a loop that crosses itself. */
const LARGEST_TAIL = 0.002;

const wedge = (o: UV, a: UV, b: UV): number => (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0]);

/** The parameters at which two curves cross furthest from their joint, with no more than a small tail between. */
function tailOf(before: NurbsCurve, after: NurbsCurve): [end: number, start: number] | undefined {
  // Both run away from the joint.
  const [s, t] = [evenly(...rangeOf(before), CHORDS).reverse(), evenly(...rangeOf(after), CHORDS)];
  const trace = (curve: NurbsCurve, at: number[]): UV[] =>
    at.map((x) => evaluateCurve(curve, x).point).map(([u, v]) => [u, v]);
  const [p, q] = [trace(before, s), trace(after, t)];
  for (let i = CHORDS - 2; i > 0; i--) {
    for (let j = CHORDS - 2; j > 0; j--) {
      const [a, b] = [wedge(q[j], q[j + 1], p[i]), wedge(q[j], q[j + 1], p[i + 1])];
      const [c, d] = [wedge(p[i], p[i + 1], q[j]), wedge(p[i], p[i + 1], q[j + 1])];
      if (a < 0 === b < 0 || c < 0 === d < 0) continue;
      const tail = [...p.slice(0, i + 1).reverse(), ...q.slice(1, j + 1)];
      const area = tail.slice(1).reduce((sum, to, k) => sum + wedge(tail[0], tail[k], to), 0) / 2;
      if (Math.abs(area) > LARGEST_TAIL) continue;
      return [s[i] + (a / (a - b)) * (s[i + 1] - s[i]), t[j] + (c / (c - d)) * (t[j + 1] - t[j])];
    }
  }
  return undefined;
}

/** The same trim if it bounds an area, or else the trim without its tails. Refuses one that is tangled even then. */
export function untangleTrim(trim: Trim): Trim {
  if (!findTangle(trim)) return trim;
  const cut = healTrim(trim).map((loop) => {
    const tails = loop.map((curve, k) => (loop.length > 1 ? tailOf(curve, loop[(k + 1) % loop.length]) : undefined));
    return loop.map((curve, k) => {
      const [from, to] = [tails.at(k - 1)?.[1] ?? rangeOf(curve)[0], tails[k]?.[0] ?? rangeOf(curve)[1]];
      return from < to ? subCurve(curve, from, to) : curve;
    });
  });
  const healed = healTrim(cut);
  requireUntangled(healed);
  return healed;
}
