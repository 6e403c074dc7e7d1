import type { ColumnName, Role } from '../../text/column-names.js';
import { errorAtLine, quote, type Remarks } from '../../text/grid-file.js';
import { isNumber, parseNumber } from '../../text/numbers.js';
import { countNumbers, splitLine } from '../../text/records.js';
import type { Header, Table } from '../../text/table.js';

/** Which fields of a line hold what. */
export interface PointColumns {
  readonly point: readonly number[];
  readonly normal?: readonly number[];
  readonly index?: readonly number[];
  /** One for each field that a line may have. */
  readonly names: readonly Pick<ColumnName, 'text' | 'unit' | 'remark'>[];
}

/** Unit vectors printed with two decimals stay within this of length 1. */
const UNIT_SLACK = 0.02;
/** The share of the first lines that must agree; the rest are faults, which get their own message later. */
const MOST = 0.9;
const BRIGHTEST = 255;

function valuesIn(table: Table, columns: readonly number[]): number[][] {
  const read = (field = ''): number => parseNumber(field, Number.isNaN(parseNumber(field, '.')) ? ',' : '.');
  return table.sample.map(({ fields }) => columns.map((column) => read(fields[column])));
}

const mostly = <T>(items: readonly T[], test: (item: T, k: number) => boolean): boolean =>
  items.filter(test).length >= MOST * items.length;

const holdUnitVectors = (table: Table, columns: readonly number[]): boolean =>
  mostly(valuesIn(table, columns), (vector) => Math.abs(Math.hypot(...vector) - 1) < UNIT_SLACK);

const holdIntegers = (table: Table, columns: readonly number[]): boolean =>
  mostly(valuesIn(table, columns), (values) => values.every(Number.isInteger));

const holdColours = (table: Table, columns: readonly number[]): boolean =>
  holdIntegers(table, columns) && mostly(valuesIn(table, columns), (rgb) => rgb.every((c) => c >= 0 && c <= BRIGHTEST));

function countsUp(table: Table, column: number): boolean {
  const values = valuesIn(table, [column]).flat();
  return mostly(values, (value, k) => Number.isInteger(value) && (k === 0 || value === values[k - 1] + 1));
}

function namedColumns(table: Table, header: Header, remarks: Remarks): PointColumns {
  const { line } = header;
  // R writes row numbers, and no name above them.
  const numbered = table.width === header.columns.length + 1 && countsUp(table, 0);
  const names: readonly ColumnName[] = numbered ? [{ text: '', rank: 0 }, ...header.columns] : header.columns;
  const find = (role: Role): number => {
    const [best, next] = names.filter((name) => name.role === role).sort((a, b) => b.rank - a.rank);
    if (next?.rank === best?.rank && best) {
      const message = `Both ${quote(best.text)} and ${quote(next.text)} on line ${line} could be ${role}.`;
      throw errorAtLine('ambiguous', line, `${message} Name only the column that you want "${role}".`);
    }
    return names.indexOf(best);
  };
  const group = (roles: Role[], needed: boolean): number[] | undefined => {
    const found = roles.map(find);
    if (!found.includes(-1)) return found;
    if (!needed || found.every((column) => column < 0)) return undefined;
    const present = names.map(({ text }) => quote(text)).slice(0, 12);
    const message = `The header on line ${line} has no column for ${roles[found.indexOf(-1)]}: it has ${present.join(', ')}.`;
    throw errorAtLine('malformed', line, `${message} Name the columns ${roles.join(', ')}.`);
  };

  const point = group(['x', 'y', 'z'], true)!;
  let normal = group(['nx', 'ny', 'nz'], true);
  let index = group(['row', 'column'], false);
  // To a measuring machine I, J, K is the normal; to most other programs I and J count rows and columns.
  const ij = group(['i', 'j'], false);
  const ijk = group(['i', 'j', 'k'], false);
  if (ij && holdIntegers(table, ij) && !(ijk && holdUnitVectors(table, ijk))) index ??= ij;
  else normal ??= group(['i', 'j', 'k'], ij !== undefined);

  const used = [...point, ...(normal ?? []), ...(index ?? [])];
  const unused = names.flatMap(({ text }, k) => (used.includes(k) || text === '' ? [] : [k]));
  const listed = (columns: number[]): string => columns.map((k) => quote(names[k].text)).join(', ');
  if (unused.length > 0) remarks.notes.push(`Ignored the columns ${listed(unused.slice(0, 12))}.`);
  const lookalike = unused
    .map((_, k) => unused.slice(k, k + 3))
    .find((c) => c.length === 3 && holdUnitVectors(table, c));
  if (!normal && lookalike) {
    remarks.warnings.push(
      `${listed(lookalike)} look like normals, but were ignored. Name them nx, ny, nz to use them.`,
    );
  }
  return { point, normal, index, names };
}

