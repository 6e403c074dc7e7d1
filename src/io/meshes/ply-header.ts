import { InputError } from '../../base/errors.js';
import { errorAtLine, quote } from '../text/grid-file.js';

export interface Scalar {
  readonly bytes: number;
  read(view: DataView, offset: number, littleEndian: boolean): number;
}

interface Property {
  readonly name: string;
  readonly type: Scalar;
  /** The type of the length, for a list. */
  readonly countType?: Scalar;
}

export interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

export interface PlyHeader {
  readonly format: string;
  readonly elements: readonly Element[];
  readonly comments: readonly string[];
  readonly lines: number;
}

const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

const SCALARS: readonly [RegExp, Scalar][] = [
  [/^(char|int8)$/, { bytes: 1, read: (view, at) => view.getInt8(at) }],
  [/^(uchar|uint8)$/, { bytes: 1, read: (view, at) => view.getUint8(at) }],
  [/^(short|int16)$/, { bytes: 2, read: (view, at, little) => view.getInt16(at, little) }],
  [/^(ushort|uint16)$/, { bytes: 2, read: (view, at, little) => view.getUint16(at, little) }],
  [/^(int|int32)$/, { bytes: 4, read: (view, at, little) => view.getInt32(at, little) }],
  [/^(uint|uint32)$/, { bytes: 4, read: (view, at, little) => view.getUint32(at, little) }],
  [/^(float|float32)$/, { bytes: 4, read: (view, at, little) => view.getFloat32(at, little) }],
  [/^(double|float64)$/, { bytes: 8, read: (view, at, little) => view.getFloat64(at, little) }],
];

/** Takes lines up to and including "end_header". */
export function readPlyHeader(lines: Iterator<string, void>): PlyHeader {
  const elements: Element[] = [];
  const comments: string[] = [];
  let format: string | undefined;
  for (let line = 1, next = lines.next(); !next.done; line++, next = lines.next()) {
    const content = next.value;
    const [keyword, ...words] = content.trim().toLowerCase().split(/\s+/);
    const fault = (): InputError =>
      errorAtLine('malformed', line, `Line ${line}, ${quote(content)}, is not valid in a PLY header.`);
    const scalar = (name = ''): Scalar => {
      const found = SCALARS.find(([pattern]) => pattern.test(name));
      if (!found) throw fault();
      return found[1];
    };
    if (keyword === 'end_header' && format) return { format, elements, comments, lines: line };
    if (keyword === 'format' && FORMATS.includes(words[0])) format = words[0];
    else if (keyword === 'comment' || keyword === 'obj_info') comments.push(content);
    else if (keyword === 'element' && /^\d+$/.test(words[1])) {
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    } else if (keyword === 'property' && elements.length > 0) {
      const [type, countType] = words[0] === 'list' ? [scalar(words[2]), scalar(words[1])] : [scalar(words[0])];
      elements[elements.length - 1].properties.push({ name: words[words.length - 1], type, countType });
    } else if (/^(format|element|property|end_header)$/.test(keyword) || (elements.length > 0 && keyword !== '')) {
      // Other lines pass only above the elements, where some exporters sign their names.
      throw fault();
    }
  }
  throw new InputError('malformed', 'The PLY header has no "end_header". The file may have been cut short.');
}
