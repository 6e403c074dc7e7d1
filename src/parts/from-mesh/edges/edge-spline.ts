// A smooth edge through a chain of mesh vertices: a cubic through them is drawn on to the faces at either side. Where
// those cross, that gives their intersection. Where they are tangent it gives the middle between them.
import { approximateCurve } from '../../../geometry/approximate.js';
import { curveAt } from '../../../geometry/curve.js';
import type { Curve, FaceSurface } from '../../../geometry/shapes.js';
import { normalAt } from '../../../geometry/surface.js';
import type { UV } from '../../../geometry/trim/pcurve.js';
import { findInterval } from '../../../math/basis.js';
import { addScaled, cross, distance, dot, length, normalize, scale, subtract, type Vec3 } from '../../../math/vec3.js';
import { footOn } from '../foot.js';

/** The square of the angle below which two faces count as tangent. Less follows their errors further sideways. */
const TANGENCY = 0.01;
const STEPS = 3;
/** Along its faces the edge may stray this many times as far as off them. */
const SIDEWAYS = 30;
/** In tolerances. An edge that is further from a face is no better than the mesh's own. */
const WIDEST_GAP = 6;

/** The C1 cubic through the points, by their `lengths`, with the slopes of parabolas through three. */
function cubicThrough(points: readonly Vec3[], lengths: readonly number[]): (t: number) => Vec3 {
  const chords = points
    .slice(1)
    .map((point, k) => scale(subtract(point, points[k]), 1 / (lengths[k + 1] - lengths[k])));
  const slopes = points.map((_, k) => {
    if (chords.length === 1) return chords[0];
    const i = Math.min(Math.max(k, 1), chords.length - 1);
    const share = (2 * lengths[k] - lengths[i - 1] - lengths[i]) / (lengths[i + 1] - lengths[i - 1]);
    return addScaled(chords[i - 1], subtract(chords[i], chords[i - 1]), share);
  });
  return (t) => {
    const k = findInterval(lengths, t);
    const [along, s] = [t - lengths[k], (t - lengths[k]) / (lengths[k + 1] - lengths[k])];
    const bent = addScaled(
      addScaled(points[k], chords[k], along),
      subtract(slopes[k], chords[k]),
      along * (1 - s) ** 2,
    );
    return addScaled(bent, subtract(chords[k], slopes[k + 1]), along * s * (1 - s));
  };
}

/** The point near `point` that is nearest to one or two surfaces, and their normals there. */
export function drawnOnto(surfaces: readonly FaceSurface[], point: Vec3): { point: Vec3; normals: Vec3[] } {
  const near: UV[] = [];
  let normals: Vec3[] = [];
  for (let step = 0; step < STEPS; step++) {
    const misses: number[] = [];
    normals = surfaces.map((surface, k) => {
      const { u, v, at } = footOn(surface, point, near[k]);
      const normal = surface.kind ? normalAt(surface, u, v) : normalize(cross(at.du, at.dv));
      near[k] = [u, v];
      misses.push(dot(subtract(at.point, point), normal));
      return normal;
    });
    if (surfaces.length === 1) return { point: addScaled(point, normals[0], misses[0]), normals };
    // Along the sum and the difference of the normals, the two misses are independent.
    for (const sign of [1, -1]) {
      const direction = addScaled(normals[0], normals[1], sign);
      const squared = dot(direction, direction);
      point = addScaled(point, direction, ((misses[0] + sign * misses[1]) * squared) / (squared ** 2 + TANGENCY ** 2));
    }
  }
  return { point, normals };
}

export function splineAlong(
  points: readonly Vec3[],
  surfaces: readonly FaceSurface[],
  tolerance: number,
): Curve | undefined {
  const lengths = [0];
  points.slice(1).forEach((point, k) => lengths.push(lengths[k] + distance(point, points[k])));
  const total = lengths[points.length - 1];
  const cubic = cubicThrough(points, lengths);
  const [first, last] = [0, total].map((t) => subtract(cubic(t), drawnOnto(surfaces, cubic(t)).point));
  const normalsAt = new Map<number, Vec3[]>();
  const path = (t: number): Vec3 => {
    const { point, normals } = drawnOnto(surfaces, cubic(t));
    normalsAt.set(t, normals);
    return addScaled(addScaled(point, first, (1 - t / total) ** 4), last, (t / total) ** 4);
  };
  const errorAt = (found: Vec3, wanted: Vec3, t: number): number => {
    const miss = subtract(found, wanted);
    return Math.max(length(miss) / SIDEWAYS, ...normalsAt.get(t)!.map((normal) => Math.abs(dot(miss, normal))));
  };
  const options = { errorAt, maxSpans: 2 * points.length, degree: points.length > 3 ? 5 : 3 };
  const { curve, error } = approximateCurve(path, [0, total], tolerance, options);
  // Between its samples, or where the faces part, the curve may have left them.
  const isOnFaces = (k: number): boolean => {
    const { point } = curveAt(curve, (lengths[k] + lengths[k + 1]) / 2);
    return surfaces.every((surface) => footOn(surface, point).distance <= WIDEST_GAP * tolerance);
  };
  return error <= SIDEWAYS * tolerance && points.slice(1).every((_, k) => isOnFaces(k)) ? curve : undefined;
}
