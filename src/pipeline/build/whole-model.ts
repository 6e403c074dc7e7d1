// The last step for any input that is one body with joined faces: its offsets, its walls and the report.
import type { Unit } from '../../base/units.js';
import { offsetPart, thickenPart } from '../../parts/offset/offset-part.js';
import { partsOf } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import { formOf } from '../../geometry/shapes.js';
import { refuseOptions, type BuildOptions } from '../options.js';
import type { PartReport, Report } from '../report/report.js';
import { counted } from '../report/words.js';
import { distancesOf, offsetsOf, solidsOf, wantsSurface } from './bodies.js';
import { chooseUnit } from './measures.js';
import type { BuildContext, Model } from './model.js';

/** A part whose faces have exact offsets, with what reading and converting it measured. */
export interface WholePart extends Pick<Report, 'input' | 'tolerance' | 'maxDeviation' | 'notes' | 'warnings'> {
  readonly brep: Brep;
  readonly unit?: Unit;
  readonly seamGap?: number;
  readonly seamAngle?: number;
  readonly faces?: PartReport['faces'];
}

const OFFSET_NOTE =
  "Offset faces are exact offsets of the converted part's. Their edges, and any spline that closes a gap, " +
  "lie within a hundredth of the distance, plus twice the input's own gaps. The checks on the result are sampled.";

/** Refuses, before any work is done, the options that say nothing about a whole part. */
export function checkWholeOptions(options: BuildOptions): void {
  refuseOptions(options, ['grid', 'spacing', 'estimateNormals', 'flip', 'rms'], 'a whole part is no grid');
  refuseOptions(options, ['faces'], 'a whole part keeps all of its faces');
  refuseOptions(
    options,
    ['model', 'rule', 'tangentScale', 'optimize', 'seamTolerance', 'maxPatches', 'allowFolds'],
    "a whole part's faces take their own forms, and are always checked",
  );
  if (solidsOf(options).length === 0) refuseOptions(options, ['open'], 'it needs --thickness');
  if (distancesOf(options).length === 0) refuseOptions(options, ['join'], 'it needs --offset or --thickness');
}

/** A sentence on the bevels of an offset or a wall, if it has any. */
function bevelWarnings([name, brep]: [string, Brep]): string[] {
  const bevels = partsOf(brep).flatMap(({ faces }) => faces.filter(({ bevel }) => bevel));
  if (bevels.length === 0) return [];
  const beside = [...new Set(bevels.map(({ source }) => source))];
  const ruled = bevels.filter(({ surface }) => formOf(surface) === 'nurbs').length;
  return [
    `"${name}" has ${counted(bevels.length, 'bevel')} beside face${beside.length > 1 ? 's' : ''} ` +
      `${beside.join(', ')}, where the offset faces do not meet.` +
      (ruled > 0
        ? ` Of those, ${ruled} ${ruled > 1 ? 'are ruled splines' : 'is a ruled spline'} without exact offsets.`
        : ''),
  ];
}

export function wholeModel(whole: WholePart, options: BuildOptions, context: BuildContext): Model {
  const { brep: part, input, tolerance, maxDeviation, seamGap = 0, seamAngle, faces } = whole;
  const { join, open } = options;
  const parts: Record<string, Brep> = {};
  const add = (role: string, make: () => Brep): void => {
    context.onProgress?.({ stage: `Making the ${role}` });
    parts[[options.name, role].filter(Boolean).join(' ')] = make();
  };
  if (wantsSurface(options)) add(part.name || 'part', () => part);
  for (const distance of offsetsOf(options)) add(`offset ${distance}`, () => offsetPart(part, distance, { join }));
  for (const { role, ends } of solidsOf(options)) add(role, () => thickenPart(part, ends, { join, open }));

  const forms: Record<string, number> = {};
  const allFaces = partsOf(part).flatMap((each) => each.faces);
  for (const form of allFaces.map(({ surface }) => formOf(surface))) forms[form] = (forms[form] ?? 0) + 1;
  const limits = (end: 'min' | 'max'): number[] => (faces ?? []).flatMap(({ safeOffset }) => safeOffset[end] ?? []);
  const [lows, highs] = [limits('min'), limits('max')];
  const { unit, warnings } = chooseUnit(whole.unit, options.unit);
  const report: Report = {
    input,
    unit,
    method: 'fit',
    tolerance,
    part: { forms, faces },
    patches: allFaces.length,
    regions: allFaces.length,
    maxDeviation,
    seamGap,
    seamAngle,
    safeOffset: { min: lows.length ? Math.max(...lows) : null, max: highs.length ? Math.min(...highs) : null },
    models: [],
    folds: [],
    undecided: [],
    bodies: Object.entries(parts).map(([name, brep]) => ({
      name,
      kind: partsOf(brep).some(({ solids }) => solids.length > 0) ? 'solid' : 'sheet',
    })),
    outputs: [],
    notes: [...whole.notes, ...(Object.values(parts).some((each) => each !== part) ? [OFFSET_NOTE] : [])],
    warnings: [...warnings, ...whole.warnings, ...Object.entries(parts).flatMap(bevelWarnings)],
  };
  return { bodies: {}, sheets: [], surfaces: [], part, parts, unit, report };
}
