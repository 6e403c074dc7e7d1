import { unitFactor } from '../../base/units.js';
import { convertPart } from '../../parts/convert/convert-part.js';
import type { InputFile } from '../formats.js';
import { refuseOptions, type BuildOptions } from '../options.js';
import { distancesOf } from './bodies.js';
import type { BuildContext, Model } from './model.js';
import { readCadBody } from './read-whole.js';
import { checkWholeOptions, wholeModel } from './whole-model.js';

/** The widest gap at an edge that common CAD quality checks accept. */
const MAX_GAP_MM = 0.02;

/** A STEP or IGES file as one body or assembly. */
export async function buildPart(
  input: InputFile,
  format: 'step' | 'iges',
  options: BuildOptions,
  context: BuildContext,
): Promise<Model> {
  checkWholeOptions(options);
  refuseOptions(options, ['creaseAngle', 'up'], 'a CAD file has its own edges and axes');
  const { brep, unit, notes, warnings } = await readCadBody(input, format);
  const distances = distancesOf(options);
  const converted = convertPart(brep, {
    tolerance: options.tolerance,
    maxDegree: options.maxDegree,
    maxGap: MAX_GAP_MM * unitFactor('mm', unit),
    offsets: [Math.min(0, ...distances), Math.max(0, ...distances)],
    threads: options.threads ?? Infinity,
    onProgress: (done, total) => context.onProgress?.({ stage: 'Converting faces', done, total }),
  });
  const whole = {
    input: input.name,
    unit,
    brep: converted.brep,
    faces: converted.faces,
    tolerance: converted.tolerance,
    maxDeviation: converted.deviation,
    seamGap: converted.gap,
    seamAngle: (converted.kink * Math.PI) / 180,
    notes,
    warnings: [...warnings, ...converted.notes],
  };
  return wholeModel(whole, options, context);
}
