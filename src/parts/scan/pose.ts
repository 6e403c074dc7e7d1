// How points lie to a spline field. The field is either their plain height over a plane, which is linear and always
// works, or a height form, on which each point's foot must be found anew whenever the field changes.
import { contactAt, jetAt, type HeightField } from '../../construct/forms/height/height-field.js';
import { FieldFoot } from '../../construct/forms/height/height-foot.js';
import { clamp } from '../../geometry/parameters.js';
import { footOnSurface } from '../../geometry/project.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import type { Contact } from '../../pn/model/model.js';
import { dot, subtract, type Vec3 } from '../../math/vec3.js';
import { shadowsOf } from './cloud.js';

/** The points as a field sees them. */
export interface Pose {
  /** The (s, t) of each point. */
  readonly places: Float64Array;
  /** The value there that would bring the surface to the point, and how far the surface moves for a change of 1. */
  readonly targets: Float64Array;
  readonly gains: Float64Array;
  /** How far the surface lies above each point, along its normal. */
  readonly residuals: Float64Array;
}

/** Measures points against a field, from where they were last. */
export type Settle = (field: HeightField, points: Float64Array, from: Pose) => Pose;

/** Evaluations in the search for a foot. */
const FOOT_STEPS = 4;
/** Where a change of the field's slopes turns the normal this many times more than on a plane, a foot is not trusted. */
const NEAR_FOLD = 40;

/** A descent takes at most so many steps, and ends when the cosine between the normal and the way to the point is this. */
const [DESCENT_STEPS, UPRIGHT] = [8, 0.995];

const emptyPose = (places: Float64Array): Pose => {
  const [targets, gains, residuals] = [0, 1, 2].map(() => new Float64Array(places.length / 2));
  return { places, targets, gains, residuals };
};

export const settleOnGraph: Settle = (field, points, { places }) => {
  const pose = emptyPose(places);
  for (let k = 0; k < pose.gains.length; k++) {
    const { 0: f, 1: fs, 2: ft } = jetAt(field, places[2 * k], places[2 * k + 1]);
    pose.targets[k] = points[3 * k + 2];
    pose.gains[k] = 1 / Math.sqrt(1 + fs * fs + ft * ft);
    pose.residuals[k] = (f - points[3 * k + 2]) * pose.gains[k];
  }
  return pose;
};

/** For a height form whose mirror plane is z = `level`. */
export function settleOnForm(level: number): Settle {
  const foot = new FieldFoot();
  return (field, points, from) => {
    const pose = {
      places: from.places.slice(),
      targets: from.targets.slice(),
      gains: from.gains.slice(),
      residuals: from.residuals.slice(),
    };
    const { places, targets, gains, residuals } = pose;
    for (let k = 0; k < gains.length; k++) {
      const z = points[3 * k + 2] - level;
      const { s, t, fs, ft, height, aside, gainS, gainT } = foot.find(
        field,
        points[3 * k],
        points[3 * k + 1],
        z,
        places[2 * k],
        places[2 * k + 1],
        FOOT_STEPS,
      );
      if (!(
        aside < Math.abs(height) + 1e-3 * (Math.abs(places[2 * k]) + Math.abs(places[2 * k + 1]) + Math.abs(z)) &&
        gainS + gainT < NEAR_FOLD
      )) {
        // A field that is still coarse may fold. The point then keeps its last normal, and is measured along that.
        residuals[k] = gains[k] * (jetAt(field, places[2 * k], places[2 * k + 1])[0] - targets[k]);
        continue;
      }
      residuals[k] = height;
      places[2 * k] = s;
      places[2 * k + 1] = t;
      gains[k] = 2 / (1 + fs * fs + ft * ft);
      targets[k] = (z + height * (gains[k] - 2)) / gains[k];
    }
    return pose;
  };
}

/**
 * As `settleOnForm`, but slower, and safe where the points are as far from the surface as its radii are long. No foot
 * leaves the knots or moves away from its point.
 */
export const settleByDescent =
  (level: number): Settle =>
  (field, points, from) => {
    const { degree, knotsS, knotsT } = field;
    const domain = { u0: knotsS[degree], u1: knotsS.at(-1 - degree)!, v0: knotsT[degree], v1: knotsT.at(-1 - degree)! };
    const surface = (s: number, t: number): Contact => contactAt(field, s, t);
    const pose = emptyPose(from.places.slice());
    const { places, targets, gains, residuals } = pose;
    for (let k = 0; k < gains.length; k++) {
      const point: Vec3 = [points[3 * k], points[3 * k + 1], points[3 * k + 2] - level];
      const heightOf = (at: Contact): number => dot(subtract(at.point, point), at.normal);
      const start: UV = [clamp(places[2 * k], domain.u0, domain.u1), clamp(places[2 * k + 1], domain.v0, domain.v1)];
      const isAbove = (at: Contact, gap: number): boolean => Math.abs(heightOf(at)) > UPRIGHT * gap;
      const { u, v, at, distance } = footOnSurface(surface, point, start, domain, DESCENT_STEPS, isAbove);
      places[2 * k] = u;
      places[2 * k + 1] = v;
      gains[k] = 1 + at.normal[2];
      targets[k] = (at.point[2] - heightOf(at)) / gains[k];
      residuals[k] = Math.sign(heightOf(at)) * distance;
    }
    return pose;
  };

/** A mirror plane z = `level`, and the graph whose normals take points to it. */
export interface Mirror {
  readonly graph: HeightField;
  readonly level: number;
}

/** The points over z = 0 with their normals along z, or over a mirror plane with the normals of a fitted graph. */
export function firstPose(points: Float64Array, mirror?: Mirror): Pose {
  const pose = emptyPose(shadowsOf(points));
  const { places, targets, gains } = pose;
  for (let k = 0; k < gains.length; k++) {
    targets[k] = points[3 * k + 2];
    gains[k] = 1;
    if (!mirror) continue;
    const { 1: fx, 2: fy } = jetAt(mirror.graph, places[2 * k], places[2 * k + 1]);
    const steepness = Math.sqrt(1 + fx * fx + fy * fy);
    const z = targets[k] - mirror.level;
    gains[k] = 1 + 1 / steepness;
    targets[k] = z / gains[k];
    places[2 * k] += (z * fx) / (1 + steepness);
    places[2 * k + 1] += (z * fy) / (1 + steepness);
  }
  return pose;
}
