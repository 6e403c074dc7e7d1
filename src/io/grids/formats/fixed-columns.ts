// Lists of points whose format, and no header, says that x, y and z come first and what the rest is.
import { gridOrCloud } from '../../points/cloud-reading.js';
import { errorAtLine } from '../../text/grid-file.js';
import { requireNodeCount } from '../../text/limits.js';
import { isCount, numberLines, valuesOf, type NumberLine } from '../../text/number-lines.js';
import { NumberList } from '../../text/number-list.js';
import { arrange } from '../order/arrange.js';
import { facingUp, toReading, type PointList } from '../order/point-list.js';
import type { GridFormat } from './format.js';

function leadingPoints(records: Iterable<NumberLine>, width: number): PointList {
  const points = new NumberList(Float64Array);
  const lines: number[] = [];
  for (const record of records) {
    const [{ line }, values] = [record, valuesOf(record)];
    if (values.length !== width || !values.slice(0, 3).every(Number.isFinite)) {
      throw errorAtLine(
        'malformed',
        line,
        `Line ${line} is not a point of ${width} finite numbers, as the others are.`,
      );
    }
    requireNodeCount(lines.push(line));
    for (let c = 0; c < 3; c++) points.push(values[c]);
  }
  return { points: points.values(), placeOf: (k) => ({ line: lines[k] }) };
}

/** A file of several scans has a count before each. */
function* withoutCounts(records: Iterable<NumberLine>, onCount: (count: number) => void): Generator<NumberLine, void> {
  for (const record of records) {
    if (record.values.length === 1 && isCount(record.values[0], 0)) onCount(record.values[0]);
    else yield record;
  }
}

/** A count, then x, y, z, an intensity and perhaps a colour. Plain points under a count are a table like any other. */
export const pts: GridFormat = {
  name: 'a PTS scan',
  extensions: ['pts'],
  read({ head, text }, options, remarks) {
    const [top, first] = head.lines;
    if (!first || top.values.length !== 1 || !isCount(top.values[0], 4)) return undefined;
    const width = first.values.length;
    if (![3, 4, 7].includes(width) || first.values.some(Number.isNaN)) return undefined;
    if (head.extension !== 'pts' && !(width === 7 && first.values.slice(3).every(Number.isInteger))) return undefined;
    let counted = top.values[0];
    const list = leadingPoints(
      withoutCounts(numberLines(text(), first.line), (count) => (counted += count)),
      width,
    );
    if (list.points.length !== 3 * counted) {
      const message = `Line ${top.line} counts ${counted} points, but the file holds ${list.points.length / 3}.`;
      throw errorAtLine('missing-point', top.line, message);
    }
    return gridOrCloud(list, options, remarks, () => {
      const found = arrange(list, options.grid, remarks);
      return toReading(list, options.grid || width === 3 ? found : facingUp(list, found));
    });
  },
};

/** What `(PROBEOPEN file)` logs: X, Y, Z, A, B, C, U, V and W, of which the last six stand still. */
export const linuxCnc: GridFormat = {
  name: "LinuxCNC's probe log",
  extensions: [],
  read({ head, text }, options, remarks) {
    const { grid, spacing } = options;
    const rest = head.lines[0]?.values.slice(3) ?? [];
    const still = ({ values }: NumberLine): boolean => values.length === 9 && rest.every((x, k) => x === values[3 + k]);
    const isNormal = (from: number): boolean => Math.abs(Math.hypot(...rest.slice(from, from + 3)) - 1) < 0.02;
    const printed = head.lines[0]?.fields.every((field) => /[.,]\d/.test(field));
    if (spacing || !printed || !head.lines.every(still) || isNormal(0) || isNormal(3)) return undefined;
    const list = leadingPoints(numberLines(text()), 9);
    return gridOrCloud(list, options, remarks, () => toReading(list, arrange(list, grid, remarks)));
  },
};
