// The bytes of a STEP or IGES file before the kernel sees them: their encoding, and the faults that show in the text.
import { InputError } from '../../../../base/errors.js';
import type { CadFormat } from '../cad-model.js';

/** Reading takes up to ten times the file's size, out of the kernel's 4 GB. */
const MAX_BYTES = 300e6;
/** The start and the end of a file are looked for within this many bytes. */
const WINDOW = 1 << 16;

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];
const STEP_START = 'ISO-10303-21;';
const IGES_START = /^.{72}[SG][ 0]{6}1[ \t]*$/m;
const ENDS = { step: /END-ISO-10303-21\s*;/, iges: /^S[ \d]{7}G[ \d]{7}D[ \d]{7}P[ \d]{7}/m };

/** One character for each byte, so that positions agree. */
const asLatin1 = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes);

/** Undoes what editors do on saving: UTF-16, a byte-order mark, lone carriage returns. */
function toPlainBytes(bytes: Uint8Array): Uint8Array {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return toPlainBytes(bytes.subarray(3));
  const littleEndian = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  if (littleEndian || (first === 0xfe && second === 0xff) || (first === 0 && second > 0)) {
    bytes = new TextEncoder().encode(new TextDecoder(littleEndian ? 'utf-16le' : 'utf-16be').decode(bytes));
  }
  return bytes.includes(LINE_FEED) ? bytes : bytes.map((byte) => (byte === CARRIAGE_RETURN ? LINE_FEED : byte));
}

/** The file as the kernel's parser takes it. Its own errors would name no cause, so the plain ones are found here. */
export function toCadText(bytes: Uint8Array, format: CadFormat): Uint8Array {
  const label = format.toUpperCase();
  if (bytes.length > MAX_BYTES) {
    throw new InputError(
      'too-large',
      `The ${label} file has ${Math.ceil(bytes.length / 1e6)} MB, and the limit is ${MAX_BYTES / 1e6} MB. ` +
        'Export only the faces that you need.',
    );
  }
  const plain = toPlainBytes(bytes);
  const head = asLatin1(plain.subarray(0, WINDOW));
  const starts = { step: head.indexOf(STEP_START), iges: head.search(IGES_START) };
  if (starts[format] < 0) {
    let cause = `it has no ${format === 'step' ? `"${STEP_START}"` : 'start section in 80 columns'}. Export it again`;
    if (head.trim() === '') cause = 'it is empty';
    else if (head.startsWith('PK') || (plain[0] === 0x1f && plain[1] === 0x8b)) cause = 'it is packed. Unpack it first';
    else if (starts.step >= 0) cause = 'it holds STEP. Give it the ending .step';
    else if (starts.iges >= 0) cause = 'it holds IGES. Give it the ending .igs';
    throw new InputError('malformed', `The file is not ${label}: ${cause}.`);
  }
  if (!ENDS[format].test(asLatin1(plain.subarray(-WINDOW)))) {
    throw new InputError(
      'malformed',
      `The ${label} file is cut short: its last line is missing. Copy or export it again.`,
    );
  }
  return plain.subarray(starts[format]);
}

/** The first line of an IGES file whose parameters pass column 64, where every reader stops. */
export function overrunLine(bytes: Uint8Array): number | undefined {
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const end = bytes.indexOf(LINE_FEED, start) + 1 || bytes.length;
    const tail = String.fromCharCode(...bytes.subarray(start + 64, Math.min(end, start + 96)));
    if (/^.{8,}P[ \d]{7}\s*$/.test(tail) && !/^(?: [ \d]{7}|0\d{7})P/.test(tail)) return line;
    start = end;
  }
  return undefined;
}
