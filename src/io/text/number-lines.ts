// Free-format numbers, as the grid formats of GIS, CFD and machine controllers write them.
import { errorAtLine, quote } from './grid-file.js';
import { isNoValue, parseNumber } from './numbers.js';
import { isComment } from './records.js';
import { linesOf } from './text.js';

export interface NumberLine {
  readonly line: number;
  readonly fields: readonly string[];
  /** NaN for a field that is no number. */
  readonly values: readonly number[];
}

/** The lines from `firstLine` on that are neither blank nor comments. A lone comma between digits is a decimal mark. */
export function* numberLines(text: string, firstLine = 1): Generator<NumberLine, void> {
  const commasPart = /\d\.\d|,\s|,-|,\d+,/.test(text.slice(0, 1e4).replace(/^\s*[#!].*/gm, ''));
  const separator = commasPart ? /[\s;,"]+/ : /[\s;"]+/;
  let line = 0;
  for (const content of linesOf(text)) {
    if (++line < firstLine || isComment(content)) continue;
    const fields = content.split(separator).filter((field) => field !== '');
    if (fields.length > 0)
      yield { line, fields, values: fields.map((field) => parseNumber(field, commasPart ? '.' : ',')) };
  }
}

/** The line's numbers, with NaN where a field stands for no value. Anything else is refused. */
export function valuesOf({ line, fields, values }: NumberLine): readonly number[] {
  const word = fields.find((field, k) => Number.isNaN(values[k]) && !isNoValue(field));
  if (word === undefined) return values;
  throw errorAtLine('malformed', line, `Line ${line} has ${quote(word)}, which is not a number.`);
}

export const isCount = (value: number | undefined, least = 2): value is number =>
  Number.isInteger(value) && value! >= least;
