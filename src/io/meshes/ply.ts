import { InputError } from '../../base/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { errorAtLine, quote, type Reading, type Remarks } from '../text/grid-file.js';
import { requireVertexCount } from '../text/limits.js';
import { addFace as addPolygon, type Polygons } from './groups.js';
import { NONE, requireTriangleOrQuad, withUnitFrom, type Mesh } from './mesh.js';
import { NumberList } from '../text/number-list.js';
import { isNoValue, parseNumber } from '../text/numbers.js';
import { readPlyHeader, type Element, type PlyHeader, type Scalar } from './ply-header.js';
import { decodeText, linesOf } from '../text/text.js';

/** The values after the header, in text or binary. */
interface Body {
  /** Moves on to the next item, and gives its line if it has one. */
  begin(element: Element, index: number): number | undefined;
  next(type: Scalar): number;
  /** Whether anything is left after the last item. */
  hasMore(): boolean;
}

const LONGEST_HEADER = 1 << 16;

const cutShort = ({ name, count }: Element, index: number): InputError =>
  new InputError(
    'malformed',
    `The header promises ${count} of "${name}", but the file ends after ${index}. It may have been cut short.`,
  );

function textBody(lines: Iterator<string, void>, line: number): Body {
  let words: string[] = [];
  let taken = 0;
  const advance = (): boolean => {
    if (taken < words.length) {
      throw errorAtLine(
        'malformed',
        line,
        `Line ${line} has more values than the header says. Check the header's counts.`,
      );
    }
    for (let next = lines.next(); !next.done; next = lines.next()) {
      line++;
      [words, taken] = [next.value.trim().split(/\s+/), 0];
      if (words[0] !== '') return true;
    }
    return false;
  };
  return {
    begin(element, index) {
      if (!advance()) throw cutShort(element, index);
      return line;
    },
    next() {
      const word = words[taken++];
      const value = parseNumber(word?.replace(',', '.') ?? '', '.');
      if (!Number.isNaN(value) || (word && isNoValue(word))) return value;
      const fault = word
        ? `${quote(word)}, which is not a number`
        : "fewer values than the header says. Check the header's counts";
      throw errorAtLine('malformed', line, `Line ${line} has ${fault}.`);
    },
    hasMore: advance,
  };
}

function binaryBody(bytes: Uint8Array, littleEndian: boolean): Body {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = 0;
  let current: [Element, number];
  return {
    begin: (element, index) => void (current = [element, index]),
    next(type) {
      if ((offset += type.bytes) > bytes.length) throw cutShort(...current);
      return type.read(view, offset - type.bytes, littleEndian);
    },
    hasMore: () => bytes.subarray(offset).some((byte) => byte > 0x20),
  };
}

function openPly(bytes: Uint8Array): { header: PlyHeader; body: Body } {
  // One character a byte, so that positions in the text are positions in the file.
  const start = new TextDecoder('windows-1252').decode(bytes.subarray(0, LONGEST_HEADER));
  if (!/^format\s+binary/im.test(start)) {
    const lines = linesOf(decodeText(bytes));
    const header = readPlyHeader(lines);
    if (header.format === 'ascii') return { header, body: textBody(lines, header.lines) };
    throw new InputError('malformed', 'This binary PLY was saved again as text, which destroys it. Export it anew.');
  }
  const header = readPlyHeader(linesOf(start));
  // The data may begin with a line feed, so the first line tells how long a line end is.
  const lineEnd = /\r\n|\r|\n/.exec(start)![0];
  const end = /[\r\n]\s*end_header[ \t]*/i.exec(start)!;
  const after = end.index + end[0].length;
  const data = bytes.subarray(after + (lineEnd === '\n' && start.startsWith('\r\n', after) ? 2 : lineEnd.length));
  return { header, body: binaryBody(data, header.format === 'binary_little_endian') };
}

/** Calls `visit` with each item's values, in the order of the properties, and the entries of its list of vertices. */
function readItems(
  element: Element,
  body: Body,
  visit: (values: number[], list: number[], line?: number) => void,
): void {
  const { count, properties } = element;
  const lists = properties.filter(({ countType }) => countType);
  const wanted = lists.find(({ name }) => name.startsWith('vertex')) ?? lists[0];
  const values: number[] = [];
  for (let index = 0; index < count && properties.length > 0; index++) {
    const line = body.begin(element, index);
    const list: number[] = [];
    properties.forEach((property, k) => {
      values[k] = body.next(property.countType ?? property.type);
      for (let entry = 0; property.countType && entry < values[k]; entry++) {
        const value = body.next(property.type);
        if (property === wanted) list.push(value);
      }
    });
    visit(values, list, line);
  }
}

