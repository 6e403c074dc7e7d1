import type { Mesh, Object3D } from 'three';
import { InputError, PnsurfError } from '../base/errors.js';
import { requireChoice } from '../construct/build-options.js';
import type { CadBodies } from '../io/exchange/bodies.js';
import type { WriteOptions } from '../io/exchange/write-options.js';
import { collectBodies, type SceneOptions } from './collect-bodies.js';
import { isFromBrep } from './exact-bodies.js';

export interface ExporterOptions extends SceneOptions, WriteOptions {
  /** What writes STEP: OpenCascade by default, or `direct`, which fetches no kernel. */
  readonly writer?: 'occt' | 'direct';
}

/** Why the surfaces of a mesh are refused, though its triangles may be sound. */
const NO_SMOOTH_GRID = [
  'creased',
  'not-a-grid',
  'grid-too-small',
  'repeated-point',
  'zero-normal',
  'flipped-normal',
  'one-sided',
  'folded',
  'undecided',
  'no-frame',
  'tolerance-not-met',
];

/** Loaded on first export, so that an application that only draws does not bundle the kernel. */
const kernelWriters = (): Promise<typeof import('../io/occt/write/write.js')> => import('../io/occt/write/write.js');

function holdsPart(root: Object3D): boolean {
  let found = false;
  root?.traverseVisible?.((object) => (found ||= 'isMesh' in object && isFromBrep(object as Mesh)));
  return found;
}

async function bodiesOf(object: Object3D, options: SceneOptions): Promise<CadBodies> {
  const { whole = holdsPart(object) || undefined, onWarning = console.warn } = options;
  if (!whole) {
    const warnings: string[] = [];
    try {
      const bodies = collectBodies(object, { ...options, onWarning: (warning) => warnings.push(warning) });
      for (const warning of warnings) onWarning(warning);
      return bodies;
    } catch (error) {
      const isOfAMesh = error instanceof PnsurfError && NO_SMOOTH_GRID.includes(error.code) && error.cause;
      if (!isOfAMesh || whole === false) {
        for (const warning of warnings) onWarning(warning);
        throw error;
      }
      onWarning(`Every mesh is converted from its triangles, as with "whole", because of ${error.message}`);
    }
  }
  return (await import('./to-assembly.js')).toAssembly(object, options);
}

/**
 * Writes the meshes under an object as STEP. Those from `toMesh`, `toGeometry` or a loader are written exactly. Any
 * other is converted as by `toSurfaces`, or with `whole` as by `meshToBrep`.
 *
 * @example
 * const bytes = await new STEPExporter().parseAsync(scene, { whole: true, yUpToZUp: true, writer: 'direct' });
 */
export class STEPExporter {
  async parseAsync(object: Object3D, options: ExporterOptions = {}): Promise<Uint8Array> {
    requireChoice('writer', options.writer, ['occt', 'direct']);
    const bodies = await bodiesOf(object, options);
    const { writeStep } = await (options.writer === 'direct' ? import('../io/step/write-step.js') : kernelWriters());
    return writeStep(bodies, options);
  }
}

/**
 * Writes the meshes under an object as IGES, in the way of `STEPExporter`.
 *
 * @example
 * const bytes = await new IGESExporter().parseAsync(mesh, { offsets: [3] });
 */
export class IGESExporter {
  async parseAsync(object: Object3D, options: ExporterOptions = {}): Promise<Uint8Array> {
    if (options.writer === 'direct')
      throw new InputError('bad-option', 'The direct writer writes only STEP. Leave "writer" out.');
    const bodies = await bodiesOf(object, options);
    return (await kernelWriters()).writeIges(bodies, options);
  }
}
