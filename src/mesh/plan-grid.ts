// The lines of constant u and v that a sheet is meshed on. Intervals are cut until every cell is within the tolerance.
import { GeometryError } from '../base/errors.js';
import { formatNumber } from '../base/format.js';
import type { Sheet } from '../pn/sheet.js';
import { cellError, insetParameter, probeFractions, type Probes } from './cell-error.js';
import { coverageOf, distinctParameters, sheetLines, type Lines } from './sheet-lines.js';
import { notConverging, requireTriangleCount, RIM_SHARE, SAMPLED_SHARE } from './tolerance.js';

/** Lines of constant u and v whose cells, cut in two, are within a tolerance. */
export interface MeshGrid {
  readonly us: readonly number[];
  readonly vs: readonly number[];
  /** 1 where cell `i * (vs.length - 1) + j` is cut from (u1, v0) to (u0, v1). */
  readonly crossed: Uint8Array;
  readonly seamsU: readonly number[];
  readonly seamsV: readonly number[];
}

/** Lines are spaced on trial grids of about this many cells. More see finer detail, and cost time. */
const TRIAL_CELLS = 1024;
const TRIAL_ROUNDS = 3;
const FIRST_INTERVALS = 8;
/** Lines are spaced this much closer than predicted, since an interval that fails is doubled. */
const SPACING_MARGIN = 1.06;
/** Smooth sheets need two or three. */
const MAX_SPLIT_ROUNDS = 16;

interface Axis extends Lines {
  lines: number[];
  /** For each interval: the parts that it should be cut into, and its number in the round before or -1 if new. */
  parts: number[];
  before: number[];
  readonly fewestIntervals: number;
  /** The sides at 0 and at 1 carry a wall. */
  readonly walled: boolean;
}

function setLines(axis: Axis, lines: number[], before = lines.slice(1).map(() => -1)): void {
  Object.assign(axis, { lines, before, parts: before.map(() => 0) });
}

