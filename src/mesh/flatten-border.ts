// A sheet's trim loops as polygons that meet its grid, its seams and its closures in shared points.
import { evaluateCurve } from '../geometry/nurbs/evaluate.js';
import { findInterval } from '../math/basis.js';
import type { NurbsCurve } from '../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../math/knots.js';
import type { UV } from '../geometry/trim/pcurve.js';
import { TRIM_RESOLUTION } from '../geometry/trim/trim-heal.js';
import type { Sheet, Side } from '../pn/sheet.js';
import type { Trim } from '../geometry/trim/pcurve.js';
import type { MeshGrid } from './plan-grid.js';
import { distinctParameters, SAME_PARAMETER } from './sheet-lines.js';
import { chordExcess } from './tolerance.js';

/** A corner of a flattened trim loop, with the edge that leaves it. */
export interface BorderPoint {
  readonly uv: UV;
  /** The direction of the trim at both ends of the edge. */
  readonly tangents: readonly [UV, UV];
}

/** Halvings of one span of a trim curve. Smooth spans stop long before. */
const MAX_DEPTH = 16;
/** Border edges are at most this many cells long, so that the triangles on them are like the cells. */
const MAX_EDGE_CELLS = 1.2;
const QUARTERS = [0, 0.25, 0.5, 0.75, 1];

/** A parameter as a count of grid intervals. */
export function toCells(lines: readonly number[], t: number): number {
  const i = findInterval(lines, t);
  return i + (t - lines[i]) / (lines[i + 1] - lines[i]);
}

/** The side of the square that holds both points, if one does. */
export function commonSide(a: UV, b: UV): Side | undefined {
  if (a[0] === b[0] && (a[0] === 0 || a[0] === 1)) return a[0] === 0 ? 'u0' : 'u1';
  if (a[1] === b[1] && (a[1] === 0 || a[1] === 1)) return a[1] === 0 ? 'v0' : 'v1';
  return undefined;
}

/** Whether the parameters from `a` to `b` reach a seam, where the sheet may jump. */
export const meetsSeam = (seams: readonly number[], a: number, b: number): boolean =>
  seams.some((seam) => seam > 0 && seam < 1 && seam >= Math.min(a, b) && seam <= Math.max(a, b));

const snap = (t: number): number => (t < TRIM_RESOLUTION ? 0 : t > 1 - TRIM_RESOLUTION ? 1 : t);

function flattenCurve(curve: NurbsCurve, sheets: readonly Sheet[], grid: MeshGrid, tolerance: number): BorderPoint[] {
  const points: BorderPoint[] = [];
  const uvAt = (t: number): UV => {
    const [u, v] = evaluateCurve(curve, t).point;
    return [snap(u), snap(v)];
  };
  const tangentAt = (t: number): UV => {
    const [u, v] = evaluateCurve(curve, t).tangent;
    return [u, v];
  };
  const isFlat = (samples: readonly UV[]): boolean => {
    const [a, b] = [samples[0], samples[samples.length - 1]];
    // A stretch along a side is cut at the grid's lines later.
    if (commonSide(a, b) && samples.every((uv) => commonSide(a, uv))) return true;
    const cellsU = toCells(grid.us, a[0]) - toCells(grid.us, b[0]);
    const cellsV = toCells(grid.vs, a[1]) - toCells(grid.vs, b[1]);
    if (commonSide(a, b) || Math.max(Math.abs(cellsU), Math.abs(cellsV)) > MAX_EDGE_CELLS) return false;
    const jumps = meetsSeam(grid.seamsU, a[0], b[0]) || meetsSeam(grid.seamsV, a[1], b[1]);
    return sheets.every((sheet) => {
      const curve = samples.map((uv) => sheet.point(...uv));
      return chordExcess(curve, tolerance) <= 1 || (jumps && chordExcess(curve, tolerance + 2 * sheet.seamGap) <= 1);
    });
  };
  const flatten = (from: number, to: number, depth: number): void => {
    const samples = QUARTERS.map((share) => uvAt(from + share * (to - from)));
    if (depth === MAX_DEPTH || isFlat(samples)) {
      points.push({ uv: samples[0], tangents: [tangentAt(from), tangentAt(to)] });
    } else {
      flatten(from, (from + to) / 2, depth + 1);
      flatten((from + to) / 2, to, depth + 1);
    }
  };
  const { values } = distinctKnots(curve.knots);
  for (let k = 1; k < values.length; k++) flatten(values[k - 1], values[k], 0);
  return points;
}

const withoutRepeats = (loop: readonly BorderPoint[]): BorderPoint[] =>
  loop.filter(({ uv }, k) => {
    const next = loop[(k + 1) % loop.length].uv;
    return Math.max(Math.abs(uv[0] - next[0]), Math.abs(uv[1] - next[1])) > SAME_PARAMETER;
  });

/** Cuts the edges along the sides of the square at the same stops on opposite sides, so that closures match. */
function cutAlongSides(loops: readonly BorderPoint[][], grid: MeshGrid): BorderPoint[][] {
  const onSides = (across: 0 | 1): number[] =>
    loops.flat().flatMap(({ uv }) => (uv[across] === 0 || uv[across] === 1 ? [uv[1 - across]] : []));
  const stops = [grid.us, grid.vs].map((lines, along) => {
    const own = distinctParameters(onSides(along === 0 ? 1 : 0)).filter(
      (t, k, all) => k === 0 || t - all[k - 1] > TRIM_RESOLUTION,
    );
    return distinctParameters([
      ...own,
      ...lines.filter((line) => own.every((t) => Math.abs(t - line) > TRIM_RESOLUTION)),
    ]);
  });
  const nearestStop = (along: number, t: number): number => {
    const k = findInterval(stops[along], t);
    return stops[along][t - stops[along][k] <= stops[along][k + 1] - t ? k : k + 1];
  };
  const settle = ([u, v]: UV): UV => [
    v === 0 || v === 1 ? nearestStop(0, u) : u,
    u === 0 || u === 1 ? nearestStop(1, v) : v,
  ];
  return loops
    .map((loop) => withoutRepeats(loop.map((point) => ({ ...point, uv: settle(point.uv) }))))
    .map((loop) =>
      loop.flatMap((point, k) => {
        const [a, b] = [point.uv, loop[(k + 1) % loop.length].uv];
        const side = commonSide(a, b);
        if (!side) return [point];
        const along = side[0] === 'u' ? 1 : 0;
        const between = stops[along].filter((t) => (t - a[along]) * (t - b[along]) < 0);
        if (a[along] > b[along]) between.reverse();
        const tangent: UV = [b[0] - a[0], b[1] - a[1]];
        return [a[along], ...between].map((t): BorderPoint => ({
          uv: along === 0 ? [t, a[1]] : [a[0], t],
          tangents: [tangent, tangent],
        }));
      }),
    );
}

/** The loops of a trim as polygons whose edges are within `tolerance` of it in space, on every sheet. */
export function flattenBorder(
  trim: Trim,
  sheets: readonly Sheet[],
  grid: MeshGrid,
  tolerance: number,
): BorderPoint[][] {
  const loops = trim.map((loop) => loop.flatMap((curve) => flattenCurve(curve, sheets, grid, tolerance)));
  return cutAlongSides(loops, grid).filter((loop) => loop.length > 2);
}
