import { InputError } from '../../../base/errors.js';
import { gridOrCloud } from '../../points/cloud-reading.js';
import { unpackLzf } from '../../points/lzf.js';
import { errorAtLine } from '../../text/grid-file.js';
import { MAX_FILE_BYTES, requirePointCount } from '../../text/limits.js';
import { numberLines, valuesOf } from '../../text/number-lines.js';
import { NumberList } from '../../text/number-list.js';
import { arrange } from '../order/arrange.js';
import { arrangement, facingUp, toReading, type PointList } from '../order/point-list.js';
import type { GridFormat, GridSource } from './format.js';

const NORMAL = ['normal_x', 'normal_y', 'normal_z'];

/** Two lengths, packed and unpacked, come before the data. */
function unpacked(data: Uint8Array, length: number): Uint8Array {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (data.length < 8 || view.getUint32(4, true) !== length || length > MAX_FILE_BYTES) {
    throw new InputError('malformed', 'The compressed PCD data does not have the length that its header gives.');
  }
  return unpackLzf(data.subarray(8, 8 + view.getUint32(0, true)), length);
}

/** Reads the value of one field at each of `count` points. */
function fieldReader(
  { bytes, text }: GridSource,
  header: Record<string, readonly string[]>,
  dataLine: number,
  count: number,
): (field: number) => (point: number) => number {
  const counts = header.FIELDS.map((_, k) => Number(header.COUNT?.[k] ?? 1));
  const before = (widths: number[], field: number): number => widths.slice(0, field).reduce((a, b) => a + b, 0);
  const short = (held: number): InputError =>
    new InputError('missing-point', `The PCD header counts ${count} points, but the file holds ${held}.`);
  if (header.DATA[0] === 'ascii') {
    const width = before(counts, counts.length);
    const values = new NumberList(Float64Array);
    for (const record of numberLines(text(), dataLine + 1)) {
      const row = valuesOf(record);
      if (row.length < width)
        throw errorAtLine(
          'malformed',
          record.line,
          `Line ${record.line} has fewer values than the PCD header has fields.`,
        );
      for (let k = 0; k < width; k++) values.push(row[k]);
    }
    if (values.length !== count * width) throw short(values.length / width);
    const table = values.values();
    return (field) => {
      const column = before(counts, field);
      return (point) => table[point * width + column];
    };
  }
  const packed = header.DATA[0] === 'binary_compressed';
  if (!packed && header.DATA[0] !== 'binary') {
    throw new InputError('unknown-format', 'The PCD data is none of ascii, binary and binary_compressed.');
  }
  let start = 0;
  for (let line = 0; line < dataLine; line++) start = bytes.indexOf(0x0a, start) + 1;
  const widths = counts.map((each, k) => each * Number(header.SIZE?.[k]));
  const stride = before(widths, widths.length);
  const data = packed ? unpacked(bytes.subarray(start), count * stride) : bytes.subarray(start);
  if (!(count * stride <= data.length)) throw short(Math.floor(data.length / stride));
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  return (field) => {
    if (header.TYPE?.[field] !== 'F')
      throw new InputError('malformed', `The PCD field ${header.FIELDS[field]} is not of type F.`);
    // Compressed data holds each field of all points together.
    const [offset, step] = packed ? [count * before(widths, field), widths[field]] : [before(widths, field), stride];
    return (point) => view[widths[field] === 8 ? 'getFloat64' : 'getFloat32'](point * step + offset, true);
  };
}

/** The Point Cloud Library's format, as text, binary or compressed. With a `HEIGHT` above 1 its points are rows of a grid. */
export const pcd: GridFormat = {
  name: 'a PCD point cloud',
  extensions: ['pcd'],
  read(source, options, remarks) {
    const end = source.head.lines.findIndex(({ fields }) => fields[0] === 'DATA');
    const keyed = source.head.lines.slice(0, end + 1);
    const header = Object.fromEntries(keyed.map(({ fields }) => [fields[0], fields.slice(1)]));
    if (!header.FIELDS || !header.WIDTH) return undefined;
    const [width, height] = [Number(header.WIDTH[0]), Number(header.HEIGHT?.[0] ?? 1)];
    requirePointCount(width * height, options);
    const readField = fieldReader(source, header, keyed[end].line, width * height);
    const triples = (names: readonly string[]): Float64Array | undefined => {
      if (!names.every((name) => header.FIELDS.includes(name))) return undefined;
      const readers = names.map((name) => readField(header.FIELDS.indexOf(name)));
      return new Float64Array(3 * width * height).map((_, k) => readers[k % 3](Math.floor(k / 3)));
    };
    const points = triples(['x', 'y', 'z']);
    if (!points) throw new InputError('malformed', 'The PCD file has no fields x, y and z.');
    const normals = options.ignoreNormals ? undefined : triples(NORMAL);
    const vertex = Math.floor(points.findIndex((x) => !Number.isFinite(x)) / 3);
    if (vertex >= 0) {
      const message = `Point ${vertex} is blank. Cut the cloud down to a full rectangle.`;
      return {
        grid: { rows: height, columns: width, points, normals },
        blanks: new InputError('missing-point', message, [{ vertex }]),
      };
    }
    const list: PointList = { points, normals, placeOf: (point) => ({ vertex: point }) };
    return gridOrCloud(list, options, remarks, () => {
      const found =
        height > 1 ? arrangement(height, width, (i, j) => i * width + j) : arrange(list, options.grid, remarks);
      return toReading(list, options.grid ? found : facingUp(list, found));
    });
  },
};
