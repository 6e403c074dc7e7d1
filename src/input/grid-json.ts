import { InputError } from '../base/errors.js';
import { MILLIMETRES_PER, UNITS, type Unit } from '../base/units.js';
import { errorAtLine, quote, type Reading, type Remarks } from './grid-file.js';
import { requireNodeCount } from './limits.js';
import { unitNamed } from './unit-names.js';

const LAYOUT = 'Grid JSON is { "points": [[[x, y, z], ...], ...] }, with optional "normals" and "unit".';
const KEYS = ['points', 'normals', 'unit'];

/** Strings, which must stay as they are, then what editors and Python add to JSON. */
const EXTENSIONS = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?(?:\*\/|$)|,(?=\s*[\]}])|-?\b(?:NaN|Infinity)\b/g;

function toStrictJson(text: string): string {
  const strip = (token: string): string => {
    if (token[0] === '"') return token;
    return /^[,/]/.test(token) ? token.replace(/[^\r\n]/g, ' ') : `"${token}"`;
  };
  // The second pass finds a trailing comma that a comment hid.
  return text.replace(EXTENSIONS, strip).replace(EXTENSIONS, strip);
}

/** Engines do not always say where JSON fails; the first word that is no JSON token is then the best guide. */
function faultPosition(text: string, reason: string): number | undefined {
  const stated = /position (\d+)/.exec(reason);
  if (stated) return Number(stated[1]);
  const token = /\s+|"(?:[^"\\\n]|\\.)*"|-?\d[\d.eE+-]*|true|false|null|[[\]{}:]|,(?!\s*,)/y;
  let position = 0;
  while (token.test(text)) position = token.lastIndex;
  return position < text.length || /end of/i.test(reason) ? position : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    text = toStrictJson(text);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = faultPosition(text, (error as Error).message);
    if (position === undefined) throw new InputError('malformed', `The file is not valid JSON. ${LAYOUT}`);
    const line = text.slice(0, position).split(/\r\n?|\n/).length;
    const fault =
      position >= text.length
        ? `ends early, on line ${line}. The file may have been cut short`
        : `is not valid on line ${line}, at ${quote(text.slice(position, position + 20))}`;
    throw errorAtLine('malformed', line, `The JSON ${fault}. ${LAYOUT}`);
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function coordinate(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : NaN;
}

function rowsOf(value: unknown, key: string): unknown[][] {
  if (!Array.isArray(value) || value.length === 0 || !value.every(Array.isArray)) {
    throw new InputError('malformed', `"${key}" is not a list of rows. ${LAYOUT}`);
  }
  if (typeof value[0][0] === 'number') {
    throw new InputError('malformed', `"${key}" is one flat list. Group it into rows, or save it as CSV. ${LAYOUT}`);
  }
  return value;
}

/** What is no number becomes NaN, which the grid's own check then names. */
function flatten(nested: unknown[][], what: string, rows: number, columns: number): Float64Array {
  if (nested.length !== rows) {
    throw new InputError('ragged-grid', `There are ${rows} rows of points, but ${nested.length} of ${what}s.`);
  }
  const flat = new Float64Array(3 * rows * columns);
  nested.forEach((row, i) => {
    if (row.length !== columns) {
      const message = `Row ${i} has ${row.length} ${what}s, but row 0 has ${columns} points. All rows must be as long.`;
      throw new InputError('ragged-grid', message, [{ node: [i, Math.min(row.length, columns)] }]);
    }
    row.forEach((item, j) => {
      const triple = isRecord(item) && 'z' in item ? [item.x, item.y, item.z] : item;
      if (!Array.isArray(triple) || triple.length !== 3) {
        const message = `The ${what} at node (${i}, ${j}) is ${quote(JSON.stringify(item))}, not [x, y, z].`;
        throw new InputError(item === null ? 'missing-point' : 'malformed', message, [{ node: [i, j] }]);
      }
      for (let axis = 0; axis < 3; axis++) flat[3 * (i * columns + j) + axis] = coordinate(triple[axis]);
    });
  });
  return flat;
}

function readUnit(value: unknown): Unit | undefined {
  if (value === undefined || value === null) return undefined;
  const stated = typeof value === 'string' ? unitNamed(value) : undefined;
  if (stated && stated.millimetres === MILLIMETRES_PER[stated.unit]) return stated.unit;
  const shown = typeof value === 'string' ? value : JSON.stringify(value);
  throw new InputError('malformed', `The unit ${quote(shown)} is not one of ${UNITS.join(', ')}.`);
}

/** The known keys, in any letter case and number. A misspelt one would silently lose the normals or the unit. */
function knownFields(document: Record<string, unknown>, remarks: Remarks): Record<string, unknown> {
  const fields: Record<string, unknown> = {};
  const singular = (name: string): string => name.trim().toLowerCase().replace(/s$/, '');
  const unknown: string[] = [];
  for (const [name, value] of Object.entries(document)) {
    const key = KEYS.find((known) => singular(known) === singular(name));
    if (key && key in fields) throw new InputError('ambiguous', `"${key}" is given twice. Remove one.`);
    if (key) fields[key] = value;
    else unknown.push(quote(name));
  }
  if (unknown.length > 0) {
    const list = KEYS.every((key) => key in fields) ? remarks.notes : remarks.warnings;
    list.push(`Ignored ${unknown.slice(0, 5).join(', ')}: the keys read are "points", "normals" and "unit".`);
  }
  return fields;
}

export function readGridJson(text: string, remarks: Remarks): Reading {
  const document = parseJson(text);
  const fields = isRecord(document) ? knownFields(document, remarks) : { points: document };
  if (fields.points === undefined) throw new InputError('malformed', `The JSON has no "points". ${LAYOUT}`);
  const nested = rowsOf(fields.points, 'points');
  const [rows, columns] = [nested.length, nested[0].length];
  requireNodeCount(rows * columns);
  const points = flatten(nested, 'point', rows, columns);
  const normals =
    fields.normals === undefined || fields.normals === null
      ? undefined
      : flatten(rowsOf(fields.normals, 'normals'), 'normal', rows, columns);
  return { grid: { rows, columns, points, normals }, unit: readUnit(fields.unit) };
}
