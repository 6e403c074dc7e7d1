// Any mesh file as a scene of triangles. A format is a reader and a line in the table.
import { InputError, type InputErrorCode } from '../../base/errors.js';
import type { Unit } from '../../base/units.js';
import type { MeshInput, MeshScene } from '../../parts/from-mesh/scene.js';
import type { Remarks } from '../text/grid-file.js';
import { requireFileSize } from '../text/limits.js';
import { decodeText } from '../text/text.js';
import type { ReadBeside } from './gltf.js';
import type { Mesh } from './mesh.js';
import { readObj } from './obj.js';
import { readPly } from './ply.js';
import { triangulate } from './polygons.js';
import { isBinaryStl, readBinaryStl, readTextStl } from './stl.js';

export interface MeshReadOptions {
  /** The file's name, which messages quote. The content picks the reader wherever it is plain. */
  readonly name: string;
  /** Gives a file that a glTF file names, by its path from there. */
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

function fromFacets(mesh: MeshInput): Content {
  if (mesh.indices.length === 0) throw new InputError('malformed', 'The file has no facets.');
  for (let k = 0; k < mesh.positions.length; k++) {
    if (Number.isFinite(mesh.positions[k])) continue;
    throw new InputError('not-finite', `Facet ${Math.floor(k / 9) + 1} has a vertex that is not finite.`);
  }
  return { scene: { mesh } };
}

function fromPolygons(read: (polygons: number[][]) => Mesh): Content {
  const polygons: number[][] = [];
  const { points, normals, unit } = read(polygons);
  if (polygons.length === 0) return { points: { points, normals }, unit };
  const indices: number[] = [];
  for (const polygon of polygons) triangulate(points, polygon, indices);
  return { scene: { mesh: { positions: points, indices } }, unit };
}

/** glTF-Transform is loaded only for a file that needs it. */
const fromGltf: Format['read'] = async (...input) => ({
  scene: await (await import('./gltf.js')).readGltf(...input),
  unit: 'm',
  up: 'y',
});

const FORMATS: readonly Format[] = [
  { extension: '.glb', matches: (start) => start.startsWith('glTF'), read: fromGltf },
  { extension: '.gltf', matches: (start) => /^\s*\{[^]*"(asset|accessors)"\s*:/.test(start), read: fromGltf },
  { extension: '.stl', matches: (_, bytes) => isBinaryStl(bytes), read: (bytes) => fromFacets(readBinaryStl(bytes)) },
  {
    extension: '.stl',
    matches: (start) => /\bfacet\s[^]*\bvertex\s/i.test(start),
    read: (bytes) => fromFacets(readTextStl(bytes)),
  },
  {
    extension: '.ply',
    matches: (start) => /^\s*ply\s+(format|comment)/i.test(start),
    read: (bytes, remarks) => fromPolygons((polygons) => readPly(bytes, remarks, polygons)),
  },
  {
    extension: '.obj',
    matches: (start) => /^v(\s+[-+\d.eE]+){3}/m.test(start),
    read: (bytes, remarks) => fromPolygons((polygons) => readObj(decodeText(bytes), remarks, polygons)),
  },
];

export const MESH_EXTENSIONS = [...new Set(FORMATS.map(({ extension }) => extension))];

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
