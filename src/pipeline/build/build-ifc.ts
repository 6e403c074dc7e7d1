// Elements of an IFC model as one whole part, or an assembly of them, in the model's own coordinates.
import { unitFactor } from '../../base/units.js';
import { WORLD } from '../../geometry/placement.js';
import { readIfc, type IfcInputElement } from '../../io/ifc/read/read-ifc.js';
import { convertPart } from '../../parts/convert/convert-part.js';
import { meshToBrep } from '../../parts/from-mesh/mesh-to-brep.js';
import { mergeBreps } from '../../topology/assembly.js';
import type { Brep } from '../../topology/brep.js';
import type { InputFile } from '../formats.js';
import { refuseOptions, type BuildOptions } from '../options.js';
import { distancesOf } from './bodies.js';
import type { BuildContext, Model } from './model.js';
import { checkWholeOptions, wholeModel } from './whole-model.js';

/** The widest gap that converting may open at an edge: what a building's models declare as their precision, or less. */
const MAX_GAP_MM = 0.1;

interface Converted {
  readonly brep: Brep;
  readonly deviation: number;
  readonly warnings: readonly string[];
}

function convert({ brep, meshes }: IfcInputElement, options: BuildOptions, maxGap: number): Converted[] {
  const { tolerance, maxDegree, creaseAngle, threads = Infinity } = options;
  const distances = distancesOf(options);
  const offsets = [Math.min(0, ...distances), Math.max(0, ...distances)] as const;
  if (brep) {
    const converted = convertPart(brep, { tolerance, maxDegree, maxGap, offsets, threads });
    return [{ ...converted, warnings: converted.notes }];
  }
  return meshes.map((mesh) => {
    const converted = meshToBrep(mesh, { tolerance, creaseAngle });
    return { ...converted.report, brep: converted.brep };
  });
}

export async function buildIfc(input: InputFile, options: BuildOptions, context: BuildContext): Promise<Model> {
  checkWholeOptions(options);
  refuseOptions(options, ['up'], 'in IFC z is up');
  const { elements, unit, crs, mapConversion, warnings: ofFile } = await readIfc(input.bytes, options);
  const warnings = [...ofFile];
  let maxDeviation = 0;
  const parts = elements.map((element, done): Brep => {
    context.onProgress?.({ stage: 'Converting elements', done, total: elements.length });
    const items = convert(element, options, MAX_GAP_MM * unitFactor('mm', unit));
    for (const item of items) {
      maxDeviation = Math.max(maxDeviation, item.deviation);
      warnings.push(...item.warnings.map((warning) => `In "${element.name}": ${warning}`));
    }
    return { ...(items.length === 1 ? items[0].brep : mergeBreps(items.map(({ brep }) => brep))), name: element.name };
  });
  const instances = parts.map((brep) => ({ brep, placement: WORLD }));
  const brep = parts.length === 1 ? parts[0] : { ...mergeBreps([]), name: 'elements', instances };
  const exact = elements.filter((element) => element.brep).length;
  const notes = [`Of the elements, ${exact} had advanced faces and ${elements.length - exact} came as triangles.`];
  const whole = { input: input.name, unit, brep, tolerance: options.tolerance, maxDeviation, notes, warnings };
  const replaces = elements.map(({ globalId, name, type }) => ({ globalId, name, type }));
  return { ...wholeModel(whole, options, context), ifc: { replaces, crs, mapConversion } };
}
