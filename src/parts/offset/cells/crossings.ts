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
  const a = track.at(range[0]);
  const b = track.at(range[1]);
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
  // prettier-ignore
  const a = dot(p.chord, p.chord), b = dot(p.chord, q.chord), c = dot(q.chord, q.chord),
    e = dot(p.chord, offset), f = dot(q.chord, offset);
  const t = clamp((b * clamp((b * f - c * e) / (a * c - b * b) || 0, 0, 1) + f) / c || 0, 0, 1);
  return [clamp((b * t - e) / a || 0, 0, 1), t];
}

/** The crossing of two spans that Newton's method finds from the shares of their chords. */
function solve(p: Span, q: Span, shares: readonly number[], tolerance: number): Crossing | undefined {
  let s = p.range[0] + shares[0] * (p.range[1] - p.range[0]);
  let t = q.range[0] + shares[1] * (q.range[1] - q.range[0]);
  for (let step = 0; ; step++) {
    const a = p.track.at(s);
    const b = q.track.at(t);
    const across = cross(a.tangent, b.tangent);
    const sine = length(across);
    if (!(sine > LEAST_SINE)) return undefined;
    const miss = subtract(b.point, a.point);
    const ds = dot(cross(miss, b.tangent), across) / (sine * sine);
    const dt = dot(cross(miss, a.tangent), across) / (sine * sine);
    if (step === NEWTON_STEPS || Math.abs(ds) + Math.abs(dt) < 1e-6 * tolerance) {
      const isWithin = Math.abs(ds) + Math.abs(dt) < tolerance && length(miss) <= tolerance;
      const point = addScaled(a.point, miss, 0.5);
      return isWithin ? { tracks: [p.track, q.track], places: [s, t], point, sine, tolerance } : undefined;
    }
    s = clamp(s + ds, p.range[0], p.range[1]);
    t = clamp(t + dt, q.range[0], q.range[1]);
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
  /** Whether it is just as the earlier one was. */
  readonly isUnchanged: boolean;
  private readonly spans: Span[];
  private readonly tree: BoxTree;
  private readonly ofTracks = new Map<Track, { range: Range; spans: Span[] }>();
  /** The tracks whose crossings with each other are in `found`. */
  private crossed = new Set<Track>();
  private readonly found: Crossing[];

  /** @param earlier Lends what it knows of the tracks that have not been lengthened since. */
  constructor(
    tracks: readonly Track[],
    private readonly snap: number,
    earlier?: Spans,
  ) {
    for (const track of tracks) {
      let own = earlier?.ofTracks.get(track);
      if (own?.range[0] !== track.range[0] || own.range[1] !== track.range[1]) {
        const places = track.placesIn(track.range);
        const spans = places.slice(1).map((to, k) => spanOf(track, [places[k], to], track.gapAt((places[k] + to) / 2)));
        own = { range: [...track.range], spans };
      } else if (earlier!.crossed.has(track)) this.crossed.add(track);
      this.ofTracks.set(track, own);
    }
    this.isUnchanged = this.crossed.size === tracks.length && earlier?.ofTracks.size === tracks.length;
    this.found = earlier?.found.filter((crossing) => crossing.tracks.every((track) => this.crossed.has(track))) ?? [];
    this.spans = [...this.ofTracks.values()].flatMap(({ spans }) => spans);
    if (this.isUnchanged) {
      this.tree = earlier!.tree;
      return;
    }
    const boxes = new Float64Array(6 * this.spans.length);
    this.spans.forEach(({ start, chord, sag, gap }, k) => {
      for (let c = 0; c < 3; c++) {
        boxes[6 * k + c] = start[c] + Math.min(0, chord[c]) - (sag + 2 * gap + snap);
        boxes[6 * k + 3 + c] = start[c] + Math.max(0, chord[c]) + (sag + 2 * gap + snap);
      }
    });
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
  crossings(): readonly Crossing[] {
    const { spans, tree, crossed, found, snap } = this;
    spans.forEach((own, index) => {
      if (crossed.has(own.track)) return;
      const [a, b] = own.track.supports;
      tree.overlapping(tree.itemBoxes.subarray(6 * index, 6 * index + 6), (k) => {
        const other = spans[k];
        const { supports } = other.track;
        if (other.track === own.track ? k <= index + 2 : !supports.includes(a) && !supports.includes(b)) return;
        const tolerance = snap + 2 * (own.gap + other.gap);
        if (k > index) crossSpans(own, other, tolerance, 0, found);
        else if (crossed.has(other.track)) crossSpans(other, own, tolerance, 0, found);
      });
    });
    this.crossed = new Set(this.ofTracks.keys());
    return found;
  }
}
