// Prints a double in the fewest digits that read back exactly, straight into bytes. A file is mostly such numbers,
// and `String` takes several times as long. The number is scaled to 17 digits without rounding, by Dekker's product,
// and the digits that lie within half a unit in its last place are dropped.

/** The longest text, as in `-0.0000012345678901234567`. */
export const MAX_REAL_LENGTH = 25;

/** With the point that STEP and IGES require. */
export function shortestReal(value: number): string {
  const text = String(value);
  const exponent = text.indexOf('e');
  if (exponent < 0) return text.includes('.') ? text : `${text}.`;
  const digits = text.slice(0, exponent);
  return `${digits}${digits.includes('.') ? '' : '.'}E${text.slice(exponent + 1)}`;
}

const [MINUS, POINT, ZERO] = [45, 46, 48];
/** All the powers of ten that a double holds exactly. */
const TENS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** A candidate this near to the edge of what reads back, or to a tie, in units of the 17th digit, is left to `String`. */
const DOUBT = 1e-6;

const bits = new DataView(new ArrayBuffer(8));
/** By biased exponent. */
const HALF_ULPS = Float64Array.from({ length: 2048 }, (_, k) => 2 ** (k - 1076));
const digits = new Uint8Array(17);

function printPlainly(bytes: Uint8Array, at: number, value: number): number {
  const text = shortestReal(value);
  for (let k = 0; k < text.length; k++) bytes[at++] = text.charCodeAt(k);
  return at;
}

/** Fills `digits` for a positive number, and returns how many stand before the point. NaN if it is in doubt. */
function findDigits(x: number): number {
  bits.setFloat64(0, x);
  const word = bits.getUint32(0);
  let power = Math.min(22, 16 - (((word >>> 20) - 1023) * 1233 >> 12));
  if (x * TENS[power] >= 1e17) power--;
  const ten = TENS[power];
  const product = x * ten;
  if (!(product > 1e16 && product < 1e17)) return NaN;
  const xHigh = SPLITTER * x - (SPLITTER * x - x);
  const tenHigh = SPLITTER * ten - (SPLITTER * ten - ten);
  const xLow = x - xHigh;
  const tenLow = ten - tenHigh;
  const error = xHigh * tenHigh - product + xHigh * tenLow + xLow * tenHigh + xLow * tenLow;
  let head = Math.floor(product / 1e8);
  const rest = product - head * 1e8 + error;

  // The interval is under 23 wide, so a multiple of 100 in it is the only one, whatever zeros it ends in.
  const reach = HALF_ULPS[word >>> 20] * ten;
  let tail = 0;
  for (let step = 100; step >= 1; step /= 10) {
    tail = step * Math.floor(rest / step + 0.5);
    const miss = Math.abs(rest - tail);
    if (miss === 0) break;
    // Below a power of two the doubles lie twice as close.
    const isPowerOfTwo = (word & 0xfffff) === 0 && bits.getUint32(4) === 0;
    if (isPowerOfTwo || Math.abs(miss - reach) < DOUBT) return NaN;
    if (miss > reach) continue;
    if (step / 2 - miss < DOUBT) return NaN;
    break;
  }
  const carry = Math.floor(tail / 1e8);
  head += carry;
  if (head < 1e8 || head >= 1e9) return NaN;
  for (let k = 16, left = (tail - carry * 1e8) | 0; k >= 0; k--) {
    if (k === 8) left = head | 0;
    const next = (left / 10) | 0;
    digits[k] = ZERO + left - 10 * next;
    left = next;
  }
  return 17 - power;
}

/** Writes `shortestReal(value)` at `at`, and returns where it ends. */
export function printReal(bytes: Uint8Array, at: number, value: number): number {
  const size = Math.abs(value);
  const whole = size > 1e-6 && size < 1e15 ? findDigits(size) : NaN;
  if (Number.isNaN(whole)) return printPlainly(bytes, at, value);
  let count = 17;
  while (count > whole && digits[count - 1] === ZERO) count--;
  if (value < 0) bytes[at++] = MINUS;
  if (whole <= 0) bytes[at++] = ZERO;
  for (let k = 0; k < whole; k++) bytes[at++] = digits[k];
  bytes[at++] = POINT;
  for (let k = whole; k < count; k++) bytes[at++] = k < 0 ? ZERO : digits[k];
  return at;
}
