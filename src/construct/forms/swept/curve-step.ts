// One step of the fit of a PH spline: the rows that its samples, its guide and its pins give.
import * as vec from '../../../math/vec3.js';
import { allowedAngle, allowedDistance, type FormOptions, type Samples } from '../samples.js';
import { PowerCurve, type Feet } from './curve-feet.js';
import type { Guide } from './guide.js';
import type { PhSpline } from './ph-spline.js';
import { PhSystem } from './ph-system.js';

/** The scale of distances, as a share of the largest. Smaller converges sooner, or not at all. */
const LOOSENING = 0.5;
/** The scale of the gaps between spans, in tolerances. Smaller costs the equations their precision. */
const GAP = 0.01;
/** The scale of a pipe's twist against its guide, in radians. Smaller narrows its arc, and costs spans. */
const TWIST = 0.1;
/** The shares of a span at which its slide and its twist are held. */
const HELD = [0.15, 0.5, 0.85];

/** At `t` the curve lies in the plane through `point` across `direction`. Without a point its tangent does. */
export interface Pin {
  readonly t: number;
  readonly direction: vec.Vec3;
  readonly point?: vec.Vec3;
}

export interface CurveProblem {
  readonly guide: Guide;
  /** The samples in the curve's coordinates. */
  readonly reduce: (samples: Samples) => Samples;
  /** How far the samples lie from the curve along their normals, which the fit refines. 0 for a profile. */
  readonly radius: number;
  readonly pins: readonly Pin[];
  /** The fewest poles that the surface has across the curve. */
  readonly columns: number;
}

/** Rows for a sample's distance and normal at its foot. A slide of the curve along itself changes none of them. */
function wishSample(
  system: PhSystem,
  { jet }: PowerCurve,
  { samples, ts }: Feet,
  k: number,
  radius: number,
  scale: number,
  angle: number,
): void {
  const speed = Math.sqrt(jet[3] ** 2 + jet[4] ** 2 + jet[5] ** 2);
  const along = vec.scale(vec.vectorAt(jet, 1), 1 / speed);
  const away = vec.subtract(vec.vectorAt(samples.points, k), vec.vectorAt(jet, 0));
  const normal = vec.vectorAt(samples.normals, k);
  const outward: vec.Vec3 = radius ? vec.scale(away, Math.sign(radius) / vec.length(away)) : [-along[1], along[0], 0];
  const curvature = vec.dot(vec.vectorAt(jet, 2), outward) / (speed * speed);
  // By so much the surface is longer here than the curve.
  const stretch = Math.max(0.2, 1 - radius * curvature);
  system.wish(ts[k], radius - vec.dot(away, outward), scale, outward, undefined, radius ? 1 : 0);
  const [ofPoint, ofTangent] = [vec.scale(along, -curvature / stretch), vec.scale(outward, 1 / (speed * stretch))];
  system.wish(ts[k], vec.dot(normal, along), angle, ofPoint, ofTangent);
  if (!radius) return;
  const aside = vec.cross(along, outward);
  system.wish(ts[k], radius * vec.dot(normal, aside), Math.abs(radius) * angle, aside);
}

export interface Shape {
  readonly spline: PhSpline;
  readonly radius: number;
}

/** One step of Gauss and Newton. With no samples chosen it only closes the gaps and meets the pins. */
export function stepped(
  { spline, radius }: Shape,
  { guide, pins }: CurveProblem,
  options: FormOptions,
  feet: Feet,
  chosen: readonly number[],
  slide = 0,
): Shape {
  const { tolerance } = options;
  const { samples, ts } = feet;
  const [system, curve] = [new PhSystem(spline, guide.closure), new PowerCurve(spline, guide.closure !== 0)];
  const { jet } = curve;
  const shortest = Math.min(...spline.map(({ from, to }) => to - from));
  let error = 0;
  for (const k of chosen) {
    ts[k] = curve.moveToFoot(samples.points, k, ts[k]);
    error = Math.max(
      error,
      Math.abs(vec.distance(vec.vectorAt(samples.points, k), vec.vectorAt(jet, 0)) - Math.abs(radius)),
    );
  }
  // Far from the samples the scales grow with the error, so that the damping holds the step back.
  const loose = LOOSENING * error;
  for (const k of chosen) {
    const angle = Math.max(
      allowedAngle(samples, k, options),
      loose / Math.max(Math.abs(radius), curve.moveTo(ts[k]) / 4),
    );
    wishSample(system, curve, feet, k, radius, Math.max(loose, allowedDistance(samples, k, options)), angle);
  }
  spline.forEach(({ from, to }, k) => {
    for (const share of chosen.length > 0 ? HELD : []) {
      const t = from + share * (to - from);
      curve.moveTo(t);
      system.wish(
        t,
        0,
        Math.min((to - from) / 20, slide * Math.max(tolerance, loose)),
        vec.normalize(vec.vectorAt(jet, 1)),
      );
      if (radius) system.untwisted(k, share, guide.at(t).root, TWIST);
    }
  });
  for (const { t, direction, point } of pins) {
    const width = curve.moveTo(t);
    if (point)
      system.wish(t, vec.dot(vec.subtract(vec.vectorAt(jet, 0), point), direction), GAP * tolerance, direction);
    else system.wish(t, vec.dot(vec.vectorAt(jet, 1), direction), (GAP * tolerance) / width, [0, 0, 0], direction);
  }
  const [next, growth] = system.solve(GAP * tolerance, chosen.length > 0 ? 0.05 : (30 * tolerance) / shortest);
  return { spline: next, radius: radius + growth };
}
