// glTF and GLB, through glTF-Transform: the node tree of the default scene, with shared meshes and base colours.
import { BufferUtils, WebIO, type Document, type JSONDocument, type Node, type Primitive } from '@gltf-transform/core';
import { KHRMeshQuantization } from '@gltf-transform/extensions';
import { InputError } from '../../base/errors.js';
import { vectorAt } from '../../math/vec3.js';
import type { MeshScene } from '../../parts/from-mesh/scene.js';
import type { Remarks } from '../text/grid-file.js';
import { decodeText } from '../text/text.js';

export type ReadBeside = (uri: string) => Promise<Uint8Array>;

const [TRIANGLES, STRIP, FAN] = [4, 5, 6];
/** Extensions without which the triangles would be missing or misplaced. */
const UNREAD = /draco_mesh_compression|meshopt_compression|mesh_gpu_instancing/;

/** The JSON, and the buffer that a GLB holds after it. */
function unpack(bytes: Uint8Array): { json: JSONDocument['json']; own?: Uint8Array } {
  if (BufferUtils.decodeText(bytes.subarray(0, 4)) !== 'glTF') return { json: JSON.parse(decodeText(bytes)) };
  const end = 20 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true);
  return { json: JSON.parse(decodeText(bytes.subarray(20, end))), own: bytes.subarray(end + 8) };
}

async function openDocument(bytes: Uint8Array, readBeside?: ReadBeside): Promise<Document> {
  const { json, own } = unpack(bytes);
  const unread = json.extensionsUsed?.find((name) => UNREAD.test(name));
  if (unread) throw new InputError('unknown-format', `The file uses ${unread}, which is not read. Export it without.`);
  const resources: JSONDocument['resources'] = {};
  for (const [k, buffer] of (json.buffers ?? []).entries()) {
    if (buffer.uri?.startsWith('data:')) continue;
    const data = buffer.uri ? await readBeside?.(decodeURIComponent(buffer.uri)) : own;
    if (!data)
      throw new InputError('unreadable', `The buffer "${buffer.uri}" is not at hand. Export the model as GLB.`);
    if (data.length < buffer.byteLength) throw new InputError('malformed', 'A buffer of the file was cut short.');
    resources[(buffer.uri = `${k}.bin`)] = new Uint8Array(data);
  }
  // Textures play no part, so their files and extensions need not be there.
  const materials = json.materials?.map(({ pbrMetallicRoughness: { baseColorFactor } = {} }) => ({
    pbrMetallicRoughness: { baseColorFactor },
  }));
  const bare = { ...json, materials, images: [], textures: [], extensionsUsed: [], extensionsRequired: [] };
  return new WebIO().registerExtensions([KHRMeshQuantization]).readJSON({ json: bare, resources });
}

const toSrgb = (linear: number): number => (linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055);

/** One mesh of all the primitives, since those of a closed shape differ only in their materials. */
function joinPrimitives(primitives: readonly Primitive[], remarks: Remarks): MeshScene {
  const [positions, indices]: number[][] = [[], []];
  for (const primitive of primitives) {
    const [position, mode, first] = [primitive.getAttribute('POSITION'), primitive.getMode(), positions.length / 3];
    if (!position || mode < TRIANGLES) {
      remarks.warnings.push('Points or lines are left out, since they are no surface.');
      continue;
    }
    for (let k = 0; k < position.getCount(); k++) positions.push(...position.getElement(k, [0, 0, 0]));
    const order = primitive.getIndices()?.getArray() ?? new Uint32Array(position.getCount()).map((_, k) => k);
    for (let k = 0; k + 2 < order.length; k += mode === TRIANGLES ? 3 : 1) {
      const corners = mode === STRIP && k % 2 === 1 ? [k + 1, k, k + 2] : [mode === FAN ? 0 : k, k + 1, k + 2];
      indices.push(...corners.map((corner) => first + order[corner]));
    }
  }
  if (indices.length === 0) return {};
  const color = primitives[0].getMaterial()?.getBaseColorFactor().map(toSrgb);
  return { mesh: { positions, indices }, color: color && vectorAt(color, 0) };
}

export async function readGltf(bytes: Uint8Array, remarks: Remarks, readBeside?: ReadBeside): Promise<MeshScene> {
  const document = await openDocument(bytes, readBeside).catch((cause: Error) => {
    throw cause instanceof InputError
      ? cause
      : new InputError('malformed', `The file is not valid glTF 2: ${cause.message}`);
  });
  const root = document.getRoot();
  const meshes = new Map(root.listMeshes().map((mesh) => [mesh, joinPrimitives(mesh.listPrimitives(), remarks)]));
  if (root.listSkins().length > 0 || root.listMeshes().some((mesh) => mesh.getWeights().some(Boolean))) {
    remarks.warnings.push('Skins and morph targets are not applied: meshes are read in their rest shape.');
  }
  const visit = (node: Node): MeshScene => ({
    ...meshes.get(node.getMesh()!),
    name: node.getName() || undefined,
    matrix: node.getMatrix(),
    children: node.listChildren().map(visit),
  });
  return { children: (root.getDefaultScene() ?? root.listScenes()[0])?.listChildren().map(visit) };
}
