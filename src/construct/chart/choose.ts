// A chart is a model in a frame. This chooses the frame for each model, and rates it by its distance from a
// singularity.
import { addScaled, dot, normalize, scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import { enclosingBall } from '../../geometry/extent.js';
import { place } from '../../pn/model/frame.js';
import { isotropic } from '../../pn/model/isotropic.js';
import { mirror } from '../../pn/model/mirror.js';
import type { Chart } from '../../pn/model/region.js';
import { acrossAxis, middleOfNormals } from './axis.js';
import { bestMirrorPlane, CLEAR_WIN, type MirrorPlane } from './mirror-plane.js';
import { thinSamples, type ShapeSamples } from './shape-samples.js';

/** A chart with its margin: 1 at best, and 0 or less where the model is singular on the sampled shape. */
export interface RatedChart extends Chart {
  readonly margin: number;
}

/** From this margin on no other axis is sought. Higher gives safer charts, and more searches and regions. */
export const GOOD_MARGIN = 0.2;
/** From this margin on the isotropic model is tried, for its lower degree. Lower tries it where it would fold. */
export const ISOTROPIC_MARGIN = 0.1;
/** Axes are compared on this many samples, and the winner rated on all. Fewer are quicker, and miss tight bends. */
const SEARCH_SAMPLES = 300;
/** A radius of curvature beyond this many sizes costs the isotropic model too many digits. */
const FLATTEST = 30;

export function isotropicChart(samples: ShapeSamples): RatedChart {
  const { centre, size } = enclosingBall(samples.points);
  const middle = middleOfNormals(thinSamples(samples, SEARCH_SAMPLES));
  const low = [Infinity, Infinity];
  const high = [-Infinity, -Infinity];
  samples.curvatures.forEach((curvature, k) => {
    if (curvature < low[k % 2]) low[k % 2] = curvature;
    if (curvature > high[k % 2]) high[k % 2] = curvature;
  });
  let clearance = 1;
  for (let k = 0; k < samples.count; k++)
    clearance = Math.min(clearance, 1 + dot(vectorAt(samples.normals, k), middle));
  const least = Math.min(Math.max(low[0], -high[0]), Math.max(low[1], -high[1]));
  const most = Math.max(-low[0], high[1], 1 / (ISOTROPIC_MARGIN * FLATTEST * size));
  return {
    model: isotropic,
    frame: place({ origin: centre, axis: scale(middle, -1), scale: size }),
    margin: clearance * (least / most),
  };
}

/** The best plane over all axes: the 26 directions of a cube about `start`, then ever smaller steps from the best. */
function searchAxes(samples: ShapeSamples, centre: Vec3, size: number, start: Vec3): Vec3 {
  let best = bestMirrorPlane(samples, centre, size, start);
  const consider = (direction: Vec3): void => {
    const plane = bestMirrorPlane(samples, centre, size, normalize(direction));
    if (plane.score > best.score + (CLEAR_WIN - 1) * Math.abs(best.score)) best = plane;
  };
  const around = (axis: Vec3, along: number, step: number): void => {
    const [x, y] = acrossAxis(samples, axis, size);
    for (const s of [-step, 0, step]) {
      for (const t of [-step, 0, step]) if (s || t) consider(addScaled(addScaled(scale(axis, along), x, s), y, t));
    }
  };
  for (const along of [1, 0, -1]) around(start, along, 1);
  for (const step of [0.35, 0.15, 0.06]) around(best.axis, 1, step);
  return best.axis;
}

export function mirrorChart(samples: ShapeSamples, enough = GOOD_MARGIN): RatedChart {
  const { centre, size } = enclosingBall(samples.points);
  const few = thinSamples(samples, SEARCH_SAMPLES);
  let plane: MirrorPlane = bestMirrorPlane(samples, centre, size, middleOfNormals(few));
  if (plane.margin < enough) {
    const tilted = bestMirrorPlane(samples, centre, size, searchAxes(few, centre, size, plane.axis));
    if (tilted.margin > plane.margin) plane = tilted;
  }
  const { axis, height, margin } = plane;
  return { model: mirror, frame: place({ origin: addScaled(centre, axis, height), axis, scale: size }), margin };
}
