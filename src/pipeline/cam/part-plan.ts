// Reads a file as one body and plans its finishing path. Nothing is fitted or converted first.
import { GeometryError, InputError } from '../../base/errors.js';
import type { Unit } from '../../base/units.js';
import { partToolpath, type PartToolpath } from '../../cam/part/part-toolpath.js';
import { isMeshFile, readMesh } from '../../io/meshes/read-mesh.js';
import { chooseUnit } from '../build/measures.js';
import { inputKindOf, type InputFile } from '../formats.js';
import type { Observer } from '../progress.js';
import { farWarnings, type PathRequest } from './toolpath-plan.js';

export interface PartPlan {
  readonly path: PartToolpath;
  readonly warnings: readonly string[];
}

interface Part {
  readonly part: Parameters<typeof partToolpath>[0];
  readonly unit?: Unit;
  readonly warnings: readonly string[];
}

async function readPart(file: InputFile): Promise<Part> {
  const kind = inputKindOf(file);
  if (kind === 'step' || kind === 'iges') {
    const { readCad } = await import('../../io/occt/read/read-cad.js');
    const { brep, brepFailure, unit } = await readCad(file.bytes, kind, { only: 'brep' });
    if (brep) return { part: brep, unit, warnings: [] };
    throw new GeometryError('invalid-brep', `${file.name} cannot be read as one body. ${brepFailure}`, [
      { file: file.name },
    ]);
  }
  const mesh = isMeshFile(file.name, file.bytes) ? await readMesh(file.bytes, { name: file.name }) : undefined;
  if (mesh?.scene?.mesh && !mesh.scene.children && !mesh.scene.matrix)
    return { part: mesh.scene.mesh, unit: mesh.unit, warnings: mesh.warnings };
  throw new InputError(
    'bad-option',
    `${file.name} holds neither CAD faces nor a single mesh, so it cannot be cut as a whole part. Leave out --whole, --up, --after and --floor.`,
    [{ file: file.name }],
  );
}

/** Whether the request asks for what only the path of a whole part has. */
export const asksForWhole = ({ options = {}, after, floor }: PathRequest): boolean =>
  options.whole === true || [options.up, after, floor].some((value) => value !== undefined);

/** Whether a file that was refused as separate surfaces can be cut as a whole part instead. */
export function isWholeInstead(file: InputFile, { options = {} }: PathRequest, error: unknown): boolean {
  const { code } = error as { code?: string };
  if (options.whole === false || options.flip) return false;
  if (['step', 'iges'].includes(inputKindOf(file))) {
    return ['faces-down', 'gouge', 'ball-too-large', 'undercut', 'face-failed'].includes(code!);
  }
  return isMeshFile(file.name, file.bytes) && ['creased', 'not-a-grid', 'unknown-format'].includes(code!);
}

/** It touches no file system, so a browser can run it. */
export async function planPart(file: InputFile, request: PathRequest, observer: Observer = {}): Promise<PartPlan> {
  const { cutting, options = {}, after, floor, origin, ignoreOtherFaces } = request;
  observer.onProgress?.({ stage: `Reading ${file.name}` });
  const { part, unit, warnings } = await readPart(file);
  observer.onProgress?.({ stage: 'Planning and checking the passes' });
  const { up, faces } = options;
  const chosen = chooseUnit(unit, options.unit);
  const path = partToolpath(part, { ...cutting, unit: chosen.unit, up, faces, after, floor });
  const unused = ignoreOtherFaces ? ['All faces of a whole part are obstacles: --ignore-other-faces is not used.'] : [];
  return {
    path,
    warnings: [...warnings, ...chosen.warnings, ...unused, ...path.report.warnings, ...farWarnings(path, origin)],
  };
}
