import { InputError } from '../../base/errors.js';
import { UNITS, type Unit } from '../../base/units.js';
import { length, vectorAt } from '../../math/vec3.js';
import { MAX_DEGREE } from '../../geometry/nurbs/evaluate.js';
import { domainOf, type NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import { PatchSheet } from '../../pn/patch-sheet.js';
import type { Layout, Patch, SafeOffset, Sheet, Spot } from '../../pn/sheet.js';
import type { Body } from '../../topology/body.js';
import { JsonField } from './json-field.js';
import { PATCH_FORMAT, PATCH_VERSION } from './patch-format.js';
import { Tiling } from '../../topology/from-sheet/tiling.js';

/** What a patch file holds. */
export interface PatchFile {
  readonly unit: Unit;
  readonly bodies: Record<string, Body>;
}

/** Loose enough for a file that another program wrote with seven digits. */
const UNIT_NORMAL_TOLERANCE = 1e-5;

function readKnots(field: JsonField, degree: number): number[] {
  const knots = field.numbers();
  const { values, multiplicities: counts } = distinctKnots(knots);
  const fits = (count: number, i: number): boolean =>
    i === 0 || i === counts.length - 1 ? count === degree + 1 : count <= degree;
  field.require(
    values.length > 1 && values.every((t, i) => i === 0 || t > values[i - 1]) && counts.every(fits),
    `ascend, with each end ${degree + 1} times and no other knot more than ${degree} times`,
  );
  return knots;
}

function readWeights(field: JsonField, count: number): Float64Array {
  const weights = Float64Array.from(field.numbers(count));
  field.require(
    weights.every((weight) => weight > 0),
    'all be positive',
  );
  return weights;
}

function readCurve(field: JsonField): NurbsCurve {
  const degree = field.get('degree').integer(1, MAX_DEGREE);
  const knots = readKnots(field.get('knots'), degree);
  const count = knots.length - degree - 1;
  const pairs = field.get('poles').numbers(2 * count);
  const poles = new Float64Array(3 * count).map((_, k) => (k % 3 < 2 ? pairs[k - Math.floor(k / 3)] : 0));
  return { degree, knots, poles, weights: readWeights(field.get('weights'), count) };
}

function readFace(field: JsonField): Patch {
  const degreeU = field.get('degreeU').integer(1, MAX_DEGREE);
  const degreeV = field.get('degreeV').integer(1, MAX_DEGREE);
  const knotsU = readKnots(field.get('knotsU'), degreeU);
  const knotsV = readKnots(field.get('knotsV'), degreeV);
  const count = (knotsU.length - degreeU - 1) * (knotsV.length - degreeV - 1);
  const weights = readWeights(field.get('weights'), count);
  const [poles, normals] = ['poles', 'normals'].map((key) => Float64Array.from(field.get(key).numbers(3 * count)));
  const isUnitVector = (pole: number): boolean => Math.abs(length(vectorAt(normals, pole)) - 1) < UNIT_NORMAL_TOLERANCE;
  field.get('normals').require([0, count - 1].every(isUnitVector), 'begin and end with a unit vector');
  return { degreeU, degreeV, knotsU, knotsV, poles, weights, normals, region: field.get('region').integer(0) };
}

/** A trimmed sheet needs no faces where it is cut away. */
function tileTheSquare(faces: readonly Patch[], { trim }: Layout): boolean {
  const { rects, breaks, overlaps } = new Tiling(faces.map(domainOf));
  const covered = rects.reduce((sum, { u0, u1, v0, v1 }) => sum + (u1 - u0) * (v1 - v0), 0);
  const inside = breaks.flat().every((t) => t >= 0 && t <= 1);
  return inside && !overlaps && (trim !== undefined || covered > 1 - rects.length * Number.EPSILON);
}

function readLayout(field: JsonField): Layout {
  const loops = field.get('trim').optional()?.items();
  const sides = field.get('pinched').items(0);
  return {
    closedU: field.get('closedU').oneOf([true, false]),
    closedV: field.get('closedV').oneOf([true, false]),
    pinched: sides.map((side) => side.oneOf(['u0', 'u1', 'v0', 'v1'])),
    orientation: field.get('orientation').oneOf([1, -1]),
    ...(loops && { trim: loops.map((loop) => loop.items().map(readCurve)) }),
  };
}

const readSpot = (field: JsonField): Spot => ({
  u: field.get('u').number(),
  v: field.get('v').number(),
  position: vectorAt(field.get('position').numbers(3), 0),
  cell: field.get('cell').numbers(2) as [number, number],
  region: field.get('region').integer(0),
});

function readSafeOffset(field: JsonField): SafeOffset {
  // Only a stated null lifts a limit: a missing key must not make every offset safe.
  const [min, max] = ['min', 'max'].map((key) => (field.get(key).value === null ? null : field.get(key).number()));
  const [minAt, maxAt] = ['minAt', 'maxAt'].map((key) => field.get(key).optional());
  return { min, max, ...(minAt && { minAt: readSpot(minAt) }), ...(maxAt && { maxAt: readSpot(maxAt) }) };
}

function readSheet(field: JsonField): Sheet {
  const faces = field.get('faces').items().map(readFace);
  const layout = readLayout(field.get('layout'));
  field
    .get('faces')
    .require(tileTheSquare(faces, layout), 'cover the parameter square [0, 1]² without gaps or overlaps');
  const [distance, size, seamGap] = ['distance', 'size', 'seamGap'].map((key) => field.get(key).number());
  field.get('size').require(size > 0, 'be positive');
  return new PatchSheet({
    faces,
    layout,
    safeOffset: readSafeOffset(field.get('safeOffset')),
    distance,
    size,
    seamGap,
  });
}

/** What an offset leaves unchanged. */
const frameworkOf = (sheet: Sheet): string =>
  JSON.stringify([sheet.layout, sheet.faces().map(({ knotsU, knotsV, weights }) => [knotsU, knotsV, weights.join()])]);

function readBody(field: JsonField): Body {
  if (field.get('kind').oneOf(['sheet', 'solid']) === 'sheet') return readSheet(field);
  const [lower, upper] = ['lower', 'upper'].map((key) => readSheet(field.get(key)));
  const thickness = field.get('thickness').number();
  const rounding = 1e-9 * (Math.abs(lower.distance) + Math.abs(upper.distance));
  const agrees = thickness > 0 && Math.abs(upper.distance - lower.distance - thickness) <= rounding;
  field.get('thickness').require(agrees, 'be positive, and equal the upper distance less the lower');
  field
    .get('upper')
    .require(frameworkOf(upper) === frameworkOf(lower), "have the lower side's layout, knots and weights");
  return { kind: 'solid', lower, upper, thickness };
}

function parse(text: string): JsonField {
  let data: { format?: unknown } | null;
  try {
    data = JSON.parse(String(text).replace(/^\uFEFF/, ''));
  } catch (cause) {
    const message = `The patch file is not valid JSON, and may be cut short: ${(cause as Error).message}`;
    throw new InputError('malformed', message, [], { cause });
  }
  if (data?.format === PATCH_FORMAT) return new JsonField(data);
  throw new InputError(
    'unknown-format',
    `This is not a patch file: it lacks "format": "${PATCH_FORMAT}". For a grid of points, use interpolate or fit.`,
  );
}

/**
 * Reads what `writePatches` wrote, in this version or an earlier one. The bodies can be offset, thickened and
 * exported again. Their safe offset ranges are taken from the file, and not proved anew.
 *
 * @example
 * const { unit, bodies } = readPatches(await readFile('wave.patches.json', 'utf8'));
 */
export function readPatches(text: string): PatchFile {
  const file = parse(text);
  const version = file.get('version').integer(1);
  if (version > PATCH_VERSION) {
    throw new InputError(
      'unknown-format',
      `The patch file has version ${version}, but this pnsurf reads up to version ${PATCH_VERSION}. Update pnsurf.`,
    );
  }
  const unit = file.get('unit').oneOf(UNITS);
  const bodies = new Map<string, Body>();
  for (const field of file.get('bodies').items()) {
    const name = field.get('name').value as string;
    field.get('name').require(typeof name === 'string' && !bodies.has(name), 'be a name that no other body has');
    bodies.set(name, readBody(field));
  }
  return { unit, bodies: Object.fromEntries(bodies) };
}
