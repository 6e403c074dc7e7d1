// The curve of an edge that runs along some stretches of tracks: a line or a circle where it is one, else a spline.
import { approximateCurve } from '../../../geometry/approximate.js';
import type { CurvePoint } from '../../../geometry/curve.js';
import { placementAbout, pointToLocal } from '../../../geometry/placement.js';
import { unwrap } from '../../../geometry/project.js';
import type { Curve, Range } from '../../../geometry/shapes.js';
import { findInterval } from '../../../math/basis.js';
import { addScaled, cross, distance, dot, length, normalize, reject, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Pair } from '../curves/meet.js';
import { lengthOf, placeOn, rangeOf, type Strand } from './network.js';

/** Spans of a fitted edge. More follow a wilder intersection, and delay the refusal where none does. */
const MAX_SPANS = 96;
/** An edge is bent over this many times the way that its end must go. Less makes it turn more sharply. */
const BEND = 20;
/** A radius of more than this many lengths of its arc loses more to rounding than a spline does. */
const FLATTEST = 1e4;

/** Stretches of tracks, head to tail, by the length along them all. */
export class Route {
  private readonly starts = [0];

  constructor(readonly strands: readonly Strand[]) {
    strands.forEach((strand, k) => this.starts.push(this.starts[k] + lengthOf(strand)));
  }

  get length(): number {
    return this.starts[this.strands.length];
  }

  /** The index of the strand at a length, and the parameter of its track. */
  locate(along: number): [number, number] {
    const k = findInterval(this.starts, along);
    return [k, placeOn(this.strands[k], (along - this.starts[k]) / lengthOf(this.strands[k]))];
  }

  at(along: number): CurvePoint {
    const [k, s] = this.locate(along);
    return this.strands[k].track.at(s);
  }

  /** In order, the stations on it and the next one beyond each end. They are exact, which the points between are not. */
  stations(): Vec3[] {
    return this.strands.flatMap((strand, k) => {
      const { track } = strand;
      const [from, to] = rangeOf(strand);
      const [before, after] = [k === 0, k === this.strands.length - 1].map(Number);
      const [low, high] = strand.from < strand.to ? [before, after] : [after, before];
      const own = track.stations.slice(
        findInterval(track.places, from) + 1 - low,
        findInterval(track.places, to) + 1 + high,
      );
      return (strand.from < strand.to ? own : own.reverse()).map(({ point }) => point);
    });
  }
}

function lineAlong(
  route: Route,
  points: readonly Vec3[],
  [start, end]: Pair<Vec3>,
  precision: number,
): Curve | undefined {
  const all = [...points, route.at(route.length / 2).point];
  for (const [origin, target] of [
    [start, end],
    [points[0], points[points.length - 1]],
  ]) {
    const direction = normalize(subtract(target, origin));
    const range: Range = [dot(subtract(start, origin), direction), dot(subtract(end, origin), direction)];
    const fits = all.every((point) => length(reject(subtract(point, origin), direction)) < precision);
    if (fits && range[1] > range[0]) return { kind: 'line', origin, direction, range };
  }
  return undefined;
}

function circleAlong(
  route: Route,
  points: readonly Vec3[],
  [start, end]: Pair<Vec3>,
  precision: number,
): Curve | undefined {
  const between = [0.25, 0.5, 0.75].map((share) => route.at(share * route.length).point);
  const third = Math.floor(points.length / 3);
  const [a, b, c] = third > 0 ? [points[0], points[third], points[2 * third]] : [points[0], between[1], points[1]];
  const [p, q] = [subtract(b, a), subtract(c, a)];
  const axis = cross(p, q);
  const arm = addScaled(cross(subtract([0, 0, 0], axis), q), cross(axis, p), dot(q, q) / dot(p, p));
  const origin = addScaled(a, arm, dot(p, p) / (2 * dot(axis, axis)));
  const radius = distance(origin, a);
  if (!(radius < FLATTEST * route.length)) return undefined;
  const placement = placementAbout(origin, axis, subtract(start, origin));
  const fits = [...points, ...between].every((point) => {
    const [x, y, z] = pointToLocal(placement, point);
    return Math.hypot(Math.hypot(x, y) - radius, z) < precision;
  });
  const [x, y] = pointToLocal(placement, end);
  const angle = unwrap(start === end ? 0 : Math.atan2(y, x), route.length / radius);
  return fits && angle > 0 ? { kind: 'circle', placement, radius, range: [0, angle] } : undefined;
}

/**
 * Its parameter grows about evenly along the route.
 *
 * @param tolerances How far each end may be from the route. The curve is bent to reach one that is further.
 */
export function curveAlong(route: Route, ends: Pair<Vec3>, tolerances: Pair<number>, precision: number): Curve {
  const misses = ends.map((end, k) => subtract(end, route.at(k * route.length).point));
  const bends = misses.map((miss, k) =>
    length(miss) > tolerances[k] ? Math.min(route.length, BEND * length(miss)) : 0,
  );
  const points = route.stations();
  const isBent = bends[0] + bends[1] > 0;
  const simple = isBent
    ? undefined
    : (lineAlong(route, points, ends, precision) ?? circleAlong(route, points, ends, precision));
  if (simple) return simple;
  const path = (along: number): Vec3 =>
    [along, route.length - along].reduce(
      (point, gone, k) => (gone < bends[k] ? addScaled(point, misses[k], (1 - gone / bends[k]) ** 3) : point),
      route.at(along).point,
    );
  const errorAt = (found: Vec3, wanted: Vec3, along: number): number =>
    Math.max(length(reject(subtract(found, wanted), route.at(along).tangent)), distance(found, wanted) / 20);
  return approximateCurve(path, [0, route.length], precision, { maxSpans: MAX_SPANS, errorAt }).curve;
}
