/** A real number in the fewest digits that read back exactly, with the point that STEP and IGES require. */
export function shortestReal(value: number): string {
  const text = String(value);
  const exponent = text.indexOf('e');
  if (exponent < 0) return text.includes('.') ? text : `${text}.`;
  const digits = text.slice(0, exponent);
  return `${digits}${digits.includes('.') ? '' : '.'}E${text.slice(exponent + 1)}`;
}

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

/** Large enough that encoding costs little for each call, small enough to hold no long chain of strings. */
const CHUNK_LENGTH = 1 << 16;

/** Collects text as bytes, since a file can be longer than the longest string. */
export class ByteSink {
  private readonly encoder = new TextEncoder();
  private readonly chunks: Uint8Array[] = [];
  private pending = '';

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= CHUNK_LENGTH) this.flush();
  }

  /** Everything written, between `head` and `tail`. */
  finish(head: string, tail: string): Uint8Array {
    this.write(tail);
    this.flush();
    const chunks = [this.encoder.encode(head), ...this.chunks];
    const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
    let end = 0;
    for (const chunk of chunks) {
      bytes.set(chunk, end);
      end += chunk.length;
    }
    return bytes;
  }

  private flush(): void {
    this.chunks.push(this.encoder.encode(this.pending));
    this.pending = '';
  }
}
