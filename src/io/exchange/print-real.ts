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

/** By biased exponent. */
const HALF_ULPS = Float64Array.from({ length: 2048 }, (_, k) => 2 ** (k - 1076));
/** The characters of each number below 10,000, as one big-endian word. */
const FOUR_DIGITS = new Int32Array(10_000).map(
  (_, k) => 0x30303030 | ((k / 1000) << 24) | (((k / 100) % 10) << 16) | (((k / 10) % 10) << 8) | (k % 10),
);

/**
 * The number at hand, and its first 9 and last 8 digits. They pass between functions here, because the engine puts a
 * double that is an argument or a result on the heap.
 */
const number = new DataView(new ArrayBuffer(8));
const digits = new Int32Array(2);
const IN_DOUBT = 99;

/** Fills `digits`, and returns how many stand before the point. */
function findDigits(): number {
  const x = Math.abs(number.getFloat64(0));
  if (!(x > 1e-6 && x < 1e15)) return IN_DOUBT;
  const exponent = (number.getInt32(0) >>> 20) & 0x7ff;
  // 1233 / 4096 is log10(2).
  let power = Math.min(22, 16 - (((exponent - 1023) * 1233) >> 12));
  if (x * TENS[power] >= 1e17) power--;
  const ten = TENS[power];
  const product = x * ten;
  const xHigh = SPLITTER * x - (SPLITTER * x - x);
  const tenHigh = SPLITTER * ten - (SPLITTER * ten - ten);
  const xLow = x - xHigh;
  const tenLow = ten - tenHigh;
  const error = xHigh * tenHigh - product + xHigh * tenLow + xLow * tenHigh + xLow * tenLow;
  const head = Math.floor(product * 1e-8);
  const rest = product - head * 1e8 + error;

  // The interval is under 23 wide, so a multiple of 100 in it is the only one, whatever zeros it ends in.
  const reach = HALF_ULPS[exponent] * ten;
  const byHundreds = 100 * Math.floor(rest * 0.01 + 0.5);
  const byTens = 10 * Math.floor(rest * 0.1 + 0.5);
  const byOnes = Math.floor(rest + 0.5);
  const missOfHundreds = Math.abs(rest - byHundreds);
  const missOfTens = Math.abs(rest - byTens);
  const tail = missOfHundreds < reach ? byHundreds : missOfTens < reach ? byTens : byOnes;
  const nearEdge = Math.min(Math.abs(missOfHundreds - reach), Math.abs(missOfTens - reach)) < DOUBT;
  const nearTie = Math.min(5 - missOfTens, 0.5 - Math.abs(rest - byOnes)) < DOUBT;
  // Below a power of two the doubles lie twice as close.
  const isPowerOfTwo = number.getInt32(4) === 0 && number.getInt32(0) << 12 === 0;
  if (nearEdge || nearTie || (isPowerOfTwo && missOfHundreds > 0)) return IN_DOUBT;
  const carry = tail < 0 ? -1 : tail >= 1e8 ? 1 : 0;
  if (!(head + carry >= 1e8 && head + carry < 1e9)) return IN_DOUBT;
  digits[0] = head + carry;
  digits[1] = tail - carry * 1e8;
  return 17 - power;
}

function printEight(view: DataView, at: number, value: number): void {
  const high = (value / 10_000) | 0;
  view.setInt32(at, FOUR_DIGITS[high]);
  view.setInt32(at + 4, FOUR_DIGITS[value - 10_000 * high]);
}

/** Writes `shortestReal(values[index])` at `at`, and returns where it ends. */
export function printReal(view: DataView, at: number, values: Float64Array, index: number): number {
  number.setFloat64(0, values[index]);
  const whole = findDigits();
  if (whole === IN_DOUBT) {
    const text = shortestReal(values[index]);
    for (let k = 0; k < text.length; k++) view.setUint8(at++, text.charCodeAt(k));
    return at;
  }
  if (values[index] < 0) view.setUint8(at++, MINUS);
  // The digits go where they stand behind the point. Those before it then move one to the left.
  const first = whole > 0 ? at + 1 : at + 2 - whole;
  const leading = (digits[0] / 100_000_000) | 0;
  view.setUint8(first, ZERO + leading);
  printEight(view, first + 1, digits[0] - 100_000_000 * leading);
  printEight(view, first + 9, digits[1]);
  const point = at + Math.max(whole, 1);
  if (whole > 0) for (let k = at; k < point; k++) view.setUint8(k, view.getUint8(k + 1));
  else for (let k = at; k < first; k++) view.setUint8(k, ZERO);
  view.setUint8(point, POINT);
  let end = first + 17;
  while (view.getUint8(end - 1) === ZERO) end--;
  return end;
}

/** Writes a whole number from 0 to 2³¹ at `at`, and returns where it ends. Up to three bytes after that are spoilt. */
export function printInteger(view: DataView, at: number, value: number): number {
  if (value >= 10_000) {
    const high = (value / 10_000) | 0;
    const end = printInteger(view, at, high);
    view.setInt32(end, FOUR_DIGITS[value - 10_000 * high]);
    return end + 4;
  }
  const count = value >= 1000 ? 4 : value >= 100 ? 3 : value >= 10 ? 2 : 1;
  view.setInt32(at, FOUR_DIGITS[value] << (32 - 8 * count));
  return at + count;
}
