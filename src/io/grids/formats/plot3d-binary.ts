// Binary Plot3D. Nothing in it states its byte order, its precision or whether Fortran framed its records, so each
// layout is tried, and the one is taken that accounts for every byte.

/** One structured grid: its sizes i, j and k, then every x, every y and every z, and perhaps a blanking number each. */
export interface Block {
  readonly sizes: readonly number[];
  readonly values: Float64Array;
}

export const nodesOf = (sizes: readonly number[]): number => sizes[0] * sizes[1] * sizes[2];

interface Layout {
  readonly littleEndian: boolean;
  /** The bytes before and after each record. */
  readonly frame: number;
  /** The file starts with the number of its blocks. */
  readonly counted: boolean;
  /** The bytes of a coordinate. */
  readonly width: number;
  readonly blanked: boolean;
}

const BOTH = [true, false];
const LAYOUTS: readonly Layout[] = BOTH.flatMap((littleEndian) =>
  [4, 0].flatMap((frame) =>
    BOTH.flatMap((counted) =>
      [8, 4].flatMap((width) => BOTH.map((blanked) => ({ littleEndian, frame, counted, width, blanked }))),
    ),
  ),
);
/** More blocks than any surface has. It keeps a wrong layout from walking through a large file. */
const MAX_BLOCKS = 10_000;

function readAs(view: DataView, { littleEndian, frame, counted, width, blanked }: Layout): Block[] | undefined {
  const whole = (at: number): number => (at + 4 <= view.byteLength ? view.getInt32(at, littleEndian) : 0);
  const count = counted ? whole(frame) : 1;
  if (count < 1 || count > MAX_BLOCKS) return undefined;
  const header = (counted ? 4 + 2 * frame : 0) + frame;
  const shapes = Array.from({ length: count }, (_, k) => [0, 4, 8].map((axis) => whole(header + 12 * k + axis)));
  if (shapes.flat().some((size) => size < 1)) return undefined;
  const starts = [header + 12 * count + 2 * frame];
  for (const sizes of shapes)
    starts.push(starts.at(-1)! + nodesOf(sizes) * (3 * width + (blanked ? 4 : 0)) + 2 * frame);
  if (starts[count] !== view.byteLength + frame) return undefined;
  return shapes.map((sizes, block) => {
    const coordinates = 3 * nodesOf(sizes);
    const values = new Float64Array((blanked ? 4 : 3) * nodesOf(sizes)).map((_, k) => {
      if (k >= coordinates) return whole(starts[block] + coordinates * width + 4 * (k - coordinates));
      return view[width === 8 ? 'getFloat64' : 'getFloat32'](starts[block] + k * width, littleEndian);
    });
    return { sizes, values };
  });
}

export function binaryBlocks(bytes: Uint8Array): Block[] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (const layout of LAYOUTS) {
    const blocks = readAs(view, layout);
    if (blocks) return blocks;
  }
  return undefined;
}
