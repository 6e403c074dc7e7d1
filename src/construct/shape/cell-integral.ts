// Integrals of a density over cells, with their gradients in the numbers of the model spline: the objectives of shape
// control.
import type { Region } from '../../pn/model/region.js';
import { DU, DV, hermiteBasis, jetInCell, NODE_LENGTH, pinchedSideOf, TWIST, VALUE } from '../../pn/model/spline.js';
import type { ModelSpline } from '../../pn/model/spline.js';
import type { Jet } from './area-elements.js';
import { moveNodes, type Freedom, type Index } from './freedom.js';
import type { Objective } from '../../math/lbfgs.js';

/**
 * A density on one cell, from the model spline's derivatives at a point. `taper` is how the area element of an even
 * cell compares there with its mean: 1, unless the cell is pinched.
 */
export type Density = (jet: Jet, taper: number) => number;

export interface CellTerm {
  readonly cell: Index;
  readonly density: Density;
}

/** A pinched side has no normal, so it is sampled this share of the cell away. */
const PINCH_CLEARANCE = 0.02;
/** The step of the differences that differentiate a density, as a share of the tangents. */
const DIFFERENCE_STEP = 1e-7;

/** Visits the points of Simpson's rule with an even number of `intervals` each way. They include the cell's border. */
function sampleCell(
  spline: ModelSpline,
  [i, j]: Index,
  intervals: number,
  visit: (jet: Jet, taper: number, weight: number, s: number, t: number) => void,
): void {
  const pinched = pinchedSideOf(spline, i, j);
  const weightOf = (k: number): number => (k % intervals === 0 ? 1 : k % 2 === 1 ? 4 : 2) / (3 * intervals);
  const place = (k: number, low: boolean, high: boolean): number =>
    low && k === 0 ? PINCH_CLEARANCE : high && k === intervals ? 1 - PINCH_CLEARANCE : k / intervals;
  for (let p = 0; p <= intervals; p++) {
    const s = place(p, pinched === 'u0', pinched === 'u1');
    for (let q = 0; q <= intervals; q++) {
      const t = place(q, pinched === 'v0', pinched === 'v1');
      const taper = pinched ? 2 * { u0: s, u1: 1 - s, v0: t, v1: 1 - t }[pinched] : 1;
      visit(jetInCell(spline, i, j, s, t), taper, weightOf(p) * weightOf(q), s, t);
    }
  }
}

/** How often each part of a jet is differentiated in s, and in t. */
const ORDER_IN_S = [0, 1, 0, 2, 1, 0];
const ORDER_IN_T = [0, 0, 1, 0, 1, 2];

const basisS = new Float64Array(12);
const basisT = new Float64Array(12);
const slopes = new Float64Array(3);

/** The integral of a term over its cell's unit square. Its derivatives by the spline's numbers are added to `out`. */
export function integrate(spline: ModelSpline, term: CellTerm, intervals: number, out?: Float64Array): number {
  const { cell, density } = term;
  const [i, j] = cell;
  const { knotsU, knotsV } = spline;
  const hu = knotsU[i + 1] - knotsU[i];
  const hv = knotsV[j + 1] - knotsV[j];
  let sum = 0;
  sampleCell(spline, cell, intervals, (jet, taper, weight, s, t) => {
    const value = density(jet, taper);
    sum += weight * value;
    if (!out || value === 0) return;
    hermiteBasis(s, basisS);
    hermiteBasis(t, basisT);
    const step = DIFFERENCE_STEP * Math.hypot(jet[3], jet[4], jet[5], jet[6], jet[7], jet[8]);
    for (let part = 0; part < 6; part++) {
      const inS = ORDER_IN_S[part];
      const inT = ORDER_IN_T[part];
      for (let c = 0, k = 3 * part; c < 3; c++, k++) {
        const kept = jet[k];
        jet[k] += step;
        slopes[c] = (weight * (density(jet, taper) - value)) / step;
        jet[k] = kept;
      }
      for (let p = 0; p < 2; p++) {
        for (let q = 0; q < 2; q++) {
          const node = NODE_LENGTH * ((i + p) * knotsV.length + j + q);
          const valueS = basisS[4 * inS + p];
          const slopeS = basisS[4 * inS + 2 + p] * hu;
          const valueT = basisT[4 * inT + q];
          const slopeT = basisT[4 * inT + 2 + q] * hv;
          for (let c = 0; c < 3; c++) {
            out[node + VALUE + c] += slopes[c] * valueS * valueT;
            out[node + DU + c] += slopes[c] * slopeS * valueT;
            out[node + DV + c] += slopes[c] * valueS * slopeT;
            out[node + TWIST + c] += slopes[c] * slopeS * slopeT;
          }
        }
      }
    }
  });
  return sum;
}

/** The sum of some cells' integrals as a function of the free variables, and the region that those variables give. */
export function shapeProblem(
  region: Region,
  free: readonly Freedom[],
  terms: readonly CellTerm[],
  intervals: number,
): { objective: Objective; regionAt: (x: Float64Array) => Region } {
  const start = region.spline.nodes;
  const spline = { ...region.spline, nodes: start.slice() };
  const byNumber = new Float64Array(start.length);
  return {
    objective(x, gradient) {
      moveNodes(spline.nodes, start, free, x);
      if (gradient) for (const { starts } of free) for (const at of starts) byNumber.fill(0, at, at + 3);
      let sum = 0;
      for (const term of terms) sum += integrate(spline, term, intervals, gradient && byNumber);
      if (!gradient) return sum;
      free.forEach(({ starts, change }, k) => {
        gradient[k] = 0;
        for (const at of starts) for (let c = 0; c < 3; c++) gradient[k] += byNumber[at + c] * change[c];
      });
      return sum;
    },
    regionAt(x) {
      const nodes = start.slice();
      moveNodes(nodes, start, free, x);
      return { ...region, spline: { ...spline, nodes } };
    },
  };
}
