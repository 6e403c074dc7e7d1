// What the formats of heights over a lattice share: counting their values, finding blanks, and placing the nodes.
import { InputError } from '../../../base/errors.js';
import { formatNumber } from '../../../base/format.js';
import type { Unit } from '../../../base/units.js';
import { errorAtLine, type Reading } from '../../text/grid-file.js';
import { requireNodeCount } from '../../text/limits.js';
import { valuesOf, type NumberLine } from '../../text/number-lines.js';

/** Values in the order of the file, each with its line. */
export interface Values {
  readonly values: Float64Array;
  readonly lines: Uint32Array;
}

/** Exactly `count` values, however the lines are wrapped. */
export function takeValues(records: Iterable<NumberLine>, count: number): Values {
  requireNodeCount(count);
  const [values, lines] = [new Float64Array(count), new Uint32Array(count)];
  let [taken, last] = [0, 1];
  for (const record of records) {
    last = record.line;
    for (const value of valuesOf(record)) {
      if (taken === count) {
        throw errorAtLine('ragged-grid', last, `Line ${last} goes on past the ${count} values that the header counts.`);
      }
      lines[taken] = last;
      values[taken++] = value;
    }
  }
  if (taken === count) return { values, lines };
  const message = `The header counts ${count} values, but the file ends after ${taken}, on line ${last}.`;
  throw errorAtLine('missing-point', last, `${message} It may have been cut short.`);
}

export interface Heights extends Values {
  /** The positions along a row of the file, and from row to row. Either may rise or fall. */
  readonly along: readonly number[];
  readonly down: readonly number[];
  /** The coordinates that `along` and `down` are: x and y by default. The values are the third. */
  readonly axes?: readonly [number, number];
  readonly isBlank?: (value: number) => boolean;
  readonly unit?: Unit;
}

/** The grid with its normals on the side of rising values, so that a positive offset lies above the terrain. */
export function heightGrid({ values, lines, along, down, axes = [0, 1], isBlank, unit }: Heights): Reading {
  if (![...along, ...down].every(Number.isFinite) || along[0] === along[1] || down[0] === down[1]) {
    throw new InputError('malformed', 'The header gives no proper origin and steps for the grid.');
  }
  const blank = (value: number): boolean => !Number.isFinite(value) || isBlank?.(value) === true;
  const first = values.findIndex(blank);
  let blanks: InputError | undefined;
  if (first >= 0) {
    const others = values.filter(blank).length - 1;
    const where = [along[first % along.length], down[Math.floor(first / along.length)]];
    blanks = errorAtLine(
      'missing-point',
      lines[first],
      `The node at ${where.map((x, k) => `${'xyz'[axes[k]]} = ${formatNumber(x, 10)}`).join(', ')}, on line ` +
        `${lines[first]}, is blank${others > 0 ? `, and so are ${others} more` : ''}. ` +
        'Fill the gaps, or cut the grid down to a full rectangle.',
    );
  }
  const alongIsRow = (axes[0] + 1) % 3 === axes[1];
  const [rows, columns] = alongIsRow ? [along.length, down.length] : [down.length, along.length];
  const rising = (positions: readonly number[], k: number): number =>
    positions[0] < positions[1] ? k : positions.length - 1 - k;
  const indexOf = (i: number, j: number): number =>
    rising(down, alongIsRow ? j : i) * along.length + rising(along, alongIsRow ? i : j);
  const points = new Float64Array(3 * values.length);
  for (let node = 0; node < values.length; node++) {
    const k = indexOf(Math.floor(node / columns), node % columns);
    points[3 * node + axes[0]] = along[k % along.length];
    points[3 * node + axes[1]] = down[Math.floor(k / along.length)];
    points[3 * node + 3 - axes[0] - axes[1]] = blank(values[k]) ? NaN : values[k];
  }
  return { grid: { rows, columns, points }, unit, blanks, locate: (i, j) => ({ line: lines[indexOf(i, j)] }) };
}

/** `count` positions from `start`, `step` apart. */
export function steps(start: number, step: number, count: number | undefined): number[] {
  if (!Number.isInteger(count) || count! < 2) {
    throw new InputError('grid-too-small', `A grid needs at least 2 x 2 nodes, but the header counts ${count}.`);
  }
  requireNodeCount(count!);
  return Array.from({ length: count! }, (_, k) => start + k * step);
}

/** `count` positions from `from` to `to`. */
export const spread = (from: number, to: number, count: number): number[] =>
  steps(from, (to - from) / (count - 1), count);
