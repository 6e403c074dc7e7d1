import { GeometryError, InputError } from '../../base/errors.js';
import { isUnit, unitFactor, UNITS, type Unit } from '../../base/units.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import type { Sheet, Spot } from '../../pn/sheet.js';
import { namedBodies, type Bodies, type Body } from '../../topology/body.js';
import { PATCH_FORMAT, PATCH_VERSION } from './patch-format.js';

export interface WritePatchesOptions {
  /** The unit of the bodies. `mm` by default. */
  readonly unit?: Unit;
  /** The unit of the file, `unit` by default. Converting rounds each length once. */
  readonly outputUnit?: Unit;
}

/** At up to 25 characters each, so many numbers still fit the longest string that JavaScript engines hold. */
const MAX_NUMBERS = 20e6;

/** JSON that keeps the sign of zero, refuses what is not finite, and gives each object in a list a line. */
function toJson(value: unknown): string {
  if (typeof value === 'number') {
    if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value);
    throw new GeometryError('face-failed', `A body holds the number ${value}, so it cannot be written.`);
  }
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value) || value instanceof Float64Array) {
    const gap = typeof value[0] === 'object' ? '\n' : '';
    return `[${gap}${Array.from(value, toJson).join(`,${gap}`)}]`;
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `"${key}":${toJson(item)}`).join(',')}}`;
}

const curveData = ({ degree, knots, weights, poles }: NurbsCurve): object => ({
  degree,
  knots,
  weights,
  poles: poles.filter((_, k) => k % 3 < 2),
});

function sheetData(sheet: Sheet, factor: number): object {
  const { closedU, closedV, pinched, orientation, trim } = sheet.layout;
  const { min, max, minAt, maxAt } = sheet.safeOffset;
  const spot = (at?: Spot): object | undefined =>
    at && { u: at.u, v: at.v, position: at.position.map((x) => x * factor), cell: at.cell, region: at.region };
  return {
    distance: sheet.distance * factor,
    size: sheet.size * factor,
    seamGap: sheet.seamGap * factor,
    safeOffset: { min: min && min * factor, max: max && max * factor, minAt: spot(minAt), maxAt: spot(maxAt) },
    layout: { closedU, closedV, pinched, orientation, trim: trim?.map((loop) => loop.map(curveData)) },
    faces: sheet.faces().map(({ region, degreeU, degreeV, knotsU, knotsV, weights, poles, normals }) => {
      return { region, degreeU, degreeV, knotsU, knotsV, weights, poles: poles.map((x) => x * factor), normals };
    }),
  };
}

function requireRoom(bodies: readonly Body[]): void {
  let numbers = 0;
  for (const sheet of bodies.flatMap((body) => (body.kind === 'solid' ? [body.lower, body.upper] : [body]))) {
    for (const { weights } of sheet.faces()) numbers += 7 * weights.length;
    if (numbers <= MAX_NUMBERS) continue;
    throw new GeometryError(
      'too-many-faces',
      `The patches hold more than the ${MAX_NUMBERS / 1e6} million numbers that fit one JSON file. ` +
        'Fit the surface to a tolerance, or write fewer bodies to each file.',
    );
  }
}

/**
 * The patches of surfaces, offsets and solids as versioned JSON, which `readPatches` reads back bit for bit.
 *
 * @example
 * const text = writePatches({ skin: surface, wall: thicken(surface, 2) }, { unit: 'mm' });
 */
export function writePatches(bodies: Bodies, { unit = 'mm', outputUnit = unit }: WritePatchesOptions = {}): string {
  for (const given of [unit, outputUnit]) {
    if (!isUnit(given)) throw new InputError('bad-option', `The unit "${given}" is not one of ${UNITS.join(', ')}.`);
  }
  const factor = unitFactor(unit, outputUnit);
  const named = namedBodies(bodies);
  requireRoom(named.map(([, body]) => body));
  const data = named.map(([name, body]) => {
    const { kind } = body;
    if (kind === 'sheet') return { name, kind, ...sheetData(body, factor) };
    const [lower, upper] = [body.lower, body.upper].map((sheet) => sheetData(sheet, factor));
    return { name, kind, thickness: body.thickness * factor, lower, upper };
  });
  return `${toJson({ format: PATCH_FORMAT, version: PATCH_VERSION, unit: outputUnit, bodies: data })}\n`;
}
