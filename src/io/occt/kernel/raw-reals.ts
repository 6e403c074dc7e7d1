// The kernel prints reals through software floats of 128 bits, which is a third of its time to write a file.
// WebAssembly passes a double to `sprintf` as it does a long integer, so this format prints its bits instead.

export const RAW_FORMAT = '~%016llx';
export const RAW_MARK = RAW_FORMAT.charCodeAt(0);
export const RAW_LENGTH = 17;

const bits = new DataView(new ArrayBuffer(8));

/** The real whose mark stands at `at`. */
export function readRawReal(bytes: Uint8Array, at: number): number {
  for (let half = 0; half < 2; half++) {
    let word = 0;
    for (let k = 0; k < 8; k++) {
      const digit = bytes[++at];
      word = (word << 4) | ((digit & 15) + 9 * (digit >> 6));
    }
    bits.setInt32(4 * half, word);
  }
  return bits.getFloat64(0);
}
