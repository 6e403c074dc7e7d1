// This build brings its own Buffer, so the same code runs in Node and in browsers.
import { parse, type CsvError } from 'csv-parse/browser/esm/sync';
import { errorAtLine } from './grid-file.js';
import { isNoValue, isNumber } from './numbers.js';
import { linesOf } from './text.js';

/** In order of preference. A space stands for any run of spaces and tabs. */
export const SEPARATORS = ['\t', ';', ',', '|', ' '] as const;
export type Separator = (typeof SEPARATORS)[number];

/** A line of a table: its trimmed fields, without empty ones at the end. */
export interface TableRecord {
  readonly line: number;
  readonly fields: readonly string[];
}

/** Lines given to the CSV parser at a time: few enough to keep memory flat, enough to hide its start-up. */
const BLOCK_LINES = 2048;

export const COMMENT_MARK = /^\s*(?:#+|\/\/+|%+|!+|\*+|\$\$)/;

export const isComment = (line: string): boolean =>
  COMMENT_MARK.test(line) && !isNoValue(line.trim().split(/[\s,;|]/, 1)[0]);

function tidy(raw: string[], separator: Separator): string[] {
  const fields = raw.map((field) => field.trim());
  while (fields.length > 0 && fields[fields.length - 1] === '') fields.pop();
  return separator === ' ' ? fields.filter((field) => field !== '') : fields;
}

/** A remark after the last number of a line. */
const TRAILING_COMMENT = /\d[\s,;]+(?:#|\/\/)\s/;

function splitUnquoted(line: string, separator: Separator): string[] {
  const end = line.includes('#') || line.includes('//') ? line.search(TRAILING_COMMENT) : -1;
  return tidy((end < 0 ? line : line.slice(0, end + 1)).split(separator === ' ' ? /[ \t]+/ : separator), separator);
}

function parseQuoted(lines: string[], firstLine: number, separator: Separator): TableRecord[] {
  const records: TableRecord[] = [];
  let line = firstLine;
  try {
    parse(lines.join('\n'), {
      delimiter: separator === ' ' ? [' ', '\t'] : separator,
      record_delimiter: '\n',
      ltrim: separator !== ' ',
      relax_quotes: true,
      relax_column_count: true,
      on_record(fields, context) {
        // A space after the closing quote makes the parser keep both quotes.
        const unquoted = fields.map((field) => field.replace(/^"(.*)"\s+$/, '$1'));
        records.push({ line, fields: tidy(unquoted, separator) });
        line = firstLine + context.lines;
        return null;
      },
    });
  } catch (error) {
    const fault = (error as CsvError).code === 'CSV_QUOTE_NOT_CLOSED' ? 'is never closed' : 'is out of place';
    throw errorAtLine('malformed', line, `A quotation mark on line ${line} ${fault}. Close or remove it.`);
  }
  return records;
}

/** The fields of one line, taken alone. */
export function splitLine(line: string, separator: Separator): readonly string[] {
  try {
    if (line.includes('"')) return parseQuoted([line], 1, separator)[0].fields;
  } catch {
    // A title may hold a lone quotation mark, and a quoted note may go on in the next line.
  }
  return splitUnquoted(line, separator);
}

/** The records from `firstLine` on, without comments and blank rows. */
export function* recordsOf(text: string, separator: Separator, firstLine: number): Generator<TableRecord, void> {
  let block: string[] = [];
  let quotes = 0;
  let line = 0;
  const flush = (): TableRecord[] => {
    const first = line - block.length + 1;
    // Scanners quote nothing, and a plain split reads their large files several times faster.
    const records =
      quotes > 0
        ? parseQuoted(block, first, separator)
        : block.map((content, k) => ({ line: first + k, fields: splitUnquoted(content, separator) }));
    [block, quotes] = [[], 0];
    return records.filter(({ fields }) => fields.length > 0);
  };
  for (const content of linesOf(text)) {
    if (++line < firstLine) continue;
    const kept = quotes % 2 === 0 && isComment(content) ? '' : content;
    block.push(kept);
    if (kept.includes('"')) quotes += kept.split('"').length - 1;
    if (block.length >= (quotes % 2 === 0 ? 1 : 2) * BLOCK_LINES) yield* flush();
  }
  yield* flush();
}

export const countNumbers = (fields: readonly string[]): number => fields.filter(isNumber).length;

/** The most frequent value, and the earliest among equals. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** The separator that yields the most numbers a line. Spaces must win clearly: they also cut up labels and dates. */
export function detectSeparator(lines: readonly string[]): Separator {
  const scores = SEPARATORS.map((separator) => {
    const rows = lines.map((line) => splitLine(line, separator)).filter((fields) => countNumbers(fields) >= 2);
    const width = commonest(rows.map((fields) => fields.length));
    const regular = rows.filter((fields) => fields.length === width).length;
    return { separator, regular, rows: rows.length, numbers: commonest(rows.map(countNumbers)) };
  });
  const most = Math.max(...scores.map(({ rows }) => rows));
  const [tabs, spaces] = [scores[0], scores[scores.length - 1]];
  const serving = scores.filter(({ rows }) => rows >= most / 2);
  // Tabs that line columns up leave a varying number of empty fields.
  if (serving.includes(tabs) && spaces.regular === spaces.rows && tabs.regular < 0.9 * spaces.regular) return ' ';
  // A tab or a semicolon between numbers is never part of one, as a comma or a space can be.
  const certain = serving.find(({ separator, numbers }) => '\t;|'.includes(separator) && numbers >= 3);
  return (certain ?? serving.reduce((best, score) => (score.numbers > best.numbers ? score : best))).separator;
}
