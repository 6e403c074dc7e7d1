// Finds the labels of a matrix among the lines of a spreadsheet: past titles, units, remarks and totals.
import { errorAtLine, quote } from '../../text/grid-file.js';
import { isNumber, parseNumber } from '../../text/numbers.js';
import { countNumbers, type TableRecord } from '../../text/records.js';

/** The words for x, y and z. */
const AXIS_WORDS = [
  /^(x|sta?t?(ions?)?|frames?|east(ing)?)$/i,
  /^(y|butt?(ocks?)?|north(ing)?)$/i,
  /^(z|wl|waterlines?)$/i,
];
const LABEL = /^(?:(\p{L}+)\.?[\s=:_]*)?([-+−]?[\d.,]+(?:e[-+]?\d+)?)\s*(\p{L}*)$/iu;
/** Lines of titles that may stand above the labels. */
export const MOST_TITLES = 12;
const SUMMARY = /^(total|sum|mean|average|min|max)/i;

export const numberIn = (field = ''): number =>
  parseNumber(field, Number.isNaN(parseNumber(field, ',')) || field.includes('.') ? '.' : ',');
export const axisNamed = (word = ''): number => AXIS_WORDS.findIndex((words) => words.test(word));

/** Positions that only rise or only fall, and the axis that their words name, or -1. */
export function readLabels(
  fields: readonly string[],
): { positions: number[]; axis: number; unit?: string } | undefined {
  const labels = fields.map((field) => LABEL.exec(field));
  const positions = labels.map((label) => numberIn(label?.[2]));
  const axis = axisNamed(labels[0]?.[1]);
  const way = Math.sign(positions[1] - positions[0]);
  const ordered = way !== 0 && positions.slice(1).every((x, k) => Math.sign(x - positions[k]) === way);
  return ordered && positions.length > 1 && (axis >= 0 || !labels[0]?.[1])
    ? { positions, axis, unit: labels[0]?.[3] }
    : undefined;
}

export interface Matrix {
  /** The line of labels, with its corner. */
  readonly top: TableRecord;
  readonly rows: readonly TableRecord[];
  /** What was left out, for a warning. */
  readonly skipped: readonly string[];
}

/** The matrix that `top` would head: with the side labels first, and without lines or a last column of words. */
function under(top: TableRecord, below: readonly TableRecord[]): Matrix {
  const isRow = ({ fields }: TableRecord): boolean => countNumbers(fields) > 0 && !SUMMARY.test(fields[0]);
  const skipped = below.filter((row) => !isRow(row)).map(({ line }) => `line ${line}`);
  let all = [top, ...below.filter(isRow)];
  const last = top.fields.length - 1;
  const change = (edit: (fields: readonly string[]) => string[]): TableRecord[] =>
    all.map(({ line, fields }) => ({ line, fields: edit(fields) }));
  if (axisNamed(top.fields[last]) >= 0 && LABEL.test(top.fields[0])) {
    all = change((fields) => [fields[last] ?? '', ...fields.slice(0, last)]);
  } else if (last > 2 && all.every(({ fields }) => !LABEL.test(fields[last] ?? ''))) {
    skipped.push(`the column ${quote(top.fields[last])}`);
    all = change((fields) => fields.slice(0, last));
  }
  return { top: all[0], rows: all.slice(1), skipped };
}

/** A corner such as "y\\x" leaves no doubt, so the table must not be tried as a list of points. */
function requireLabels({ top, rows }: Matrix): void {
  const axes = top.fields[0].split(/\s*[\\/]\s*/).map(axisNamed);
  if (axes.length !== 2 || axes.includes(-1)) return;
  const side = rows.map(({ line, fields }) => ({ line, label: fields[0] }));
  for (const labels of [top.fields.slice(1).map((label) => ({ line: top.line, label })), side]) {
    if (labels.length < 2 || readLabels(labels.map(({ label }) => label))) continue;
    const odd =
      labels.find(({ label }) => !readLabels([label, '1e308'])) ??
      labels.find((_, k) => k > 0 && !readLabels(labels.slice(0, k + 1).map(({ label }) => label)))!;
    const message = `Line ${odd.line} has the label ${quote(odd.label)}, but the positions of a matrix must be numbers that only rise or only fall.`;
    throw errorAtLine('malformed', odd.line, message);
  }
}

export function findMatrix(records: readonly TableRecord[]): Matrix | undefined {
  for (let k = 0; k < Math.min(MOST_TITLES, records.length - 2); k++) {
    const matrix = under(records[k], records.slice(k + 1));
    const { line, fields } = matrix.top;
    if (matrix.rows.length < 2) return undefined;
    // Between spaces an empty corner leaves no trace.
    const cornerless =
      matrix.rows.every((row) => row.fields.length === fields.length + 1) &&
      !fields.every((field) => /^\d+$/.test(field) && fields.length < 3);
    const top = cornerless ? ['', ...fields] : fields;
    requireLabels(matrix);
    if (top.length > 2 && top.length >= matrix.rows[0].fields.length && readLabels(top.slice(1)))
      return { ...matrix, top: { line, fields: top } };
    if (fields.filter(isNumber).length > 2) return undefined;
  }
  return undefined;
}
