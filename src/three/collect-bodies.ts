import { Matrix4, type InstancedMesh, type LOD, type Mesh, type Object3D } from 'three';
import { GeometryError, InputError, PnsurfError, type GeometryErrorCode, type InputErrorCode } from '../base/errors.js';
import type { MeshReport } from '../parts/from-mesh/mesh-to-brep.js';
import type { Body } from '../topology/body.js';
import { thicken } from '../topology/thicken.js';
import { exactBodyOf } from './exact-bodies.js';
import { drawnTriangles, readTriangles } from './read-triangles.js';
import { splitParts } from './split-parts.js';
import { checkSurfaceOptions, describePart, surfaceOfPart, type SurfaceOptions } from './to-surface.js';

export interface SceneOptions extends SurfaceOptions {
  /** Turns three's y-up world so that z is up, as most CAD systems have it. Off by default. */
  readonly yUpToZUp?: boolean;
  /** Each surface or part is written with its offsets at these distances, in world units. */
  readonly offsets?: readonly number[];
  /** Each surface is written as the solid between two offsets, and each solid hollow; see `thickenPart`. */
  readonly thickness?: number | readonly [number, number];
  /** Leaves out what is not visible. On by default. */
  readonly onlyVisible?: boolean;
  /** Leaves out, with a warning each, the parts that cannot be converted. By default the first one is an error. */
  readonly skipFailures?: boolean;
  /** Writes an assembly of parts with joined faces. By default that is done only for a scene that is not all smooth grids. */
  readonly whole?: boolean;
  /** For whole parts: receives their forms, and their distance from the triangles. */
  readonly onReport?: (report: MeshReport) => void;
  /** Receives each warning; `console.warn` by default. */
  readonly onWarning?: (message: string) => void;
}

const Y_UP_TO_Z_UP = new Matrix4().set(1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1);

/** The same error, saying where in the scene it arose. */
export function inScene(error: PnsurfError, subject: string): PnsurfError {
  const rest = [`${subject}: ${error.message}`, error.places, { cause: error }] as const;
  return error instanceof GeometryError
    ? new GeometryError(error.code as GeometryErrorCode, ...rest)
    : new InputError(error.code as InputErrorCode, ...rest);
}

export const nameOf = (object: Object3D): string =>
  object.name || (object as Partial<Mesh>).geometry?.type.replace(/Geometry$/, '') || object.type;

/** Each place in the world at which a mesh is drawn, with the number of its instance. */
export function copiesOf(mesh: Mesh): { matrix: Matrix4; index: number }[] {
  if ('isBatchedMesh' in mesh) {
    throw new InputError('bad-option', 'A BatchedMesh cannot be exported. Export the meshes that it was made from.');
  }
  if (!('isInstancedMesh' in mesh)) return [{ matrix: mesh.matrixWorld.clone(), index: 0 }];
  const { count, instanceMatrix } = mesh as InstancedMesh;
  // A scale of zero is the usual way to hide one instance.
  return Array.from({ length: count }, (_, index) => ({
    matrix: new Matrix4().fromArray(instanceMatrix.array, 16 * index),
    index,
  }))
    .filter(({ matrix }) => matrix.determinant() !== 0)
    .map(({ matrix, index }) => ({ matrix: matrix.premultiply(mesh.matrixWorld), index }));
}

/** The children to export. Of a LOD that the camera switches, that is the finest level, whichever was last drawn. */
export function childrenOf(object: Object3D, onlyVisible: boolean): Object3D[] {
  const levels =
    'isLOD' in object && (object as LOD).autoUpdate ? (object as LOD).levels.map((level) => level.object) : [];
  return object.children.filter((child) =>
    levels.includes(child) ? child === levels[0] : child.visible || !onlyVisible,
  );
}

class Collector {
  readonly bodies = new Map<string, Body>();
  private readonly warn: (message: string) => void;
  private readonly onlyVisible: boolean;

  constructor(private readonly options: SceneOptions) {
    this.warn = options.onWarning ?? console.warn;
    this.onlyVisible = options.onlyVisible !== false;
  }

  addTree(object: Object3D): void {
    this.addObject(object);
    for (const child of childrenOf(object, this.onlyVisible)) this.addTree(child);
  }

  private addObject(object: Object3D): void {
    const name = nameOf(object);
    if ('isMesh' in object) {
      const count = (onlyVisible: boolean): number => drawnTriangles(object as Mesh, onlyVisible).length;
      if (count(this.onlyVisible) === 0 && count(false) > 0) return;
      this.attempt(`"${name}"`, () =>
        copiesOf(object as Mesh).forEach(({ matrix }) => this.addMesh(name, object as Mesh, matrix)),
      );
    } else if ('geometry' in object) this.warn(`"${name}" is left out, since a ${object.type} is not a surface.`);
  }

  private addMesh(name: string, mesh: Mesh, matrix: Matrix4): void {
    if (this.options.yUpToZUp) matrix.premultiply(Y_UP_TO_Z_UP);
    const exact = exactBodyOf(mesh, matrix);
    if (typeof exact === 'object') return this.addBody(name, exact);
    if (exact === 'edited') {
      this.warn(
        `The geometry of "${name}" was edited, posed or cut after it was made, so it is rebuilt from its triangles. ` +
          'To keep it exact, move the mesh and not its geometry.',
      );
    }
    const parts = splitParts(readTriangles(mesh, matrix, this.onlyVisible));
    parts.forEach((part, k) => {
      const add = (title: string): void => {
        const surface = surfaceOfPart(part, { ...this.options, offsets: this.distances() });
        for (const warning of surface.warnings) this.warn(`"${title}": ${warning}`);
        this.addBody(title, surface);
      };
      if (parts.length === 1) add(name);
      else this.attempt(`Part ${k + 1} (${describePart(part)})`, () => add(`${name} part ${k + 1}`), name);
    });
  }

  private distances(): number[] {
    const { offsets = [], thickness = [] } = this.options;
    return offsets.concat(thickness);
  }

  private addBody(name: string, body: Body): void {
    const { offsets = [], thickness, allowFolds } = this.options;
    const made: [suffix: string, body: Body][] = [['', body]];
    if (body.kind === 'sheet') {
      if (thickness !== undefined) made[0][1] = thicken(body, thickness, { allowFolds });
      for (const distance of offsets) made.push([` offset ${distance}`, body.offset(distance, { allowFolds })]);
    }
    let unique = name;
    for (let n = 2; made.some(([suffix]) => this.bodies.has(unique + suffix)); n++) unique = `${name} (${n})`;
    for (const [suffix, each] of made) this.bodies.set(unique + suffix, each);
  }

  private attempt(subject: string, work: () => void, owner?: string): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof PnsurfError)) throw error;
      if (!this.options.skipFailures) throw inScene(error, subject);
      this.warn(`${subject}${owner === undefined ? '' : ` of "${owner}"`} is left out: ${error.message}`);
    }
  }
}

/** The bodies of every mesh under an object, in world coordinates and under distinct names. */
export function collectBodies(root: Object3D, options: SceneOptions): Record<string, Body> {
  if (!root?.isObject3D) throw new InputError('bad-option', 'Pass a Mesh, a Group or a Scene to the exporter.');
  checkSurfaceOptions(options);
  const collector = new Collector(options);
  root.updateWorldMatrix(true, true);
  if (root.visible || options.onlyVisible === false) collector.addTree(root);
  if (collector.bodies.size === 0) {
    throw new InputError('not-a-grid', 'There is nothing to export: no visible mesh under this object is a grid.');
  }
  return Object.fromEntries(collector.bodies);
}
