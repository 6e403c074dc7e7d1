// Text for exchange files, which is ASCII and can be longer than the longest string.
import { MAX_REAL_LENGTH, printInteger, printReal } from './print-real.js';

export { shortestReal } from './print-real.js';

/** A string of ISO 10303-21, in which only printable ASCII may stand as it is. */
export function quote(text: string): string {
  const hex = (run: string, digits: number): string =>
    Array.from(run, (character) => character.codePointAt(0)!.toString(16).toUpperCase().padStart(digits, '0')).join('');
  const escaped = text
    .replace(/['\\]/g, '$&$&')
    .replace(/[\u{10000}-\u{10ffff}]+|[^ -~\u{10000}-\u{10ffff}]+/gu, (run) =>
      run.codePointAt(0)! > 0xffff ? `\\X4\\${hex(run, 8)}\\X0\\` : `\\X2\\${hex(run, 4)}\\X0\\`,
    );
  return `'${escaped}'`;
}

/** The result fills its buffer, which a caller may pass on. */
export function joinBytes(chunks: Iterable<Uint8Array>): Uint8Array {
  const all = [...chunks];
  if (all.length === 1 && all[0].length === all[0].buffer.byteLength) return all[0];
  const bytes = new Uint8Array(all.reduce((sum, chunk) => sum + chunk.length, 0));
  all.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  return bytes;
}

/** Bytes in a block. Fewer make more allocations, and more are wasted on a small file. */
const BLOCK_BYTES = 1 << 18;

const COMMA = 44;
const ONE_REAL = new Float64Array(1);

/** Collects ASCII text as bytes. */
export class ByteSink {
  private full: Uint8Array[] = [];
  private fullLength = 0;
  private block = new Uint8Array(BLOCK_BYTES);
  private view = new DataView(this.block.buffer);
  private start = 0;
  private end = 0;

  /** The bytes that wait to be taken. */
  get length(): number {
    return this.fullLength + this.end - this.start;
  }

  write(text: string | Uint8Array): this {
    const block = this.room(text.length);
    const { end } = this;
    if (typeof text !== 'string') block.set(text, end);
    else for (let k = 0; k < text.length; k++) block[end + k] = text.charCodeAt(k);
    this.end += text.length;
    return this;
  }

  byte(code: number): this {
    this.room(1)[this.end++] = code;
    return this;
  }

  real(value: number): this {
    ONE_REAL[0] = value;
    return this.reals(ONE_REAL, 0, 1);
  }

  /** Those from `from` up to `to`, with commas between. */
  reals(values: Float64Array, from: number, to: number): this {
    const block = this.room((MAX_REAL_LENGTH + 1) * (to - from));
    let end = printReal(this.view, this.end, values, from);
    for (let k = from + 1; k < to; k++) {
      block[end] = COMMA;
      end = printReal(this.view, end + 1, values, k);
    }
    this.end = end;
    return this;
  }

  /** A whole number from 0 to 2³¹. */
  integer(value: number): this {
    this.room(10);
    this.end = printInteger(this.view, this.end, value);
    return this;
  }

  /** What was written since the last call. It is not written over. */
  take(): Uint8Array {
    return joinBytes(this.takeBlocks());
  }

  takeBlocks(): Uint8Array[] {
    const blocks = [...this.full, this.block.subarray(this.start, this.end)];
    [this.full, this.fullLength, this.start] = [[], 0, this.end];
    return blocks;
  }

  /** Everything written, between `head` and `tail`. */
  finish(head: string, tail: string): Uint8Array {
    return joinBytes([new TextEncoder().encode(head), ...this.write(tail).takeBlocks()]);
  }

  private room(count: number): Uint8Array {
    if (this.end + count > this.block.length) {
      this.full.push(this.block.subarray(this.start, this.end));
      this.fullLength += this.end - this.start;
      this.block = new Uint8Array(Math.max(count, BLOCK_BYTES));
      this.view = new DataView(this.block.buffer);
      this.start = this.end = 0;
    }
    return this.block;
  }
}
