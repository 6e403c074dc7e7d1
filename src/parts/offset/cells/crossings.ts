// Where tracks that share a support cross. Pieces are halved until they are straight enough to cross only once.
import { clamp } from '../../../geometry/parameters.js';
import type { Range } from '../../../geometry/shapes.js';
import { boxAround, BoxTree } from '../../../math/box-tree.js';
import { addScaled, cross, distance, dot, length, normalize, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Track } from '../curves/track.js';

/** Tracks that meet at a smaller sine run along each other, and do not cross. */
const LEAST_SINE = 2e-3;
/** Halvings of two spans. Each quarters a sag, so the bound is never the reason to stop. */
const MAX_DEPTH = 24;
const NEWTON_STEPS = 5;

/** A stretch of a track that turns little. */
interface Span {
  readonly track: Track;
  readonly range: Range;
  readonly start: Vec3;
  readonly chord: Vec3;
  /** Bounds on the sine between its chord and its tangents, and on its distance from the chord. */
  readonly turn: number;
  readonly sag: number;
  readonly gap: number;
}

export interface Crossing {
  readonly tracks: readonly [Track, Track];
  readonly places: readonly [number, number];
  readonly point: Vec3;
  readonly sine: number;
  /** How far apart the tracks may be there. */
  readonly tolerance: number;
}

function spanOf(track: Track, range: Range, gap: number): Span {
  const [a, b] = [track.at(range[0]), track.at(range[1])];
  const chord = subtract(b.point, a.point);
  const size = length(chord);
  const turn = Math.max(length(cross(chord, a.tangent)), length(cross(chord, b.tangent))) / size || 0;
  return { track, range, start: a.point, chord, turn, sag: 0.3 * turn * size, gap };
}

/** A point is no nearer to a span than this. */
export function leastDistance({ start, chord, sag }: Span, point: Vec3): number {
  const share = clamp(dot(subtract(point, start), chord) / dot(chord, chord) || 0, 0, 1);
  return distance(point, addScaled(start, chord, share)) - sag;
}

/** The shares of two chords at which they are nearest. */
function nearestShares(p: Span, q: Span): [number, number] {
  const offset = subtract(p.start, q.start);
  const [a, b, c] = [dot(p.chord, p.chord), dot(p.chord, q.chord), dot(q.chord, q.chord)];
  const [e, f] = [dot(p.chord, offset), dot(q.chord, offset)];
  const t = clamp((b * clamp((b * f - c * e) / (a * c - b * b) || 0, 0, 1) + f) / c || 0, 0, 1);
  return [clamp((b * t - e) / a || 0, 0, 1), t];
}

/** The crossing of two spans that Newton's method finds from the shares of their chords. */
function solve(p: Span, q: Span, shares: readonly number[], tolerance: number): Crossing | undefined {
  let [s, t] = [p, q].map(({ range }, k) => range[0] + shares[k] * (range[1] - range[0]));
  for (let step = 0; ; step++) {
    const [a, b] = [p.track.at(s), q.track.at(t)];
    const across = cross(a.tangent, b.tangent);
    const sine = length(across);
    if (!(sine > LEAST_SINE)) return undefined;
    const miss = subtract(b.point, a.point);
    const [ds, dt] = [b.tangent, a.tangent].map((other) => dot(cross(miss, other), across) / (sine * sine));
    if (step === NEWTON_STEPS || Math.abs(ds) + Math.abs(dt) < 1e-6 * tolerance) {
      const isWithin = Math.abs(ds) + Math.abs(dt) < tolerance && length(miss) <= tolerance;
      const point = addScaled(a.point, miss, 0.5);
      return isWithin ? { tracks: [p.track, q.track], places: [s, t], point, sine, tolerance } : undefined;
    }
    [s, t] = [clamp(s + ds, ...p.range), clamp(t + dt, ...q.range)];
  }
}

function crossSpans(p: Span, q: Span, tolerance: number, depth: number, found: Crossing[]): void {
  const shares = nearestShares(p, q);
  const apart = distance(addScaled(p.start, p.chord, shares[0]), addScaled(q.start, q.chord, shares[1]));
  if (apart > p.sag + q.sag + tolerance) return;
  const sine = length(cross(normalize(p.chord), normalize(q.chord)));
  if (sine > 2 * (p.turn + q.turn) || p.sag + q.sag < tolerance / 2 || depth === MAX_DEPTH) {
    const crossing = solve(p, q, shares, tolerance);
    if (crossing) found.push(crossing);
    return;
  }
  const [{ track, range, gap }, other] = p.sag > q.sag ? [p, q] : [q, p];
  const middle = (range[0] + range[1]) / 2;
  crossSpans(spanOf(track, [range[0], middle], gap), other, tolerance, depth + 1, found);
  crossSpans(spanOf(track, [middle, range[1]], gap), other, tolerance, depth + 1, found);
}

/** The spans of the counted parts of some tracks. */
export class Spans {
  private readonly spans: Span[];
  private readonly tree: BoxTree;

  constructor(
    tracks: readonly Track[],
    private readonly snap: number,
  ) {
    this.spans = tracks.flatMap((track) => {
      const places = track.placesIn(track.range);
      return places.slice(1).map((to, k) => spanOf(track, [places[k], to], track.gapAt((places[k] + to) / 2)));
    });
    const boxes = new Float64Array(6 * this.spans.length);
    this.spans.forEach(({ start, chord, sag, gap }, k) =>
      boxes.set(boxAround([start, addScaled(start, chord, 1)], sag + 2 * gap + snap), 6 * k),
    );
    this.tree = new BoxTree(boxes);
  }

  /** Those that may pass within `reach` of a point, besides their own gaps. */
  near(point: Vec3, reach: number): Span[] {
    const found: Span[] = [];
    this.tree.overlapping(boxAround([point], reach), (k) => {
      const span = this.spans[k];
      if (leastDistance(span, point) <= reach + span.gap) found.push(span);
    });
    return found;
  }

  /** One crossing may be found more than once. */
  crossings(): Crossing[] {
    const found: Crossing[] = [];
    this.spans.forEach((p, index) => {
      this.tree.overlapping(this.tree.itemBoxes.subarray(6 * index, 6 * index + 6), (other) => {
        const q = this.spans[other];
        if (other <= index || !p.track.supports.some((support) => q.track.supports.includes(support))) return;
        if (p.track !== q.track || other > index + 2) crossSpans(p, q, this.snap + 2 * (p.gap + q.gap), 0, found);
      });
    });
    return found;
  }
}
