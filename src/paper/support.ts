// The support function of a sheet, by inverting its Gauss map numerically.
import { GeometryError, InputError } from '../base/errors.js';
import { formatPoint } from '../base/format.js';
import { addScaled, distance, dot, reject, scale, subtract, type Vec3 } from '../math/vec3.js';
import { insideTrim } from '../geometry/trim/trim.js';
import { parameterStep } from '../pn/contact.js';
import { clamp, evenly } from '../geometry/parameters.js';
import type { Sheet } from '../pn/sheet.js';
import { checkedVector, unitNormal } from './checks.js';

/** The Gauss map is inverted from a lattice of this many steps each way. A feature between its lines can be missed. */
const SEED_STEPS = 48;
const NEWTON_STEPS = 30;
const DIFFERENCE_STEP = 1e-6;
/** In radians. The support is stationary at the point, so its error is about the square of this. */
const NORMAL_PRECISION = 1e-8;
/** Supports that differ by less than this share of the size are those of one plane. */
const SAME_PLANE = 1e-4;

/** The point with a given normal, searched from (u, v). */
function pointWithNormal(sheet: Sheet, target: Vec3, u: number, v: number): Vec3 | undefined {
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const normal = sheet.normal(u, v);
    if (distance(normal, target) < NORMAL_PRECISION) {
      return insideTrim(sheet.layout.trim, u, v) ? sheet.point(u, v) : undefined;
    }
    const [hu, hv] = [u, v].map((t) => (t < 0.5 ? DIFFERENCE_STEP : -DIFFERENCE_STEP));
    const du = scale(subtract(sheet.normal(u + hu, v), normal), 1 / hu);
    const dv = scale(subtract(sheet.normal(u, v + hv), normal), 1 / hv);
    const [s, t] = parameterStep({ du, dv }, subtract(target, normal));
    [u, v] = [clamp(u + s, 0, 1), clamp(v + t, 0, 1)];
  }
  return undefined;
}

/**
 * The support function of a sheet: for a normal, the signed distance of its tangent plane from the origin. It is found
 * numerically, and exists where the Gauss curvature is not zero and no two tangent planes have the same normal.
 *
 * @throws `GeometryError` for a normal that the sheet does not have, and `InputError` for one that it has twice.
 * @example
 * const h = supportFunction(surface);
 * const height = h([0, 0, 1]);
 */
export function supportFunction(sheet: Sheet): (normal: Vec3) => number {
  const lines = evenly(0, 1, SEED_STEPS);
  const seeds = lines.map((u) => lines.map((v) => sheet.normal(u, v)));
  return (normal) => {
    const target = unitNormal(normal);
    const misses = seeds.map((row) => row.map((seed) => distance(seed, target)));
    const points = misses.flatMap((row, i) =>
      row.flatMap((miss, j) => {
        const around = [row[j - 1], row[j + 1], misses[i - 1]?.[j], misses[i + 1]?.[j]];
        const point = around.some((other) => other < miss)
          ? undefined
          : pointWithNormal(sheet, target, lines[i], lines[j]);
        return point ? [point] : [];
      }),
    );
    if (points.length === 0) {
      throw new GeometryError(
        'no-solution',
        `No point with the normal ${formatPoint(target)} was found. The support function is defined only for the ` +
          'normals that the sheet has where its Gauss curvature is not zero.',
      );
    }
    const [first] = points;
    const rival = points.find((point) => Math.abs(dot(subtract(point, first), target)) > SAME_PLANE * sheet.size);
    if (!rival) return dot(first, target);
    throw new InputError(
      'ambiguous',
      `The sheet has the normal ${formatPoint(target)} at ${formatPoint(first)} and at ${formatPoint(rival)}, on ` +
        'different planes. Use toBlaschke for the support at one point.',
      [{ position: first }, { position: rival }],
    );
  };
}

/**
 * The point `h·n + ∇h` at which a surface with the support function `h` has the normal `n`. Only the part of the
 * gradient that is tangent to the sphere counts, so that of any extension of `h` into space will do.
 *
 * @example
 * fromSupport([0, 0, 1], 5, [1, 0, 0]); // [1, 0, 5]
 */
export function fromSupport(normal: Vec3, support: number, gradient: Vec3): Vec3 {
  const n = unitNormal(normal);
  return checkedVector(
    'support times the normal',
    addScaled(reject(checkedVector('gradient', gradient), n), n, support),
  );
}
