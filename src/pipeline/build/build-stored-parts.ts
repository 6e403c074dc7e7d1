// The whole parts of a patch file as the input of a conversion. They have their exact forms, so nothing is fitted.
import { InputError } from '../../base/errors.js';
import { WORLD } from '../../geometry/placement.js';
import { formOf } from '../../geometry/shapes.js';
import type { PatchFile } from '../../io/patch-json/read-patches.js';
import { faceNumber } from '../../topology/adjacency.js';
import { mergeBreps, partsOf } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import { largestGap } from '../../topology/tolerances.js';
import { requireValid } from '../../topology/validate.js';
import type { InputFile } from '../formats.js';
import type { BuildOptions } from '../options.js';
import { distancesOf } from './bodies.js';
import type { BuildContext, Model } from './model.js';
import { checkWholeOptions, wholeModel } from './whole-model.js';

/** How a conversion names what it derives from a part. */
const DERIVED = /(^| )(offset [-\d.e+]+|solid( [-\d.e+]+ to [-\d.e+]+)?)$/;

/** The parts that were converted, where the file has them. Failing that, its first. */
function baseParts(parts: [string, Brep][]): [string, Brep][] {
  const converted = parts.filter(([name]) => !DERIVED.test(name));
  return converted.length > 0 ? converted : parts.slice(0, 1);
}

function requireForms(brep: Brep, { maxDegree = Infinity }: BuildOptions, needsOffsets: boolean): void {
  for (const part of partsOf(brep)) {
    const index = part.faces.findIndex(
      ({ surface }) =>
        !surface.kind &&
        ((needsOffsets && formOf(surface) === 'nurbs') || Math.max(surface.degreeU, surface.degreeV) > maxDegree),
    );
    if (index < 0) continue;
    const face = faceNumber(part, index);
    throw new InputError(
      'bad-option',
      `Face ${face} has no form with exact offsets, or none of the degree asked for, and a patch file is not fitted ` +
        'again. Write it as STEP, and convert that with --whole.',
      [{ face }],
    );
  }
}

export function fromStoredParts(
  input: InputFile,
  { unit, bodies, parts = {} }: PatchFile,
  options: BuildOptions,
  context: BuildContext,
): Model {
  checkWholeOptions(options);
  const derived = distancesOf(options).length > 0;
  const bases = baseParts(Object.entries(parts));
  const instances = bases.map(([name, part]) => ({ brep: { ...part, name }, placement: WORLD }));
  const brep = instances.length === 1 ? instances[0].brep : { ...mergeBreps([]), instances };
  requireValid(brep);
  for (const each of derived ? [brep] : Object.values(parts)) requireForms(each, options, derived);
  const notes = [
    'The safe ranges are those that the file states; they are not proved anew.',
    ...(derived ? [`Distances are measured from: ${bases.map(([name]) => name).join(', ')}.`] : []),
  ];
  const whole = { input: input.name, unit, brep, maxDeviation: 0, seamGap: largestGap(brep), notes, warnings: [] };
  const model = wholeModel(whole, options, context);
  const report = { ...model.report, method: 'read' as const };
  if (derived) return { ...model, report };

  const named = <Each>(all: Record<string, Each>): Record<string, Each> =>
    Object.fromEntries(
      Object.entries(all).map(([name, body]) => [options.name ? `${options.name} ${name}` : name, body]),
    );
  const listed = Object.entries({ ...named(bodies), ...named(parts) }).map(([name, body]) => ({
    name,
    kind: body.kind !== 'brep' ? body.kind : partsOf(body).some(({ solids }) => solids.length > 0) ? 'solid' : 'sheet',
  })) satisfies Model['report']['bodies'];
  return { ...model, bodies: named(bodies), parts: named(parts), report: { ...report, bodies: listed } };
}
