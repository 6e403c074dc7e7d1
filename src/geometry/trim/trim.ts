// Questions about a trim, answered on its polygons: whether it keeps a place, and whether it bounds an area at all.
import { InputError, requirePositive } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import type { NurbsCurve } from '../nurbs/nurbs.js';
import { bezierSpans, rangeOf, subCurve } from '../nurbs/sub-curve.js';
import type { Trim } from './pcurve.js';
import { distanceToSegment, endOf, poleOf, startOf, type UV } from './pcurve.js';
import { healTrim, TRIM_RESOLUTION } from './trim-heal.js';

/** Halvings of one span. At the bound its chords are 1e-6 of it long, and are taken as they are. */
const MAX_DEPTH = 20;
/** More bands make `insideTrim` look at fewer chords, and take longer to set up. */
const BANDS = 1024;

/** Appends the start of each chord. The poles bound the curve, so the tolerance holds everywhere. */
function flattenSpan(span: NurbsCurve, tolerance: number, polygon: UV[], depth = 0): void {
  const start = startOf(span);
  const end = endOf(span);
  if (
    depth === MAX_DEPTH ||
    span.weights.every((_, i) => distanceToSegment(...poleOf(span, i), start, end) <= tolerance)
  ) {
    polygon.push(start);
    return;
  }
  const [from, to] = rangeOf(span);
  flattenSpan(subCurve(span, from, (from + to) / 2), tolerance, polygon, depth + 1);
  flattenSpan(subCurve(span, (from + to) / 2, to), tolerance, polygon, depth + 1);
}

/** The polygon within `tolerance` of a loop that has no gaps. */
export function flattenLoop(loop: readonly NurbsCurve[], tolerance: number): UV[] {
  const polygon: UV[] = [];
  for (const span of loop.flatMap(bezierSpans)) flattenSpan(span, tolerance, polygon);
  return polygon;
}

/**
 * A polygon for each loop, within `tolerance` of it in (u, v). The first corner is not repeated at the end.
 * The polygons leave the parameter square where the trim does; `clipTrim` cuts that off.
 */
export function flattenTrim(trim: Trim, tolerance: number): UV[][] {
  requirePositive('tolerance', tolerance);
  return healTrim(trim).map((loop) => flattenLoop(loop, tolerance));
}

type Chord = readonly [UV, UV];

const bandOf = (v: number): number => Math.min(BANDS - 1, Math.max(0, Math.floor(v * BANDS)));
const bandsOfTrims = new WeakMap<Trim, Chord[][]>();

function chordsByBand(trim: Trim): Chord[][] {
  const known = bandsOfTrims.get(trim);
  if (known) return known;
  const bands = Array.from({ length: BANDS }, (): Chord[] => []);
  for (const polygon of flattenTrim(trim, TRIM_RESOLUTION / 2)) {
    polygon.forEach((a, i) => {
      const chord = [a, polygon[(i + 1) % polygon.length]] as const;
      const last = bandOf(Math.max(a[1], chord[1][1]) + TRIM_RESOLUTION);
      for (let k = bandOf(Math.min(a[1], chord[1][1]) - TRIM_RESOLUTION); k <= last; k++) bands[k].push(chord);
    });
  }
  bandsOfTrims.set(trim, bands);
  return bands;
}

const straddles = (v: number, a: UV, b: UV): boolean => a[1] <= v !== b[1] <= v;
const uAt = (v: number, a: UV, b: UV): number => a[0] + ((v - a[1]) / (b[1] - a[1])) * (b[0] - a[0]);

/** 1 or -1 if the chord from `a` to `b` crosses the ray from (u, v) towards +u, upwards or downwards; else 0. */
export function crossing(u: number, v: number, a: UV, b: UV): number {
  return straddles(v, a, b) && uAt(v, a, b) > u ? Math.sign(b[1] - a[1]) : 0;
}

/**
 * Whether the trim keeps a point. Points on it, to about 1e-6, are kept, and so is every point without a trim.
 * The first call indexes the trim; later ones look at a few chords only.
 */
export function insideTrim(trim: Trim | undefined, u: number, v: number): boolean {
  if (!trim) return true;
  let winding = 0;
  for (const [a, b] of chordsByBand(trim)[bandOf(v)]) {
    if (distanceToSegment(u, v, a, b) <= TRIM_RESOLUTION) return true;
    winding += crossing(u, v, a, b);
  }
  return winding > 0;
}

export const tangledTrim = ([u, v]: UV): InputError =>
  new InputError(
    'malformed',
    `The trim does not bound an area near (u, v) = (${formatNumber(u)}, ${formatNumber(v)}). Its loops must not ` +
      'cross, and must run counter-clockwise round material and clockwise round holes.',
  );

/**
 * A place that loops which cross or run the wrong way wind round twice or backwards. Places smaller than a band pass:
 * curves from CAD files often overshoot each other a little.
 */
export function findTangle(trim: Trim): UV | undefined {
  for (const [band, chords] of chordsByBand(trim).entries()) {
    const v = (band + 0.5) / BANDS;
    const cuts = chords
      .filter(([a, b]) => straddles(v, a, b))
      .map(([a, b]) => ({ u: Math.min(1, Math.max(0, uAt(v, a, b))), change: Math.sign(a[1] - b[1]) }))
      .sort((p, q) => p.u - q.u);
    for (let i = 0, winding = 0; i + 1 < cuts.length; i++) {
      winding += cuts[i].change;
      const width = cuts[i + 1].u - cuts[i].u;
      if ((winding < 0 || winding > 1) && width > 1 / BANDS) return [cuts[i].u + width / 2, v];
    }
  }
  return undefined;
}

export function requireUntangled(trim: Trim): void {
  const tangle = findTangle(trim);
  if (tangle) throw tangledTrim(tangle);
}
