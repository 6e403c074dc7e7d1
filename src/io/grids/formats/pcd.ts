import { InputError } from '../../../base/errors.js';
import { requireNodeCount } from '../../text/limits.js';
import { numberLines, valuesOf } from '../../text/number-lines.js';
import { arrange } from '../order/arrange.js';
import { arrangement, facingUp, toReading, type PointList } from '../order/point-list.js';
import type { GridFormat, GridSource } from './format.js';

const NORMAL = ['normal_x', 'normal_y', 'normal_z'];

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
    const rows = Array.from(numberLines(text(), dataLine + 1), valuesOf);
    if (rows.length !== count) throw short(rows.length);
    return (field) => {
      const column = before(counts, field);
      return (point) => rows[point][column];
    };
  }
  if (header.DATA[0] !== 'binary') {
    throw new InputError('unknown-format', 'Compressed PCD is not read. Save it as ascii or binary.');
  }
  let start = 0;
  for (let line = 0; line < dataLine; line++) start = bytes.indexOf(0x0a, start) + 1;
  const widths = counts.map((each, k) => each * Number(header.SIZE?.[k]));
  const stride = before(widths, widths.length);
  if (!(start + count * stride <= bytes.length)) throw short(Math.floor((bytes.length - start) / stride));
  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  return (field) => {
    if (header.TYPE?.[field] !== 'F')
      throw new InputError('malformed', `The PCD field ${header.FIELDS[field]} is not of type F.`);
    const offset = before(widths, field);
    return (point) => view[widths[field] === 8 ? 'getFloat64' : 'getFloat32'](point * stride + offset, true);
  };
}

/** The Point Cloud Library's format, as text or binary. With a `HEIGHT` above 1 its points are rows of a grid. */
export const pcd: GridFormat = {
  name: 'a PCD point cloud',
  extensions: ['pcd'],
  read(source, options, remarks) {
    const end = source.head.lines.findIndex(({ fields }) => fields[0] === 'DATA');
    const keyed = source.head.lines.slice(0, end + 1);
    const header = Object.fromEntries(keyed.map(({ fields }) => [fields[0], fields.slice(1)]));
    if (!header.FIELDS || !header.WIDTH) return undefined;
    const [width, height] = [Number(header.WIDTH[0]), Number(header.HEIGHT?.[0] ?? 1)];
    requireNodeCount(width * height);
    const readField = fieldReader(source, header, keyed[end].line, width * height);
    const triples = (names: readonly string[]): Float64Array | undefined => {
      if (!names.every((name) => header.FIELDS.includes(name))) return undefined;
      const readers = names.map((name) => readField(header.FIELDS.indexOf(name)));
      return new Float64Array(3 * width * height).map((_, k) => readers[k % 3](Math.floor(k / 3)));
    };
    const points = triples(['x', 'y', 'z']);
    if (!points) throw new InputError('malformed', 'The PCD file has no fields x, y and z.');
    const vertex = Math.floor(points.findIndex((x) => !Number.isFinite(x)) / 3);
    if (vertex >= 0) {
      throw new InputError('missing-point', `Point ${vertex} is blank. Cut the cloud down to a full rectangle.`, [
        { vertex },
      ]);
    }
    const normals = options.ignoreNormals ? undefined : triples(NORMAL);
    const list: PointList = { points, normals, placeOf: (point) => ({ vertex: point }) };
    const found =
      height > 1 ? arrangement(height, width, (i, j) => i * width + j) : arrange(list, options.grid, remarks);
    return toReading(list, options.grid ? found : facingUp(list, found));
  },
};
