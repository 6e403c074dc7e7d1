// Writes a patch file. docs/patch-json.md describes the format.
import { GeometryError, InputError } from '../../base/errors.js';
import { isUnit, unitFactor, UNITS, type Unit } from '../../base/units.js';
import type { NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { formOf, type Curve, type FaceSurface } from '../../geometry/shapes.js';
import type { Sheet, Spot } from '../../pn/sheet.js';
import { partsOf, scaleBrep } from '../../topology/assembly.js';
import { namedBodies, type AnyBody } from '../../topology/body.js';
import type { Brep, BrepFace } from '../../topology/brep.js';
import { validBrep } from '../../topology/validate.js';
import { PATCH_FORMAT, VERSIONS } from './patch-format.js';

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

const curveData = ({ degree, knots, weights, poles }: NurbsCurve, width: number): object => ({
  degree,
  knots,
  weights,
  poles: poles.filter((_, k) => k % 3 < width),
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
    layout: {
      closedU,
      closedV,
      pinched,
      orientation,
      trim: trim?.map((loop) => loop.map((curve) => curveData(curve, 2))),
    },
    faces: sheet.faces().map(({ region, degreeU, degreeV, knotsU, knotsV, weights, poles, normals }) => {
      return { region, degreeU, degreeV, knotsU, knotsV, weights, poles: poles.map((x) => x * factor), normals };
    }),
  };
}

const anyCurveData = (curve: Curve, width: number): object =>
  curve.kind ? curve : { kind: 'nurbs', ...curveData(curve, width) };

function surfaceData(surface: FaceSurface): object {
  if (surface.kind) return surface;
  const { degreeU, degreeV, knotsU, knotsV, weights, poles, exact } = surface;
  const { normals, safeOffset } = exact ?? {};
  return { kind: formOf(surface), degreeU, degreeV, knotsU, knotsV, weights, poles, normals, safeOffset };
}

const faceData = ({ surface, reversed, loops, source, color }: BrepFace): object => ({
  surface: surfaceData(surface),
  reversed,
  source,
  color,
  loops: loops.map((loop) =>
    loop.map(({ edge, reversed, pcurve }) => ({ edge, reversed, pcurve: anyCurveData(pcurve, 2) })),
  ),
});

/** The distinct parts of an assembly, each after those that are placed in it. */
function partsData(root: Brep): object[] {
  const parts: object[] = [];
  const indices = new Map<Brep, number>();
  const indexOf = (brep: Brep): number => {
    if (indices.has(brep)) return indices.get(brep)!;
    const { name, color, vertices, shells, solids } = brep;
    const instances = brep.instances?.map(({ brep, ...instance }) => ({ part: indexOf(brep), ...instance }));
    const edges = brep.edges.map((edge) => ({ ...edge, curve: edge.curve && anyCurveData(edge.curve, 3) }));
    indices.set(brep, parts.length);
    return parts.push({ name, color, vertices, edges, faces: brep.faces.map(faceData), shells, solids, instances }) - 1;
  };
  indexOf(root);
  return parts;
}

/** About how many numbers a body has in the file. */
function countNumbers(body: AnyBody): number {
  const sum = <Item>(items: readonly Item[], count: (item: Item) => number): number =>
    items.reduce((total, item) => total + count(item), 0);
  if (body.kind === 'solid') return countNumbers(body.lower) + countNumbers(body.upper);
  if (body.kind === 'sheet') return sum(body.faces(), ({ weights }) => 7 * weights.length);
  const ofCurve = (curve?: Curve): number => (curve && !curve.kind ? 5 * curve.weights.length : 12);
  const ofFace = ({ surface, loops }: BrepFace): number =>
    (surface.kind ? 12 : 7 * surface.weights.length) + sum(loops.flat(), ({ pcurve }) => ofCurve(pcurve));
  return sum(partsOf(body), ({ edges, faces }) => sum(edges, ({ curve }) => ofCurve(curve)) + sum(faces, ofFace));
}

function bodyData(body: AnyBody, factor: number): object {
  if (body.kind === 'sheet') return sheetData(body, factor);
  if (body.kind === 'brep') return { parts: partsData(scaleBrep(validBrep(body), factor)) };
  const [lower, upper] = [body.lower, body.upper].map((sheet) => sheetData(sheet, factor));
  return { thickness: body.thickness * factor, lower, upper };
}

/**
 * Surfaces, offsets, solids and whole parts as versioned JSON, which `readPatches` reads back bit for bit.
 *
 * @example
 * const text = writePatches({ surface, wall: thicken(surface, 2) }, { unit: 'mm' });
 */
export function writePatches(
  bodies: AnyBody | Readonly<Record<string, AnyBody>>,
  { unit = 'mm', outputUnit = unit }: WritePatchesOptions = {},
): string {
  for (const given of [unit, outputUnit]) {
    if (!isUnit(given)) throw new InputError('bad-option', `The unit "${given}" is not one of ${UNITS.join(', ')}.`);
  }
  const named = namedBodies(bodies);
  if (named.reduce((sum, [, body]) => sum + countNumbers(body), 0) > MAX_NUMBERS) {
    throw new GeometryError(
      'too-many-faces',
      `The patches hold more than the ${MAX_NUMBERS / 1e6} million numbers that fit one JSON file. ` +
        'Fit the surface to a tolerance, or write fewer bodies to each file.',
    );
  }
  const version = named.some(([, { kind }]) => kind === 'brep') ? VERSIONS.parts : VERSIONS.sheets;
  const data = named.map(([name, body]) => ({
    name,
    kind: body.kind,
    ...bodyData(body, unitFactor(unit, outputUnit)),
  }));
  const text = `${toJson({ format: PATCH_FORMAT, version, unit: outputUnit, bodies: data })}\n`;
  for (const [, body] of named) if (body.kind !== 'brep') validBrep(body);
  return text;
}
