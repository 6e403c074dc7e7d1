// When a conversion takes compact forms unasked, and how any model comes down to `--max-degree`.
import { GeometryError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import { addScaled, distance } from '../../math/vec3.js';
import { compactShape } from '../../parts/compact/compact-shape.js';
import { degreeOf } from '../../parts/compact/fit.js';
import { FormSheet } from '../../parts/compact/form-sheet.js';
import type { Sheet } from '../../pn/sheet.js';
import { sheetsOf, type Body } from '../../topology/body.js';
import { thicken } from '../../topology/thicken.js';
import type { BuildOptions } from '../options.js';
import { distancesOf } from './bodies.js';
import { constructionOf, measuresOf } from './measures.js';
import type { BuildContext, Model } from './model.js';

/** As a share of the size: how far a surface that was not fitted may move to lower its degree. CAD faces have the same. */
const DEFAULT_TOLERANCE = 1e-4;

/**
 * What `build` makes of a fitted grid: compact, unless that is refused, or its parameters or patches matter to the caller.
 */
export function compactIfFree<Built>(
  build: (options: BuildOptions) => Built,
  options: BuildOptions,
  { shapeOnly }: BuildContext,
): Built {
  const { compact, tolerance, model = 'auto', maxPatches, allowFolds } = options;
  try {
    const free = compact === undefined && tolerance !== undefined && model === 'auto' && !maxPatches && !allowFolds;
    if (shapeOnly && free) return build({ ...options, compact: true });
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
  }
  return build(options);
}

export const keepsDegree = ({ sheets }: Model, maxDegree = Infinity): boolean =>
  maxDegree === Infinity || sheets.every(({ sheet }) => degreeOf(sheet) <= maxDegree);

/** A patch file does not say which of its sheets stem from which. */
function isOffsetOf(side: Sheet, base: Sheet): boolean {
  const expected = addScaled(base.point(0.4, 0.7), base.normal(0.4, 0.7), side.distance - base.distance);
  return side.faceCount === base.faceCount && distance(side.point(0.4, 0.7), expected) < 1e-9 * base.size;
}

/** The model with one form for each of its sheets, or nothing if a sheet has none. */
function asForms(model: Model, tolerance: number, maxDegree: number): Model | undefined {
  const forms = new Map<Sheet, FormSheet>();
  const baseOf = (side: Sheet): Sheet => model.sheets.find(({ sheet }) => isOffsetOf(side, sheet))?.sheet ?? side;
  const sides = Object.values(model.bodies).flatMap(sheetsOf);
  for (const sheet of new Set([...model.sheets.map((each) => each.sheet), ...sides.map(baseOf)])) {
    const { layout, size } = sheet;
    const offsets = sides.filter((side) => baseOf(side) === sheet).map((side) => side.distance - sheet.distance);
    const contact = (u: number, v: number) => ({ point: sheet.point(u, v), normal: sheet.normal(u, v) }) as const;
    const found = compactShape({ layout, size, contact }, { tolerance, maxDegree, offsets });
    if (!found) return undefined;
    const facts = { form: found.form, maxDeviation: model.report.maxDeviation + found.deviation, warnings: [] };
    forms.set(sheet, FormSheet.of(found.net.patch, found.layout, found.net.safeOffset, size, facts));
  }
  const renewed = (body: Body): Body => {
    const base = baseOf(sheetsOf(body)[0]);
    const [from, to] = sheetsOf(body).map((side) => side.distance - base.distance);
    return body.kind === 'sheet' ? forms.get(base)!.offset(from) : thicken(forms.get(base)!, [from, to]);
  };
  const bodies = Object.fromEntries(Object.entries(model.bodies).map(([name, body]) => [name, renewed(body)]));
  const sheets = model.sheets.map(({ name, sheet }) => ({ name, sheet: forms.get(sheet)! }));
  const all = [...forms.values()];
  const report = { ...model.report, ...measuresOf(all, bodies), ...constructionOf(all) };
  return { ...model, bodies, sheets, surfaces: sheets.map(({ name, sheet }) => ({ name, surface: sheet })), report };
}

/** The model's sheets as one part, whose faces are cut until each piece has a form. */
async function asPart(model: Model, tolerance: number, options: BuildOptions, context: BuildContext): Promise<Model> {
  const [{ convertPart }, { wholeModel }, { mergeBreps }, { toBrep }] = await Promise.all([
    import('../../parts/convert/convert-part.js'),
    import('./whole-model.js'),
    import('../../topology/assembly.js'),
    import('../../topology/from-sheet/to-brep.js'),
  ]);
  const distances = distancesOf(options);
  const given = distances.length > 0 ? model.sheets.map(({ sheet }) => sheet) : Object.values(model.bodies);
  const { brep, deviation, gap, kink, notes } = convertPart(mergeBreps(given.map((body) => toBrep(body))), {
    tolerance,
    maxGap: tolerance,
    maxDegree: options.maxDegree,
    offsets: [Math.min(0, ...distances), Math.max(0, ...distances)],
    onProgress: (done, total) => context.onProgress?.({ stage: 'Lowering the degree', done, total }),
  });
  const { report, unit } = model;
  const measures = { maxDeviation: report.maxDeviation + deviation, seamGap: gap, seamAngle: (kink * Math.PI) / 180 };
  return wholeModel(
    {
      ...report,
      faces: undefined,
      ...measures,
      brep: { ...brep, name: 'surface' },
      unit,
      warnings: [...report.warnings, ...notes],
    },
    options,
    context,
  );
}

/**
 * What `build` makes, with no face above `options.maxDegree`. A fit sees to that itself if one form serves it. An
 * interpolation, a patch file and a shape that needs several forms are built as usual, and then converted.
 */
export async function withinDegree(
  build: (options: BuildOptions) => Model | Promise<Model>,
  options: BuildOptions,
  context: BuildContext,
): Promise<Model> {
  const { maxDegree, tolerance: asked } = options;
  if (maxDegree === undefined) return build(options);
  let model: Model | undefined;
  try {
    model = await build(options);
    if (keepsDegree(model, maxDegree)) return model;
  } catch (error) {
    if (!(error instanceof GeometryError && error.code === 'degree-too-high')) throw error;
  }
  if (asked || !model)
    model = await build({ ...options, maxDegree: undefined, compact: false, tolerance: asked && asked / 2 });
  const size = model.sheets.reduce((most, { sheet }) => Math.max(most, sheet.size), 0);
  const tolerance = asked ? asked / 2 : DEFAULT_TOLERANCE * size;
  context.onProgress?.({ stage: 'Lowering the degree' });
  const lowered =
    (!asked && asForms(model, tolerance, maxDegree)) || (await asPart(model, tolerance, options, context));
  const note = `To keep to degree ${maxDegree}, the surface was fitted anew, within ${formatNumber(tolerance, 2)} ${model.unit}.`;
  return {
    ...lowered,
    report: { ...lowered.report, method: 'fit', tolerance: asked ?? tolerance, notes: [...lowered.report.notes, note] },
  };
}