/** Takes an item's colour from its values, if the element has one. Bytes count to 255. */
function colorReader(element?: Element): ((values: number[]) => Vec3) | undefined {
  const places = ['red', 'green', 'blue'].map(
    (color) => element?.properties.findIndex(({ name }) => name.endsWith(color)) ?? -1,
  );
  if (places.includes(-1)) return undefined;
  const share = (values: number[], c: number): number =>
    Math.min(1, Math.max(0, values[places[c]] / (element!.properties[places[c]].type.bytes === 1 ? 255 : 1) || 0));
  return (values) => [share(values, 0), share(values, 1), share(values, 2)];
}

/**
 * Reads the vertices, normals and faces of a PLY file, in text or in binary of either byte order.
 * With `polygons`, the faces go there instead, and may have any number of corners.
 */
export function readPly(bytes: Uint8Array, remarks: Remarks, polygons?: Polygons): Mesh & Pick<Reading, 'blanks'> {
  const { header, body } = openPly(bytes);
  const vertices = header.elements.find(({ name }) => name === 'vertex');
  const find = (...names: string[]): number => vertices?.properties.findIndex(({ name }) => names.includes(name)) ?? -1;
  const point = [...'xyz'].map((axis) => find(axis));
  const normal = [...'xyz'].map((axis) => find(`n${axis}`, `normal_${axis}`));
  if (!vertices || point.includes(-1)) {
    throw new InputError('malformed', 'The PLY header has no element "vertex" with the properties x, y and z.');
  }
  requireVertexCount(vertices.count);
  const hasNormals = !normal.includes(-1);
  const [points, normals] = [new NumberList(Float64Array), new NumberList(Float64Array)];
  const [corners, lines] = [new NumberList(Int32Array), new NumberList(Int32Array)];

  const [vertexColor, faceColor] = ['vertex', 'face'].map((name) =>
    colorReader(header.elements.find((one) => one.name === name)),
  );

  const hasFaces = header.elements.some(({ name, count }) => ['face', 'tristrips'].includes(name) && count > 0);
  let blanks: InputError | undefined;
  const addVertex = (values: number[], _: number[], line?: number): void => {
    const vertex = points.length / 3;
    if (!blanks && !point.every((k) => Number.isFinite(values[k]))) {
      const message = `Vertex ${vertex} has no finite position. Fill the gap, or cut the scan down to a full rectangle.`;
      blanks = new InputError('not-finite', message, [{ vertex, line }]);
      if (hasFaces) throw blanks;
    }
    for (const k of point) points.push(values[k]);
    if (hasNormals) for (const k of normal) normals.push(values[k]);
    if (line) lines.push(line);
    if (vertexColor && header.elements.some(({ name, count }) => name === 'face' && count > 0))
      polygons?.vertexColors.push(vertexColor(values));
  };
  const addFace = (values: number[], list: number[], line?: number): void => {
    const face = line ? `on line ${line}` : `numbered ${polygons?.faces.length ?? corners.length / 4}`;
    const stray = list.find((vertex) => !(Number.isInteger(vertex) && vertex >= 0 && vertex < vertices.count));
    if (stray !== undefined || list.length === 0) {
      const fault =
        stray === undefined ? 'has no "vertex_indices"' : `uses vertex ${stray}, which the file does not have`;
      throw new InputError('malformed', `The face ${face} ${fault}.`, [{ line }]);
    }
    if (polygons)
      return list.length < 3 ? undefined : addPolygon(polygons, { vertices: list, color: faceColor?.(values) });
    requireTriangleOrQuad(list.length, face, { vertex: list[0], line });
    for (let k = 0; k < 4; k++) corners.push(list[k] ?? NONE);
  };
  // A strip starts anew after -1.
  const addStrips = (_: number[], list: number[], line?: number): void => {
    for (let [k, start] = [0, 0]; k < list.length; k++) {
      if (list[k] === -1) start = k + 1;
      else if (k >= start + 2)
        addFace([], (k - start) % 2 ? [list[k - 1], list[k - 2], list[k]] : list.slice(k - 2, k + 1), line);
    }
  };
  const visitors = new Map([
    ['face', addFace],
    ['tristrips', addStrips],
  ]);
  for (const element of header.elements) {
    readItems(element, body, element === vertices ? addVertex : (visitors.get(element.name) ?? (() => {})));
  }
  if (body.hasMore()) remarks.warnings.push('The file holds more data than its header says. The rest is ignored.');

  const lineNumbers = lines.values();
  const mesh: Mesh = {
    points: points.values(),
    normals: hasNormals ? normals.values() : undefined,
    corners: corners.values(),
    placeOf: (vertex) => (lineNumbers.length > 0 ? { vertex, line: lineNumbers[vertex] } : { vertex }),
  };
  return { ...withUnitFrom(header.comments, mesh, remarks), blanks };
}
