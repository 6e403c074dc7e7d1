import { MILLIMETRES_PER } from '../../../base/units.js';
import { errorAtLine, type Reading, type Remarks } from '../../text/grid-file.js';
import { requireNodeCount } from '../../text/limits.js';
import { NumberList } from '../../text/number-list.js';
import { isNoValue, isNumber } from '../../text/numbers.js';
import { countNumbers } from '../../text/records.js';
import { decimalMarkOf, numberReader, type Table } from '../../text/table.js';

const isLabel = (field: string): boolean => !isNumber(field) && !isNoValue(field);

const countsUp = (fields: readonly string[]): boolean =>
  fields.length > 2 && Number(fields[0]) <= 1 && fields.every((field, k) => field === String(Number(fields[0]) + k));

/** Labels go in even steps, up to this share of a step for rounding. Heights hardly ever do. */
const LABEL_SLACK = 0.02;

function stepsEvenly(fields: readonly string[]): boolean {
  const values = fields.map((field) => Number(field.replace(',', '.')));
  const steps = values.slice(1).map((value, k) => value - values[k]);
  return steps.length > 1 && steps.every((step) => Math.abs(step / steps[0] - 1) < LABEL_SLACK);
}

/** Whether the first line and the first column are labels. Spreadsheets and pandas mark that by an empty corner. */
function findLabels({ sample, titles, separator }: Table, remarks: Remarks): { top: boolean; left: boolean } {
  const [first, ...below] = sample;
  const firstColumn = below.map(({ fields }) => fields[0]);
  const above = titles[titles.length - 1] ?? '';
  const emptyCornerAbove = separator !== ' ' && /^("")?[\t,;|]+[^\t,;|]/.test(above);
  const named = below.length > 0 && firstColumn.every(isLabel);
  const labelsRun = stepsEvenly(first.fields.slice(1)) && (named || stepsEvenly(firstColumn));
  const top = isLabel(first.fields[0]) && (first.fields[0] === '' || !named) && labelsRun;
  const left = top || named || emptyCornerAbove;
  if (top) remarks.warnings.push(`Line ${first.line} and the first column were taken as labels, and are ignored.`);
  else if (left) remarks.warnings.push('The first column was taken as labels, and is ignored.');
  if (!top && countsUp(first.fields) && !below.every(({ fields }) => countsUp(fields))) {
    remarks.warnings.push(
      `Line ${first.line} was read as heights, but counts up. Remove it if it numbers the columns.`,
    );
  }
  if (!left && countsUp(firstColumn) && !countsUp(below.map(({ fields }) => fields[1]))) {
    remarks.warnings.push('The first column was read as heights, but counts up. Remove it if it numbers the rows.');
  }
  return { top, left };
}

/** A table of heights: x grows along a line, y from line to line, both from 0. */
export function readHeightMatrix(table: Table, [dx, dy]: readonly [number, number], remarks: Remarks): Reading {
  const { top, left } = findLabels(table, remarks);
  const columns = table.width - Number(left);
  const read = numberReader(
    decimalMarkOf(table, (fields) => fields),
    remarks,
  );
  const factor = table.unit ? table.unit.millimetres / MILLIMETRES_PER[table.unit.unit] : 1;
  const gapMark = table.titles.map((title) => /^\s*nodata_value\s+(\S+)/i.exec(title)?.[1]).find(Boolean);
  const points = new NumberList(Float64Array);
  const lines: number[] = [];
  const prose: number[] = [];

  for (const { line, fields } of table.records()) {
    if (top && line === table.sample[0].line) continue;
    if (isLabel(fields[0]) && countNumbers(fields) < columns / 2) {
      prose.push(line);
      continue;
    }
    const heights = left ? fields.slice(1) : fields;
    if (heights.length !== columns) {
      const message = `Line ${line} has ${heights.length} heights, but most lines have ${columns}.`;
      throw errorAtLine('ragged-grid', line, `${message} A matrix needs a height at every node.`);
    }
    if (gapMark && heights.some((field) => Number(field) === Number(gapMark))) {
      throw errorAtLine(
        'missing-point',
        line,
        `Line ${line} has ${gapMark}, the file's mark for no data. Fill the gaps first.`,
      );
    }
    requireNodeCount((lines.length + 1) * columns);
    heights.forEach((field, j) => {
      points.push(j * dx);
      points.push(lines.length * dy);
      points.push(factor * read(field, line, `height ${j + 1}`));
    });
    lines.push(line);
  }

  if (prose.length > 0) remarks.warnings.push(`Skipped lines that hold no heights: ${prose.slice(0, 5).join(', ')}.`);
  if (table.unit && factor !== 1) {
    remarks.warnings.push(`Converted the heights to ${table.unit.unit}, which is also the unit of --spacing.`);
  } else if (table.unit) remarks.notes.push(`The file gives its unit: ${table.unit.unit}.`);
  remarks.notes.push(
    `Read ${lines.length} x ${columns} heights, with x growing along each line and y from line to line.`,
  );
  return {
    grid: { rows: lines.length, columns, points: points.values() },
    unit: table.unit?.unit,
    locate: (i) => ({ line: lines[i] }),
  };
}
