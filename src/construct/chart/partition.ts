// Cuts a source into few rectangles that one chart each serves, by greedy cuts.
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { thinned } from '../knots.js';
import { subdivide } from '../../geometry/parameters.js';
import type { Source } from '../source/source.js';
import { boundsOfMaterial } from '../source/trimmed.js';
import { GOOD_MARGIN, mirrorChart, type RatedChart } from './choose.js';
import { pickSamples, sampleContacts, type ShapeSamples } from './shape-samples.js';

/** A rectangle of a source, with the mirror chart that serves it best. */
export interface Part {
  readonly rect: Rect;
  readonly chart: RatedChart;
  readonly samples: ShapeSamples;
}

/** Sample lines of a rectangle, each way. Fewer miss tight bends, and place cuts more coarsely. */
const LEAST_LINES = 32;
/** A source's own breaks are sampled up to this many. The time of a cut grows with their square. */
const MOST_LINES = 65;
/** A shape that needs more than two regions gets this margin in each: it takes fewer patches, and folds less. */
const GENEROUS_MARGIN = 0.3;
/** Finer samples of a strip that served may find only this share of its margin. That is not worth another cut. */
const RESAMPLED = 0.75;
/** Cuts, one within another, after which a rectangle is taken as it is. More chase a crease into slivers. */
const MAX_DEPTH = 14;

/** `from`, the breaks between, and `to`. */
export const breaksWithin = (breaks: readonly number[], from: number, to: number): number[] => {
  const clearance = 1e-6 * (to - from);
  return [from, ...breaks.filter((t) => t > from + clearance && t < to - clearance), to];
};

function sampleLines(breaks: readonly number[], from: number, to: number): number[] {
  const within = breaksWithin(breaks, from, to);
  if (within.length > MOST_LINES) return thinned(within.length, MOST_LINES).map((k) => within[k]);
  // Long pieces get their share of an even spacing, and short ones their middle at least.
  return within.flatMap((t, k) => {
    if (k === 0) return [t];
    const even = Math.ceil((LEAST_LINES * (t - within[k - 1])) / (to - from) - 1e-6);
    return subdivide([within[k - 1], t], Math.max(even, within.length <= LEAST_LINES + 1 ? 2 : 1)).slice(1);
  });
}

/** Samples of a rectangle, on which cuts along its lines are tried. */
class Lattice {
  readonly lines: { u: number[]; v: number[] };
  readonly samples: ShapeSamples;

  constructor(
    source: Source,
    rect: Rect,
    readonly wanted: number,
  ) {
    const u = sampleLines(source.breaksU, rect.u0, rect.u1);
    const v = sampleLines(source.breaksV, rect.v0, rect.v1);
    this.lines = { u, v };
    this.samples = sampleContacts(u.length * v.length, (k) =>
      source.contact(u[Math.floor(k / v.length)], v[k % v.length]),
    );
  }

  /** The margin of the strip between two lines. */
  margin(along: 'u' | 'v', first: number, last: number): number {
    const columns = this.lines.v.length;
    const indices: number[] = [];
    for (let k = 0; k < this.samples.count; k++) {
      const line = along === 'u' ? Math.floor(k / columns) : k % columns;
      if (line >= first && line <= last) indices.push(k);
    }
    return mirrorChart(pickSamples(this.samples, indices), this.wanted).margin;
  }

