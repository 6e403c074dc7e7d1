// What shape control may change. Tangents and twists are free, while points, normals, closures, apexes and seams stay.
import { cross, length, normalize, scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import { SIDES } from '../grid/grid-layout.js';
import { rectOf, type Region } from '../../pn/model/region.js';
import { DU, DV, NODE_LENGTH, TWIST } from '../../pn/model/spline.js';
import type { Layout } from '../../pn/sheet.js';

/** A row and a column, of a node or of a cell. */
export type Index = readonly [number, number];

/** What a variable of 1 adds to a vector of one node, and to the same vector of its twins across a closure. */
export interface Freedom {
  /** Where the vectors start among the spline's numbers. */
  readonly starts: readonly number[];
  readonly change: Vec3;
}

/** The nodes and cells of a region, as they join up and as they may change. Nodes have their flat numbers. */
export class Net {
  /** Cells, not nodes. */
  readonly rows: number;
  readonly columns: number;
  readonly #closedU: boolean;
  readonly #closedV: boolean;
  /** Apexes, which must stay flat, and seams, which must stay where the next region is. */
  readonly #fixed: ReadonlySet<string>;

  constructor(region: Region, layout: Layout) {
    const rect = rectOf(region);
    this.rows = region.breaksU.length - 1;
    this.columns = region.breaksV.length - 1;
    this.#closedU = layout.closedU && rect.u1 - rect.u0 === 1;
    this.#closedV = layout.closedV && rect.v1 - rect.v0 === 1;
    const cutOpen = { u: layout.closedU && !this.#closedU, v: layout.closedV && !this.#closedV };
    const seams = SIDES.filter((side) => rect[side] % 1 !== 0 || cutOpen[side[0] as 'u' | 'v']);
    this.#fixed = new Set([...region.spline.pinched, ...seams]);
  }

  allCells(): Index[] {
    return Array.from({ length: this.rows * this.columns }, (_, k) => [Math.floor(k / this.columns), k % this.columns]);
  }

  /** The cells at most `reach` steps from the given ones, diagonal steps included. */
  cellsAround(cells: readonly Index[], reach: number): Index[] {
    const found = new Map<number, Index>();
    for (const [row, column] of cells) {
      for (let p = row - reach; p <= row + reach; p++) {
        for (let q = column - reach; q <= column + reach; q++) {
          const i = this.#closedU ? (p + reach * this.rows) % this.rows : p;
          const j = this.#closedV ? (q + reach * this.columns) % this.columns : q;
          if (i >= 0 && i < this.rows && j >= 0 && j < this.columns) found.set(i * this.columns + j, [i, j]);
        }
      }
    }
    return [...found.values()];
  }

  /** The corners of some cells that may change, each with its twins. */
  freeNodes(cells: readonly Index[]): number[][] {
    const lines = (at: number, last: number, closed: boolean): number[] =>
      closed && at % last === 0 ? [0, last] : [at];
    const found = new Map<number, number[]>();
    for (const [row, column] of cells) {
      for (let corner = 0; corner < 4; corner++) {
        const [i, j] = [row + (corner >> 1), column + (corner & 1)];
        const on = { u0: i === 0, u1: i === this.rows, v0: j === 0, v1: j === this.columns };
        if (SIDES.some((side) => on[side] && this.#fixed.has(side))) continue;
        const twins = lines(i, this.rows, this.#closedU).flatMap((p) =>
          lines(j, this.columns, this.#closedV).map((q) => p * (this.columns + 1) + q),
        );
        found.set(twins[0], twins);
      }
    }
    return [...found.values()];
  }
}

const vectorOf = ({ spline }: Region, node: number, slot: number): Vec3 =>
  vectorAt(spline.nodes, (NODE_LENGTH * node + slot) / 3);

const freedom = (twins: readonly number[], slot: number, change: Vec3): Freedom => ({
  starts: twins.map((node) => NODE_LENGTH * node + slot),
  change,
});

/** The paper's shape parameters: the lengths of both tangents of each node. */
export const lengthFreedoms = (region: Region, nodes: readonly number[][]): Freedom[] =>
  nodes.flatMap((twins) => [DU, DV].map((slot) => freedom(twins, slot, vectorOf(region, twins[0], slot))));

/** A twist moves a cell's inner pole a third as far as a tangent does, so its variable counts this much more. */
const TWIST_GAIN = 3;

/** All that keeps a node's point and normal: its tangents anywhere in their plane, and its twist. */
export function allFreedoms(region: Region, nodes: readonly number[][]): Freedom[] {
  const { knotsU, knotsV } = region.spline;
  const spanAt = (knots: readonly number[], k: number): number =>
    k > 0 ? knots[k] - knots[k - 1] : knots[1] - knots[0];
  const turnsAndTwists = nodes.flatMap((twins) => {
    const [node] = twins;
    const [du, dv] = [vectorOf(region, node, DU), vectorOf(region, node, DV)];
    const normal = normalize(cross(du, dv));
    // Parallel tangents do not tell their plane.
    if (!Number.isFinite(length(normal))) return [];
    const perU = TWIST_GAIN / spanAt(knotsU, Math.floor(node / knotsV.length));
    const perV = TWIST_GAIN / spanAt(knotsV, node % knotsV.length);
    return [
      freedom(twins, DU, cross(normal, du)),
      freedom(twins, DV, cross(normal, dv)),
      freedom(twins, TWIST, scale(du, perV)),
      freedom(twins, TWIST, scale(dv, perU)),
      freedom(twins, TWIST, scale(normal, Math.min(length(du) * perV, length(dv) * perU))),
    ];
  });
  return [...lengthFreedoms(region, nodes), ...turnsAndTwists];
}

/** Writes into `nodes` the numbers of `start`, moved by the variables `x`. It touches only those that are free. */
export function moveNodes(nodes: Float64Array, start: Float64Array, free: readonly Freedom[], x: Float64Array): void {
  for (const { starts } of free) for (const at of starts) for (let c = at; c < at + 3; c++) nodes[c] = start[c];
  free.forEach(({ starts, change }, k) => {
    for (const at of starts) for (let c = 0; c < 3; c++) nodes[at + c] += x[k] * change[c];
  });
}
