// How far the pull-back of a mirror spline misses some observations, and the gradients of those misses.
//
// In the mirror model the offset at d is x = a + (a₃ + d)·n, and g = n + e is normal to a. So a change of a gives
//   n·δx = g·δa,   and for a tangent b = α·a_u + β·a_v (mod n):   b·δx = b·δa - (a₃ + d)·g·(α·δa_u + β·δa_v).
import { evaluateBasis } from '../../math/basis.js';
import type { SplineSpace } from '../../math/least-squares.js';
import type { Observation } from './observations.js';

/** The observations in one cell. */
interface Batch {
  /** The sixteen control points that bear on them. */
  readonly support: number[];
  readonly observations: Observation[];
  /** For each observation, the four B-splines along u with their slopes, and those along v. */
  readonly basesU: Basis[];
  readonly basesV: Basis[];
}

interface Basis {
  readonly first: number;
  readonly values: Float64Array;
}

/** Most observations lie on a few lines, which share their B-splines. */
function basesOf({ knots }: SplineSpace): (t: number) => Basis {
  const known = new Map<number, Basis>();
  return (t) => {
    let basis = known.get(t);
    if (!basis) {
      const values = new Float64Array(12);
      known.set(t, (basis = { first: evaluateBasis(knots, 3, t, values), values }));
    }
    return basis;
  };
}

export function batchesOf(inU: SplineSpace, inV: SplineSpace, observations: readonly Observation[]): Batch[] {
  const [alongU, alongV] = [basesOf(inU), basesOf(inV)];
  const batches = new Map<number, Batch>();
  for (const seen of observations) {
    const u = alongU(seen.u);
    const v = alongV(seen.v);
    let batch = batches.get(u.first * inV.count + v.first);
    if (!batch) {
      batch = { support: [], observations: [], basesU: [], basesV: [] };
      for (let k = 0; k < 16; k++) {
        batch.support.push(((u.first + (k >> 2)) % inU.count) * inV.count + ((v.first + (k & 3)) % inV.count));
      }
      batches.set(u.first * inV.count + v.first, batch);
    }
    batch.observations.push(seen);
    batch.basesU.push(u);
    batch.basesV.push(v);
  }
  return [...batches.values()];
}

/** The spline's value, and its derivatives by u and by v. */
const jet = new Float64Array(9);
const local = new Float64Array(48);

function loadJet(u: Float64Array, v: Float64Array): void {
  for (let c = 0; c < 3; c++) {
    let value = 0;
    let du = 0;
    let dv = 0;
    for (let p = 0, k = c; p < 4; p++, k += 12) {
      const row = v[0] * local[k] + v[1] * local[k + 3] + v[2] * local[k + 6] + v[3] * local[k + 9];
      value += u[p] * row;
      du += u[4 + p] * row;
      dv += u[p] * (v[4] * local[k] + v[5] * local[k + 3] + v[6] * local[k + 6] + v[7] * local[k + 9]);
    }
    jet[c] = value;
    jet[3 + c] = du;
    jet[6 + c] = dv;
  }
}

/**
 * Writes three weighted misses for each observation: along the normal, along its tangent, and across both. Returns the
 * sum of their squares. `gradients` is laid out for `addVectorRows`. A fit spends much of its time here, so no vector is made.
 */
// prettier-ignore
export function loadMisses(net: Float64Array, batch: Batch, misses: Float64Array, gradients?: Float64Array): number {
  const count = 3 * batch.observations.length;
  for (let k = 0; k < 16; k++) for (let c = 0; c < 3; c++) local[3 * k + c] = net[3 * batch.support[k] + c];
  let cost = 0;
  for (let index = 0; 3 * index < count; index++) {
    const { point, normal, tangent, offset, weights } = batch.observations[index];
    const u = batch.basesU[index].values, v = batch.basesV[index].values;
    loadJet(u, v);
    const ux = jet[3], uy = jet[4], uz = jet[5], vx = jet[6], vy = jet[7], vz = jet[8];
    const cx = uy * vz - uz * vy, cy = uz * vx - ux * vz, cz = ux * vy - uy * vx;
    const stretch = (2 * cz) / (cx * cx + cy * cy + cz * cz);
    const nx = stretch * cx, ny = stretch * cy, nz = stretch * cz - 1;
    const lever = jet[2] + offset;
    const mx = jet[0] + lever * nx - (point[0] + offset * normal[0]);
    const my = jet[1] + lever * ny - (point[1] + offset * normal[1]);
    const mz = jet[2] + lever * nz - (point[2] + offset * normal[2]);
    // The tangent, laid into the fit's own tangent plane.
    const rise = tangent[0] * nx + tangent[1] * ny + tangent[2] * nz;
    const tx = tangent[0] - rise * nx, ty = tangent[1] - rise * ny, tz = tangent[2] - rise * nz;
    // The first fundamental form of a_u and a_v in that plane.
    const un = ux * nx + uy * ny + uz * nz, vn = vx * nx + vy * ny + vz * nz;
    const e = ux * ux + uy * uy + uz * uz - un * un;
    const f = ux * vx + uy * vy + uz * vz - un * vn;
    const g = vx * vx + vy * vy + vz * vz - vn * vn;
    const perArea = e * g > f * f ? 1 / (e * g - f * f) : 0;
    for (let row = 0, at = 3 * index; row < 3; row++, at++) {
      // A chord of a smooth surface is at right angles to the mean of its normals, up to order 3.
      let x = row === 0 ? nx + normal[0] : row === 1 ? tx : ny * tz - nz * ty;
      let y = row === 0 ? ny + normal[1] : row === 1 ? ty : nz * tx - nx * tz;
      let z = row === 0 ? nz + normal[2] : row === 1 ? tz : nx * ty - ny * tx;
      const weight = Math.sqrt(weights[row]), factor = weight / Math.sqrt(x * x + y * y + z * z);
      x *= factor; y *= factor; z *= factor;
      misses[at] = mx * x + my * y + mz * z;
      cost += misses[at] * misses[at];
      if (!gradients) continue;
      const p = ux * x + uy * y + uz * z, q = vx * x + vy * y + vz * z;
      const alpha = row === 0 ? 0 : lever * perArea * (g * p - f * q);
      const beta = row === 0 ? 0 : lever * perArea * (e * q - f * p);
      if (row === 0) { x = weight * nx; y = weight * ny; z = weight * (nz + 1); }
      for (let k = 0, to = at; k < 16; k++, to += 3 * count) {
        const i = k >> 2, j = k & 3;
        const value = u[i] * v[j], turn = alpha * u[4 + i] * v[j] + beta * u[i] * v[4 + j];
        gradients[to] = value * x - turn * nx;
        gradients[to + count] = value * y - turn * ny;
        gradients[to + 2 * count] = value * z - turn * (nz + 1);
      }
    }
  }
  return cost;
}