function unnamedColumns(table: Table, remarks: Remarks): PointColumns {
  const { line } = table.sample[0];
  const all = Array.from({ length: table.width }, (_, k) => k);
  const columns = all.filter(
    (k) => table.sample.filter(({ fields }) => isNumber(fields[k])).length > table.sample.length / 2,
  );
  if (columns.length % 3 === 1 && countsUp(table, columns[0])) columns.shift();
  // Scanners add an intensity after the point or after the normal. A first column of fractions is no point number.
  const hasExtra = columns.length > 3 && columns.length % 3 === 1 && !holdIntegers(table, columns.slice(0, 1));
  const extra = hasExtra ? columns.splice(holdUnitVectors(table, columns.slice(3, 6)) ? -1 : 3, 1) : undefined;
  const indexed =
    columns.length === 8 && holdIntegers(table, columns.slice(0, 2)) && holdUnitVectors(table, columns.slice(5));
  const index = indexed ? columns.splice(0, 2) : undefined;

  const [point, ...triples] = [0, 3, 6].map((k) => columns.slice(k, k + 3)).filter((triple) => triple.length === 3);
  let normal = triples.find((triple) => holdUnitVectors(table, triple));
  const rest = triples.filter((triple) => triple !== normal && !holdColours(table, triple));
  // Unquoted decimal commas between commas split each of three numbers into two whole ones.
  const split =
    table.separator === ',' &&
    !normal &&
    columns.length === 6 &&
    holdIntegers(table, columns) &&
    valuesIn(
      table,
      [1, 3, 5].map((k) => columns[k]),
    )
      .flat()
      .every((digits) => digits >= 0);
  if (![3, 6, 9].includes(columns.length) || (rest.length > 0 && triples.length > 1) || split) {
    throw errorAtLine(
      'ambiguous',
      line,
      `Line ${line} has ${columns.length} numbers, and no header says which are x, y and z. Add a first line that names ` +
        `the columns, such as "x,y,z,nx,ny,nz", or pass --spacing if the table is a matrix of heights.` +
        (table.separator === ',' ? ' Numbers with decimal commas need semicolons between them.' : ''),
    );
  }
  normal ??= rest[0];

  const numbers = (fields: number[]): string => fields.map((k) => k + 1).join(', ');
  const parts = [`columns ${numbers(point)} were read as x, y, z`];
  if (normal) parts.push(`${numbers(normal)} as the normal${rest.length > 0 ? ' (though not of length 1)' : ''}`);
  if (index) parts.push(`${numbers(index)} as row and column`);
  const colours = triples.find((triple) => triple !== normal);
  if (colours) parts.push(`${numbers(colours)} as a colour, which is ignored`);
  if (extra) parts.push(`${numbers(extra)} is ignored`);
  const above = splitLine(table.titles[table.titles.length - 1] ?? '', table.separator);
  const strange =
    countNumbers(above) === 0 && (above.length === table.width || above.some((word) => /^[xyz]$/i.test(word)));
  const cause = strange ? `Line ${table.titles.length} is no header that fits the columns` : 'There is no header';
  const doubtful = strange || extra || rest.length > 0 || (colours && !normal);
  (doubtful ? remarks.warnings : remarks.notes).push(`${cause}, so ${parts.join('; ')}.`);
  return { point, normal, index, names: all.map((k) => ({ text: `column ${k + 1}` })) };
}

/** Finds the columns by their header or, without one, by their number and content. */
export const findPointColumns = (table: Table, remarks: Remarks): PointColumns =>
  table.header ? namedColumns(table, table.header, remarks) : unnamedColumns(table, remarks);
