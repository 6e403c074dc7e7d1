import { InputError } from '../../base/errors.js';
import type { MeshInput } from '../../parts/from-mesh/scene.js';
import { errorAtLine, quote } from '../text/grid-file.js';
import { NumberList } from '../text/number-list.js';
import { parseNumber } from '../text/numbers.js';
import { decodeText, linesOf } from '../text/text.js';

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const statedFacets = (bytes: Uint8Array): number =>
  bytes.length < HEADER_BYTES ? NaN : viewOf(bytes).getUint32(HEADER_BYTES - 4, true);

/** Told by its length, since many binary files begin with "solid" too. */
export const isBinaryStl = (bytes: Uint8Array): boolean =>
  bytes.length === HEADER_BYTES + FACET_BYTES * statedFacets(bytes);

const loose = (positions: Float64Array): MeshInput => ({
  positions,
  indices: new Uint32Array(positions.length / 3).map((_, k) => k),
});

export function readBinaryStl(bytes: Uint8Array): MeshInput {
  const count = statedFacets(bytes);
  if (!(HEADER_BYTES + FACET_BYTES * count <= bytes.length)) {
    throw new InputError(
      'malformed',
      'The STL file has fewer facets than its header says. It may have been cut short.',
    );
  }
  const view = viewOf(bytes);
  const positions = new Float64Array(9 * count).map((_, k) =>
    view.getFloat32(HEADER_BYTES + FACET_BYTES * Math.floor(k / 9) + 12 + 4 * (k % 9), true),
  );
  return loose(positions);
}

export function readTextStl(bytes: Uint8Array): MeshInput {
  const positions = new NumberList(Float64Array);
  let [line, corners, ended] = [0, 0, false];
  for (const content of linesOf(decodeText(bytes))) {
    line++;
    const [keyword, ...words] = content.trim().toLowerCase().split(/\s+/);
    if (keyword === 'vertex') {
      const point = words.map((word) => parseNumber(word.replace(',', '.'), '.'));
      if (point.length !== 3 || !point.every(Number.isFinite)) {
        throw errorAtLine('malformed', line, `Line ${line}, ${quote(content)}, needs three finite numbers.`);
      }
      for (const x of point) positions.push(x);
      [corners, ended] = [corners + 1, false];
    } else if (keyword === 'endloop') {
      if (corners !== 3) throw errorAtLine('malformed', line, `The facet above line ${line} has ${corners} vertices.`);
      corners = 0;
    } else if (keyword === 'endsolid' || (keyword === 'end' && words[0] === 'solid')) ended = true;
  }
  if (ended && corners === 0) return loose(positions.values());
  throw errorAtLine('malformed', line, 'The STL file does not end with "endsolid". It may have been cut short.');
}
