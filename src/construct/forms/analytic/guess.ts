// First guesses of each analytic surface, by linear algebra on points and normals. With exact normals they are exact.
import { placementAbout, pointToWorld, type Placement } from '../../../geometry/placement.js';
import type { AnalyticSurface } from '../../../geometry/shapes.js';
import { meanOf, moments, symmetricEigen } from '../../../math/symmetric-eigen.js';
import { addScaled, type Vec3 } from '../../../math/vec3.js';
import { extrusionAxis, revolutionAxes, slideTo, toLocal, toMeridian } from '../axes.js';
import type { Samples } from '../samples.js';

/** The least-squares solution of `point = centre + radius·normal` in the first `dimension` coordinates. */
function roundThrough({ points, normals }: Samples, dimension: 2 | 3): { centre: Vec3; radius: number } {
  const [point, normal] = [meanOf(points), meanOf(normals)];
  const trace = (sums: Float64Array): number => sums[0] + sums[4] + (dimension === 3 ? sums[8] : 0);
  const radius = trace(moments(points, point, normals, normal)) / trace(moments(normals, normal));
  return { centre: addScaled(point, normal, -radius), radius: Math.abs(radius) };
}

/** The axis about which the normals keep one angle, through the point where the samples seen along it curve about. */
function coneAxis(samples: Samples): Placement {
  const { points, normals } = samples;
  const placement = placementAbout(meanOf(points), symmetricEigen(moments(normals, meanOf(normals)))[0].vector);
  return { ...placement, origin: pointToWorld(placement, roundThrough(toLocal(samples, placement), 2).centre) };
}

type Guesser = (samples: Samples, hints: readonly Placement[]) => AnalyticSurface[];

/** In the order in which they are tried: the fewer parameters, the earlier. */
export const GUESSES: Record<AnalyticSurface['kind'], Guesser> = {
  plane: ({ points, normals }) => [{ kind: 'plane', placement: placementAbout(meanOf(points), meanOf(normals)) }],
  cylinder: (samples, hints) =>
    [extrusionAxis(samples), ...hints].map((placement) => {
      const { centre, radius } = roundThrough(toLocal(samples, placement), 2);
      return { kind: 'cylinder', placement: { ...placement, origin: pointToWorld(placement, centre) }, radius };
    }),
  sphere: (samples) => {
    const { centre, radius } = roundThrough(samples, 3);
    return [{ kind: 'sphere', placement: placementAbout(centre, [0, 0, 1]), radius }];
  },
  cone: (samples, hints) =>
    [revolutionAxes(samples)[0], coneAxis(samples), ...hints].map((line) => {
      const placement = slideTo(line, meanOf(samples.points));
      const { points, normals } = toMeridian(samples, placement);
      const [outward, upward] = meanOf(normals);
      return { kind: 'cone', placement, radius: meanOf(points)[0], angle: Math.atan(-upward / outward) };
    }),
  torus: (samples, hints) =>
    [...revolutionAxes(samples), ...hints].map((line) => {
      const { centre, radius } = roundThrough(toMeridian(samples, line), 2);
      const placement = { ...line, origin: addScaled(line.origin, line.axis, centre[1]) };
      return { kind: 'torus', placement, major: centre[0], minor: radius };
    }),
};
