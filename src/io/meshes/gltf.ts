// glTF and GLB as a scene: the node tree of the default scene, with shared meshes, instances and base colours.
import { MathUtils, type mat4, type Node, type Primitive, type vec3, type vec4 } from '@gltf-transform/core';
import type { InstancedMesh } from '@gltf-transform/extensions';
import { toSrgb } from '../../base/color.js';
import { InputError } from '../../base/errors.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import { IDENTITY, painted, type Matrix, type MeshScene } from '../../parts/from-mesh/scene.js';
import type { Remarks } from '../text/grid-file.js';
import { openDocument, type ReadBeside } from './gltf-document.js';

const [TRIANGLES, STRIP, FAN] = [4, 5, 6];

/** One mesh of all the primitives, since those of a closed shape differ only in their materials. */
function joinPrimitives(
  primitives: readonly Primitive[],
  weights: readonly number[],
  warnings: Set<string>,
): MeshScene {
  const [positions, normals, indices]: number[][] = [[], [], []];
  const colors: (Vec3 | undefined)[] = [];
  for (const primitive of primitives) {
    const [position, mode, first] = [primitive.getAttribute('POSITION'), primitive.getMode(), positions.length / 3];
    if (!position || mode < TRIANGLES) {
      warnings.add('Points or lines are left out, since they are no surface.');
      continue;
    }
    const morphs = primitive.listTargets().map((target, k) => (weights[k] ? target.getAttribute('POSITION') : null));
    for (let k = 0; k < position.getCount(); k++) {
      const point = position.getElement(k, [0, 0, 0]);
      morphs.forEach((morph, m) => morph?.getElement(k, [0, 0, 0]).forEach((x, c) => (point[c] += weights[m] * x)));
      positions.push(...point);
      normals.push(...(primitive.getAttribute('NORMAL')?.getElement(k, [0, 0, 0]) ?? [0, 0, 0]));
    }
    const order = primitive.getIndices()?.getArray() ?? new Uint32Array(position.getCount()).map((_, k) => k);
    const material = primitive.getMaterial();
    const color = material?.getExtras().isPlain ? vectorAt(material.getBaseColorFactor().map(toSrgb), 0) : undefined;
    for (let k = 0; k + 2 < order.length; k += mode === TRIANGLES ? 3 : 1) {
      const corners = mode === STRIP && k % 2 === 1 ? [k + 1, k, k + 2] : [mode === FAN ? 0 : k, k + 1, k + 2];
      if (corners.some((corner) => order[corner] >= position.getCount())) throw new Error('an index names no vertex.');
      indices.push(...corners.map((corner) => first + order[corner]));
      colors.push(color);
    }
  }
  return indices.length > 0 ? painted({ positions, normals, indices }, colors) : {};
}

/** The matrices of a node's mesh within the node, if it has several. */
function instancesOf(node: Node): Matrix[] | undefined {
  const instancing = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  if (!instancing) return undefined;
  const part = <Value extends number[]>(name: string, k: number, usual: Value): Value =>
    instancing.getAttribute(name)?.getElement(k, usual) ?? usual;
  return Array.from({ length: instancing.listAttributes()[0]?.getCount() ?? 0 }, (_, k) =>
    MathUtils.compose(
      part<vec3>('TRANSLATION', k, [0, 0, 0]),
      part<vec4>('ROTATION', k, [0, 0, 0, 1]),
      part<vec3>('SCALE', k, [1, 1, 1]),
      [...IDENTITY] as mat4,
    ),
  );
}

async function readScene(bytes: Uint8Array, warnings: Set<string>, readBeside?: ReadBeside): Promise<MeshScene> {
  const root = (await openDocument(bytes, readBeside)).getRoot();
  const meshes = new Map(
    root.listMeshes().map((mesh) => [mesh, joinPrimitives(mesh.listPrimitives(), mesh.getWeights(), warnings)]),
  );
  if (root.listSkins().length > 0)
    warnings.add('Skins are not applied: their meshes are read in the pose that they were bound in.');
  const visit = (node: Node): MeshScene => {
    const [mesh, weights] = [node.getMesh(), node.getWeights()];
    const shape =
      mesh && (weights.length > 0 ? joinPrimitives(mesh.listPrimitives(), weights, warnings) : meshes.get(mesh));
    const name = node.getName() || mesh?.getName() || undefined;
    const copies = instancesOf(node)?.map((matrix) => ({ ...shape, name, matrix }));
    return {
      ...(!copies && shape),
      name,
      matrix: node.getMatrix(),
      children: [...(copies ?? []), ...node.listChildren().map(visit)],
    };
  };
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  if (!scene) return { children: [...meshes.values()] };
  return { name: scene.getName() || undefined, children: scene.listChildren().map(visit) };
}

export async function readGltf(bytes: Uint8Array, remarks: Remarks, readBeside?: ReadBeside): Promise<MeshScene> {
  const warnings = new Set<string>();
  const scene = await readScene(bytes, warnings, readBeside).catch((cause: Error) => {
    throw cause instanceof InputError
      ? cause
      : new InputError('malformed', `The file is not valid glTF 2: ${cause.message}`);
  });
  remarks.warnings.push(...warnings);
  return scene;
}
