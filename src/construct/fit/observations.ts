// What the Gauss-Newton steps aim at: points of the source, each with weights that say which way a miss matters.
import { normalize, type Vec3 } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { principalCurvatures } from '../../pn/contact.js';
import { directionInFrame, pointInFrame } from '../../pn/model/frame.js';
import type { Contact } from '../../pn/model/model.js';
import { rectOf, type Chart } from '../../pn/model/region.js';
import { edgesOf } from '../source/deviation.js';
import { trimPointsIn } from '../source/trimmed.js';
import type { Knots } from '../surface.js';
import type { Target } from './target.js';

/** A point, in a frame's coordinates, that an offset of the fit should reach at (u, v). */
export interface Observation {
  readonly u: number;
  readonly v: number;
  readonly offset: number;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly tangent: Vec3;
  /** The weights of squared misses along the normal, along the tangent, and across both. */
  readonly weights: Vec3;
}

/** The weight of a miss that only slides the surface along itself. Enough to keep the parameters from wandering. */
const SLIDING = 0.01;
/** Along an edge a few samples stand against those of a whole span. More holds edges at the cost of the inside. */
const EDGE_EMPHASIS = 2;
/**
 * The angle across a seam that is aimed at, in units of `√(gap · curvature)`, the angle that goes with a sag of the
 * gap. Lower gives smoother seams, and more patches.
 */
const SEAM_ANGLE = 0.25;
/** That of a point on the trim, against 1 for a whole cell. More holds the trimmed edge at the cost of the inside. */
const TRIM_WEIGHT = 0.08;

const rectOfKnots = ({ u, v }: Knots): Rect => rectOf({ breaksU: u, breaksV: v });

function tightestBend(contact: Contact): number {
  const [least, most] = principalCurvatures(contact);
  return Math.max(-least, most);
}

/** On a tight bend a slide leaves the surface soon, and so counts for more. */
const slidingWeight = (bend: number, budget: number): number => Math.min(1, Math.max(SLIDING, budget * bend));

function observation(
  { frame }: Chart,
  u: number,
  v: number,
  contact: Contact,
  tangent: Vec3,
  weights: Vec3,
  offset = 0,
): Observation {
  return {
    u,
    v,
    offset: offset / frame.scale,
    point: pointInFrame(frame, contact.point),
    normal: directionInFrame(frame, contact.normal),
    tangent: directionInFrame(frame, tangent),
    weights,
  };
}

/** Turns samples of the source into observations. On an edge a sideways miss counts in full, on a seam more. */
export function observer(
  target: Target,
  chart: Chart,
  knots: Knots,
): (u: number, v: number, contact: Contact, weight: number) => Observation[] {
  const { budget, seamBudget, seamAngle = Infinity, offsets } = target;
  const rect = rectOfKnots(knots);
  const edges = edgesOf(target.source.layout, rect);
  const extremes = [...new Set([Math.min(...offsets), Math.max(...offsets)])].filter((offset) => offset !== 0);
  return (u, v, contact, weight) => {
    const bend = Math.max(tightestBend(contact), 1 / target.source.size);
    const sliding = weight * slidingWeight(bend, budget);
    // An apex has no curvature, and is held anyway.
    if (Number.isNaN(sliding)) return [];
    const on = edges.filter(({ side }) => (side[0] === 'u' ? u : v) === rect[side]);
    if (on.length === 0) return [observation(chart, u, v, contact, normalize(contact.du), [weight, sliding, sliding])];
    const seam = on.some((edge) => edge.seam);
    const full = EDGE_EMPHASIS * weight * (seam ? Math.max(1, budget / seamBudget) ** 2 : 1);
    const tangent = normalize(on[0].side[0] === 'u' ? contact.dv : contact.du);
    const along = on.length > 1 ? full : sliding;
    // Watching an offset too keeps the normals of a seam's two sides together.
    const lever = Math.max(Math.sqrt(seamBudget / bend) / SEAM_ANGLE, (2 * seamBudget) / seamAngle);
    const watched = extremes.some((offset) => Math.abs(offset) > lever) ? extremes : [...extremes, lever];
    return [
      observation(chart, u, v, contact, tangent, [full, along, full]),
      ...(seam ? watched : []).map((offset) => observation(chart, u, v, contact, tangent, [0, along, full], offset)),
    ];
  };
}

/** Observations along the trim, about three to a cell. */
export function observeTrim({ source, budget }: Target, chart: Chart, knots: Knots): Observation[] {
  const third = (values: readonly number[], t: number): number => {
    const k = findInterval(values, t);
    return Math.floor(3 * (k + (t - values[k]) / (values[k + 1] - values[k])));
  };
  const seen = new Set<string>();
  return trimPointsIn(source, rectOfKnots(knots)).flatMap(({ u, v, contact, along }) => {
    const key = `${third(knots.u, u)} ${third(knots.v, v)}`;
    if (along && seen.has(key)) return [];
    seen.add(key);
    const sliding = TRIM_WEIGHT * (along ? slidingWeight(tightestBend(contact), budget) : 1);
    return [observation(chart, u, v, contact, along ?? normalize(contact.du), [TRIM_WEIGHT, sliding, TRIM_WEIGHT])];
  });
}
