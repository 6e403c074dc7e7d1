// Tells the length of a list's rows from its order: the right one gives lines that bend least.
import { cross, dot, length, scale, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { shortestStep } from './grid-lines.js';
import { arrangement, type Arrangement } from './point-list.js';

/** One way to cut a list of points into rows, and how much it looks like a grid. */
export interface Scan {
  readonly rows: number;
  readonly columns: number;
  /** Every second row runs backwards. */
  readonly backAndForth: boolean;
  /** How much its lines bend and its cells lean, as a mean over the cells. */
  readonly strain: number;
  /** Cells that turn back or have no area. Infinite if the measuring was given up. */
  readonly faults: number;
  /** A point of the cell that fits its neighbours worst, and that cell's strain. */
  readonly worst: { readonly point: number; readonly strain: number };
}

/** The cosine of 80 degrees: a turn at the end of a row, at 90, must count as a fault. */
const SHARPEST = 0.17;
/** The sine of 2 degrees. A flatter cell is two stretches of one row. */
const FLATTEST = 0.035;
/** Real cells often lean, but slivers mean a wrong row length. A high power of the cosine tells the two apart. */
const LEAN = { weight: 2, power: 16 };
/** A few spikes do not make a scan something else; a wrong row length has a fault in nearly every row. */
const MOST_FAULTS = 20;
/** A rival must be this many times as strained to be ruled out. */
export const CLEAR_LEAD = 1.5;

const pointAt = (columns: number, backAndForth: boolean, i: number, j: number): number =>
  i * columns + (backAndForth && i % 2 === 1 ? columns - 1 - j : j);

export const arrangeScan = ({ rows, columns, backAndForth }: Scan): Arrangement =>
  arrangement(rows, columns, (i, j) => pointAt(columns, backAndForth, i, j));

function measure(points: Float64Array, columns: number, backAndForth: boolean, shortest: number, limit: number): Scan {
  const rows = points.length / 3 / columns;
  const cells = (rows - 1) * (columns - 1);
  const direction = (i: number, j: number, di: number, dj: number): Vec3 | undefined => {
    if (i < 0 || j < 0) return undefined;
    const from = vectorAt(points, pointAt(columns, backAndForth, i, j));
    const step = subtract(vectorAt(points, pointAt(columns, backAndForth, i + di, j + dj)), from);
    const size = length(step);
    return size > shortest ? scale(step, 1 / size) : undefined;
  };
  let [strain, faults, bent, faulty] = [0, 0, 0, false];
  let worst = { point: 0, strain: 0 };
  const compare = (a?: Vec3, b?: Vec3): void => {
    if (!a || !b) return;
    bent += 1 - dot(a, b);
    faulty ||= dot(a, b) < SHARPEST;
  };

  for (let i = 0; i < rows - 1; i++) {
    let lastTop: Vec3 | undefined, lastBottom: Vec3 | undefined;
    let left = direction(i, 0, 1, 0);
    compare(direction(i - 1, 0, 1, 0), left);
    for (let j = 0; j < columns - 1; j++) {
      const [top, bottom, right] = [direction(i, j, 0, 1), direction(i + 1, j, 0, 1), direction(i, j + 1, 1, 0)];
      compare(top, bottom);
      compare(left, right);
      compare(lastTop, top);
      compare(lastBottom, bottom);
      compare(direction(i - 1, j + 1, 1, 0), right);
      const [along, across] = [top ?? bottom, left ?? right];
      if (!along || !across || length(cross(along, across)) < FLATTEST) faulty = true;
      else strain += (LEAN.weight * dot(along, across) ** LEAN.power) / cells;
      if (bent > worst.strain) worst = { point: pointAt(columns, backAndForth, i + 1, j + 1), strain: bent };
      strain += bent / cells;
      faults += Number(faulty);
      if (faults > MOST_FAULTS || strain > limit)
        return { rows, columns, backAndForth, strain, faults: Infinity, worst };
      [lastTop, lastBottom, left, bent, faulty] = [top, bottom, right, 0, false];
    }
  }
  return { rows, columns, backAndForth, strain, faults, worst };
}

/** Every row length that divides the list, one way and back and forth, that could be a grid. The best comes first. */
export function plausibleScans(points: Float64Array): Scan[] {
  const count = points.length / 3;
  const shortest = shortestStep(points);
  const scans: Scan[] = [];
  let limit = Infinity;
  // Nearly square shapes go first: they are the likeliest, and a good one cuts the others short.
  for (let side = Math.floor(Math.sqrt(count)); side >= 2; side--) {
    if (count % side !== 0) continue;
    for (const columns of new Set([side, count / side])) {
      for (const backAndForth of [false, true]) {
        const scan = measure(points, columns, backAndForth, shortest, limit);
        if (scan.faults <= Math.min(MOST_FAULTS, side / 3)) scans.push(scan);
        if (scan.faults === 0) limit = Math.min(limit, CLEAR_LEAD * scan.strain);
      }
    }
  }
  // The rings of a tube, strung together, also pass for fewer and longer rows.
  const splits = (long: Scan, short: Scan): boolean =>
    long.columns > short.columns &&
    long.columns % short.columns === 0 &&
    short.faults <= long.faults &&
    short.strain <= CLEAR_LEAD * long.strain;
  return scans
    .filter((scan) => !scans.some((other) => splits(scan, other)))
    .sort((a, b) => a.faults - b.faults || a.strain - b.strain);
}

/** The scan with rows of a given length, however poor, in the direction that suits the points better. */
export function scanWith(points: Float64Array, columns: number): Scan {
  const rows = points.length / 3 / columns;
  const [oneWay, backAndForth] = [false, true].map((turning) => {
    let rungs = 0;
    for (let node = columns; node < rows * columns; node++) {
      const [i, j] = [Math.floor(node / columns), node % columns];
      const [a, b] = [i - 1, i].map((row) => vectorAt(points, pointAt(columns, turning, row, j)));
      rungs += length(subtract(a, b));
    }
    return rungs;
  });
  return measure(points, columns, backAndForth < 0.99 * oneWay, shortestStep(points), Infinity);
}

/** The first point of each run of the list, where a run ends with a jump back or a U-turn. */
export function runStarts(points: Float64Array): number[] {
  const count = points.length / 3;
  const step = (k: number): Vec3 => subtract(vectorAt(points, k + 1), vectorAt(points, k));
  const starts = [0];
  for (let k = 1; k < count - 2; k++) {
    const [before, middle, after] = [step(k - 1), step(k), step(k + 1)];
    const turns = (a: Vec3, b: Vec3): boolean => dot(a, b) < 0.7 * length(a) * length(b);
    const jumpsBack = dot(before, middle) < 0 && dot(middle, after) < 0;
    const turnsRound = dot(before, after) < 0 && turns(before, middle) && turns(middle, after);
    if (jumpsBack || turnsRound) starts.push(++k);
  }
  return starts;
}