  /** How many intervals one chart serves, counted from `start` toward `end`. */
  reach(along: 'u' | 'v', start: number, end: number): number {
    const serves = (count: number): boolean =>
      (start < end ? this.margin(along, start, start + count) : this.margin(along, start - count, start)) >=
      this.wanted;
    if (!serves(1)) return 0;
    let [low, high] = [1, Math.abs(end - start)];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (serves(middle)) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

interface Cut {
  readonly along: 'u' | 'v';
  readonly line: number;
  /** The number of regions that it is expected to lead to. */
  readonly cost: number;
}

/** A strip narrower than this share of the lines is not worth a region. Lower peels off many thin ones. */
const NARROWEST_STRIP = 0.2;

/** The best cut across one parameter: between two strips that serve, or behind one, or else in the middle. */
function bestCut(lattice: Lattice, along: 'u' | 'v', breaks: readonly number[]): Cut {
  const lines = lattice.lines[along];
  const last = lines.length - 1;
  const forward = lattice.reach(along, 0, last);
  const backward = lattice.reach(along, last, 0);
  // Of the lines in a range, one of the source's own near the middle adds no patches.
  const pick = (low: number, high: number, aim: number): number => {
    const range = [...lines.keys()].slice(Math.max(low, 1), Math.min(high, last - 1) + 1);
    const own = range.filter((k) => breaks.includes(lines[k]));
    return (own.length > 0 ? own : range).reduce((a, b) => (Math.abs(b - aim) < Math.abs(a - aim) ? b : a));
  };
  if (forward + backward >= last) {
    const line = pick(last - backward, forward, (last - backward + forward) / 2);
    const margin = Math.min(lattice.margin(along, 0, line), lattice.margin(along, line, last));
    return { along, line, cost: 2 - Math.round(20 * margin) / 100 };
  }
  const longer = Math.max(forward, backward);
  if (longer >= NARROWEST_STRIP * last) {
    const shorter = Math.ceil(0.85 * longer);
    const line =
      forward >= backward ? pick(shorter, forward, shorter) : pick(last - backward, last - shorter, last - shorter);
    return { along, line, cost: 1 + last / longer };
  }
  const line = pick(Math.floor(0.4 * last), Math.ceil(0.6 * last), last / 2);
  // Margins below zero still tell which halves are nearer to being served.
  const margins = [lattice.margin(along, 0, line), lattice.margin(along, line, last)];
  return { along, line, cost: 10 - Math.round(100 * (margins[0] + margins[1])) / 100 };
}

function cutRect(rect: Rect, along: 'u' | 'v', at: number): [Rect, Rect] {
  return along === 'u'
    ? [
        { ...rect, u1: at },
        { ...rect, u0: at },
      ]
    : [
        { ...rect, v1: at },
        { ...rect, v0: at },
      ];
}

export const halveRect = (rect: Rect, along: 'u' | 'v'): [Rect, Rect] =>
  cutRect(rect, along, (rect[`${along}0`] + rect[`${along}1`]) / 2);

function cutUp(source: Source, whole: Rect, most: number, wanted: number): Part[] | undefined {
  const parts: Part[] = [];
  const pending = [{ rect: whole, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { depth } = next;
    const rect = boundsOfMaterial(source.layout.trim, next.rect);
    if (!rect) continue;
    const lattice = new Lattice(source, rect, wanted);
    const part = { rect, chart: mirrorChart(lattice.samples, wanted), samples: lattice.samples };
    if (part.chart.margin >= RESAMPLED * wanted || depth >= MAX_DEPTH) {
      parts.push(part);
      continue;
    }
    if (parts.length + pending.length + 2 > most) return undefined;
    const [inU, inV] = [bestCut(lattice, 'u', source.breaksU), bestCut(lattice, 'v', source.breaksV)];
    const { along, line } = inV.cost < inU.cost || (inV.cost === inU.cost && depth % 2 === 1) ? inV : inU;
    if (most === 2 && Math.min(inU.cost, inV.cost) > 2) return undefined;
    const [low, high] = cutRect(rect, along, lattice.lines[along][line]);
    pending.push({ rect: high, depth: depth + 1 }, { rect: low, depth: depth + 1 });
  }
  return parts;
}

/**
 * Splits a rectangle of a source into few parts that one chart each serves. What a trim cuts away may be left
 * uncovered: CAD surfaces often fold there. Gives up past `most` parts.
 */
export const partition = (source: Source, whole: Rect, most: number): Part[] | undefined =>
  cutUp(source, whole, Math.min(most, 2), GOOD_MARGIN) ?? cutUp(source, whole, most, GENEROUS_MARGIN);
