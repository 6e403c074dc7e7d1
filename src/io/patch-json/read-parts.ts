// Whole parts of a patch file, from version 2 on. A body lists its distinct parts, each after those placed in it.
import * as v from 'valibot';
import type { Curve, FaceSurface } from '../../geometry/shapes.js';
import type { Brep } from '../../topology/brep.js';
import { findUnsoundData, hasSoundPlacements } from '../../topology/check-data.js';
import * as field from './fields.js';

const { finite, vector, pair: range, list, object, optional } = field;
const index = field.integer(0);
const flag = field.oneOf([true, false]);
const placement = object({ origin: vector, axis: vector, reference: vector });
const color = optional(
  v.pipe(
    vector,
    v.check((shares) => shares.every((share) => share >= 0 && share <= 1), 'hold numbers from 0 to 1'),
  ),
);
const name = optional(v.string('be text'));

const curveOf = (width: number): field.Schema<Curve> =>
  field.byKind<Curve>({
    line: object({ kind: v.literal('line'), origin: vector, direction: vector, range }),
    circle: object({ kind: v.literal('circle'), placement, radius: finite, range }),
    ellipse: object({ kind: v.literal('ellipse'), placement, major: finite, minor: finite, range }),
    nurbs: v.pipe(
      object(field.CURVE_KEYS),
      field.demanding((data) => field.curveDemands(data, width)),
      v.transform((data) => field.toCurve(data, width)),
    ),
  });

const SPLINE_FORMS = ['extruded', 'revolved', 'pipe', 'height', 'patch'] as const;

const formed = v.pipe(
  object({ kind: field.oneOf(SPLINE_FORMS), ...field.SURFACE_KEYS, safeOffset: object(field.limits) }),
  field.demanding((data) => field.surfaceDemands(data)),
  v.transform(({ kind: form, safeOffset, ...data }) => ({
    ...field.toSurface(data),
    exact: { form, normals: Float64Array.from(data.normals), safeOffset },
  })),
);

const surface = field.byKind<FaceSurface>({
  plane: object({ kind: v.literal('plane'), placement }),
  cylinder: object({ kind: v.literal('cylinder'), placement, radius: finite }),
  cone: object({ kind: v.literal('cone'), placement, radius: finite, angle: finite }),
  sphere: object({ kind: v.literal('sphere'), placement, radius: finite }),
  torus: object({ kind: v.literal('torus'), placement, major: finite, minor: finite }),
  ...Object.fromEntries(SPLINE_FORMS.map((form) => [form, formed])),
  nurbs: v.pipe(
    v.omit(object(field.SURFACE_KEYS), ['normals']),
    field.demanding((data) => field.surfaceDemands(data)),
    v.transform((data) => field.toSurface(data)),
  ),
});

const coedge = object({ edge: index, reversed: flag, pcurve: curveOf(2) });

const part = object({
  name,
  color,
  vertices: list(object({ point: vector, tolerance: finite }), 0),
  edges: list(object({ curve: optional(curveOf(3)), start: index, end: index, tolerance: finite }), 0),
  faces: list(object({ surface, reversed: flag, loops: list(list(coedge)), source: optional(index), color }), 0),
  shells: list(list(index), 0),
  solids: list(list(index), 0),
  instances: optional(list(object({ part: index, placement, name, color }), 0)),
});

/** Occurrences of parts in one body. A few lines can place a part more often than any memory holds. */
const MAX_OCCURRENCES = 1e6;

/** @param place The body's path in the file. */
export function readBrep(body: unknown, place: string): Brep {
  const breps: Brep[] = [];
  const occurrences: number[] = [];
  for (const [k, { instances, ...own }] of field
    .parseField(object({ parts: list(part) }), body, place)
    .parts.entries()) {
    const fault = (text: string): Error => field.malformed(`${place}.parts[${k}] is not sound. ${text}`);
    if (instances?.some(({ part }) => part >= k)) throw fault('It may place only parts that stand before it.');
    occurrences.push((instances ?? []).reduce((sum, { part }) => sum + occurrences[part], 1));
    if (occurrences[k] > MAX_OCCURRENCES) throw fault('It places more than a million parts.');
    const placed = instances?.map(({ part, ...instance }) => ({ brep: breps[part], ...instance }));
    const brep: Brep = { kind: 'brep', ...own, ...(placed && { instances: placed }) };
    const unsound = findUnsoundData(brep);
    if (unsound) throw fault(unsound.message);
    if (!hasSoundPlacements(brep)) throw fault('It places a part by axes that are not unit vectors at right angles.');
    breps.push(brep);
  }
  return breps[breps.length - 1];
}
