import { InputError } from '../../../base/errors.js';
import { errorAtLine } from '../../text/grid-file.js';
import { numberLines, type NumberLine } from '../../text/number-lines.js';
import { linesOf } from '../../text/text.js';
import { SPACING_IGNORED, type GridFormat } from './format.js';
import { heightGrid, spread, steps, takeValues } from './heights.js';

const TITLE = /Leveling Grid|Bed Topography Report|Measured points:|Mesh Bed Level data/i;
/** What terminals put before each line that they receive. */
const PREFIX = /^\s*(\[?\d+:\d\d:\d\d[.\d]*\]?\s*:?)?\s*(recv:|read:|<+)?\s*(echo:)?/i;
const CORNER = /\(\s*(-?[\d.]+)\s*,\s*(-?[\d.]+)\s*\)/g;

/** Drops prefixes and the marks round the nozzle's node, and spells the nodes that were not probed as NaN. */
const clean = (text: string): string =>
  [...linesOf(text)]
    .map((line) =>
      line
        .replace(PREFIX, '')
        .replace(/[|[\]]/g, ' ')
        .replace(/(?<!\S)(\.|={3,})(?!\S)/g, 'nan'),
    )
    .join('\n');

const numbersColumns = ({ fields }: NumberLine): boolean =>
  fields.length >= 2 && fields.every((field, k) => field === String(k));

/** The rows under the column numbers, each of which starts with its own number. */
function numberedRows(lines: readonly NumberLine[]): NumberLine[] {
  const top = lines.findIndex(numbersColumns);
  if (top < 0) return [];
  const end = lines.findIndex((line, k) => k > top && (!/^\d+$/.test(line.fields[0]) || numbersColumns(line)));
  return lines.slice(top, end < 0 ? undefined : end);
}

/** The corners of the grid in mm. Early versions print the numbers of those nodes too, in the same form. */
function cornersIn(report: string, columns: number, rows: number): number[][] {
  const corners = [...report.matchAll(CORNER)].map((match) => [Number(match[1]), Number(match[2])]);
  const numbers = [0, columns - 1].flatMap((i) =>
    [0, rows - 1].map((j) => corners.findIndex(([x, y]) => x === i && y === j)),
  );
  return corners.length >= 8 && !numbers.includes(-1) ? corners.filter((_, k) => !numbers.includes(k)) : corners;
}

/** The report of `M420 V` or `G29 T`. Only that of unified levelling says where the grid lies. */
export const marlin: GridFormat = {
  name: "Marlin's levelling report",
  extensions: [],
  usesSpacing: true,
  read({ head, text }, { spacing }, remarks) {
    const titled = TITLE.test(head.text);
    const [first, second] = head.lines;
    const bare = second && numbersColumns(first) && second.fields.length === first.fields.length + 1;
    if (!titled && !(bare && /^[+-]\d+\.\d/.test(second.fields[1]))) return undefined;
    const report = clean(text());
    const lines = [...numberLines(report)];
    const [top, ...numbered] = /for CSV/i.test(head.text) ? [] : numberedRows(lines);
    const rows = top
      ? numbered.toSorted((a, b) => a.values[0] - b.values[0])
      : lines.filter(({ fields }) => fields.length > 1 && /^([+-]?\d+\.\d+|nan)$/i.test(fields[0])).reverse();
    if (rows.length < 2 || (!top && !/Topography/i.test(head.text))) {
      throw new InputError(
        'malformed',
        "Marlin's report holds no numbered rows of heights. Copy the whole answer to M420 V.",
      );
    }
    const skip = top ? 1 : 0;
    const columns = (top ?? rows[0]).fields.length;
    const odd = rows.find(({ values }, k) => values.length !== columns + skip || (top && values[0] !== k));
    if (odd)
      throw errorAtLine(
        'ragged-grid',
        odd.line,
        `Line ${odd.line} is not the next row of ${columns} heights. The report may have lost a part.`,
      );
    const corners = cornersIn(report, columns, rows.length);
    if (corners.length < 4 && !spacing) {
      throw new InputError(
        'ambiguous',
        "Marlin's report does not say how far apart its nodes are. Pass --spacing DX,DY.",
      );
    }
    if (corners.length >= 4 && spacing) remarks.warnings.push(SPACING_IGNORED);
    const [along, down] = [columns, rows.length].map((count, axis) => {
      const ends = corners.map((corner) => corner[axis]);
      return corners.length < 4 ? steps(0, spacing![axis], count) : spread(Math.min(...ends), Math.max(...ends), count);
    });
    const heights = rows.map(({ line, fields, values }) => ({
      line,
      fields: fields.slice(skip),
      values: values.slice(skip),
    }));
    return heightGrid({ ...takeValues(heights, columns * rows.length), along, down, unit: 'mm' });
  },
};
