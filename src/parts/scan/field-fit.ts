// One least-squares fit of a spline field to points without normals, on given knots, and what it leaves.
import { rectAround } from '../../construct/forms/height/coverage.js';
import { HeightEquations } from '../../construct/forms/height/height-equations.js';
import { HEIGHT_DEGREE, jetAt, type HeightField } from '../../construct/forms/height/height-field.js';
import { spreadBreaks } from '../../construct/forms/spread-breaks.js';
import { evenly } from '../../geometry/parameters.js';
import type { BoundedSolver } from './bounded-solve.js';
import { cellsOf, indicesWhere, lonelyIn, pick, type Cells } from './cloud.js';
import { judge, POINTS_PER_CELL, type Verdict } from './judge.js';
import { settleOnGraph, type Pose, type Settle } from './pose.js';

/** The ends of the spans along s and t, as shares of the points' range. */
export type Grid = readonly (readonly number[])[];

export interface FieldFit extends Pose {
  readonly field: HeightField;
  readonly grid: Grid;
  readonly verdict: Verdict;
  /** Of the points that are kept. */
  readonly rms: number;
}

export interface Problem {
  readonly points: Float64Array;
  readonly cells: Cells;
  readonly lonely: Uint8Array;
  readonly degree: number;
  readonly settle: Settle;
  /** Distances below this mean nothing. */
  readonly floor: number;
  /** No point this near to the fit is a stray. */
  readonly near: number;
  /** Without one the field may fold. */
  readonly bounded?: BoundedSolver;
}

/** A bounded field is held this share of its width past its points, since the outline runs there. */
const RIM = 0.03;
/** Mirror planes are compared with so many spans each way. */
const TRIAL_SPANS = 4;

export function graphProblem(points: Float64Array, floor: number, near: number): Problem {
  const cells = cellsOf(points, POINTS_PER_CELL);
  return { points, cells, lonely: lonelyIn(points, cells), degree: HEIGHT_DEGREE, settle: settleOnGraph, floor, near };
}

/** The root mean square of a field's differences of one order, along s and t. */
function differenceSize({ coefficients, knotsT, degree }: HeightField, weights: readonly number[]): number {
  const columns = knotsT.length - degree - 1;
  let [sum, count] = [0, 0];
  for (let k = 0; k < coefficients.length; k++) {
    for (const stride of [1, columns]) {
      const last = k + (weights.length - 1) * stride;
      if (last >= coefficients.length || (stride === 1 && last % columns < k % columns)) continue;
      sum += weights.reduce((total, weight, i) => total + weight * coefficients[k + i * stride], 0) ** 2;
      count++;
    }
  }
  return Math.sqrt(sum / count) || 0;
}

export const rmsOf = (residuals: Float64Array, kept: ArrayLike<number>): number => {
  let sum = 0;
  for (let k = 0; k < kept.length; k++) sum += residuals[kept[k]] ** 2;
  return Math.sqrt(sum / kept.length);
};

/** One solution. Where no point holds the field, it bends about as much as `like` does on the whole. */
function solve(
  { degree, bounded }: Pick<Problem, 'degree' | 'bounded'>,
  grid: Grid,
  { places, targets, gains }: Pose,
  kept: Int32Array,
  slack: number,
  like?: HeightField,
): HeightField {
  const { u0, u1, v0, v1 } = rectAround(pick(places, kept, 2));
  const rim = bounded ? RIM : 0;
  const equations = new HeightEquations(degree, [
    grid[0].map((a) => u0 + (a + rim * (2 * a - 1)) * (u1 - u0)),
    grid[1].map((b) => v0 + (b + rim * (2 * b - 1)) * (v1 - v0)),
  ]);
  let total = 0;
  for (const k of kept) {
    const weight = (gains[k] / slack) ** 2;
    equations.add(places[2 * k], places[2 * k + 1], targets[k], weight);
    total += weight;
  }
  const roughness = like
    ? Math.max(3 * slack, 2 * differenceSize(like, [1, -3, 3, -1]), 0.05 * differenceSize(like, [1, -2, 1]))
    : 100 * slack;
  if (!bounded) return equations.solve(roughness);
  equations.close(roughness);
  return bounded.solve(equations, total / ((u1 - u0) * (v1 - v0)), like);
}

export const keptOf = ({ kept }: Verdict): Int32Array => indicesWhere(kept.length, (k) => kept[k]);

/** Another number of spans, crowded where the given ones are. */
export const respread = (breaks: readonly number[], spans: number): readonly number[] =>
  spreadBreaks(
    breaks,
    breaks.slice(1).map(() => 1),
    spans,
  );

export const spansOf = ({ grid }: Pick<FieldFit, 'grid'>): number[] => grid.map(({ length }) => length - 1);

/** The points that a field is fitted to. */
export const activeOf = ({ lonely }: Problem, verdict?: Verdict): Int32Array =>
  indicesWhere(lonely.length, (k) => !lonely[k] && (verdict?.kept[k] ?? 1));

export function judged({ cells, near }: Problem, field: HeightField, grid: Grid, pose: Pose): FieldFit {
  const verdict = judge(cells, pose.residuals, near);
  return { ...pose, field, grid, verdict, rms: rmsOf(pose.residuals, keptOf(verdict)) };
}

/** How far a few even spans stay from a pose, with its normals held. It tells which mirror plane needs fewest. */
export function coarseError(pose: Pose, slack: number): number {
  const all = indicesWhere(pose.gains.length, () => true);
  const field = solve(
    { degree: HEIGHT_DEGREE },
    [0, 1].map(() => evenly(0, 1, TRIAL_SPANS)),
    pose,
    all,
    slack,
  );
  return rmsOf(
    pose.gains.map((gain, k) => gain * (jetAt(field, pose.places[2 * k], pose.places[2 * k + 1])[0] - pose.targets[k])),
    all,
  );
}

export type Round = Pose & { readonly rms: number; readonly field: HeightField };

/** Solves for the active points, and measures all. */
export function improved(problem: Problem, grid: Grid, last: Pose & Partial<Round>, active: Int32Array): Round {
  const { points, settle, floor } = problem;
  const field = solve(problem, grid, last, active, Math.max(last.rms!, floor / 10), last.field);
  const pose = settle(field, points, last);
  return { ...pose, field, rms: rmsOf(pose.residuals, active) };
}

/** One more round on the same spans, with the strays that the last one showed left out. */
export function refitted(problem: Problem, fit: FieldFit): FieldFit {
  const next = improved(problem, fit.grid, fit, activeOf(problem, fit.verdict));
  return next.rms < 1.05 * fit.rms ? judged(problem, next.field, fit.grid, next) : fit;
}
