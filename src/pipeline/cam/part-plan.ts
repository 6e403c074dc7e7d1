// Reads a file as one body and plans its finishing path. CAD faces and meshes are cut as they are, with nothing fitted.
import { InputError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import { unitFactor, type Unit } from '../../base/units.js';
import { partToolpath, type PartToolpath } from '../../cam/part/part-toolpath.js';
import { isMeshFile, readMesh } from '../../io/meshes/read-mesh.js';
import type { Brep } from '../../topology/brep.js';
import { buildModel } from '../build/build.js';
import { chooseUnit } from '../build/measures.js';
import type { BuildContext, Model } from '../build/model.js';
import { readCadBody } from '../build/read-whole.js';
import { inputKindOf, type InputFile } from '../formats.js';
import { farWarnings, type PathRequest } from './toolpath-plan.js';

export interface PartPlan {
  readonly path: PartToolpath;
  /** The axis that the file's format has pointing up. */
  readonly fileUp?: 'y';
  readonly warnings: readonly string[];
}

export interface ReadPart {
  readonly part: Parameters<typeof partToolpath>[0];
  readonly numbering?: Brep;
  readonly unit?: Unit;
  /** The axis that the file's format has pointing up. */
  readonly up?: 'y';
  readonly warnings: readonly string[];
}

/** No ball cutter is much larger, in mm. One that is was most likely given in mm for a file in another unit. */
const LARGEST_BALL = 50;

export const partOf = ({ part, sheets, unit, report }: Model): ReadPart => ({
  part: part ?? sheets.map(({ sheet }) => sheet),
  unit,
  warnings: report.warnings,
});

export async function readPart(file: InputFile, { options }: PathRequest, context: BuildContext): Promise<ReadPart> {
  context.onProgress?.({ stage: `Reading ${file.name}` });
  const kind = inputKindOf(file);
  if (kind === 'step' || kind === 'iges') {
    const { brep, unit, warnings } = await readCadBody(file, kind);
    return { part: brep, unit, warnings };
  }
  if (!options?.scan && isMeshFile(file.name, file.bytes)) {
    const { scene, ...rest } = await readMesh(file.bytes, { name: file.name, readBeside: context.readBeside });
    // Chosen faces have the numbers that `inspect` gives them, which only the conversion knows.
    const converted =
      scene &&
      options?.faces &&
      (await buildModel(file, { ...options, whole: true, up: 'z', faces: undefined }, context));
    if (scene) return { ...rest, part: scene, numbering: converted?.part };
  }
  return partOf(await buildModel(file, { ...options, whole: undefined, up: undefined, faces: undefined }, context));
}

function unitAdvice(ball: number, unit: Unit): string[] {
  const inMm = ball * unitFactor(unit, 'mm');
  if (unit === 'mm' || inMm <= LARGEST_BALL) return [];
  return [
    `Lengths are in the input's unit, ${unit}, so the ball is ${formatNumber(inMm)} mm across. ` +
      `One of ${ball} mm is ${formatNumber(ball * unitFactor('mm', unit), 6)} ${unit}.`,
  ];
}

export function planPart(read: ReadPart, request: PathRequest, context: BuildContext = {}): PartPlan {
  const { cutting, options = {}, after, floor, origin, ignoreOtherFaces } = request;
  context.onProgress?.({ stage: 'Planning and checking the passes' });
  const { up = read.up, faces } = options;
  const { unit, warnings } = chooseUnit(read.unit, options.unit);
  const advice = unitAdvice(cutting.ball, unit);
  if (advice.length > 0 && cutting.ball * unitFactor(unit, 'm') >= 1) throw new InputError('bad-option', advice[0]);
  const path = partToolpath(read.part, { ...cutting, unit, up, faces, numbering: read.numbering, after, floor });
  const turned = up === options.up ? [] : [`The format has ${up} up, so that axis points to the spindle. See --up.`];
  const unused = ignoreOtherFaces ? ['All faces of a whole part are obstacles: --ignore-other-faces is not used.'] : [];
  const own = [...advice, ...turned, ...unused, ...path.report.warnings, ...farWarnings(path, origin)];
  return { path, fileUp: read.up, warnings: [...read.warnings, ...warnings, ...own] };
}
