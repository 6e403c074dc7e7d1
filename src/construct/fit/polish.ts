// A least-squares fit in the model space minimises the wrong thing: it spends spans on following ripples of the
// source's normals, magnified by the spheres' radii. Gauss-Newton steps on the distance in space put that right.
import { NormalEquations } from '../../math/normal-equations.js';
import type { SplineSpace } from '../../math/least-squares.js';
import { sideNodes } from '../grid/grid-layout.js';
import type { Chart } from '../../pn/model/region.js';
import type { Layout, Side } from '../../pn/sheet.js';
import type { Knots } from '../surface.js';
import { batchesOf, loadMisses } from './misses.js';
import type { Observation } from './observations.js';

/** The multiplications that one factorisation may take, about a tenth of a second. Larger fits stay as they are. */
const MAX_WORK = 1.5e8;
/** More steps gain little: the next knots start from this result anyway. */
const MAX_STEPS = 5;
/** A full step that leaves more than this share of the cost is the last. Higher takes more steps for small gains. */
const SLOW_PROGRESS = 0.5;
/** A share of the diagonal. It settles the unknowns that no observation sees, and more would slow the others. */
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

  const batches = batchesOf(inU, inV, observations);
  const most = 3 * batches.reduce((count, batch) => Math.max(count, batch.observations.length), 0);
  const misses = new Float64Array(most);
  const gradients = new Float64Array(48 * most);

  const costOf = (net: Float64Array): number =>
    batches.reduce((cost, batch) => cost + loadMisses(net, batch, misses), 0);

  /** The step that undoes the misses, to first order, in the order of the net. */
  const newtonStep = (net: Float64Array): Float64Array => {
    const equations = new NormalEquations(starts);
    const unknowns = new Int32Array(16);
    for (const batch of batches) {
      loadMisses(net, batch, misses, gradients);
      for (let k = 0; k < 16; k++) unknowns[k] = order[batch.support[k]];
      equations.addVectorRows(unknowns, gradients, misses, 3 * batch.observations.length);
    }
    const { entries, rows } = equations.matrix;
    for (let i = 0; i < rows.length; i++) entries[rows[i] + i] *= 1 + DAMPING;
    for (const point of held) {
      for (let i = 3 * order[point]; i < 3 * order[point] + 3; i++) entries[rows[i] + i] += FIXED;
    }
    const solved = equations.solve();
    return net.map((_, k) => -solved[3 * order[(k / 3) | 0] + (k % 3)]);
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
      const moved = from.map((x, k) => x + share * step[k]);
      const lower = costOf(moved);
      if (lower < cost) [net, cost] = [moved, lower];
    }
    if (cost === before || (share === 1 && cost > SLOW_PROGRESS * before)) break;
  }
  return net;
}
