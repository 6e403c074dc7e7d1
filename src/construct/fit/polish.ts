import { add, addScaled, cross, dot, normalize, reject, subtract, type Vec3 } from '../../math/vec3.js';
import { evaluateBasis } from '../../math/basis.js';
import type { SplineSpace } from '../../math/least-squares.js';
import { SkylineMatrix } from '../../math/skyline.js';
import { parameterStep } from '../../pn/contact.js';
import { sideNodes } from '../grid/grid-layout.js';
import type { Chart } from '../../pn/model/region.js';
import type { Layout, Side } from '../../pn/sheet.js';
import type { Knots } from '../surface.js';
import type { Observation } from './observations.js';

/*
 * A least-squares fit in the model space minimises the wrong thing: it spends spans on following ripples of the
 * source's normals, magnified by the spheres' radii. Gauss-Newton steps on the distance in space put that right.
 *
 * In the mirror model the offset at d is x = a + (a₃ + d)·n, and g = n + e is normal to a. So a change of a gives
 *   n·δx = g·δa,   and for a tangent b = α·a_u + β·a_v (mod n):   b·δx = b·δa - (a₃ + d)·g·(α·δa_u + β·δa_v).
 */

/** The multiplications that one factorisation may take, about a tenth of a second. Larger fits stay as they are. */
const MAX_WORK = 1.5e8;
const MAX_STEPS = 5;
/** A full step that leaves more than this share of the cost is the last. */
const SLOW_PROGRESS = 0.5;
const DAMPING = 1e-9;
/** Added to the diagonal, it holds an unknown where it is. */
const FIXED = 1e30;

export function canPolish({ model }: Chart, { closedU, closedV }: Layout, { u, v }: Knots): boolean {
  const inner = 2 + (closedU ? u.length : closedV ? v.length : Math.min(u.length, v.length));
  return (
    model.name === 'mirror' &&
    !(closedU && closedV) &&
    1.5 * (u.length + 2) * (v.length + 2) * (10 * inner) ** 2 < MAX_WORK
  );
}

/** The sixteen control points that bear on one observation. */
const support = new Int32Array(16);
const values = new Float64Array(16);
const slopesU = new Float64Array(16);
const slopesV = new Float64Array(16);
const basisU = new Float64Array(12);
const basisV = new Float64Array(12);

function loadSupport(inU: SplineSpace, inV: SplineSpace, u: number, v: number): void {
  const firstU = evaluateBasis(inU.knots, 3, u, basisU);
  const firstV = evaluateBasis(inV.knots, 3, v, basisV);
  for (let p = 0, k = 0; p < 4; p++) {
    for (let q = 0; q < 4; q++, k++) {
      support[k] = ((firstU + p) % inU.count) * inV.count + ((firstV + q) % inV.count);
      values[k] = basisU[p] * basisV[q];
      slopesU[k] = basisU[4 + p] * basisV[q];
      slopesV[k] = basisU[p] * basisV[4 + q];
    }
  }
}

function combine(net: Float64Array, factors: Float64Array): Vec3 {
  let [x, y, z] = [0, 0, 0];
  for (let k = 0; k < 16; k++) {
    x += factors[k] * net[3 * support[k]];
    y += factors[k] * net[3 * support[k] + 1];
    z += factors[k] * net[3 * support[k] + 2];
  }
  return [x, y, z];
}

/** The three weighted misses of one observation, and their gradients in the 48 coordinates of its support. */
const misses = new Float64Array(3);
const gradients = [0, 1, 2].map(() => new Float64Array(48));

function loadMisses(net: Float64Array, seen: Observation, withGradients: boolean): void {
  const [a, du, dv] = [combine(net, values), combine(net, slopesU), combine(net, slopesV)];
  const c = cross(du, dv);
  const s = (2 * c[2]) / dot(c, c);
  const g: Vec3 = [s * c[0], s * c[1], s * c[2]];
  const n: Vec3 = [g[0], g[1], g[2] - 1];
  const lever = a[2] + seen.offset;
  const miss = subtract(addScaled(a, n, lever), addScaled(seen.point, seen.normal, seen.offset));
  // A chord of a smooth surface is at right angles to the mean of its normals, up to order 3.
  const middle = normalize(add(n, seen.normal));
  const along = normalize(reject(seen.tangent, n));
  const directions = [middle, along, cross(n, along)];
  const flat = withGradients && { du: reject(du, n), dv: reject(dv, n) };
  for (let row = 0; row < 3; row++) {
    const weight = Math.sqrt(seen.weights[row]);
    misses[row] = weight * dot(miss, directions[row]);
    if (!flat) continue;
    const b = row === 0 ? g : directions[row];
    const [alpha, beta] = row === 0 ? [0, 0] : parameterStep(flat, b);
    const gradient = gradients[row];
    for (let k = 0; k < 16; k++) {
      const turn = lever * (alpha * slopesU[k] + beta * slopesV[k]);
      for (let axis = 0; axis < 3; axis++) gradient[3 * k + axis] = weight * (values[k] * b[axis] - turn * g[axis]);
    }
  }
}

