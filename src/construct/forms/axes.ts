// What the normals say about a face. Those of an extrusion lie in a plane, and the normal lines of a surface of
// revolution meet its axis. Seen along that direction or about that axis, the samples fall on one planar profile.
import { placementAbout, type Placement } from '../../geometry/placement.js';
import type { Range } from '../../geometry/shapes.js';
import { TURN } from '../../geometry/surface.js';
import { meanOf, moments, symmetricEigen } from '../../math/symmetric-eigen.js';
import { addScaled, cross, dot, setVector, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { sampleCount, type Samples } from './samples.js';

const ZERO: Vec3 = [0, 0, 0];

/** The root mean square distance of the points from their mean. */
export function spreadOf(points: Float64Array): number {
  const sums = moments(points, meanOf(points));
  return Math.sqrt(sums[0] + sums[4] + sums[8]);
}

/** The direction that is most nearly at right angles to every normal, through the samples' middle. */
export const extrusionAxis = ({ points, normals }: Samples): Placement =>
  placementAbout(meanOf(points), symmetricEigen(moments(normals, ZERO))[0].vector);

/** The same line, with its origin at the foot of `point`. */
export const slideTo = (line: Placement, point: Vec3): Placement => ({
  ...line,
  origin: addScaled(line.origin, line.axis, dot(subtract(point, line.origin), line.axis)),
});

/** The two lines that come nearest to meeting every normal line, the better first. A small patch suits either. */
export function revolutionAxes(samples: Samples): Placement[] {
  const { points, normals } = samples;
  const middle = meanOf(points);
  const torques = new Float64Array(points.length);
  for (let k = 0; k < sampleCount(samples); k++) {
    setVector(torques, k, cross(subtract(vectorAt(points, k), middle), vectorAt(normals, k)));
  }
  // The motion `axis × x + drift` is to be tangent everywhere. The drift is linear in the axis, and is eliminated.
  const mixed = moments(torques, ZERO, normals);
  const couplings = symmetricEigen(moments(normals, ZERO))
    .filter(({ value }) => value > 1e-13)
    .map((pair) => ({ ...pair, row: [0, 1, 2].map((i) => dot(vectorAt(mixed, i), pair.vector)) }));
  const reduced = moments(torques, ZERO).map((sum, k) =>
    couplings.reduce((rest, { row, value }) => rest - (row[Math.floor(k / 3)] * row[k % 3]) / value, sum),
  );
  return symmetricEigen(reduced)
    .slice(0, 2)
    .map(({ vector: axis }) => {
      const drift = couplings.reduce(
        (sum, { row, value, vector }) => addScaled(sum, vector, -dot(vectorAt(row, 0), axis) / value),
        ZERO,
      );
      return placementAbout(addScaled(middle, cross(axis, drift), 1), axis);
    });
}

export function toLocal(samples: Samples, { origin, axis, reference }: Placement): Samples {
  const frame = Float64Array.of(...reference, ...cross(axis, reference), ...axis);
  const turn = (flat: Float64Array, [x, y, z]: Vec3): Float64Array => {
    const out = new Float64Array(flat.length);
    for (let k = 0; k < flat.length; k += 3) {
      for (let i = 0; i < 3; i++) {
        out[k + i] =
          frame[3 * i] * (flat[k] - x) + frame[3 * i + 1] * (flat[k + 1] - y) + frame[3 * i + 2] * (flat[k + 2] - z);
      }
    }
    return out;
  };
  return { ...samples, points: turn(samples.points, origin), normals: turn(samples.normals, ZERO), denser: undefined };
}

/** Each sample turned about the axis into one half-plane, as (radius, height, the part round the axis). */
export function toMeridian(samples: Samples, placement: Placement): Samples {
  const local = toLocal(samples, placement);
  const { points, normals } = local;
  for (let k = 0; k < points.length; k += 3) {
    const radius = Math.sqrt(points[k] ** 2 + points[k + 1] ** 2);
    const cos = radius > 0 ? points[k] / radius : 1;
    const sin = radius > 0 ? points[k + 1] / radius : 0;
    const round = cos * normals[k + 1] - sin * normals[k];
    points[k] = radius;
    points[k + 1] = points[k + 2];
    points[k + 2] = 0;
    normals[k] = cos * normals[k] + sin * normals[k + 1];
    normals[k + 1] = normals[k + 2];
    normals[k + 2] = round;
  }
  return local;
}

/** The shortest arc that holds all the angles, which lie within one turn. It starts at one of them. */
export function arcAround(angles: readonly number[]): Range {
  const sorted = Float64Array.from(angles).sort();
  let arc: Range = [sorted[0], sorted[sorted.length - 1]];
  for (let k = 1; k < sorted.length; k++) {
    if (sorted[k - 1] + TURN - sorted[k] < arc[1] - arc[0]) arc = [sorted[k], sorted[k - 1] + TURN];
  }
  return arc;
}

/** The arc that the samples cover about an axis. Those within `clearance` of it have no angle, and are left out. */
export function arcAbout(samples: Samples, placement: Placement, clearance: number): Range {
  const { points } = toLocal(samples, placement);
  const angles: number[] = [];
  for (let k = 0; k < points.length; k += 3) {
    if (points[k] ** 2 + points[k + 1] ** 2 > clearance ** 2) angles.push(Math.atan2(points[k + 1], points[k]));
  }
  return arcAround(angles.length > 0 ? angles : [0]);
}

/** The same axis, with its x turned by `angle`. */
export const turnBy = ({ origin, axis, reference }: Placement, angle: number): Placement =>
  placementAbout(
    origin,
    axis,
    addScaled(addScaled(ZERO, reference, Math.cos(angle)), cross(axis, reference), Math.sin(angle)),
  );
