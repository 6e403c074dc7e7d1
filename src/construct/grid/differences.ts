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

/**
 * Up to `width - 1` lines about line `at`, one-sided near an open end, by their shifts from it. Each has the slope there
 * of its Lagrange polynomial as its weight. Line `at` itself is left out, since differences from it are summed.
 */
function stencil({ knots, closed }: Axis, at: number, width: number): { shifts: number[]; weights: number[] } {
  const last = knots.length - 1;
  // Both ends of a closed axis get the very same numbers.
  const middle = closed && at === last ? 0 : at;
  const count = closed ? width : Math.min(width, last + 1);
  const first = closed ? middle - (count >> 1) : Math.max(0, Math.min(middle - (count >> 1), last + 1 - count));
  const shifts: number[] = [];
  const offsets: number[] = [];
  for (let k = first; k < first + count; k++) {
    if (k === middle) continue;
    const turns = closed ? Math.floor(k / last) : 0;
    shifts.push(k - turns * last - at);
    offsets.push(knots[k - turns * last] + turns * (knots[last] - knots[0]) - knots[middle]);
  }
  const weights: number[] = [];
  for (const t of offsets) {
    let weight = 1 / t;
    for (const s of offsets) if (s !== t) weight = (weight * s) / (s - t);
    weights.push(weight);
  }
  shifts.push(0, 0, 0);
  weights.push(0, 0, 0);
  return { shifts, weights };
}

/** The derivative of a grid of vectors, from the polynomial through 3 or 5 nodes. Its order is `width - 1`. */
export function differentiateGrid(values: Float64Array, axes: Axes, along: 'u' | 'v', width: 3 | 5): Float64Array {
  const rowLength = 3 * axes.v.knots.length;
  const step = along === 'u' ? rowLength : 3;
  const acrossStep = along === 'u' ? 3 : rowLength;
  const acrossCount = axes[along === 'u' ? 'v' : 'u'].knots.length;
  const out = new Float64Array(values.length);
  // prettier-ignore
  for (let at = 0; at < axes[along].knots.length; at++) {
    const { shifts, weights } = stencil(axes[along], at, width);
    const a = shifts[0] * step, b = shifts[1] * step, c = shifts[2] * step, d = shifts[3] * step;
    const p = weights[0], q = weights[1], r = weights[2], s = weights[3];
    for (let across = 0, first = at * step; across < acrossCount; across++, first += acrossStep) {
      for (let k = first; k < first + 3; k++) {
        const here = values[k];
        const near = p * (values[k + a] - here) + q * (values[k + b] - here);
        out[k] = width === 3 ? near : near + r * (values[k + c] - here) + s * (values[k + d] - here);
      }
    }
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
