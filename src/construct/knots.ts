import { distance, vectorAt } from '../math/vec3.js';
import type { Axes } from './grid/differences.js';
import { evenly } from '../geometry/parameters.js';

interface Lines {
  readonly count: number;
  readonly across: readonly number[];
  readonly index: (at: number, across: number) => number;
}

/** This many lines across a grid tell its spacing as well as all of them. */
const MAX_LINES = 128;

/** The indices `0..count - 1`, thinned evenly to at most `most`, both ends kept. */
export const thinned = (count: number, most: number): number[] =>
  evenly(0, count - 1, Math.min(count, most) - 1).map(Math.round);

function chordKnots(values: Float64Array, { count, across, index }: Lines): number[] {
  const knots = [0];
  for (let at = 1; at < count; at++) {
    let sum = 0;
    for (const k of across) sum += distance(vectorAt(values, index(at, k)), vectorAt(values, index(at - 1, k)));
    knots.push(knots[at - 1] + sum);
  }
  // An interval of no length would divide by zero; the cells there fold, and are reported so.
  if (!knots.every((knot, at) => at === 0 || knot > knots[at - 1])) return evenly(0, 1, count - 1);
  return knots.map((knot) => knot / knots[count - 1]);
}

/** The sum of the squared errors with which each node is predicted from up to four neighbours. */
function roughness(values: Float64Array, { count, across, index }: Lines, knots: readonly number[]): number {
  const reach = count >= 6 ? [-2, -1, 1, 2] : [-1, 1];
  let sum = 0;
  for (let at = -reach[0]; at < count + reach[0]; at++) {
    const weights = reach.map((a) =>
      reach.reduce((w, b) => (a === b ? w : (w * (knots[at] - knots[at + b])) / (knots[at + a] - knots[at + b])), 1),
    );
    for (const k of across) {
      for (let c = 0; c < 3; c++) {
        const here = values[3 * index(at, k) + c];
        let error = 0;
        for (let r = 0; r < reach.length; r++) error += weights[r] * (values[3 * index(at + reach[r], k) + c] - here);
        sum += error * error;
      }
    }
  }
  return sum;
}

/**
 * Knots for a grid of vectors: averaged chord lengths, unless even knots describe the data about as smoothly, as they
 * do wherever it was sampled evenly from a formula.
 */
export function chooseAxes(
  values: Float64Array,
  { rows, columns }: { rows: number; columns: number },
  { closedU, closedV }: { closedU: boolean; closedV: boolean },
): Axes {
  const choose = (lines: Lines): number[] => {
    const chords = chordKnots(values, lines);
    const even = evenly(0, 1, lines.count - 1);
    return roughness(values, lines, even) < 1.1 * roughness(values, lines, chords) ? even : chords;
  };
  const u = choose({ count: rows, across: thinned(columns, MAX_LINES), index: (i, j) => i * columns + j });
  const v = choose({ count: columns, across: thinned(rows, MAX_LINES), index: (j, i) => i * columns + j });
  return { u: { knots: u, closed: closedU }, v: { knots: v, closed: closedV } };
}
