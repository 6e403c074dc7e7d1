// Joins the kernel's STEP files, a body each, into one: with shortest digits, repeated points once, the real names,
// and outer bounds marked. It works on bytes, since a file has hundreds of thousands of statements.
import { quote } from '../../exchange/exchange-text.js';
import type { ExportTask } from '../../exchange/export-task.js';
import { COMMA, Entities, HASH, LINE_FEED, OPEN, SEMICOLON, STEP_END, stepHeader } from '../../exchange/part21.js';
import { PointTable } from '../../exchange/point-table.js';
import { RAW_LENGTH, RAW_MARK, readRawReal } from '../kernel/raw-reals.js';

/** With a number, stands for a name inside the kernel, which would not escape it. */
export const NAME_MARK = 'PNSURF_NAME_';

/** The entities whose name CAD systems show for a body. */
const BODIES = ['SHELL_BASED_SURFACE_MODEL', 'MANIFOLD_SOLID_BREP', 'BREP_WITH_VOIDS', 'GEOMETRIC_CURVE_SET'];
/** A line is broken at the next comma, which can be a complex entity's length away. */
const BREAK_AFTER = 140;
const POINT = 'CARTESIAN_POINT';

const [SPACE, QUOTE, ZERO] = Array.from(" '0", (sign) => sign.charCodeAt(0));

/** A cursor in the kernel's text, whose strings hold no semicolons. */
class KernelText {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** Yields the number of each entity, with the cursor at its type. */
  *entities(): Generator<number> {
    const { bytes } = this;
    for (let start = bytes.indexOf(HASH); start > 0; start = bytes.indexOf(HASH, bytes.indexOf(SEMICOLON, this.at))) {
      this.at = start;
      const id = this.reference();
      this.at += ' = '.length;
      yield id;
    }
  }

  /** The next reference. */
  reference(): number {
    const { bytes } = this;
    while (bytes[this.at++] !== HASH);
    let id = 0;
    for (let digit; (digit = bytes[this.at] - ZERO) >= 0 && digit <= 9; this.at++) id = 10 * id + digit;
    return id;
  }

  /** The next real of the statement, or else infinity. */
  real(): number {
    const { bytes } = this;
    for (; bytes[this.at] !== RAW_MARK; this.at++) if (bytes[this.at] === SEMICOLON) return Infinity;
    return readRawReal(bytes, (this.at += RAW_LENGTH) - RAW_LENGTH);
  }

  isOfType(type: string): boolean {
    for (let k = 0; k < type.length; k++) if (this.bytes[this.at + k] !== type.charCodeAt(k)) return false;
    return this.bytes[this.at + type.length] === OPEN;
  }

  /** The content of the string that starts at the cursor. */
  string(): string {
    const [from, to] = [this.at + 1, this.bytes.indexOf(QUOTE, this.at + 1)];
    this.at = to + 1;
    return from === to ? '' : String.fromCharCode(...this.bytes.subarray(from, to)).replace(/\n */g, '');
  }
}

export class StepFile extends Entities {
  /** @param names What each mark stands for. A lone part has one. */
  addBody(written: Uint8Array, names: readonly string[]): void {
    const text = new KernelText(written);
    // An entity refers to later ones, so all are numbered before any is written. A repeated point's number is negative.
    const ids: number[] = [0];
    const [points, point] = [new PointTable(), new Float64Array(3)];
    const [firstBounds, vertexLoops] = [new Set<number>(), new Set<number>()];
    for (const id of text.entities()) {
      if (text.isOfType(POINT)) {
        for (let k = 0; k < 3; k++) point[k] = text.real();
        const slot = points.slotOf(point, 0, 3);
        ids[id] = -points.ids[slot] || (points.ids[slot] = this.reserve());
        continue;
      }
      ids[id] = this.reserve();
      if (text.isOfType('ADVANCED_FACE')) firstBounds.add(text.reference());
      else if (text.isOfType('VERTEX_LOOP')) vertexLoops.add(id);
    }

    for (const id of text.entities()) {
      if (ids[id] < 0) continue;
      this.begin(ids[id]);
      const start = text.at;
      if (firstBounds.has(id) && text.isOfType('FACE_BOUND')) {
        // A loop that is only a point encloses nothing.
        this.write(vertexLoops.has(text.reference()) ? 'FACE' : 'FACE_OUTER');
        text.at = start + 'FACE'.length;
      } else if (text.isOfType('LENGTH_MEASURE_WITH_UNIT') && written[written.indexOf(OPEN, start) + 1] === RAW_MARK) {
        // The kernel leaves the type out where it defines the inch or the foot.
        this.write('LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(').real(text.real()).write(')');
      }
      const isBody = names.length === 1 && BODIES.some((type) => text.isOfType(type));
      this.copyRest(text, ids, names, isBody ? names[0] : '');
    }
  }

  bytes({ schema, timestamp }: ExportTask): Uint8Array {
    return this.finish(stepHeader(schema, timestamp, 'Open CASCADE STEP processor 7.6'), STEP_END);
  }

  /** @param blank What an empty string becomes. */
  private copyRest(text: KernelText, ids: readonly number[], names: readonly string[], blank: string): void {
    const { bytes } = text;
    for (let lineStart = this.length, byte; (byte = bytes[text.at]) !== SEMICOLON;) {
      if (byte === RAW_MARK) this.real(text.real());
      else if (byte === HASH) this.byte(HASH).integer(Math.abs(ids[text.reference()]));
      else if (byte === QUOTE) {
        const content = text.string();
        if (content.startsWith(NAME_MARK)) this.write(quote(names[Number(content.slice(NAME_MARK.length))]));
        else this.write(content || !blank ? `'${content}'` : quote(blank));
      } else {
        text.at++;
        if (byte !== SPACE && byte !== LINE_FEED) this.byte(byte);
        if (byte === COMMA && this.length - lineStart > BREAK_AFTER) lineStart = this.byte(LINE_FEED).length;
      }
    }
    this.write(';\n');
  }
}
