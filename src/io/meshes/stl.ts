import { InputError } from '../../base/errors.js';
import { requireTriangleCount } from '../../parts/from-mesh/limits.js';
import type { MeshInput } from '../../parts/from-mesh/scene.js';
import { errorAtLine, quote } from '../text/grid-file.js';
import { NumberList } from '../text/number-list.js';
import { parseNumber } from '../text/numbers.js';
import { decodeText, linesOf } from '../text/text.js';
import { addFace, type Polygons } from './groups.js';

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const statedFacets = (bytes: Uint8Array): number =>
  bytes.length < HEADER_BYTES ? NaN : viewOf(bytes).getUint32(HEADER_BYTES - 4, true);

/** Told by its length, since many binary files begin with "solid" too. */
export const isBinaryStl = (bytes: Uint8Array): boolean =>
  bytes.length === HEADER_BYTES + FACET_BYTES * statedFacets(bytes);

export function readBinaryStl(bytes: Uint8Array): MeshInput {
  // A writer that streams leaves the count at 0.
  const count = statedFacets(bytes) || Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  if (!(count > 0)) throw new InputError('malformed', 'The file has no facets.');
  if (HEADER_BYTES + FACET_BYTES * count > bytes.length) {
    throw new InputError(
      'malformed',
      'The STL file has fewer facets than its header says. It may have been cut short.',
    );
  }
  if (HEADER_BYTES + FACET_BYTES * (count + 2) <= bytes.length && (bytes.length - HEADER_BYTES) % FACET_BYTES === 0) {
    throw new InputError('malformed', 'The STL file has more facets than its header says. Export it anew.');
  }
  requireTriangleCount(count);
  const view = viewOf(bytes);
  const positions = new Float64Array(9 * count);
  for (let k = 0; k < positions.length; k++) {
    const facet = Math.floor(k / 9);
    positions[k] = view.getFloat32(HEADER_BYTES + FACET_BYTES * facet + 12 + 4 * (k % 9), true);
    if (!Number.isFinite(positions[k]))
      throw new InputError('not-finite', `Facet ${facet + 1} has a vertex that is not finite.`);
  }
  return { positions, indices: new Uint32Array(3 * count).map((_, k) => k) };
}

/** Gives the vertices, and adds the facets to `polygons`. Each `solid` is a group. */
export function readTextStl(bytes: Uint8Array, polygons: Polygons): Float64Array {
  const positions = new NumberList(Float64Array);
  let [line, solids, ended] = [0, 0, false];
  let vertices: number[] = [];
  let group: string | undefined;
  const names = new Set<string>();
  for (const content of linesOf(decodeText(bytes))) {
    line++;
    const title = /^\s*solid\b\s*(.*?)\s*(\bfacet normal\b.*)?$/i.exec(content);
    if (title) {
      solids++;
      group = names.has(title[1]) ? `${title[1] || 'solid'} ${solids}` : title[1] || undefined;
      names.add(title[1]);
    }
    const words = (title ? (title[2] ?? '') : content).trim().toLowerCase().split(/\s+/);
    for (let k = 0; k < words.length; k++) {
      if (words[k] === 'vertex') {
        const point = [1, 2, 3].map((c) => parseNumber((words[k + c] ?? '').replace(',', '.'), '.'));
        if (!point.every(Number.isFinite) || /^[-+.\d]/.test(words[(k += 3) + 1] ?? '')) {
          throw errorAtLine('malformed', line, `Line ${line}, ${quote(content)}, needs three finite numbers.`);
        }
        vertices.push(positions.length / 3);
        for (const x of point) positions.push(x);
        ended = false;
      } else if (words[k] === 'endloop' || (words[k] === 'end' && words[k + 1] === 'loop')) {
        if (vertices.length < 3)
          throw errorAtLine('malformed', line, `The facet above line ${line} has ${vertices.length} vertices.`);
        addFace(polygons, { vertices, group });
        vertices = [];
      } else if (words[k] === 'endsolid' || (words[k] === 'end' && words[k + 1] === 'solid')) {
        ended = true;
        break;
      } else if (words[k] === 'facet' && vertices.length > 0) {
        throw errorAtLine('malformed', line, `The facet above line ${line} has no "endloop".`);
      } else if (words[k].startsWith('#')) break;
    }
  }
  if (!ended || vertices.length > 0) {
    throw errorAtLine('malformed', line, 'The STL file does not end with "endsolid". It may have been cut short.');
  }
  if (polygons.faces.length === 0) throw new InputError('malformed', 'The file has no facets.');
  return positions.values();
}
