// STEP and IGES files as three.js objects. The kernel is loaded when the first file is parsed.
import { FileLoader, Group, Loader, Matrix4, Mesh, Vector3, type Material, type Object3D } from 'three';
import { GeometryError, InputError } from '../base/errors.js';
import { isUnit, unitFactor, UNITS, type Unit } from '../base/units.js';
import type { CadFormat } from '../io/occt/read/cad-model.js';
import { cross, type Vec3 } from '../math/vec3.js';
import { WORLD } from '../geometry/placement.js';
import type { Brep, Instance } from '../topology/brep.js';
import { materialsOf, toMesh, type MeshOptions } from './to-geometry.js';

export interface LoaderOptions extends MeshOptions {
  /** The group is scaled to this unit. By default it is in the file's, which `userData.unit` names. */
  readonly unit?: Unit;
  /** Turns the group so that the file's z is three's y. Off by default. */
  readonly zUpToYUp?: boolean;
  /** Receives each warning; `console.warn` by default. */
  readonly onWarning?: (message: string) => void;
}

/** A mesh for each occurrence of a part, and a group for each assembly. Those of one part share its geometry. */
function toObjects(root: Brep, tolerance?: number): Object3D {
  const meshes = new Map<Brep, Mesh>();
  const materials = new Map<string, Material>();
  const visit = ({ brep, placement, name = brep.name, color }: Instance, inherited?: Vec3): Object3D => {
    const shade = color ?? brep.color ?? inherited;
    const objects = (brep.instances ?? []).map((instance) =>
      visit({ ...instance, color: color ?? instance.color }, shade),
    );
    if (brep.faces.length > 0) {
      const part = { ...brep, instances: undefined, color: shade };
      const { geometry, position } = meshes.get(brep) ?? meshes.set(brep, toMesh(part, { tolerance })).get(brep)!;
      objects.unshift(new Mesh(geometry, materialsOf(part, materials)));
      objects[0].position.copy(position);
    }
    const object = objects.length === 1 && brep.faces.length > 0 ? objects[0] : new Group();
    for (const child of objects) if (child !== object) object.add(child);
    const { origin, axis, reference } = placement;
    const [x, y, z] = [reference, cross(axis, reference), axis].map((direction) => new Vector3(...direction));
    object.applyMatrix4(new Matrix4().makeBasis(x, y, z).setPosition(...origin));
    object.name = name ?? '';
    return object;
  };
  return visit({ brep: root, placement: WORLD });
}

abstract class CadLoader extends Loader<Group> {
  protected abstract readonly format: CadFormat;
  private options: LoaderOptions = {};

  /** The options of later calls to `load` and `loadAsync`. */
  setOptions(options: LoaderOptions): this {
    this.options = options;
    return this;
  }

  override load(
    url: string,
    onLoad?: (group: Group) => void,
    onProgress?: (event: ProgressEvent) => void,
    onError: (error: unknown) => void = console.error,
  ): void {
    const { manager } = this;
    const file = new FileLoader(manager).setPath(this.path).setResponseType('arraybuffer');
    file.setRequestHeader(this.requestHeader).setWithCredentials(this.withCredentials);
    const fail = (error: unknown): void => {
      onError(error);
      manager.itemError(url);
    };
    // The manager waits for the parsing too, not only for the bytes.
    manager.itemStart(url);
    void file
      .loadAsync(url, onProgress)
      .then((bytes) => this.parseAsync(bytes as ArrayBuffer).then(onLoad, fail), onError)
      .finally(() => manager.itemEnd(url));
  }

  async parseAsync(bytes: Uint8Array | ArrayBuffer, options: LoaderOptions = this.options): Promise<Group> {
    const { onWarning = console.warn } = options;
    if (options.unit !== undefined && !isUnit(options.unit)) {
      throw new InputError('bad-option', `"${options.unit}" is not one of the units ${UNITS.join(', ')}.`);
    }
    const { readCad } = await import('../io/occt/read/read-cad.js');
    const model = await readCad(bytes, this.format, { only: 'brep' });
    if (!model.brep)
      throw new GeometryError('invalid-brep', `The file cannot be read as one body. ${model.brepFailure}`);
    for (const warning of model.warnings) onWarning(warning);
    const { unit = model.unit, tolerance } = options;
    const factor = unitFactor(model.unit, unit);
    const object = toObjects(model.brep, tolerance && tolerance / factor);
    const group = object instanceof Group ? object : new Group().add(object);
    group.name = object.name;
    group.scale.setScalar(factor);
    if (options.zUpToYUp) group.rotateX(-Math.PI / 2);
    group.userData.unit = unit;
    return group;
  }
}

/**
 * Gives a STEP file as a `Group`, with its assembly, names and colours. The exporters write its parts exactly.
 *
 * @example
 * scene.add(await new STEPLoader().setOptions({ unit: 'm', zUpToYUp: true }).loadAsync('bracket.step'));
 */
export class STEPLoader extends CadLoader {
  protected readonly format = 'step';
}

/**
 * Gives an IGES file as a `Group`, in the way of `STEPLoader`.
 *
 * @example
 * const hull = await new IGESLoader().parseAsync(await readFile('hull.igs'));
 */
export class IGESLoader extends CadLoader {
  protected readonly format = 'iges';
}
