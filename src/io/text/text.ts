import { InputError } from '../../base/errors.js';

const PROBE_BYTES = 1024;
/** Instruments leave the odd zero byte in a name; binary files are full of them. */
const STRAY_ZEROS = 2;

const FOREIGN_FORMATS: readonly [signature: RegExp, what: string][] = [
  [/^504b0304/, 'a spreadsheet or a zip archive. Unpack it, or save the sheet as CSV'],
  [/^d0cf11e0/, 'an Excel workbook or another Office file. Save the sheet as CSV'],
  [/^1f8b/, 'compressed with gzip. Unpack it first'],
  [/^(fffe0000|0000feff)/, 'UTF-32 text. Save it as UTF-8'],
];

function utf16Encoding(head: Uint8Array, signature: string): string | undefined {
  if (signature.startsWith('fffe')) return 'utf-16le';
  if (signature.startsWith('feff')) return 'utf-16be';
  // Without a mark, digits give it away: every second byte is zero.
  const zeros = [0, 0];
  head.forEach((byte, k) => (zeros[k % 2] += Number(byte === 0)));
  if (Math.max(...zeros) < head.length / 4 || Math.min(...zeros) > head.length / 32) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decode(bytes: Uint8Array, unicodeOnly?: string): string {
  const head = bytes.subarray(0, PROBE_BYTES);
  const signature = Array.from(head.subarray(0, 4), (byte) => byte.toString(16).padStart(2, '0')).join('');
  const foreign = FOREIGN_FORMATS.find(([pattern]) => pattern.test(signature));
  if (foreign) throw new InputError('unknown-format', `The file is ${foreign[1]}.`);
  const utf16 = utf16Encoding(head, signature);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (unicodeOnly) {
      throw new InputError(
        'malformed',
        `${unicodeOnly} is not in UTF-8 or UTF-16, so its names cannot be read. Save it as UTF-8.`,
      );
    }
    // Numbers and separators are ASCII in every legacy code page, so the choice touches only titles.
    return new TextDecoder('windows-1252').decode(bytes.subarray(signature.startsWith('efbbbf') ? 3 : 0));
  }
}

/**
 * The text of a file in UTF-8, UTF-16 or a legacy code page, without the padding that old tools leave at its end.
 * Where names in it matter, no code page is guessed: `unicodeOnly` is then what the refusal calls the file.
 */
export function decodeText(bytes: Uint8Array, unicodeOnly?: string): string {
  const text = decode(bytes, unicodeOnly);
  let end = text.length;
  while (end > 0 && '\0\x1a \t\r\n'.includes(text[end - 1])) end--;
  if (end === 0) throw new InputError('malformed', 'The file is empty.');
  if (text.slice(0, Math.min(end, PROBE_BYTES)).split('\0').length > STRAY_ZEROS + 1) {
    throw new InputError('unknown-format', 'The file is not text. Give grid JSON, a table, OBJ, PLY, STEP or IGES.');
  }
  return text.slice(0, end);
}

/** Lines one at a time, whatever ends them, so that a large file is never held twice. */
export function* linesOf(text: string): Generator<string, void> {
  const lineEnd = /\r{0,2}\n|\r/g;
  let start = 0;
  for (let match = lineEnd.exec(text); match; match = lineEnd.exec(text)) {
    yield text.slice(start, match.index);
    start = lineEnd.lastIndex;
  }
  yield text.slice(start);
}
