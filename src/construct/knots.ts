// The parameters of a grid's rows and columns: averaged chord lengths, unless even steps describe the data as smoothly.
import type { Axes } from './grid/differences.js';
import { evenly } from '../geometry/parameters.js';

/** Some lines of a flat grid. Node `at` of one starts at the number `start + at * step`. */
interface Lines {
  readonly count: number;
  readonly starts: readonly number[];
  readonly step: number;
}

/** This many lines across a grid tell its spacing as well as all of them. */
const MAX_LINES = 128;
/** Even knots are kept unless they predict the nodes this many times worse. They are exact on data from a formula. */
const EVEN_BONUS = 1.1;
/**
 * Where the last chord is less than this share of the one before, even steps come to rest, as a wing's cosine spacing
 * does at a third. The tangent there would be rounding.
 */
const RESTING = 0.38;

/** The indices `0..count - 1`, thinned evenly to at most `most`, both ends kept. */
export const thinned = (count: number, most: number): number[] =>
  evenly(0, count - 1, Math.min(count, most) - 1).map(Math.round);

function chordKnots(values: Float64Array, { count, starts, step }: Lines): number[] {
  const knots = [0];
  for (let at = 1; at < count; at++) {
    let sum = 0;
    for (let line = 0; line < starts.length; line++) {
      const a = starts[line] + at * step;
      const b = a - step;
      sum += Math.sqrt(
        (values[a] - values[b]) ** 2 + (values[a + 1] - values[b + 1]) ** 2 + (values[a + 2] - values[b + 2]) ** 2,
      );
    }
    knots.push(knots[at - 1] + sum);
  }
  // An interval of no length would divide by zero; the cells there fold, and are reported so.
  if (!knots.every((knot, at) => at === 0 || knot > knots[at - 1])) return evenly(0, 1, count - 1);
  return knots.map((knot) => knot / knots[count - 1]);
}

/** The sum of the squared errors with which each node is predicted from up to four neighbours. */
function roughness(values: Float64Array, { count, starts, step }: Lines, knots: readonly number[]): number {
  const reach = count >= 6 ? [-1, 1, -2, 2] : [-1, 1];
  const far = (reach.length / 2) * step;
  let sum = 0;
  for (let at = reach.length / 2; at < count - reach.length / 2; at++) {
    const [w0, w1, w2 = 0, w3 = 0] = reach.map((a) =>
      reach.reduce((w, b) => (a === b ? w : (w * (knots[at] - knots[at + b])) / (knots[at + a] - knots[at + b])), 1),
    );
    for (let line = 0; line < starts.length; line++) {
      for (let k = starts[line] + at * step, end = k + 3; k < end; k++) {
        const here = values[k];
        const near = w0 * (values[k - step] - here) + w1 * (values[k + step] - here);
        sum += (near + w2 * (values[k - far] - here) + w3 * (values[k + far] - here)) ** 2;
      }
    }
  }
  return sum;
}

export function chooseAxes(
  values: Float64Array,
  { rows, columns }: { rows: number; columns: number },
  { closedU, closedV }: { closedU: boolean; closedV: boolean },
): Axes {
  const choose = (count: number, step: number, across: number, acrossStep: number): number[] => {
    const lines = { count, step, starts: thinned(across, MAX_LINES).map((line) => line * acrossStep) };
    const chords = chordKnots(values, lines);
    const rests = ([end, next, third]: number[]): boolean => (next - end) / (third - next) < RESTING;
    if (count >= 6 && (rests(chords) || rests(chords.slice(-3).reverse()))) return chords;
    const even = evenly(0, 1, count - 1);
    return roughness(values, lines, even) < EVEN_BONUS * roughness(values, lines, chords) ? even : chords;
  };
  return {
    u: { knots: choose(rows, 3 * columns, columns, 3), closed: closedU },
    v: { knots: choose(columns, 3, rows, 3 * columns), closed: closedV },
  };
}
