// Opens glTF and GLB through glTF-Transform, with the decoders that a compressed file needs and without its textures.
import { BufferUtils, Logger, WebIO, type Document, type JSONDocument } from '@gltf-transform/core';
import {
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
  KHRMeshQuantization,
} from '@gltf-transform/extensions';
import { InputError } from '../../base/errors.js';
import { requireTriangleCount } from '../../parts/from-mesh/limits.js';
import { decodeText } from '../text/text.js';

export type ReadBeside = (uri: string) => Promise<Uint8Array>;

const EXTENSIONS = [KHRMeshQuantization, EXTMeshGPUInstancing, KHRDracoMeshCompression, EXTMeshoptCompression];

/** The decoders are optional packages, and are loaded only for a file that needs one. */
const DECODERS = [
  {
    extension: KHRDracoMeshCompression.EXTENSION_NAME,
    dependency: 'draco3d.decoder',
    packageName: 'draco3dgltf',
    load: async (): Promise<unknown> => (await import('draco3dgltf')).default.createDecoderModule(),
  },
  {
    extension: EXTMeshoptCompression.EXTENSION_NAME,
    dependency: 'meshopt.decoder',
    packageName: 'meshoptimizer',
    load: async (): Promise<unknown> => {
      const { MeshoptDecoder } = await import('meshoptimizer');
      await MeshoptDecoder.ready;
      return MeshoptDecoder;
    },
  },
];

function unlessMissing(error: unknown): undefined {
  if (error instanceof InputError) throw error;
}

/** The JSON, and the buffer that a GLB holds after it. */
function unpack(bytes: Uint8Array): { json: JSONDocument['json']; own?: Uint8Array } {
  // The ratified extension has the layout of the one before it.
  const parse = (text: Uint8Array): JSONDocument['json'] =>
    JSON.parse(decodeText(text).replaceAll('"KHR_meshopt_compression"', '"EXT_meshopt_compression"'));
  if (BufferUtils.decodeText(bytes.subarray(0, 4)) !== 'glTF') return { json: parse(bytes) };
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < 20 || view.getUint32(8, true) > bytes.length)
    throw new InputError('malformed', 'The GLB file was cut short.');
  const end = 20 + view.getUint32(12, true);
  return { json: parse(bytes.subarray(20, end)), own: bytes.subarray(end + 8) };
}

export async function openDocument(bytes: Uint8Array, readBeside?: ReadBeside): Promise<Document> {
  const { json, own } = unpack(bytes);
  if (!/^2\./.test(json.asset.version)) {
    throw new InputError('unknown-format', `The file is glTF ${json.asset.version}, and only glTF 2 is read.`);
  }
  const primitives = (json.meshes ?? []).flatMap((mesh) => mesh.primitives);
  requireTriangleCount(
    primitives.reduce(
      (sum, { indices, attributes }) => sum + (json.accessors?.[indices ?? attributes.POSITION]?.count ?? 0) / 3,
      0,
    ),
  );
  const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(EXTENSIONS);
  for (const { extension, dependency, packageName, load } of DECODERS) {
    if (!json.extensionsUsed?.includes(extension)) continue;
    const decoder = await load().catch((cause: unknown) => {
      const message = `The file is compressed with ${extension}, and its decoder could not be loaded. Run "npm install ${packageName}".`;
      throw new InputError('missing-dependency', message, [], { cause });
    });
    io.registerDependencies({ [dependency]: decoder });
  }
  const resources: JSONDocument['resources'] = {};
  for (const [k, buffer] of (json.buffers ?? []).entries()) {
    if (buffer.uri?.startsWith('data:')) continue;
    // What meshopt decodes into has no data of its own.
    const isStandIn = buffer.extensions?.[EXTMeshoptCompression.EXTENSION_NAME] !== undefined;
    const data = isStandIn
      ? new Uint8Array(0)
      : buffer.uri
        ? await readBeside?.(decodeURIComponent(buffer.uri)).catch(unlessMissing)
        : own;
    if (!data)
      throw new InputError('unreadable', `The buffer "${buffer.uri}" is not at hand. Export the model as GLB.`);
    if (!isStandIn && data.length < buffer.byteLength)
      throw new InputError('malformed', 'A buffer of the file was cut short.');
    resources[(buffer.uri = `${k}.bin`)] = new Uint8Array(data);
  }
  // A material without a base colour has none to keep: the default white only lets a texture through.
  const materials = json.materials?.map(({ pbrMetallicRoughness: { baseColorFactor, baseColorTexture } = {} }) => ({
    pbrMetallicRoughness: { baseColorFactor },
    extras: { isPlain: Boolean(baseColorFactor && !baseColorTexture) },
  }));
  const extensionsUsed = json.extensionsUsed?.filter((name) => EXTENSIONS.some((one) => one.EXTENSION_NAME === name));
  return io.readJSON({
    json: { ...json, materials, images: [], textures: [], extensionsUsed, extensionsRequired: [] },
    resources,
  });
}