function firstAxis(lines: Lines, closed: boolean, apexes: number, solid: boolean): Axis {
  const fewestIntervals = closed ? 4 : Math.max(1, apexes);
  const axis: Axis = { ...lines, lines: [], parts: [], before: [], fewestIntervals, walled: solid && !closed };
  const even = Array.from({ length: FIRST_INTERVALS }, (_, k) => k / FIRST_INTERVALS);
  setLines(axis, distinctParameters([...even, ...lines.seams]));
  return axis;
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** Moves the lines between each pair of seams so that every interval has the same error. */
function respace(axis: Axis, density: number): void {
  const { lines, parts, seams } = axis;
  const spaced = [...seams];
  let end = 0;
  for (let s = 1; s < seams.length; s++) {
    let i = end;
    while (end < parts.length && (lines[end] + lines[end + 1]) / 2 < seams[s]) end++;
    const total = sum(parts.slice(i, end));
    const fewest = Math.ceil(axis.fewestIntervals * (seams[s] - seams[s - 1]));
    const count = Math.ceil(total * density);
    if (count < fewest) {
      for (let k = 1; k < fewest; k++) spaced.push(seams[s - 1] + (k / fewest) * (seams[s] - seams[s - 1]));
      continue;
    }
    for (let k = 1, passed = 0; k < count; k++) {
      const wanted = (k / count) * total;
      while (passed + parts[i] < wanted) passed += parts[i++];
      spaced.push(lines[i] + ((wanted - passed) / parts[i]) * (lines[i + 1] - lines[i]));
    }
  }
  setLines(axis, distinctParameters(spaced));
}

const piecesOf = (parts: number): number => Math.max(1, Math.ceil(parts));

function splitFailing(axis: Axis): void {
  const lines = [0];
  const before: number[] = [];
  axis.parts.map(piecesOf).forEach((pieces, i) => {
    const [from, to] = [axis.lines[i], axis.lines[i + 1]];
    for (let k = 1; k <= pieces; k++) {
      lines.push(k === pieces ? to : from + (k / pieces) * (to - from));
      before.push(pieces === 1 ? i : -1);
    }
  });
  setLines(axis, lines, before);
}

function probesOf({ lines, breaks, walled }: Axis, steps: number, tolerance: number): Probes[] {
  const toleranceAt = (t: number): number => (walled && (t === 0 || t === 1) ? RIM_SHARE * tolerance : tolerance);
  return lines.slice(1).map((to, i) => {
    const fractions = probeFractions(lines[i], to, steps, breaks);
    const parameters = fractions.map((fraction) => insetParameter(lines[i], to, fraction));
    return { fractions, parameters, lineTolerances: [toleranceAt(lines[i]), toleranceAt(to)] };
  });
}

/** Fills in `parts` of both axes from the cells that are new, and returns the diagonals of all cells. */
function measure(
  sheets: readonly Sheet[],
  [u, v]: readonly Axis[],
  steps: number,
  tolerance: number,
  known: readonly Uint8Array[] = [],
): Uint8Array[] {
  const covers = coverageOf(sheets[0]);
  const columns = probesOf(v, steps, tolerance);
  return probesOf(u, steps, tolerance).map((row, i) =>
    Uint8Array.from(columns, (column, j) => {
      if (u.before[i] >= 0 && v.before[j] >= 0) return known[u.before[i]][v.before[j]];
      // Such a cell is not wholly inside the trim, so its triangles are measured after trimming.
      if (!row.parameters.every((s) => column.parameters.every((t) => covers(s, t)))) return 0;
      const { partsU, partsV, crossed } = cellError(sheets, row, column, tolerance);
      if (!Number.isFinite(partsU + partsV)) {
        const place = `(${formatNumber(u.lines[i])}, ${formatNumber(v.lines[j])})`;
        throw new GeometryError(
          'folded',
          `The surface has a singularity near the parameters ${place}, and cannot be meshed.`,
        );
      }
      u.parts[i] = Math.max(u.parts[i], partsU);
      v.parts[j] = Math.max(v.parts[j], partsV);
      return Number(crossed);
    }),
  );
}

/** Finds one grid for a sheet, or for both sheets of a solid. */
export function planGrid(sheets: readonly Sheet[], tolerance: number): MeshGrid {
  const { closedU, closedV, pinched } = sheets[0].layout;
  const lines = sheetLines(sheets[0]);
  const solid = sheets.length > 1;
  const u = firstAxis(lines.u, closedU, pinched.filter((side) => side[0] === 'u').length, solid);
  const v = firstAxis(lines.v, closedV, pinched.filter((side) => side[0] === 'v').length, solid);
  const axes = [u, v];
  const sampled = SAMPLED_SHARE * tolerance;

  // The error goes with the square of the spacing, so a coarse grid predicts a fine one.
  for (let round = 1; round <= TRIAL_ROUNDS; round++) {
    measure(sheets, axes, 2, sampled);
    const cells = Math.max(1, SPACING_MARGIN * sum(u.parts)) * Math.max(1, SPACING_MARGIN * sum(v.parts));
    if (round === TRIAL_ROUNDS) requireTriangleCount(2 * sheets.length * cells, tolerance);
    const thinning = round === TRIAL_ROUNDS ? 1 : Math.min(1, Math.sqrt(TRIAL_CELLS / cells));
    for (const axis of axes) {
      const cap = round === TRIAL_ROUNDS ? Infinity : TRIAL_CELLS / sum(axis.parts);
      respace(axis, Math.min(cap, SPACING_MARGIN * thinning));
    }
  }

  let diagonals: Uint8Array[] = [];
  for (let round = 1; ; round++) {
    diagonals = measure(sheets, axes, 4, sampled, diagonals);
    if (axes.every((axis) => axis.parts.every((parts) => parts <= 1))) break;
    if (round === MAX_SPLIT_ROUNDS) {
      const [atU, atV] = axes.map(({ lines, parts }) => lines[parts.indexOf(parts.reduce((a, b) => Math.max(a, b)))]);
      throw notConverging(tolerance, sheets[0].point(atU, atV));
    }
    requireTriangleCount(2 * sheets.length * sum(u.parts.map(piecesOf)) * sum(v.parts.map(piecesOf)), tolerance);
    axes.forEach(splitFailing);
  }
  const crossed = new Uint8Array(u.parts.length * v.parts.length);
  diagonals.forEach((row, i) => crossed.set(row, i * row.length));
  return { us: u.lines, vs: v.lines, crossed, seamsU: u.seams, seamsV: v.seams };
}
