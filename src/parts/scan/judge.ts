// Tells noise, stray points and shape apart in what a fit leaves. Shape that the fit misses moves neighbours alike, so a
// point is compared with its cell: their scatter is the noise, and a stray lies far from both the fit and the cell.
import { sampledQuantile, type Cells } from './cloud.js';

/** Cells hold about so many points. Fewer judge a stray less surely, and more take shape for noise. */
export const POINTS_PER_CELL = 12;
/** A cell with fewer has no say. */
const FEWEST_IN_CELL = 5;
/** A stray is this many standard deviations off. Gaussian noise goes as far once in 1.7 million points. */
const STRAY = 5;
/** The median and the upper quartile of the size of Gaussian noise, in standard deviations. */
const [MEDIAN, QUARTILE] = [0.6745, 1.15];

export interface Verdict {
  /** 1 for each point that is no stray. */
  readonly kept: Uint8Array;
  readonly keptCount: number;
  /** The standard deviation of the kept points about their cells. */
  readonly noise: number;
  /** For each point the median residual of its cell, which is shape that the fit misses, and the cell's own scatter. */
  readonly misfits: Float64Array;
  readonly spreads: Float64Array;
}

/** Of sorted residuals that a wide gap parts, those on the side near the fit: the others hover, however many they are. */
function nearerLayer(own: Float64Array, scatter: number): Float64Array | undefined {
  let cut = 2;
  for (let k = 3; k + 1 < own.length; k++) if (own[k] - own[k - 1] > own[cut] - own[cut - 1]) cut = k;
  const gap = own[cut] - own[cut - 1];
  if (gap < STRAY * scatter) return undefined;
  const layer = Math.abs(own[cut - 1]) < Math.abs(own[cut]) ? own.subarray(0, cut) : own.subarray(cut);
  return gap > 2 * (layer[layer.length - 1] - layer[0]) ? layer : undefined;
}

/** @param floor No point this near to the fit is a stray. */
export function judge({ members, starts }: Cells, residuals: Float64Array, floor: number): Verdict {
  const count = residuals.length;
  const [misfits, spreads, sorted] = [0, 1, 2].map(() => new Float64Array(count));
  for (let k = 0; k < count; k++) sorted[k] = residuals[members[k]];
  const forCells = (visit: (own: Float64Array, from: number) => void): void => {
    for (let cell = 0; cell + 1 < starts.length; cell++) {
      if (starts[cell + 1] - starts[cell] >= FEWEST_IN_CELL)
        visit(sorted.subarray(starts[cell], starts[cell + 1]), starts[cell]);
    }
  };
  const assign = (from: number, length: number, misfit: number, spread: number): void => {
    for (let k = from; k < from + length; k++) {
      misfits[members[k]] = misfit;
      spreads[members[k]] = spread;
    }
  };
  const middleOf = (own: Float64Array): number => (own[own.length >> 1] + own[(own.length - 1) >> 1]) / 2;
  // A point without neighbours is measured against all residuals, with room for shape that only it shows.
  spreads.fill((2 * sampledQuantile(residuals.map(Math.abs), 0.75)) / QUARTILE);
  forCells((own, from) => {
    const median = middleOf(own.sort());
    assign(from, own.length, median, middleOf(own.map((r) => Math.abs(r - median)).sort()) / MEDIAN);
  });
  const scatter =
    sampledQuantile(
      residuals.map((r, k) => Math.abs(r - misfits[k])),
      0.75,
    ) / QUARTILE;
  forCells((own, from) => {
    const layer = nearerLayer(own, scatter);
    if (layer) assign(from, own.length, middleOf(layer), scatter);
  });

  const kept = new Uint8Array(count);
  let [keptCount, squares] = [0, 0];
  for (let k = 0; k < count; k++) {
    const apart = Math.abs(residuals[k] - misfits[k]);
    if (!(Math.min(apart, Math.abs(residuals[k])) <= Math.max(floor, STRAY * scatter, STRAY * spreads[k]))) continue;
    kept[k] = 1;
    keptCount++;
    squares += apart * apart;
  }
  return { kept, keptCount, noise: Math.sqrt(squares / keptCount), misfits, spreads };
}
