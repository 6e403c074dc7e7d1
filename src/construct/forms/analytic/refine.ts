// Levenberg-Marquardt on an analytic surface's placement and sizes, against true distances and normals.
import { placementAbout } from '../../../geometry/placement.js';
import type { AnalyticSurface } from '../../../geometry/shapes.js';
import { NormalEquations } from '../../../math/normal-equations.js';
import { meanOf } from '../../../math/symmetric-eigen.js';
import { add, cross, scale, subtract, vectorAt } from '../../../math/vec3.js';
import { spreadOf } from '../axes.js';
import type { Samples } from '../samples.js';

/** A small patch of a torus lies in a long curved valley, and may need them all. Other fits stop within five. */
const MAX_STEPS = 40;
/** A step that keeps more than this share of the squared error is the last. Nearer to 1 rejects wrong kinds later. */
const STALLED = 0.95;
/** The step of the difference quotients, as a share of the samples' spread. */
const NUDGE = 1e-7;

/** For each sample, its distance along the surface's normal and then that normal, which is NaN at a cone's apex. */
export function distancesAndNormals(surface: AnalyticSurface, points: Float64Array, apexSize = 0): Float64Array {
  const out = new Float64Array((4 * points.length) / 3);
  const [ox, oy, oz] = surface.placement.origin;
  const [ax, ay, az] = surface.placement.axis;
  const round = surface.kind === 'sphere' || surface.kind === 'torus';
  const slope = surface.kind === 'cone' ? surface.angle : surface.kind === 'plane' ? -Math.PI / 2 : 0;
  const radius = surface.kind === 'plane' ? 0 : surface.kind === 'torus' ? surface.minor : surface.radius;
  const major = surface.kind === 'torus' ? surface.major : 0;
  const apex = surface.kind === 'cone' ? apexSize : 0;
  let outward = Math.cos(slope);
  let upward = -Math.sin(slope);
  for (let k = 0, at = 0; k < points.length; k += 3, at += 4) {
    const height = (points[k] - ox) * ax + (points[k + 1] - oy) * ay + (points[k + 2] - oz) * az;
    const x = points[k] - ox - height * ax;
    const y = points[k + 1] - oy - height * ay;
    const z = points[k + 2] - oz - height * az;
    const r = Math.sqrt(x * x + y * y + z * z);
    if (round) {
      const reach = Math.sqrt((r - major) ** 2 + height ** 2);
      outward = (r - major) / reach;
      upward = height / reach;
      out[at] = reach - radius;
    } else out[at] = (r - radius) * outward + height * upward;
    const share = r < apex ? NaN : r > 0 ? outward / r : 0;
    out[at + 1] = share * x + upward * ax;
    out[at + 2] = share * y + upward * ay;
    out[at + 3] = share * z + upward * az;
  }
  return out;
}

/** 1 if the samples' normals are mostly on the side of those in `found`, and -1 if not. */
export function sideOf(found: Float64Array, normals: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < normals.length; k++) sum += normals[k] * found[k + 1 + Math.floor(k / 3)] || 0;
  return sum < 0 ? -1 : 1;
}

export interface Weights {
  /** Of each sample's distance. */
  readonly distances: Float64Array;
  readonly normals: Float64Array;
  /** A sample this near to a cone's axis has no normal. */
  readonly apexSize: number;
}

/** The surface nearby with the least weighted squared error. */
export function refine(start: AnalyticSurface, { points, normals }: Samples, weights: Weights): AnalyticSurface {
  const [middle, size] = [meanOf(points), spreadOf(points)];
  const side = sideOf(distancesAndNormals(start, points), normals);
  const errorsOf = (surface: AnalyticSurface): Float64Array => {
    const errors = distancesAndNormals(surface, points, weights.apexSize);
    for (let k = 0; k < points.length / 3; k++) {
      errors[4 * k] *= weights.distances[k];
      for (let c = 0; c < 3; c++) {
        errors[4 * k + 1 + c] = (errors[4 * k + 1 + c] - side * normals[3 * k + c]) * weights.normals[k] || 0;
      }
    }
    return errors;
  };
  // A shift, a turn about the samples' middle, and two sizes. The damping settles those that change nothing.
  const move = (surface: AnalyticSurface, step: ArrayLike<number>): AnalyticSurface => {
    const { origin, axis, reference } = surface.placement;
    const turn = vectorAt(step, 1);
    const shift = add(scale(vectorAt(step, 0), size), cross(turn, subtract(origin, middle)));
    const placement = placementAbout(add(origin, shift), add(axis, cross(turn, axis)), reference);
    if (surface.kind === 'plane') return { ...surface, placement };
    if (surface.kind === 'torus') {
      return { ...surface, placement, minor: surface.minor + size * step[6], major: surface.major + size * step[7] };
    }
    const radius = surface.radius + size * step[6];
    if (surface.kind === 'cone') return { ...surface, placement, radius, angle: surface.angle + step[7] };
    return { ...surface, placement, radius };
  };
  const unknowns = [0, 1, 2, 3, 4, 5, 6, 7];
  const product = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
    return sum;
  };

  let [surface, errors, damping] = [start, errorsOf(start), 1e-9];
  let cost = product(errors, errors);
  for (let step = 0; step < MAX_STEPS && cost > 1e-16; step++) {
    const columns = unknowns.map((i) => {
      const column = errorsOf(
        move(
          surface,
          unknowns.map((j) => (i === j ? NUDGE : 0)),
        ),
      );
      for (let k = 0; k < column.length; k++) column[k] = (column[k] - errors[k]) / NUDGE;
      return column;
    });
    const gram = columns.map((a, i) => columns.slice(0, i + 1).map((b) => product(a, b)));
    const largest = Math.max(...gram.map((row, i) => row[i]));
    const before = cost;
    for (; damping < 1 && cost === before; damping *= 30) {
      const equations = NormalEquations.banded(unknowns.length, unknowns.length);
      gram.forEach((row, i) => {
        equations.matrix.entries.set(row, equations.matrix.rows[i]);
        equations.matrix.entries[equations.matrix.rows[i] + i] += damping * largest;
        equations.rightSides[i] = -product(columns[i], errors);
      });
      const next = move(surface, equations.solve());
      const nextErrors = errorsOf(next);
      const nextCost = product(nextErrors, nextErrors);
      if (nextCost < cost) [surface, errors, cost] = [next, nextErrors, nextCost];
    }
    damping = Math.max(1e-12, damping / 300);
    if (!(cost < STALLED * before)) break;
  }
  return surface;
}
