// A curve on two supports, on which an edge of the offset may come to lie. It is known at stations, and is a cubic
// between them. Its parameter is near enough its length.
import type { CurvePoint } from '../../../geometry/curve.js';
import { clamp } from '../../../geometry/parameters.js';
import { footOnCurve, type CurveFoot } from '../../../geometry/project.js';
import type { Range } from '../../../geometry/shapes.js';
import { findInterval } from '../../../math/basis.js';
import { addScaled, cross, distance, dot, length, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Foot, Support } from '../support.js';
import type { Meeting, Pair } from './meet.js';

export interface Station extends Meeting {
  /** A unit vector. */
  readonly tangent: Vec3;
}

/** The length of the arc between two stations. */
export const arcBetween = (a: Station, b: Station): number =>
  distance(a.point, b.point) * (1 + (1 - dot(a.tangent, b.tangent)) / 12);

/** Hermite's cubic at the share `x` of an arc that is `span` long. */
export function between(a: Station, b: Station, span: number, x: number): CurvePoint {
  // Written out, since taking arrays apart is slow here.
  // prettier-ignore
  const p = a.point, q = b.point, s = a.tangent, t = b.tangent,
    toQ = x * x * (3 - 2 * x), ofS = span * x * (1 - x) * (1 - x), ofT = span * x * x * (x - 1),
    dQ = (6 * x * (1 - x)) / span, dS = (1 - x) * (1 - 3 * x), dT = x * (3 * x - 2),
    x0 = q[0] - p[0], x1 = q[1] - p[1], x2 = q[2] - p[2];
  return {
    point: [
      p[0] + toQ * x0 + ofS * s[0] + ofT * t[0],
      p[1] + toQ * x1 + ofS * s[1] + ofT * t[1],
      p[2] + toQ * x2 + ofS * s[2] + ofT * t[2],
    ],
    tangent: [dQ * x0 + dS * s[0] + dT * t[0], dQ * x1 + dS * s[1] + dT * t[1], dQ * x2 + dS * s[2] + dT * t[2]],
  };
}

/** How far a station is from the further of its supports. */
export const gapAt = ({ feet }: Meeting): number => Math.max(Math.abs(feet[0].height), Math.abs(feet[1].height));

export class Track {
  readonly stations: Station[];
  /** The parameter of each station. Those that a track has keep their meaning as it grows. */
  readonly places: number[] = [0];
  /** The part that counts. */
  range: [number, number];
  /** Where it is the image of an edge of the input, with its first support on the left. */
  inherited?: [number, number];
  /** How far its supports may stay apart where they are tangent. */
  slack = 0;

  /** @param faces The indices of the faces for whose sake it was made. */
  constructor(
    readonly supports: Pair<Support>,
    readonly faces: Pair<number>,
    stations: readonly Station[],
  ) {
    this.stations = [stations[0]];
    for (const station of stations.slice(1)) this.grow(1, station);
    this.range = [0, this.places.at(-1)!];
  }

  /** The parameters of its first and last station. */
  get extent(): Range {
    return [this.places[0], this.places[this.places.length - 1]];
  }

  /** Adds a station before the first (`end` 0), or after the last (1). */
  grow(end: number, station: Station): void {
    const { stations, places } = this;
    if (end === 1) {
      places.push(places[places.length - 1] + arcBetween(stations[stations.length - 1], station));
      stations.push(station);
    } else {
      places.unshift(places[0] - arcBetween(station, stations[0]));
      stations.unshift(station);
    }
  }

  /** Past its ends it runs straight on, where a cubic might turn round. */
  readonly at = (s: number): CurvePoint => {
    const { places, stations } = this;
    const k = findInterval(this.places, s);
    const span = places[k + 1] - places[k];
    if (s >= places[k] && s <= places[k + 1])
      return between(stations[k], stations[k + 1], span, (s - places[k]) / span);
    const end = s < places[k] ? k : k + 1;
    const { point, tangent } = stations[end];
    return { point: addScaled(point, tangent, s - places[end]), tangent };
  };

  stationNear(s: number): Station {
    const k = findInterval(this.places, s);
    return this.stations[2 * s < this.places[k] + this.places[k + 1] ? k : k + 1];
  }

  /** The foot of the point at `s` on one of the supports. */
  footAt(s: number, side: number): Foot {
    const near = this.stationNear(s).feet[side];
    return this.supports[side].foot(this.at(s).point, near.uv) ?? near;
  }

  /** How far it is from its supports about `s`. */
  gapAt(s: number): number {
    const k = findInterval(this.places, s);
    return Math.max(gapAt(this.stations[k]), gapAt(this.stations[k + 1]));
  }

  /** About the angle between its supports' normals near `s`, or between the one and the other turned round. */
  sineAt(s: number): number {
    const [p, q] = [this.footAt(s, 0), this.footAt(s, 1)];
    return length(cross(p.normal, q.normal));
  }

  /** The ends of a stretch, and the parameters of the stations between. */
  placesIn([from, to]: Range): number[] {
    return [from, ...this.places.filter((s) => s > from && s < to), to];
  }

  /** The nearest point of a stretch that turns little, such as a span. */
  footIn(range: Range, point: Vec3): CurveFoot {
    const [a, b] = [this.at(range[0]).point, this.at(range[1]).point];
    const chord = subtract(b, a);
    const share = clamp(dot(subtract(point, a), chord) / dot(chord, chord) || 0, 0, 1);
    return footOnCurve(this.at, point, range[0] + share * (range[1] - range[0]), range, 4);
  }

  /** The parameter at which a stretch, by default the counted one, passes within `reach` of a point, if it does. */
  passing(point: Vec3, reach: number, range: Range = this.range): number | undefined {
    const { places, stations } = this;
    let best: CurveFoot | undefined;
    for (let k = findInterval(this.places, range[0]); k + 1 < places.length && places[k] < range[1]; k++) {
      const gap = distance(point, stations[k].point);
      // A track comes no nearer than it runs on.
      const skipped = findInterval(this.places, places[k] + 0.98 * (gap - reach));
      if (skipped > k) {
        k = skipped - 1;
        continue;
      }
      const detour = gap + distance(point, stations[k + 1].point);
      if (detour > 1.01 * (places[k + 1] - places[k]) + 2 * reach) continue;
      const foot = this.footIn([Math.max(places[k], range[0]), Math.min(places[k + 1], range[1])], point);
      if (foot.distance <= (best?.distance ?? reach)) best = foot;
    }
    return best?.t;
  }
}

export interface TrackEnd {
  readonly track: Track;
  /** 0 for its start, and 1 for its end. */
  readonly end: number;
}

/** A point that tracks are known to pass, at these parameters. */
export interface Junction {
  readonly point: Vec3;
  readonly tolerance: number;
  readonly passes: readonly (readonly [Track, number])[];
}