/** Numbers the control points so that the normal equations have a narrow band. */
function arrange(
  rows: number,
  columns: number,
  { closedU, closedV }: Layout,
): { order: Int32Array; starts: Int32Array } {
  const innerIsU = closedU || (!closedV && rows < columns);
  const inner = innerIsU ? rows : columns;
  const order = Int32Array.from({ length: rows * columns }, (_, k) =>
    innerIsU ? (k % columns) * rows + Math.floor(k / columns) : k,
  );
  const starts = Int32Array.from({ length: 3 * rows * columns }, (_, unknown) => {
    const point = Math.floor(unknown / 3);
    const across = closedU || closedV ? 0 : Math.max(0, (point % inner) - 3);
    return 3 * (Math.max(0, Math.floor(point / inner) - 3) * inner + across);
  });
  return { order, starts };
}

/** Moves the best of some control nets of a mirror spline so that its pull-back comes closer to the observations. */
export function polish(
  candidates: readonly Float64Array[],
  inU: SplineSpace,
  inV: SplineSpace,
  layout: Layout,
  heldSides: readonly Side[],
  observations: readonly Observation[],
): Float64Array {
  const shape = { rows: inU.count, columns: inV.count };
  const { order, starts } = arrange(shape.rows, shape.columns, layout);
  const held = heldSides.flatMap((side) => [...sideNodes(shape, side), ...sideNodes(shape, side, 1)]);

  const costOf = (net: Float64Array): number => {
    let cost = 0;
    for (const seen of observations) {
      loadSupport(inU, inV, seen.u, seen.v);
      loadMisses(net, seen, false);
      cost += misses[0] ** 2 + misses[1] ** 2 + misses[2] ** 2;
    }
    return cost;
  };

  const newtonStep = (net: Float64Array): Float64Array => {
    const matrix = new SkylineMatrix(starts);
    const { entries, rows } = matrix;
    const step = new Float64Array(net.length);
    const unknowns = new Int32Array(16);
    const [g0, g1, g2] = gradients;
    for (const seen of observations) {
      loadSupport(inU, inV, seen.u, seen.v);
      loadMisses(net, seen, true);
      for (let k = 0; k < 16; k++) unknowns[k] = 3 * order[support[k]];
      for (let p = 0; p < 48; p++) {
        const i = unknowns[(p / 3) | 0] + (p % 3);
        const row = rows[i];
        const [x, y, z] = [g0[p], g1[p], g2[p]];
        step[i] -= x * misses[0] + y * misses[1] + z * misses[2];
        for (let k = 0, q = 0; k < 16; k++, q += 3) {
          const j = unknowns[k];
          if (j > i) continue;
          entries[row + j] += x * g0[q] + y * g1[q] + z * g2[q];
          if (j + 1 <= i) entries[row + j + 1] += x * g0[q + 1] + y * g1[q + 1] + z * g2[q + 1];
          if (j + 2 <= i) entries[row + j + 2] += x * g0[q + 2] + y * g1[q + 2] + z * g2[q + 2];
        }
      }
    }
    for (let i = 0; i < rows.length; i++) entries[rows[i] + i] *= 1 + DAMPING;
    for (const point of held)
      for (let i = 3 * order[point]; i < 3 * order[point] + 3; i++) entries[rows[i] + i] += FIXED;
    matrix.factor();
    return matrix.solve(step, 1);
  };

  let [net, cost] = candidates
    .map((candidate): [Float64Array, number] => [candidate, costOf(candidate)])
    .reduce((a, b) => (b[1] < a[1] ? b : a));
  for (let round = 0; round < MAX_STEPS; round++) {
    const step = newtonStep(net);
    const before = cost;
    const from = net;
    let share = 2;
    while (share > 0.2 && cost === before) {
      share /= 2;
      const moved = from.map((x, k) => x + share * step[3 * order[(k / 3) | 0] + (k % 3)]);
      const lower = costOf(moved);
      if (lower < cost) [net, cost] = [moved, lower];
    }
    if (cost === before || (share === 1 && cost > SLOW_PROGRESS * before)) break;
  }
  return net;
}
