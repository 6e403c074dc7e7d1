import type { InputError } from '../../../base/errors.js';
import { MILLIMETRES_PER, type Unit } from '../../../base/units.js';
import type { PointList } from '../order/point-list.js';
import { readColumnName } from '../../text/column-names.js';
import { errorAtLine, quote, type Reading, type ReadOptions, type Remarks } from '../../text/grid-file.js';
import { requirePointCount } from '../../text/limits.js';
import { NumberList } from '../../text/number-list.js';
import { isNoValue, isNumber } from '../../text/numbers.js';
import { findPointColumns, type PointColumns } from './point-columns.js';
import type { TableRecord } from '../../text/records.js';
import { decimalMarkOf, numberReader, type Table } from '../../text/table.js';

const SUMMARY = /^(grand total|totals?|sum(me)?|mean|average|min(imum)?|max(imum)?|count)\b/i;

function unitsOf(table: Table, { point, names }: PointColumns, remarks: Remarks): { unit?: Unit; factors: number[] } {
  const columns = point.map((column) => names[column]);
  const unknown = columns.find(({ remark }) => remark !== undefined);
  if (unknown) remarks.warnings.push(`The header ${quote(unknown.text)} names no known unit. Check --unit.`);
  const first = columns.find(({ unit }) => unit)?.unit ?? table.unit;
  if (!first) return { factors: [1, 1, 1] };
  const factors = columns.map(({ unit }) => (unit ?? table.unit ?? first).millimetres / MILLIMETRES_PER[first.unit]);
  const converted = factors.some((factor) => factor !== 1);
  remarks.notes.push(
    converted ? `Converted the file's units to ${first.unit}.` : `The file gives its unit: ${first.unit}.`,
  );
  return { unit: first.unit, factors };
}

/** A heading, a rule or a total among the points, as opposed to a point with a fault. */
function isProse({ fields }: TableRecord, { point }: PointColumns): boolean {
  const first = fields.find((field) => field !== '')!;
  if (isNumber(first) || (isNoValue(first) && !fields.every((field) => /^-*$/.test(field)))) return false;
  return SUMMARY.test(first) || point.filter((k) => isNumber(fields[k] ?? '') || /^nan$/i.test(fields[k])).length < 2;
}

/** A header among the points comes from a page break, a sorted sheet or joined files, and must agree with the first. */
function repeatsHeader({ line, fields }: TableRecord, { point, names }: PointColumns): boolean {
  const again = fields.map(readColumnName);
  if (fields.length !== names.length || ![...'xyz'].every((axis) => again.some(({ role }) => role === axis)))
    return false;
  const agrees = (k: number, axis: number): boolean =>
    again[k].role === 'xyz'[axis] && (!again[k].unit || again[k].unit === names[k].unit);
  if (point.every(agrees)) return true;
  throw errorAtLine(
    'ambiguous',
    line,
    `Line ${line}, ${quote(fields.join(' '))}, is a header whose columns or units differ from those of the lines above it. ` +
      'Keep one header, at the top.',
  );
}

function requireWidth({ line, fields }: TableRecord, table: Table, expected: number): void {
  const extra = fields.slice(expected);
  // Between spaces an empty field leaves no trace, and the later ones would slip into its column.
  const slipped = table.separator === ' ' && fields.length < Math.min(expected, table.width);
  if (!slipped && !extra.some((field) => isNumber(field))) return;
  const hint = table.separator === ',' && !slipped ? ' Numbers with decimal commas need semicolons between them.' : '';
  const model = table.header ? `the header on line ${table.header.line} has` : 'the other lines have';
  throw errorAtLine('malformed', line, `Line ${line} has ${fields.length} fields, but ${model} ${expected}.${hint}`);
}

/** The points of a table with one point a line, in the file's order. */
export function readPointTable(
  table: Table,
  options: ReadOptions,
  remarks: Remarks,
): PointList & Pick<Reading, 'blanks'> {
  const { ignoreNormals, cloud } = options;
  const columns = findPointColumns(table, remarks);
  const { point, index = [], names } = columns;
  const normal = ignoreNormals ? [] : (columns.normal ?? []);
  const { unit, factors } = unitsOf(table, columns, remarks);
  const lengths = [...point, ...normal];
  const readNumber = numberReader(
    decimalMarkOf(table, (fields) => lengths.map((k) => fields[k] ?? '')),
    remarks,
  );
  // A grid has no gaps, but a scanner that saw nothing says so.
  let blanks: InputError | undefined;
  const read: typeof readNumber = (field, line, what) => {
    const blank = cloud && (field === '' || isNoValue(field));
    try {
      return blank && blanks ? NaN : readNumber(field, line, what);
    } catch (error) {
      if (!blank) throw error;
      blanks = error as InputError;
      return NaN;
    }
  };
  const [points, normals, indices, lines] = Array.from({ length: 4 }, () => new NumberList(Float64Array));
  let firstProse: TableRecord | undefined;
  let proseLines = 0;

  for (const record of table.records()) {
    const { line, fields } = record;
    if (isProse(record, columns)) {
      if (repeatsHeader(record, columns) || !/[\p{L}\d]/u.test(fields.join(''))) continue;
      firstProse ??= record;
      proseLines++;
      continue;
    }
    requireWidth(record, table, names.length);
    requirePointCount(lines.length + 1, options);
    point.forEach((k, axis) => points.push(factors[axis] * read(fields[k] ?? '', line, names[k].text)));
    for (const k of normal) normals.push(read(fields[k] ?? '', line, names[k].text));
    for (const k of index) indices.push(read(fields[k] ?? '', line, names[k].text));
    lines.push(line);
  }

  if (firstProse) {
    const others = proseLines > 1 ? `, and ${proseLines - 1} more like it` : '';
    remarks.warnings.push(
      `Skipped line ${firstProse.line}, ${quote(firstProse.fields.join(' '))}, which is no point${others}.`,
    );
  }
  const lineNumbers = lines.values();
  return {
    points: points.values(),
    normals: normal.length > 0 ? normals.values() : undefined,
    indices: index.length > 0 ? indices.values() : undefined,
    unit,
    blanks,
    placeOf: (k) => ({ line: lineNumbers[k] }),
  };
}
