import { GeometryError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { binomials, recyclingScratch, toBernstein } from '../../bezier/bernstein.js';
import { clampedKnots } from '../../bezier/nurbs.js';
import type { Patch } from '../sheet.js';
import { boundCell } from './bounds.js';
import type { Placement } from './frame.js';
import type { HomogeneousPatch } from './model.js';
import { contactInCell, type Region } from './region.js';
import { cellOf, halveCells, halveIntervals } from './spline.js';

/** No weight of a patch is less than this share of its largest, which keeps poles near the patch. */
const LEAST_WEIGHT = 1e-4;
/** Rounds of halving after which a weight that is still not positive is left for the export to refuse. */
const MAX_HALVINGS = 5;

/** The same region, with cells halved until the Bernstein coefficients of each weight have one sign. */
export function withPositiveWeights(region: Region): Region {
  for (let round = 0; round < MAX_HALVINGS; round++) {
    const rows = new Set<number>();
    const columns = new Set<number>();
    for (let i = 0; i + 1 < region.breaksU.length; i++) {
      for (let j = 0; j + 1 < region.breaksV.length; j++) {
        const bounds = boundCell(region.spline, i, j);
        const [low, high] = bounds ? region.model.boundWeight(bounds) : [0, 0];
        if (low > LEAST_WEIGHT * Math.abs(high) || high < -LEAST_WEIGHT * Math.abs(low)) continue;
        const weights = toBernstein(region.model.pullWeight(cellOf(region.spline, i, j)));
        const sign = Math.sign(weights[0]);
        let least = Infinity;
        let most = 0;
        for (let k = 0; k < weights.length; k++) {
          least = Math.min(least, sign * weights[k]);
          most = Math.max(most, sign * weights[k]);
        }
        if (least > LEAST_WEIGHT * most) continue;
        const { degree } = region.model;
        // Corners of both signs prove a pole, which no halving removes.
        if ([degree, degree * (degree + 1), weights.length - 1].some((k) => !(sign * weights[k] > 0))) return region;
        rows.add(i);
        columns.add(j);
      }
    }
    if (rows.size === 0) break;
    region = {
      ...region,
      spline: halveCells(region.spline, rows, columns),
      breaksU: halveIntervals(region.breaksU, rows),
      breaksV: halveIntervals(region.breaksV, columns),
    };
  }
  return region;
}

/** Writes a run of poles and normal poles in the world's coordinates. */
function placeRow(
  pulled: HomogeneousPatch,
  frame: Placement,
  from: number,
  length: number,
  poles: Float64Array,
  normals: Float64Array,
  to: number,
): void {
  const { origin, x, y, axis: z, scale } = frame;
  const w = pulled.weight.c;
  for (let c = 0; c < 3; c++) {
    const { 0: p0, 1: p1, 2: p2 } = pulled.points;
    const { 0: n0, 1: n1, 2: n2 } = pulled.normals;
    const at = origin[c];
    const alongX = x[c];
    const alongY = y[c];
    const alongZ = z[c];
    for (let k = from, out = 3 * to + c; k < from + length; k++, out += 3) {
      const inverse = 1 / w[k];
      poles[out] = at + scale * inverse * (p0.c[k] * alongX + p1.c[k] * alongY + p2.c[k] * alongZ);
      normals[out] = inverse * (n0.c[k] * alongX + n1.c[k] * alongY + n2.c[k] * alongZ);
    }
  }
}

/**
 * Pulls the cells `i0 ≤ i < i1`, `j0 ≤ j < j1` back to one rational surface. More than one cell needs a C2 spline: the
 * homogeneous coordinates are then C1, so the poles on the borders between cells are implied and are left out.
 */
export function pullBack(region: Region, index: number, i0: number, j0: number, i1 = i0 + 1, j1 = j0 + 1): Patch {
  const { model, spline } = region;
  const { degree } = model;
  const columns = (j1 - j0) * (degree - 1) + 2;
  const count = ((i1 - i0) * (degree - 1) + 2) * columns;
  const buffer = new ArrayBuffer(8 * 7 * count);
  const poles = new Float64Array(buffer, 0, 3 * count);
  const normals = new Float64Array(buffer, 8 * 3 * count, 3 * count);
  const weights = new Float64Array(buffer, 8 * 6 * count, count);
  const binomial = binomials(degree);
  for (let i = i0; i < i1; i++) {
    for (let j = j0; j < j1; j++) {
      recyclingScratch(() => {
        const pulled = model.pull(cellOf(spline, i, j));
        const w = pulled.weight.c;
        const area = (spline.knotsU[i + 1] - spline.knotsU[i]) * (spline.knotsV[j + 1] - spline.knotsV[j]);
        const factor = Math.sign(w[0]) / area ** model.weightPower;
        const first = j === j0 ? 0 : 1;
        const length = (j === j1 - 1 ? degree + 1 : degree) - first;
        for (let p = i === i0 ? 0 : 1; p <= (i === i1 - 1 ? degree : degree - 1); p++) {
          const from = p * (degree + 1) + first;
          const to = ((i - i0) * (degree - 1) + p) * columns + (j - j0) * (degree - 1) + first;
          for (let q = 0; q < length; q++) {
            weights[to + q] = (factor * w[from + q]) / (binomial[p] * binomial[first + q]);
            if (!(weights[to + q] > 0)) throw poleError(region, i, j);
          }
          placeRow(pulled, region.frame, from, length, poles, normals, to);
        }
      });
    }
  }
  let largest = 0;
  for (let k = 0; k < count; k++) if (weights[k] > largest) largest = weights[k];
  // Some readers reset all weights if one is tiny.
  for (let k = 0; k < count; k++) weights[k] /= largest;
  return {
    degreeU: degree,
    degreeV: degree,
    knotsU: clampedKnots(region.breaksU.slice(i0, i1 + 1), degree, degree - 1),
    knotsV: clampedKnots(region.breaksV.slice(j0, j1 + 1), degree, degree - 1),
    poles,
    weights,
    normals,
    region: index,
  };
}

function poleError(region: Region, i: number, j: number): GeometryError {
  const position = contactInCell(region, i, j, 0, 0).point;
  return new GeometryError(
    'folded',
    `The patch at ${formatPoint(position)} runs off to infinity, so it has no positive weights and cannot be ` +
      'exported even with folds allowed. Try the mirror model, or shorter tangents.',
    [{ position }],
  );
}
