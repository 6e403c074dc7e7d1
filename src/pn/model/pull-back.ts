// From a model spline to NURBS: the rational patch of each cell, with the poles of its unit normal over the same
// weights.
import { GeometryError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { binomials, recyclingScratch, toBernstein } from '../../math/bernstein.js';
import { clampedKnots } from '../../math/knots.js';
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
        // Corners of both signs prove a singularity, which no halving removes.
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

/** Writes a run of a cell's poles, turned and scaled into the world, from number `from` of the cell to `to` of the patch. */
// prettier-ignore
function placeRun(cell: HomogeneousPatch, frame: Placement, from: number, length: number, patch: Pick<Patch, 'poles' | 'normals'>, to: number): void {
  const { poles, normals } = patch, { x, y, axis, origin, scale } = frame, weight = cell.weight.c;
  const xs = cell.points[0].c, ys = cell.points[1].c, zs = cell.points[2].c;
  const ps = cell.normals[0].c, qs = cell.normals[1].c, rs = cell.normals[2].c;
  const x0 = x[0], x1 = x[1], x2 = x[2], y0 = y[0], y1 = y[1], y2 = y[2], z0 = axis[0], z1 = axis[1], z2 = axis[2];
  const o0 = origin[0], o1 = origin[1], o2 = origin[2];
  for (let k = from, at = 3 * to; k < from + length; k++, at += 3) {
    const inverse = 1 / weight[k], stretch = scale * inverse;
    const a = xs[k] * stretch, b = ys[k] * stretch, c = zs[k] * stretch;
    const p = ps[k] * inverse, q = qs[k] * inverse, r = rs[k] * inverse;
    poles[at] = o0 + (a * x0 + b * y0 + c * z0);
    poles[at + 1] = o1 + (a * x1 + b * y1 + c * z1);
    poles[at + 2] = o2 + (a * x2 + b * y2 + c * z2);
    normals[at] = p * x0 + q * y0 + r * z0;
    normals[at + 1] = p * x1 + q * y1 + r * z1;
    normals[at + 2] = p * x2 + q * y2 + r * z2;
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
  const room = new Float64Array(7 * count);
  const poles = room.subarray(0, 3 * count);
  const normals = room.subarray(3 * count, 6 * count);
  const weights = room.subarray(6 * count);
  const binomial = binomials(degree);
  const target = { poles, normals };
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
            if (!(weights[to + q] > 0)) throw singularityError(region, i, j);
          }
          placeRun(pulled, region.frame, from, length, target, to);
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

function singularityError(region: Region, i: number, j: number): GeometryError {
  const position = contactInCell(region, i, j, 0, 0).point;
  return new GeometryError(
    'folded',
    `The patch at ${formatPoint(position)} runs off to infinity, so it has no positive weights and cannot be ` +
      'exported even with folds allowed. Try the mirror model, or shorter tangents.',
    [{ position }],
  );
}
