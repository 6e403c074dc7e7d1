import { InputError } from '../../base/errors.js';

/** Unpacks LZF, in which each control byte starts either a run of plain bytes or a copy of earlier output. */
export function unpackLzf(packed: Uint8Array, length: number): Uint8Array {
  const out = new Uint8Array(length);
  let [from, to] = [0, 0];
  while (from < packed.length && to < length) {
    const control = packed[from++];
    if (control < 32) {
      for (const end = from + control + 1; from < end;) out[to++] = packed[from++];
      continue;
    }
    const end = to + 2 + (control >> 5) + (control >> 5 === 7 ? packed[from++] : 0);
    const back = ((control & 31) << 8) + packed[from++] + 1;
    if (back > to) break;
    for (; to < end; to++) out[to] = out[to - back];
  }
  if (from === packed.length && to === length) return out;
  throw new InputError('malformed', 'The compressed points are damaged. The file may have been cut short.');
}
