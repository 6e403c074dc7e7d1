// Tables of numbers as people save them. Separator, header and decimal mark are told from the content.
import { InputError } from '../../base/errors.js';
import { readColumnName, type ColumnName } from './column-names.js';
import { errorAtLine, quote, type ReadOptions, type Remarks } from './grid-file.js';
import { requirePointCount } from './limits.js';
import { isNoValue, isNumber, parseNumber, readsBothWays, type DecimalMark } from './numbers.js';
import {
  COMMENT_MARK,
  commonest,
  countNumbers,
  detectSeparator,
  isComment,
  recordsOf,
  SEPARATORS,
  splitLine,
  type Separator,
  type TableRecord,
} from './records.js';
import { linesOf } from './text.js';
import { unitInTitle, unitNamed, type StatedUnit } from './unit-names.js';

export interface Header {
  readonly line: number;
  readonly columns: readonly ColumnName[];
}

/** How a table is written, as far as its first lines tell. */
export interface Table {
  readonly separator: Separator;
  readonly header?: Header;
  /** The lines above the data. */
  readonly titles: readonly string[];
  readonly unit?: StatedUnit;
  /** The usual number of fields. */
  readonly width: number;
  /** The first lines of data. */
  readonly sample: readonly TableRecord[];
  records(): Iterable<TableRecord>;
}

/** The data must begin within this much, which is more than any instrument's preamble. */
const HEAD = { lines: 400, characters: 100_000, fewestLines: 16 };
/** In characters. A longer line is not worth taking apart in a dozen ways. */
const LONGEST_HEADER = 10_000;
/** Numbers that show their decimal mark; a majority of so many outvotes any slip. */
const VOTES = 200;
/** In a huge table, at most this share of the lines with digits are titles and comments. */
const TITLE_SHARE = 0.01;

/** Refuses far too long a table before parsing it. The readers apply the exact limit. */
function requireLineCount(text: string, options: ReadOptions): void {
  const lineOfNumbers = /^[^\d\r\n]*\d.*/gm;
  let lines = 0;
  while (lineOfNumbers.test(text)) lines++;
  requirePointCount(lines * (1 - TITLE_SHARE), options);
}

function headOf(text: string): string[] {
  const head: string[] = [];
  let [lines, characters] = [0, 0];
  for (const line of linesOf(text)) {
    head.push(line);
    if (!/\d/.test(line) || isComment(line)) continue;
    characters += line.length;
    if (++lines >= HEAD.lines || (characters > HEAD.characters && lines >= HEAD.fewestLines)) break;
  }
  return head;
}

/** Rejoins names such as "Point ID" and "Normal X" that spaces have cut apart. */
function joinWords(words: readonly string[]): string[] {
  const names: string[] = [];
  for (const word of words) {
    const last = names.at(-1);
    const joined = `${last} ${word}`;
    const open = last !== undefined && !readColumnName(last).role;
    if (open && (!readColumnName(word).role || readColumnName(joined).role?.startsWith('n')))
      names[names.length - 1] = joined;
    else names.push(word);
  }
  return names;
}

