// How far the two triangles of a grid's cell stray from a sheet, and which direction is to blame.
import { distance, dot, subtract, type Vec3 } from '../math/vec3.js';
import { findInterval } from '../math/basis.js';
import type { Sheet } from '../pn/sheet.js';
import { chordExcess } from './tolerance.js';

/** Samples stay this far inside their cell, as a share of it, so that none falls across a seam. */
const INSET = 1e-7;

/** The second diagonal must be this much better to be taken, or rounding would choose on symmetric shapes. */
const DIAGONAL_BIAS = 0.9;

/** Where one interval of the grid is sampled. */
export interface Probes {
  readonly parameters: readonly number[];
  /** The same, from 0 to 1 across the interval. */
  readonly fractions: readonly number[];
  /** The tolerance of the grid lines at its start and its end. */
  readonly lineTolerances: readonly [number, number];
}

/** Even steps across an interval; and where it covers several patches, the border and the middle of each. */
export function probeFractions(from: number, to: number, steps: number, breaks: readonly number[]): number[] {
  const fractions = Array.from({ length: steps + 1 }, (_, k) => k / steps);
  const first = findInterval(breaks, from);
  const last = findInterval(breaks, to);
  if (last - first < 2) return fractions;
  for (let k = first; k <= last; k++) {
    for (const t of [breaks[k], (breaks[k] + breaks[k + 1]) / 2]) {
      if (t > from && t < to) fractions.push((t - from) / (to - from));
    }
  }
  return fractions.sort((a, b) => a - b);
}

export const insetParameter = (from: number, to: number, fraction: number): number =>
  from + (to - from) * Math.min(1 - INSET, Math.max(INSET, fraction));

interface CellError {
  /** Into how many parts the cell should be cut along u. At most 1 both ways means that it is within tolerance. */
  readonly partsU: number;
  readonly partsV: number;
  /** The cell is best split from (u1, v0) to (u0, v1). */
  readonly crossed: boolean;
}

/** Measures the two triangles of one cell against sheets that share their parameters. */
export function cellError(sheets: readonly Sheet[], alongU: Probes, alongV: Probes, tolerance: number): CellError {
  const [us, vs] = [alongU.parameters, alongV.parameters];
  let [edgeU, edgeV, lengthU, lengthV, straight, crossed] = [0, 0, 0, 0, 0, 0];
  for (const sheet of sheets) {
    const [low, high] = [vs[0], vs[vs.length - 1]].map((v) => us.map((u) => sheet.point(u, v)));
    const corners: Vec3[] = [low[0], low[us.length - 1], high[0], high[us.length - 1]];
    const [left, right] = [us[0], us[us.length - 1]].map((u, side) =>
      vs.map((v, j) => (j === 0 ? corners[side] : j === vs.length - 1 ? corners[2 + side] : sheet.point(u, v))),
    );
    edgeU = Math.max(edgeU, chordExcess(low, alongV.lineTolerances[0]), chordExcess(high, alongV.lineTolerances[1]));
    edgeV = Math.max(edgeV, chordExcess(left, alongU.lineTolerances[0]), chordExcess(right, alongU.lineTolerances[1]));
    lengthU = Math.max(lengthU, distance(corners[0], corners[1]), distance(corners[2], corners[3]));
    lengthV = Math.max(lengthV, distance(corners[0], corners[2]), distance(corners[1], corners[3]));

    for (let i = 1; i < us.length - 1; i++) {
      for (let j = 1; j < vs.length - 1; j++) {
        // Heights of the corners over the tangent plane: sliding along the surface is no error.
        const point = sheet.point(us[i], vs[j]);
        const normal = sheet.normal(us[i], vs[j]);
        const h00 = dot(subtract(corners[0], point), normal);
        const h10 = dot(subtract(corners[1], point), normal);
        const h01 = dot(subtract(corners[2], point), normal);
        const h11 = dot(subtract(corners[3], point), normal);
        const [s, t] = [alongU.fractions[i], alongV.fractions[j]];
        const plane = h00 + s * (h10 - h00) + t * (h01 - h00);
        const twist = h00 - h10 - h01 + h11;
        straight = Math.max(straight, Math.abs(plane + twist * Math.min(s, t)) / tolerance);
        crossed = Math.max(crossed, Math.abs(plane + twist * Math.max(0, s + t - 1)) / tolerance);
      }
    }
  }
  const useCrossed = crossed < DIAGONAL_BIAS * straight;
  const total = Math.max(useCrossed ? crossed : straight, edgeU, edgeV);
  if (total === 0) return { partsU: 0, partsV: 0, crossed: false };

  // What the edges do not explain is twist, which either cut lowers: it goes to the longer side.
  const twist = Math.max(0, total - edgeU - edgeV);
  const blameU = edgeU + twist * (lengthU >= lengthV ? 1 : (lengthU / lengthV) ** 2);
  const blameV = edgeV + twist * (lengthV >= lengthU ? 1 : (lengthV / lengthU) ** 2);
  const scale = total / Math.max(blameU, blameV);
  return { partsU: Math.sqrt(scale * blameU), partsV: Math.sqrt(scale * blameV), crossed: useCrossed };
}
