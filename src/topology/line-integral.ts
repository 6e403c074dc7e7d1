// The inner integral of a face: along u, from the side of its box, at one v. A spline is reduced to its curve at that v
// first, and the B-splines at the nodes of whole spans are kept, which makes a node a tenth as dear as a surface point.
import { MAX_DEGREE } from '../geometry/nurbs/evaluate.js';
import type { FaceSurface, SplineSurface } from '../geometry/shapes.js';
import { surfaceAt } from '../geometry/surface.js';
import { evaluateBasis } from '../math/basis.js';
import type { GaussRule } from '../math/gauss.js';
import { setVector, subtract, type Vec3 } from '../math/vec3.js';

/** Takes a point, measured from the origin, and its two derivatives, nine numbers in all, with their weight. */
export type Accumulate = (jet: Float64Array, weight: number) => void;

/** Hands every node between the box's side and `u` to `accumulate`, with its weight times `factor`. */
type LineIntegral = (u: number, v: number, factor: number, accumulate: Accumulate) => void;

const jet = new Float64Array(9);
const sums = new Float64Array(12);
const basisV = new Float64Array(3 * (MAX_DEGREE + 1));

/** Sets `jet` at a node. `kept` names a node that is asked for again at every v, or is -1. */
type Line = { moveTo(v: number): void; at(u: number, kept: number): void };

function splineLine(surface: SplineSurface, origin: Vec3): Line {
  const { degreeU, degreeV, knotsU, knotsV, poles, weights } = surface;
  const columns = knotsV.length - degreeV - 1;
  // For each row the weighted pole of the curve, and its derivative by v. Rows are filled as they are needed.
  const curve = new Float64Array((8 * weights.length) / columns);
  const known: { first: number; basis: Float64Array }[] = [];
  const loose = { first: 0, basis: new Float64Array(3 * (degreeU + 1)) };
  let [column, filled] = [0, 0];
  const fill = (row: number): void => {
    for (let c = 0; c < 4; c++) {
      let value = 0;
      let slope = 0;
      for (let j = 0, k = row * columns + column; j <= degreeV; j++, k++) {
        const x = c < 3 ? weights[k] * (poles[3 * k + c] - origin[c]) : weights[k];
        value += x * basisV[j];
        slope += x * basisV[degreeV + 1 + j];
      }
      curve[8 * row + c] = value;
      curve[8 * row + 4 + c] = slope;
    }
  };
  return {
    moveTo(v) {
      column = evaluateBasis(knotsV, degreeV, v, basisV);
      filled = 0;
    },
    at(u, kept) {
      let node = kept < 0 ? undefined : known[kept];
      if (!node) {
        node = kept < 0 ? loose : (known[kept] = { first: 0, basis: new Float64Array(loose.basis.length) });
        node.first = evaluateBasis(knotsU, degreeU, u, node.basis);
      }
      const { first, basis } = node;
      for (filled = Math.max(filled, first); filled <= first + degreeU; filled++) fill(filled);
      for (let c = 0; c < 4; c++) {
        let value = 0;
        let byU = 0;
        let byV = 0;
        for (let i = 0, k = 8 * first + c; i <= degreeU; i++, k += 8) {
          value += basis[i] * curve[k];
          byU += basis[degreeU + 1 + i] * curve[k];
          byV += basis[i] * curve[k + 4];
        }
        sums[c] = value;
        sums[4 + c] = byU;
        sums[8 + c] = byV;
      }
      const inverse = 1 / sums[3];
      for (let c = 0; c < 3; c++) {
        jet[c] = sums[c] * inverse;
        jet[3 + c] = (sums[4 + c] - jet[c] * sums[7]) * inverse;
        jet[6 + c] = (sums[8 + c] - jet[c] * sums[11]) * inverse;
      }
    },
  };
}

function analyticLine(surface: FaceSurface, origin: Vec3): Line {
  let level = 0;
  return {
    moveTo: (v) => void (level = v),
    at(u) {
      const { point, du, dv } = surfaceAt(surface, u, level);
      setVector(jet, 0, subtract(point, origin));
      setVector(jet, 1, du);
      setVector(jet, 2, dv);
    },
  };
}

/** @param cuts The box's side, and then the rising values of u at which the integrand is cut. */
export function lineIntegral(
  surface: FaceSurface,
  origin: Vec3,
  cuts: readonly number[],
  rule: GaussRule,
): LineIntegral {
  const line = surface.kind ? analyticLine(surface, origin) : splineLine(surface, origin);
  return (u, v, factor, accumulate) => {
    line.moveTo(v);
    for (let k = 0; k < cuts.length && cuts[k] < u; k++) {
      const isWhole = k + 1 < cuts.length && cuts[k + 1] <= u;
      const width = (isWhole ? cuts[k + 1] : u) - cuts[k];
      for (let node = 0; node < rule.length; node++) {
        line.at(cuts[k] + rule[node][0] * width, isWhole ? k * rule.length + node : -1);
        accumulate(jet, factor * rule[node][1] * width);
      }
    }
  };
}
