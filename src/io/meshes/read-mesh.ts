// Any mesh file as a scene of triangles. A format is a reader and a line in the table.
import { InputError, type InputErrorCode } from '../../base/errors.js';
import type { Unit } from '../../base/units.js';
import type { Vec3 } from '../../math/vec3.js';
import type { MeshScene } from '../../parts/from-mesh/scene.js';
import { quote, type Remarks } from '../text/grid-file.js';
import { withoutBlankPoints } from '../points/blank-points.js';
import { requireFileSize } from '../text/limits.js';
import { decodeText } from '../text/text.js';
import type { ReadBeside } from './gltf-document.js';
import { sceneOfPolygons, type Polygons } from './groups.js';
import type { Mesh } from './mesh.js';
import { readMaterials, readObj } from './obj.js';
import { readPly } from './ply.js';
import { isBinaryStl, readBinaryStl, readTextStl } from './stl.js';

export interface MeshReadOptions {
  /** The file's name, which messages quote. The content picks the reader wherever it is plain. */
  readonly name: string;
  /** Gives a file that a glTF or OBJ file names, by its path from there. */
  readonly readBeside?: ReadBeside;
}

interface Content {
  readonly scene?: MeshScene;
  /** What a file without faces holds instead. */
  readonly points?: { readonly points: Float64Array; readonly normals?: Float64Array };
  /** The unit that the file states, if it does. */
  readonly unit?: Unit;
  /** The axis that the format has pointing up. */
  readonly up?: 'y';
}

export interface MeshFile extends Content, Remarks {}

interface Format {
  readonly extension: string;
  matches(start: string, bytes: Uint8Array): boolean;
  read(bytes: Uint8Array, remarks: Remarks, readBeside?: ReadBeside): Content | Promise<Content>;
}

const SNIFF_BYTES = 2048;

/** The colours of the materials. A library that cannot be read costs only those. */
async function materialsIn(
  libraries: readonly string[],
  remarks: Remarks,
  readBeside?: ReadBeside,
): Promise<Map<string, Vec3>> {
  const colors = new Map<string, Vec3>();
  for (const library of new Set(libraries)) {
    const text = await readBeside?.(library)
      .then(decodeText)
      .catch(() => undefined);
    if (text === undefined)
      remarks.notes.push(`The materials in ${quote(library)} could not be read, so their colours are not kept.`);
    for (const [name, color] of readMaterials(text ?? '')) colors.set(name, color);
  }
  return colors;
}

const fromPolygons =
  (
    read: (bytes: Uint8Array, remarks: Remarks, polygons: Polygons) => Pick<Mesh, 'points' | 'normals' | 'unit'>,
  ): Format['read'] =>
  async (bytes, remarks, readBeside) => {
    const polygons: Polygons = { faces: [], vertexColors: [], libraries: [] };
    const { points, normals, unit } = read(bytes, remarks, polygons);
    if (polygons.faces.length === 0) return { points: withoutBlankPoints({ points, normals }, remarks), unit };
    return {
      scene: sceneOfPolygons(points, polygons, await materialsIn(polygons.libraries, remarks, readBeside)),
      unit,
    };
  };

/** glTF-Transform is loaded only for a file that needs it. */
const fromGltf: Format['read'] = async (...input) => ({
  scene: await (await import('./gltf.js')).readGltf(...input),
  unit: 'm',
  up: 'y',
});

const FORMATS: readonly Format[] = [
  { extension: '.glb', matches: (start) => start.startsWith('glTF'), read: fromGltf },
  { extension: '.gltf', matches: (start) => /^\s*\{[^]*"(asset|accessors)"\s*:/.test(start), read: fromGltf },
  {
    extension: '.stl',
    matches: (_, bytes) => isBinaryStl(bytes),
    read: (bytes) => ({ scene: { mesh: readBinaryStl(bytes) } }),
  },
  {
    extension: '.stl',
    matches: (start) => /\bfacet\s[^]*\bvertex\s|^\s*solid\b[^]*\bendsolid\b/i.test(start),
    read: fromPolygons((bytes, _, polygons) => ({ points: readTextStl(bytes, polygons) })),
  },
  {
    extension: '.ply',
    matches: (start) => /^\s*ply\s+(format|comment)/i.test(start),
    read: fromPolygons(readPly),
  },
  {
    extension: '.obj',
    matches: (start) => /^v(\s+[-+\d.eE]+){3}/m.test(start),
    read: fromPolygons((bytes, ...rest) => readObj(decodeText(bytes), ...rest)),
  },
];

const MESH_EXTENSIONS = [...new Set(FORMATS.map(({ extension }) => extension))];

function formatOf(name: string, bytes: Uint8Array): Format | undefined {
  // Dropping all but ASCII also makes UTF-16 and byte-order marks readable here.
  const start = String.fromCharCode(...bytes.subarray(0, SNIFF_BYTES).filter((byte) => byte > 0 && byte < 0x80));
  return (
    FORMATS.find((format) => format.matches(start, bytes)) ??
    FORMATS.find(({ extension }) => name.toLowerCase().endsWith(extension))
  );
}

export const isMeshFile = (name: string, bytes: Uint8Array): boolean => formatOf(name, bytes) !== undefined;

/**
 * Reads STL, OBJ, PLY, glTF or GLB. It needs no file system, so it runs in a browser too.
 *
 * @example
 * const { scene, warnings } = await readMesh(await readFile('bracket.stl'), { name: 'bracket.stl' });
 */
export async function readMesh(bytes: Uint8Array, { name, readBeside }: MeshReadOptions): Promise<MeshFile> {
  requireFileSize(bytes.length, name);
  const remarks: Remarks = { warnings: [], notes: [] };
  try {
    const format = formatOf(name, bytes);
    if (!format) throw new InputError('unknown-format', `The file is none of ${MESH_EXTENSIONS.join(', ')}.`);
    return { ...(await format.read(bytes, remarks, readBeside)), ...remarks };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const places = (error.places.length > 0 ? error.places : [{}]).map((place) => ({ file: name, ...place }));
    throw new InputError(error.code as InputErrorCode, error.message, places);
  }
}
