// Proves polynomials positive by the signs of their Bernstein coefficients, halving the square where those leave it
// open.
import { elevate, scratchArray, toBernstein, type Polynomial } from './bernstein.js';

/** `constant + linear·d + quadratic·d²`, with coefficients that are polynomials on the unit square. */
export interface QuadraticFamily {
  readonly constant: Polynomial;
  readonly linear: Polynomial;
  readonly quadratic: Polynomial;
}

/** A point of the unit square. */
export type Location = readonly [number, number];

export type Verdict = { readonly sign: 'positive' } | { readonly sign: 'not-positive' | 'undecided'; at: Location };

/** What is known of how far `|d|` can grow, on one side of 0, before a family stops being positive. */
export interface Reach {
  /** Up to here it is proved positive. */
  proved: number;
  /** It reaches zero no later than here. */
  seen: number;
}

/**
 * Coefficients must clear zero by this share of the largest. That is some thousand times their rounding error, and it
 * keeps a double root, as at the centre of a sphere, from being rounded away.
 */
const ROUNDING_GUARD = 1e-11;
/** Subdivision stops when the proved reach is this share of the one seen. */
const REACH_ACCURACY = 0.993;
/** Halvings, alternately in u and v. Past them a sign is undecided, and a reach is what has been proved so far. */
const MAX_DEPTH = 24;
const MAX_PIECES = 2000;
/** Halvings that are still spent on looking for a fold beside a corner whose sign is lost in rounding. */
const LOST_DEPTH = 6;

/** Bernstein coefficients of equal degree on a part of the unit square. */
interface Piece {
  readonly m: number;
  readonly n: number;
  readonly parts: readonly Float64Array[];
  readonly depth: number;
  readonly u: number;
  readonly v: number;
  readonly width: number;
  readonly height: number;
}

/** The first polynomial is lowered by `guard`. */
function wholeSquare(polynomials: readonly Polynomial[]): Piece & { guard: number } {
  const m = Math.max(...polynomials.map((p) => p.m));
  const n = Math.max(...polynomials.map((p) => p.n));
  const parts = polynomials.map((p) => toBernstein(elevate(p, m, n)));
  const constant = parts[0];
  let largest = 0;
  for (let k = 0; k < constant.length; k++) largest = Math.max(largest, Math.abs(constant[k]));
  for (let k = 0; k < constant.length; k++) constant[k] -= ROUNDING_GUARD * largest;
  return { m, n, parts, depth: 0, u: 0, v: 0, width: 1, height: 1, guard: ROUNDING_GUARD * largest };
}

/** De Casteljau's algorithm at 1/2. */
function halve(piece: Piece): [Piece, Piece] {
  const { m, n } = piece;
  const inU = piece.depth % 2 === 0;
  const [degree, step, lines, lineStep] = inU ? [m, n + 1, n + 1, 1] : [n, 1, m + 1, n + 1];
  const lows = piece.parts.map((part) => scratchArray(part.length));
  const highs = piece.parts.map((part, p) => {
    const low = lows[p];
    const high = scratchArray(part.length);
    high.set(part);
    for (let line = 0; line < lines; line++) {
      const first = line * lineStep;
      for (let level = 0; level <= degree; level++) {
        let previous = high[first];
        low[first + level * step] = previous;
        for (let k = first, end = first + (degree - level) * step; k < end; k += step) {
          const next = high[k + step];
          high[k] = 0.5 * (previous + next);
          previous = next;
        }
      }
    }
    return high;
  });
  const depth = piece.depth + 1;
  const width = inU ? piece.width / 2 : piece.width;
  const height = inU ? piece.height : piece.height / 2;
  const { u, v } = piece;
  return [
    { m, n, parts: lows, depth, u, v, width, height },
    { m, n, parts: highs, depth, u: inU ? u + width : u, v: inU ? v : v + height, width, height },
  ];
}

/** At a corner the coefficient is the value. */
const cornersOf = ({ m, n }: Piece): number[] => [0, n, m * (n + 1), m * (n + 1) + n];