/** The ways to cut a header up. It need not use the separator of the data, and its names may hold spaces. */
function headerSplits(line: string, separator: Separator): (readonly string[])[] {
  const bare = line.replace(COMMENT_MARK, '').replace(/^\s*(variables|columns|fields)\s*[=:]/i, '');
  const split = (content: string, by: Separator): readonly string[] =>
    splitLine(by === ' ' ? content.replace(/(\S)\s+(?=[[(])/g, '$1') : content, by);
  // "#" alone may name a column of point numbers.
  return [split(bare, separator), split(line, separator), bare.trim().split(/\s{2,}|\t/)].concat(
    SEPARATORS.map((other) => split(bare, other)),
    separator === ' ' && !isComment(line) ? [joinWords(split(bare, ' '))] : [],
  );
}

function headerIn(line: string, separator: Separator, width: number): ColumnName[] | undefined {
  if (line.length > LONGEST_HEADER) return undefined;
  const readings = headerSplits(line, separator)
    .filter((names) => names.length >= 2 && countNumbers(names) === 0)
    .map((names) => names.map(readColumnName));
  const axes = (columns: ColumnName[]): number => [...'xyz'].filter((a) => columns.some((c) => c.role === a)).length;
  const fitting = readings.filter((columns) => axes(columns) >= 2 && columns.length === width);
  if (fitting.length > 0) return fitting[0];
  // Prose can mention x, y and z. A header of another width must be no comment, and mostly names that mean something.
  const [own] = readings;
  if (!own || isComment(line) || axes(own) < 2) return undefined;
  return separator !== ' ' || own.filter(({ role }) => !role).length <= 1 ? own : undefined;
}

function findHeader(head: string[], data: TableRecord[], separator: Separator, width: number): Header | undefined {
  let header: Header | undefined;
  const dataLines = new Set(data.map(({ line }) => line));
  for (let line = 1; line <= head.length && !(header && dataLines.has(line)); line++) {
    const columns = dataLines.has(line) ? undefined : headerIn(head[line - 1], separator, width);
    if (columns) header = { line, columns };
  }
  return header;
}

/** Takes in a row of units under the names, as in "mm, mm, mm". */
function withUnitsRow(header: Header, fields: readonly string[]): Header | undefined {
  const units = fields.map((field) => unitNamed(field.replace(/^[[(]|[\])]$/g, '')));
  if (countNumbers(fields) > 0 || !units.some(Boolean)) return undefined;
  return { ...header, columns: header.columns.map((column, k) => ({ ...column, unit: column.unit ?? units[k] })) };
}

/** A line of data that has lost a value, as opposed to a title or a line of counts such as "17 17". */
const isFaultyData = (fields: readonly string[], numbers: number): boolean =>
  countNumbers(fields) >= Math.max(2, numbers - 2) &&
  !/^\D+$/.test(fields[0]) &&
  fields.some((field) => isNumber(field) && !/^\d+$/.test(field));

/** Finds the separator, the header and the first line of data. Data lines hold at least `fewest` numbers. */
export function openTable(text: string, fewest: number, options: ReadOptions, remarks: Remarks): Table {
  requireLineCount(text, options);
  const head = headOf(text);
  const separator = detectSeparator(head.filter((line) => !isComment(line)));
  const rows = head.map((content, k) => ({
    line: k + 1,
    fields: isComment(content) ? [] : splitLine(content, separator),
  }));
  const numeric = rows.filter(({ fields }) => countNumbers(fields) >= fewest);
  if (numeric.length === 0) {
    throw new InputError(
      'malformed',
      `No line holds ${fewest} or more numbers. A table needs one point a line, ` +
        'with x, y and z separated by commas, semicolons, tabs or spaces.',
    );
  }
  const width = commonest(numeric.map(({ fields }) => fields.length));
  const numbers = commonest(numeric.map(({ fields }) => countNumbers(fields)));
  const values = (fields: readonly string[]): number => countNumbers(fields) + fields.filter(isNoValue).length;
  const data = rows.filter(({ fields }) => fields.length === width && values(fields) >= Math.max(fewest, numbers - 1));

  let header = findHeader(head, data, separator, width);
  let firstLine = (data[0] ?? numeric[0]).line;
  while (firstLine > 1 && isFaultyData(rows[firstLine - 2].fields, numbers)) firstLine--;
  // A header far down is the repeat on a later page, or sank when the sheet was sorted.
  if (header && data.filter(({ line }) => line < header!.line).length <= data.length / 8) {
    const below = rows.slice(header.line).find(({ fields }) => fields.length > 0);
    const withUnits = below && withUnitsRow(header, below.fields);
    header = withUnits ?? header;
    firstLine = (withUnits ? below.line : header.line) + 1;
  }
  const skipped = numeric.find(({ line, fields }) => line < firstLine && countNumbers(fields) === fields.length);
  if (skipped) {
    remarks.warnings.push(`Line ${skipped.line} holds numbers, but was taken as a title: the data start below it.`);
  }
  const titles = head.slice(0, firstLine - 1);
  return {
    separator,
    header,
    titles,
    unit: titles.map(unitInTitle).find(Boolean),
    width,
    sample: (data.length > 0 ? data : numeric).filter(({ line }) => line >= firstLine),
    records: () => recordsOf(text, separator, firstLine),
  };
}

/** The decimal mark of the fields that `pick` chooses. */
export function decimalMarkOf(table: Table, pick: (fields: readonly string[]) => readonly string[]): DecimalMark {
  const votes = { '.': 0, ',': 0 };
  let undecided: { line: number; field: string } | undefined;
  let others = 0;
  for (const { line, fields } of table.records()) {
    for (const field of pick(fields).filter(isNumber)) {
      if (readsBothWays(field) && field.includes(',')) undecided ??= { line, field };
      else if (Number.isNaN(parseNumber(field, ','))) votes['.']++;
      else if (Number.isNaN(parseNumber(field, '.'))) votes[',']++;
      else others++;
    }
    if (votes['.'] + votes[','] >= VOTES) break;
  }
  if (votes['.'] + votes[','] > 0) return votes[','] > votes['.'] ? ',' : '.';
  if (!undecided) return '.';
  if (others === 0) return ',';
  throw errorAtLine(
    'ambiguous',
    undecided.line,
    `${quote(undecided.field)} on line ${undecided.line} may have a decimal comma or a thousands separator, ` +
      'and no other number tells which. Save the file with decimal points and no thousands separators.',
  );
}

/** Reads fields as finite numbers, or throws an error that names the line and `what` was expected there. */
export function numberReader(
  mark: DecimalMark,
  remarks: Remarks,
): (field: string, line: number, what: string) => number {
  const otherMark = mark === '.' ? ',' : '.';
  let warned = false;
  if (mark === ',') remarks.notes.push('Numbers have decimal commas.');
  return (field, line, what) => {
    const value = parseNumber(field, mark);
    if (Number.isFinite(value)) {
      if (!warned && field.includes(otherMark) && (warned = readsBothWays(field))) {
        remarks.warnings.push(
          `${quote(field)} on line ${line} was read as ${value}, since the decimal mark is "${mark}".`,
        );
      }
      return value;
    }
    if (field === '') {
      throw errorAtLine(
        'missing-point',
        line,
        `Line ${line} has no value for ${what}. Fill it in: a grid has no gaps.`,
      );
    }
    const found = `Line ${line} has ${quote(field)} for ${what}`;
    if (isNoValue(field) || !Number.isNaN(value)) {
      throw errorAtLine('not-finite', line, `${found}. Put a finite number there: a grid has no gaps.`);
    }
    const fault = isNumber(field)
      ? `but the other numbers have "${mark}" as their decimal mark`
      : 'which is not a number';
    throw errorAtLine('malformed', line, `${found}, ${fault}. Write it as in -12${mark}5.`);
  };
}
