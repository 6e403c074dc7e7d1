// The region of (u, v) that a face's loops bound. Its chords serve as an index: a question that a chord cannot settle
// is put to the curve itself, so the answers do not depend on how fine the chords are.
import { curveAt, curveBreaks } from '../geometry/curve.js';
import type { Rect } from '../geometry/nurbs/nurbs.js';
import { clamp, subdivide } from '../geometry/parameters.js';
import type { Curve } from '../geometry/shapes.js';
import { distanceToSegment, gapBetween, type UV } from '../geometry/trim/pcurve.js';
import { crossing } from '../geometry/trim/trim.js';
import type { BrepFace, Coedge } from './brep.js';

/** A chord is halved while its sag is above this share of its length, which is an arc of about 14°. */
const MAX_SAG_RATIO = 0.03;
/** Halvings of a span for the index. At the bound, as at a cusp, the chord is kept. */
const MAX_INDEX_DEPTH = 6;
/** Halvings of a chord near a point in question. Each quarters the doubt, which ends at rounding. */
const MAX_QUERY_DEPTH = 22;

/** A piece of a loop, in the loop's direction. One without a coedge closes the gap at a vertex. */
export interface Chord {
  readonly coedge?: Coedge;
  readonly from: number;
  readonly to: number;
  readonly a: UV;
  readonly middle: UV;
  readonly b: UV;
  /** About how far the curve strays from the chord. */
  readonly sag: number;
}

type Loops = Pick<BrepFace, 'loops'>;

export function uvAt(pcurve: Curve, t: number): UV {
  const { point } = curveAt(pcurve, t);
  return [point[0], point[1]];
}

export const isStraight = (curve: Curve): boolean => (curve.kind ? curve.kind === 'line' : curve.degree === 1);

function chordOf(coedge: Coedge, from: number, to: number, a: UV, b: UV): Chord {
  const middle = uvAt(coedge.pcurve, (from + to) / 2);
  return { coedge, from, to, a, middle, b, sag: isStraight(coedge.pcurve) ? 0 : distanceToSegment(...middle, a, b) };
}

/** The two halves of a chord that has a coedge. */
export const halvesOf = ({ coedge, from, to, a, middle, b }: Chord): Chord[] => [
  chordOf(coedge!, from, (from + to) / 2, a, middle),
  chordOf(coedge!, (from + to) / 2, to, middle, b),
];

function chordsOfCoedge(coedge: Coedge): Chord[] {
  const { pcurve, reversed } = coedge;
  const breaks = curveBreaks(pcurve);
  const ts = isStraight(pcurve) ? breaks : subdivide(breaks, Math.max(2, Math.ceil(8 / breaks.length)));
  if (reversed) ts.reverse();
  const points = ts.map((t) => uvAt(pcurve, t));
  const refine = (chord: Chord, depth: number): Chord[] =>
    depth < MAX_INDEX_DEPTH && chord.sag > MAX_SAG_RATIO * gapBetween(chord.a, chord.b)
      ? halvesOf(chord).flatMap((half) => refine(half, depth + 1))
      : [chord];
  return ts.slice(1).flatMap((to, k) => refine(chordOf(coedge, ts[k], to, points[k], points[k + 1]), 0));
}

function chordsOfLoop(loop: readonly Coedge[]): Chord[] {
  return loop.flatMap(chordsOfCoedge).flatMap((chord, k, all) => {
    const [a, b] = [chord.b, all[(k + 1) % all.length].a];
    return a[0] === b[0] && a[1] === b[1] ? [chord] : [chord, { from: 0, to: 0, a, middle: a, b, sag: 0 }];
  });
}

/** Twice the sag bounds the curve, even where it has an inflection. */
const reachOf = ({ a, b, sag }: Chord, axis: number): [number, number] => [
  Math.min(a[axis], b[axis]) - 2 * sag,
  Math.max(a[axis], b[axis]) + 2 * sag,
];

function windingOf(chord: Chord, u: number, v: number, depth: number): number {
  const { a, b, sag } = chord;
  if (depth === MAX_QUERY_DEPTH || distanceToSegment(u, v, a, b) >= 2 * sag) return crossing(u, v, a, b);
  const [first, second] = halvesOf(chord);
  return windingOf(first, u, v, depth + 1) + windingOf(second, u, v, depth + 1);
}

/** The least of `sign` times a coordinate along the chords' curves. */
function extreme(chords: readonly Chord[], axis: number, sign: 1 | -1): number {
  let least = Infinity;
  for (let depth = 0; depth < MAX_QUERY_DEPTH && chords.length > 0; depth++) {
    for (const { a, middle } of chords) least = Math.min(least, sign * a[axis], sign * middle[axis]);
    const mayPass = ({ a, middle, b, sag }: Chord): boolean => {
      const bulge = Math.abs(a[axis] + b[axis] - 2 * middle[axis]);
      return sag > 0 && Math.min(sign * a[axis], sign * b[axis]) - bulge < least - 1e-13 * (1 + Math.abs(least));
    };
    chords = chords.filter(mayPass).flatMap(halvesOf).slice(0, 64);
  }
  return sign * least;
}

export class FaceRegion {
  private static readonly known = new WeakMap<Loops['loops'], FaceRegion>();
  readonly loops: readonly (readonly Chord[])[];
  readonly box: Rect;
  private bands?: Chord[][];

  private constructor(loops: Loops['loops']) {
    this.loops = loops.map(chordsOfLoop);
    const all = this.loops.flat();
    this.box = { u0: extreme(all, 0, 1), u1: extreme(all, 0, -1), v0: extreme(all, 1, 1), v1: extreme(all, 1, -1) };
  }

  static of({ loops }: Loops): FaceRegion {
    if (!this.known.has(loops)) this.known.set(loops, new FaceRegion(loops));
    return this.known.get(loops)!;
  }

  /** How often the loops wind round a place: 1 on a sound face, and 0 off it. */
  winding(u: number, v: number): number {
    const { v0, v1 } = this.box;
    const bandOf = (at: number, count: number): number =>
      clamp(Math.floor(((at - v0) / (v1 - v0)) * count) || 0, 0, count - 1);
    if (!this.bands) {
      const all = this.loops.flat();
      this.bands = Array.from({ length: 1 + (all.length >> 2) }, () => []);
      for (const chord of all) {
        const [first, last] = reachOf(chord, 1).map((at) => bandOf(at, this.bands!.length));
        for (let band = first; band <= last; band++) this.bands[band].push(chord);
      }
    }
    let winding = 0;
    for (const chord of this.bands[bandOf(v, this.bands.length)]) winding += windingOf(chord, u, v, 0);
    return winding;
  }
}

/** The least rectangle of (u, v) that holds a face. */
export const faceBox = (face: Loops): Rect => FaceRegion.of(face).box;

/** Whether a place lies on a face. Angles must be those of `faceBox`. On the border either answer may be given. */
export const insideFace = (face: Loops, u: number, v: number): boolean => FaceRegion.of(face).winding(u, v) > 0;

/** A polygon for each loop, with a corner at least every 14° of its turn. */
export const faceOutline = (face: Loops): UV[][] => FaceRegion.of(face).loops.map((loop) => loop.map(({ a }) => a));

/** Positive if the polygon runs counter-clockwise. */
export function polygonArea(polygon: readonly UV[]): number {
  const [u0, v0] = polygon[0];
  let twice = 0;
  for (let k = 2; k < polygon.length; k++) {
    twice += (polygon[k - 1][0] - u0) * (polygon[k][1] - v0) - (polygon[k - 1][1] - v0) * (polygon[k][0] - u0);
  }
  return twice / 2;
}
