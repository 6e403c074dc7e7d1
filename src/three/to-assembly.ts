// A three.js scene as an assembly of whole parts, converted from the triangles that it draws.
import {
  Color,
  Matrix4,
  SRGBColorSpace,
  type InstancedMesh,
  type Material,
  type Mesh,
  type MeshBasicMaterial,
  type Object3D,
} from 'three';
import { InputError, PnsurfError } from '../base/errors.js';
import { scale, type Vec3 } from '../math/vec3.js';
import { assemblyOf, sceneToBrep } from '../parts/from-mesh/scene-to-brep.js';
import { painted, type MeshScene } from '../parts/from-mesh/scene.js';
import { offsetPart, thickenPart } from '../parts/offset/offset-part.js';
import { WORLD } from '../geometry/placement.js';
import { placeBrep } from '../topology/assembly.js';
import type { Brep } from '../topology/brep.js';
import { toBrep } from '../topology/from-sheet/to-brep.js';
import { childrenOf, copiesOf, inScene, nameOf, type SceneOptions } from './collect-bodies.js';
import { sourceOf } from './exact-bodies.js';
import { drawnTriangles, readTriangles } from './read-triangles.js';

function colorOf(material?: Material, tint = new Color()): Vec3 | undefined {
  const { color } = (material ?? {}) as Partial<MeshBasicMaterial>;
  const rgb = color?.clone().multiply(tint).getRGB(new Color(), SRGBColorSpace);
  return rgb && [Math.min(1, rgb.r), Math.min(1, rgb.g), Math.min(1, rgb.b)];
}

function exactPartOf(mesh: Mesh): Brep | undefined {
  const source = sourceOf(mesh);
  return typeof source === 'object'
    ? placeBrep(toBrep(source.body), { ...WORLD, origin: scale(source.origin, -1) })
    : undefined;
}

/** The triangles that a mesh draws, in its own coordinates, with the colour of each one's material. */
function shapeOf(object: Mesh, onlyVisible: boolean): MeshScene {
  const { points, normals, corners } = readTriangles(object, new Matrix4(), onlyVisible);
  const materials = [object.material].flat();
  const isFlat = materials.some((material) => (material as { flatShading?: boolean }).flatShading);
  const mesh = { positions: points, indices: corners, normals: isFlat ? undefined : normals };
  const colors = materials.map((material) => colorOf(material));
  const groups = Array.isArray(object.material) ? object.geometry.groups : [];
  const colorAt = (corner: number): Vec3 | undefined =>
    colors[groups.find(({ start, count }) => corner >= start && corner < start + count)?.materialIndex ?? 0];
  return {
    ...painted(mesh, drawnTriangles(object, onlyVisible).map(colorAt)),
    exact: corners.length === object.geometry.index?.count ? exactPartOf(object) : undefined,
  };
}

/** Meshes that have this in common draw the same triangles. */
function keyOf(object: Mesh): string {
  const isPosed = 'isSkinnedMesh' in object || object.morphTargetInfluences?.some(Boolean);
  const looks = [object.material].flat().map((material) => {
    const color = Array.isArray(object.material) && colorOf(material);
    return [material.visible, (material as { flatShading?: boolean }).flatShading, color];
  });
  return `${isPosed ? object.uuid : object.geometry.uuid} ${looks}`;
}

function sceneOf(
  root: Object3D,
  { onlyVisible = true, onWarning = console.warn }: SceneOptions,
  onFailure: (error: PnsurfError, name: string) => void,
): MeshScene {
  const shapes = new Map<string, MeshScene>();
  const nodesOf = (object: Mesh, name: string): MeshScene[] => {
    if (drawnTriangles(object, onlyVisible).length === 0) return [];
    const copies = copiesOf(object);
    if (copies.every(({ matrix }) => matrix.determinant() === 0)) return [];
    const key = keyOf(object);
    const shape = shapes.get(key) ?? shapes.set(key, shapeOf(object, onlyVisible)).get(key)!;
    return copies.map(({ matrix, index }) => {
      const tint = new Color();
      if ((object as Partial<InstancedMesh>).instanceColor) (object as InstancedMesh).getColorAt(index, tint);
      const color = shape.mesh!.colors ? undefined : colorOf([object.material].flat()[0], tint);
      return { ...shape, name, color, matrix: matrix.elements };
    });
  };
  // Meshes carry their world matrices, so groups need none.
  const visit = (object: Object3D): MeshScene => {
    const name = nameOf(object);
    let own: MeshScene[] = [];
    try {
      if ('isMesh' in object) own = nodesOf(object as Mesh, name);
      else if ('geometry' in object) onWarning(`"${name}" is left out, since a ${object.type} is not a surface.`);
    } catch (error) {
      if (!(error instanceof PnsurfError)) throw error;
      onFailure(error, name);
    }
    const children = [...own, ...childrenOf(object, onlyVisible).map(visit)];
    return own.length === 1 && children.length === 1 ? own[0] : { name, children };
  };
  root.updateWorldMatrix(true, true);
  return root.visible || !onlyVisible ? visit(root) : {};
}

/** The part, or its wall if a thickness is given, together with its offsets. */
function withOffsets(part: Brep, { offsets = [], thickness }: SceneOptions): Brep {
  const own = thickness === undefined ? part : thickenPart(part, thickness);
  if (offsets.length === 0) return own;
  const moved = offsets.map((distance) => ({ ...offsetPart(part, distance), name: `${part.name} offset ${distance}` }));
  return {
    ...assemblyOf(
      [own, ...moved].map((brep) => ({ brep, placement: WORLD })),
      part.name,
    ),
    color: part.color,
  };
}

export function toAssembly(root: Object3D, options: SceneOptions): Brep {
  if (!root?.isObject3D) throw new InputError('bad-option', 'Pass a Mesh, a Group or a Scene to the exporter.');
  const { onWarning = console.warn, tolerance, creaseAngle } = options;
  const onFailure = (error: PnsurfError, name?: string): void => {
    if (!options.skipFailures) throw inScene(error, `"${name}"`);
    onWarning(`"${name}" is left out: ${error.message}`);
  };
  const { brep, report } = sceneToBrep(sceneOf(root, options, onFailure), {
    tolerance,
    creaseAngle,
    up: options.yUpToZUp ? 'y' : 'z',
    change: (part) => withOffsets(part, options),
    onFailure,
  });
  for (const warning of report.warnings) onWarning(warning);
  options.onReport?.(report);
  return brep;
}
