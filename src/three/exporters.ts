import type { Object3D } from 'three';
import { InputError, PnsurfError } from '../base/errors.js';
import type { CadBodies } from '../io/exchange/bodies.js';
import type { WriteOptions } from '../io/occt/write/write.js';
import { collectBodies, type SceneOptions } from './collect-bodies.js';
import { toAssembly } from './to-assembly.js';

export interface ExporterOptions extends SceneOptions, WriteOptions {}

/** Loaded on first export, so that an application that only draws does not bundle the kernel. */
const writers = (): Promise<typeof import('../io/occt/write/write.js')> => import('../io/occt/write/write.js');

function bodiesOf(object: Object3D, options: SceneOptions): CadBodies {
  const { whole, skipFailures, onWarning = console.warn } = options;
  const isOffset = options.thickness !== undefined || Boolean(options.offsets?.length);
  if (whole && isOffset)
    throw new InputError('bad-option', 'Offsets and a thickness are for surfaces. Leave "whole" out.');
  if (whole && object?.isObject3D) return toAssembly(object, options);
  try {
    return collectBodies(object, options);
  } catch (error) {
    const isNoGrid = error instanceof PnsurfError && ['creased', 'not-a-grid'].includes(error.code) && error.cause;
    if (!isNoGrid || whole === false || isOffset || skipFailures) throw error;
    onWarning(`Every mesh is converted from its triangles, as with "whole", because of ${error.message}`);
    return toAssembly(object, options);
  }
}

/**
 * Writes the meshes under an object as STEP. Those from `toMesh` or `toGeometry` are written exactly; any other
 * is converted as by `toSurfaces`.
 *
 * @example
 * const bytes = await new STEPExporter().parseAsync(scene, { unit: 'm', yUpToZUp: true, thickness: 0.02 });
 */
export class STEPExporter {
  async parseAsync(object: Object3D, options: ExporterOptions = {}): Promise<Uint8Array> {
    const bodies = bodiesOf(object, options);
    return (await writers()).writeStep(bodies, options);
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
    const bodies = bodiesOf(object, options);
    return (await writers()).writeIges(bodies, options);
  }
}
