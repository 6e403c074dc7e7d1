import { InputError } from '../../../base/errors.js';
import { isRecord } from '../../../base/record.js';
import { MILLIMETRES_PER, UNITS, type Unit } from '../../../base/units.js';
import { toGrid } from '../../../construct/grid/grid.js';
import type { NestedGrid } from '../../../construct/inputs.js';
import { errorAtLine, quote, type Reading, type ReadOptions, type Remarks } from '../../text/grid-file.js';
import { requireNodeCount } from '../../text/limits.js';
import { unitNamed } from '../../text/unit-names.js';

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

const NUMBER_AS_TEXT = /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i;

/** Rewrites { x, y, z } objects and numbers in quotes, in place. The grid's own check names whatever else is wrong. */
function plainTriples(rows: unknown): NestedGrid['points'] {
  for (const row of Array.isArray(rows) ? rows.filter(Array.isArray) : []) {
    row.forEach((item, j) => {
      const triple = (row[j] = isRecord(item) ? [item.x, item.y, item.z] : item);
      if (!Array.isArray(triple)) return;
      triple.forEach((x, axis) => typeof x === 'string' && NUMBER_AS_TEXT.test(x) && (triple[axis] = Number(x)));
    });
  }
  return rows as NestedGrid['points'];
}

function readUnit(value: unknown): Unit | undefined {
  if (value === undefined || value === null || value === '') return undefined;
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

export function readGridJson(text: string, { ignoreNormals }: ReadOptions, remarks: Remarks): Reading {
  const document = parseJson(text);
  const { points, normals, unit } = isRecord(document)
    ? knownFields(document, remarks)
    : ({ points: document } as Record<string, unknown>);
  if (!Array.isArray(points)) throw new InputError('malformed', `The JSON has no list of "points". ${LAYOUT}`);
  requireNodeCount(points.length * (Array.isArray(points[0]) ? points[0].length : 0));
  const grid = toGrid({ points: plainTriples(points), normals: ignoreNormals ? undefined : plainTriples(normals) });
  return { grid, unit: readUnit(unit) };
}
