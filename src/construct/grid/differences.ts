// Derivatives of a grid of vectors by finite differences, on uneven and on closed axes.
/** The parameters of a grid's rows or columns. If it is closed, the last line repeats the first. */
export interface Axis {
  readonly knots: readonly number[];
  readonly closed: boolean;
}

/** The two axes of a grid. */
export interface Axes {
  readonly u: Axis;
  readonly v: Axis;
}

/** Up to `width` lines about line `at`, one-sided near an open end, with their parameters measured from it. */
function neighbourhood({ knots, closed }: Axis, at: number, width: number): { lines: number[]; offsets: number[] } {
  const last = knots.length - 1;
  const count = closed ? width : Math.min(width, last + 1);
  const centred = at - (count >> 1);
  const first = closed ? centred : Math.max(0, Math.min(centred, last + 1 - count));
  const lines: number[] = [];
  const offsets: number[] = [];
  for (let k = first; k < first + count; k++) {
    const turns = closed ? Math.floor(k / last) : 0;
    lines.push(k - turns * last);
    offsets.push(knots[k - turns * last] + turns * (knots[last] - knots[0]) - knots[at]);
  }
  return { lines, offsets };
}

/** The slope at 0 of each Lagrange polynomial. That of the line at 0 is left out: it multiplies a zero difference. */
const slopeWeights = (offsets: readonly number[]): number[] =>
  offsets.map((t, k) =>
    t === 0 ? 0 : offsets.reduce((weight, s, l) => (l === k || s === 0 ? weight : (weight * s) / (s - t)), 1 / t),
  );

/** The derivative of a grid of vectors, from the polynomial through `width` nodes. Its order is `width - 1`. */
export function differentiateGrid(values: Float64Array, axes: Axes, along: 'u' | 'v', width: number): Float64Array {
  const axis = axes[along];
  const rowLength = 3 * axes.v.knots.length;
  const [step, acrossStep, acrossCount] =
    along === 'u' ? [rowLength, 3, axes.v.knots.length] : [3, rowLength, axes.u.knots.length];
  const out = new Float64Array(values.length);
  for (let at = 0; at < axis.knots.length; at++) {
    // Both ends of a closed axis get the very same numbers.
    const { lines, offsets } = neighbourhood(axis, axis.closed && at === axis.knots.length - 1 ? 0 : at, width);
    slopeWeights(offsets).forEach((weight, k) => {
      const shift = (lines[k] - at) * step;
      for (let across = 0, here = at * step; across < acrossCount; across++, here += acrossStep) {
        for (let c = here; c < here + 3; c++) out[c] += weight * (values[c + shift] - values[c]);
      }
    });
  }
  return out;
}

/** Where five-point and three-point tangents differ by this share of their length, each counts half. */
const ROUGHNESS = 0.4;

/**
 * Five-point differences where the data are smooth, fading to three-point ones where they are rough. The first are
 * about four times more accurate, the second amplify noise less. The blend is local and continuous in the data.
 */
export function estimateTangents(values: Float64Array, axes: Axes, along: 'u' | 'v'): Float64Array {
  const plain = differentiateGrid(values, axes, along, 3);
  const fine = differentiateGrid(values, axes, along, 5);
  for (let k = 0; k < plain.length; k += 3) {
    let length = 0;
    let change = 0;
    for (let c = k; c < k + 3; c++) {
      length += plain[c] ** 2;
      change += (fine[c] - plain[c]) ** 2;
    }
    const trust = length > 0 ? 1 / (1 + (change / (ROUGHNESS ** 2 * length)) ** 2) : 0;
    for (let c = k; c < k + 3; c++) plain[c] += trust * (fine[c] - plain[c]);
  }
  return plain;
}
