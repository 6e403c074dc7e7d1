import type { Object3D } from 'three';
import type { WriteOptions } from '../io/occt/write/write.js';
import { collectBodies, type SceneOptions } from './collect-bodies.js';

export interface ExporterOptions extends SceneOptions, WriteOptions {}

/** Loaded on first export, so that an application that only draws does not bundle the kernel. */
const writers = (): Promise<typeof import('../io/occt/write/write.js')> => import('../io/occt/write/write.js');

/**
 * Writes the meshes under an object as STEP. Those from `toMesh` or `toGeometry` are written exactly; any other
 * is converted as by `toSurfaces`.
 *
 * @example
 * const bytes = await new STEPExporter().parseAsync(scene, { unit: 'm', yUpToZUp: true, thickness: 0.02 });
 */
export class STEPExporter {
  async parseAsync(object: Object3D, options: ExporterOptions = {}): Promise<Uint8Array> {
    const bodies = collectBodies(object, options);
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
    const bodies = collectBodies(object, options);
    return (await writers()).writeIges(bodies, options);
  }
}
