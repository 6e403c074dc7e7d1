import { InvalidArgumentError } from 'commander';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function parseNumber(text: string): number {
  const value = Number(text);
  if (NUMBER.test(text.trim()) && Number.isFinite(value)) return value;
  throw new InvalidArgumentError('Give a plain number such as 2.5, with a decimal point and no unit.');
}

export function parsePositive(text: string): number {
  const value = parseNumber(text);
  if (value > 0) return value;
  throw new InvalidArgumentError('Give a number above 0.');
}

export function parseCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1.');
}

/** Makes an option repeatable. */
export const collect =
  <T>(parse: (text: string) => T | T[]) =>
  (text: string, earlier: T[] = []): T[] =>
    earlier.concat(parse(text));

export function parseGrid(text: string): [number, number] {
  const match = /^(\d+)\s*[x×,]\s*(\d+)$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Give rows and columns, such as 17x25.');
  return [parseCount(match[1]), parseCount(match[2])];
}

export function parseSpacing(text: string): [number, number] {
  const steps = text.split(',');
  if (steps.length > 2) throw new InvalidArgumentError('Give one step or two, such as 0.5 or 0.5,2.');
  return [parsePositive(steps[0]), parsePositive(steps[1] ?? steps[0])];
}

export function parseThickness(text: string): number | [number, number] {
  const ends = text.split(':').map(parseNumber);
  if (ends.length > 2) throw new InvalidArgumentError('Give a thickness or two offsets, such as 2 or -1:1.');
  if (ends[0] === (ends[1] ?? 0)) throw new InvalidArgumentError('The solid would have no thickness.');
  return ends.length === 1 ? ends[0] : [ends[0], ends[1]];
}

export function parseMapConversion(text: string): number[] {
  const numbers = text.split(',').map(parseNumber);
  if (numbers.length === 3 || numbers.length === 4) return numbers;
  throw new InvalidArgumentError('Give easting, northing, height and perhaps an angle, such as 500000,5400000,120.');
}

/** More than any CAD file within the size limit holds; it keeps a slip such as 1-1000000000 from filling memory. */
const LONGEST_FACE_RANGE = 1e6;

/** Reads `3`, `1,4` and `2-5`. */
export function parseFaces(text: string): number[] {
  return text.split(',').flatMap((part) => {
    const match = /^(\d+)(?:-(\d+))?$/.exec(part.trim());
    const [first, last] = [Number(match?.[1]), Number(match?.[2] ?? match?.[1])];
    if (!(first >= 1 && last >= first && last - first < LONGEST_FACE_RANGE)) {
      throw new InvalidArgumentError('Give face numbers from 1, such as 3 or 1,4-6.');
    }
    return Array.from({ length: last - first + 1 }, (_, k) => first + k);
  });
}

/** Reads an ISO 8601 date, in UTC unless it names a zone, or seconds since 1970. */
export function parseTimestamp(text: string): string {
  const iso = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-][\d:]+)?)?$/.exec(text);
  const date = new Date(
    iso ? `${iso[1]}T${iso[2] ?? '00:00'}${iso[3] ?? 'Z'}` : /^\d+$/.test(text) ? Number(text) * 1000 : NaN,
  );
  if (date.getUTCFullYear() <= 9999) return date.toISOString();
  throw new InvalidArgumentError('Give a date such as 2024-05-01T12:00:00Z, or seconds since 1970.');
}

/** Accepts one of `choices` in any letter case. */
export const parseChoice =
  <T extends string>(choices: readonly T[]) =>
  (text: string): T => {
    const choice = choices.find((known) => known.toLowerCase() === text.toLowerCase());
    if (choice) return choice;
    throw new InvalidArgumentError(`Give one of ${choices.join(', ')}.`);
  };
