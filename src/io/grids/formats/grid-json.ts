import { InputError } from '../../../base/errors.js';
import { isRecord } from '../../../base/record.js';
import { MILLIMETRES_PER, UNITS, type Unit } from '../../../base/units.js';
import { toGrid } from '../../../construct/grid/grid.js';
import type { NestedGrid } from '../../../construct/inputs.js';
import { quote, type Reading, type ReadOptions, type Remarks } from '../../text/grid-file.js';
import { parseJson } from '../../text/json.js';
import { requireNodeCount } from '../../text/limits.js';
import { unitNamed } from '../../text/unit-names.js';

const LAYOUT = 'Grid JSON is { "points": [[[x, y, z], ...], ...] }, with optional "normals" and "unit".';
const KEYS = ['points', 'normals', 'unit'];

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
  const document = parseJson(text, LAYOUT);
  const { points, normals, unit } = isRecord(document)
    ? knownFields(document, remarks)
    : ({ points: document } as Record<string, unknown>);
  if (!Array.isArray(points)) throw new InputError('malformed', `The JSON has no list of "points". ${LAYOUT}`);
  requireNodeCount(points.length * (Array.isArray(points[0]) ? points[0].length : 0));
  const grid = toGrid({ points: plainTriples(points), normals: ignoreNormals ? undefined : plainTriples(normals) });
  return { grid, unit: readUnit(unit) };
}