const locate = ({ m, n, u, v, width, height }: Piece, index: number): Location => [
  u + (width * Math.floor(index / (n + 1))) / Math.max(m, 1),
  v + (height * (index % (n + 1))) / Math.max(n, 1),
];

/** The index of the least coefficient, or of a NaN. */
function lowestOf(values: Float64Array): number {
  let lowest = 0;
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) return k;
    if (values[k] < values[lowest]) lowest = k;
  }
  return lowest;
}

/** Subdivides, level by level so that a fold is met early, until `settled` accepts every positive piece. */
function subdivide(whole: Piece & { guard: number }, settled: (piece: Piece, last: boolean) => boolean): Verdict {
  const queue: Piece[] = [whole];
  let undecided: Location | undefined;
  for (let made = 1, piece = queue.shift(); piece; piece = queue.shift()) {
    const values = piece.parts[0];
    const corner = cornersOf(piece).find((k) => !(values[k] > -2 * whole.guard));
    if (corner !== undefined) return { sign: 'not-positive', at: locate(piece, corner) };
    // A corner that is lost in rounding stays so, however often it is halved.
    const lost = piece.depth >= LOST_DEPTH && cornersOf(piece).some((k) => values[k] <= 0);
    const last = lost || piece.depth >= MAX_DEPTH || made >= MAX_PIECES;
    const lowest = lowestOf(values);
    if (values[lowest] > 0 && settled(piece, last)) continue;
    if (last) undecided ??= locate(piece, lowest);
    else {
      queue.push(...halve(piece));
      made += 2;
    }
  }
  return undecided ? { sign: 'undecided', at: undecided } : { sign: 'positive' };
}

/** Proves a polynomial positive on the closed unit square, or finds a point where it is not. */
export const provePositive = (polynomial: Polynomial): Verdict => subdivide(wholeSquare([polynomial]), () => true);

/** The least positive root of `a + b·d + c·d²` for `a > 0`; infinite if there is none. */
function firstRoot(a: number, b: number, c: number): number {
  if (b >= 0 && c >= 0) return Infinity;
  const discriminant = b * b - 4 * a * c;
  if (discriminant < 0) return Infinity;
  return b > 0 ? (b + Math.sqrt(discriminant)) / (-2 * c) : (2 * a) / (Math.sqrt(discriminant) - b);
}

/** Whether a reach that is proved up to `bound` needs no more work. */
export const isTight = (bound: number, reach: Reach): boolean => bound >= REACH_ACCURACY * reach.seen;

/**
 * Proves a family positive at `d = 0`, and narrows `reaches`, for negative and for positive `d`, to where it stays so.
 * Each Bernstein coefficient is a quadratic in `d`, and the family is positive as long as all of them are.
 */
export function provePositiveRange(
  family: QuadraticFamily,
  reaches: readonly [Reach, Reach],
  onCloserRoot: (side: number, at: Location) => void,
): Verdict {
  return subdivide(wholeSquare([family.constant, family.linear, family.quadratic]), (piece, last) => {
    const [a, b, c] = piece.parts;
    const bounds = reaches.map((reach, side) => {
      const sign = 2 * side - 1;
      for (const k of cornersOf(piece)) {
        const root = firstRoot(a[k], sign * b[k], c[k]);
        if (root < reach.seen) {
          reach.seen = root;
          onCloserRoot(side, locate(piece, k));
        }
      }
      let bound = reach.proved;
      for (let k = 0; k < a.length; k++) {
        const slope = sign * b[k];
        // A concave or still falling quadratic that is positive at the bound has no root before it.
        const end = slope + c[k] * bound;
        if (a[k] + end * bound > 0 && (c[k] <= 0 || slope >= 0 || end + c[k] * bound <= 0)) continue;
        bound = Math.min(bound, firstRoot(a[k], slope, c[k]));
      }
      return bound;
    });
    if (!last && !bounds.every((bound, side) => bound >= reaches[side].proved || isTight(bound, reaches[side]))) {
      return false;
    }
    bounds.forEach((bound, side) => (reaches[side].proved = bound));
    return true;
  });
}
