import type { Unit } from '../../base/units.js';
import { sheetsOf, type Body } from '../../topology/body.js';
import type { SafeOffset, Sheet } from '../../pn/sheet.js';
import type { Surface } from '../../construct/surface.js';
import { FormSheet } from '../../parts/compact/form-sheet.js';
import { collisionToleranceOf } from './bodies.js';
import type { BuildOptions } from '../options.js';
import type { Measures, Report } from '../report/report.js';

const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const largestSeamGap = (sheets: readonly Sheet[], bodies: Readonly<Record<string, Body>>): number =>
  largest([...sheets, ...Object.values(bodies).flatMap(sheetsOf)].map((sheet) => sheet.seamGap));

/** The offsets that are safe for all of the sheets. */
export function commonSafeOffset(sheets: readonly Sheet[]): SafeOffset {
  return sheets.reduce<SafeOffset>(
    (common, { safeOffset: { min, max, minAt, maxAt } }) => ({
      ...common,
      ...(min !== null && min > (common.min ?? -Infinity) && { min, minAt }),
      ...(max !== null && max < (common.max ?? Infinity) && { max, maxAt }),
    }),
    { min: null, max: null },
  );
}

export function measuresOf(surfaces: readonly Surface[], bodies: Readonly<Record<string, Body>>): Measures {
  return {
    patches: sum(surfaces.map((surface) => surface.patchCount)),
    regions: sum(surfaces.map((surface) => surface.regions.length || 1)),
    maxDeviation: largest(surfaces.map((surface) => surface.maxDeviation)),
    seamGap: largestSeamGap(surfaces, bodies),
    seamAngle: largest(surfaces.map((surface) => surface.seamAngle)),
    safeOffset: commonSafeOffset(surfaces),
  };
}

/** The part of a report that tells how the surfaces were built. */
export function constructionOf(
  surfaces: readonly Surface[],
): Pick<Report, 'models' | 'forms' | 'continuity' | 'folds' | 'undecided'> {
  const forms = [...new Set(surfaces.flatMap((surface) => (surface instanceof FormSheet ? surface.form : [])))].sort();
  return {
    ...(forms.length > 0 && { forms }),
    models: [...new Set(surfaces.flatMap((surface) => surface.regions.map((region) => region.model)))].sort(),
    continuity: surfaces.every((surface) => surface.continuity === 'G2') ? 'G2' : 'G1',
    folds: surfaces.flatMap((surface) => surface.folds),
    undecided: surfaces.flatMap((surface) => surface.undecided),
  };
}

/** The part of a report that tells what was made of the sheets. */
export function productsOf(
  sheets: readonly Sheet[],
  bodies: Readonly<Record<string, Body>>,
  options: BuildOptions,
): Pick<Report, 'collisionTolerance' | 'bodies' | 'outputs'> {
  return {
    collisionTolerance: largest(sheets.map((sheet) => collisionToleranceOf(sheet, options) ?? 0)) || undefined,
    bodies: Object.entries(bodies).map(([name, { kind }]) => ({ name, kind })),
    outputs: [],
  };
}

/** The option overrides the file, but not in silence: the user may have meant the unit of the output. */
export function chooseUnit(stated: Unit | undefined, asked: Unit | undefined): { unit: Unit; warnings: string[] } {
  const unit = asked ?? stated ?? 'mm';
  if (stated === undefined || stated === unit) return { unit, warnings: [] };
  const warning =
    `The file gives its unit as ${stated}, but its numbers are read as ${unit} because of --unit. ` +
    `To convert them instead, use --output-unit ${unit}.`;
  return { unit, warnings: [warning] };
}

export const ASSUMED_UNIT = 'The file states no unit, so mm is assumed; --unit names another.';
