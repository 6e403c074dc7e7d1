// How the work of fitting a part of a face is spread over its parameters: by length, by the turn of the normal and by
// the knots. Samples and cuts are placed by it, so uneven parameters do no harm.
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { clamp, subdivide } from '../../geometry/parameters.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { boundsOf, surfaceAt } from '../../geometry/surface.js';
import { AXES, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import { angleBetween, cross, distance, type Vec3 } from '../../math/vec3.js';
import { faceBox, insideFace } from '../../topology/face-region.js';
import type { Region } from './face-task.js';

/** Steps along each parameter, and lines across it, by which the effort is measured. */
const [STEPS, LINES] = [24, 4];
/** The effort of a length as great as the region's, of a knot and of all knots, in radians of the normal's turn. */
const [LENGTH_EFFORT, KNOT_EFFORT, MOST_KNOT_EFFORT] = [1, 0.03, 1.5];
/** Normals are taken this share of the region inside its box, and so on its own side of a crease. */
export const INSET = 1e-7;

/** How the work of fitting is spread along one parameter: `sums[k]` of it lies before `values[k]`. */
export interface Effort {
  readonly values: readonly number[];
  readonly sums: readonly number[];
  /** The same without the knots, which call for samples but not for poles. */
  readonly bare: readonly number[];
  /** The length before each value, along the longest steps. */
  readonly lengths: readonly number[];
  /** The longest parameter line. */
  readonly length: number;
}

/** The `y` at `x` on the polyline through rising `xs`. */
export function lookUp(xs: readonly number[], ys: readonly number[], x: number): number {
  const k = findInterval(xs, x);
  return ys[k] + (ys[k + 1] - ys[k]) * ((x - xs[k]) / (xs[k + 1] - xs[k]) || 0);
}

export const totalOf = ({ sums }: Effort): number => sums[sums.length - 1];
export const sideOf = ({ u0, u1, v0, v1 }: Rect, axis: Axis): [number, number] => (axis ? [v0, v1] : [u0, u1]);
export const placeOn = (axis: Axis, at: number, across: number): UV => (axis ? [across, at] : [at, across]);

export const knotsWithin = (surface: SplineSurface, axis: Axis, [from, to]: readonly number[]): number[] =>
  [...new Set(axis ? surface.knotsV : surface.knotsU)].filter(
    (at) => Math.min(at - from, to - at) > 1e-6 * (to - from),
  );

/** A region's box, within its surface's knots and a hair's breadth inside. */
export function innerBox(surface: SplineSurface, region: Region): Rect {
  const [[u0, u1], [v0, v1]] = AXES.map((axis) => {
    const [from, to] = sideOf(faceBox(region), axis).map((at) => clamp(at, ...sideOf(boundsOf(surface), axis)));
    return [from + INSET * (to - from), to - INSET * (to - from)];
  });
  return { u0, u1, v0, v1 };
}

export function measureEffort(surface: SplineSurface, region: Region): Effort[] {
  const box = innerBox(surface, region);
  const measured = AXES.map((axis) => {
    const [from, to] = sideOf(box, axis);
    const knots = knotsWithin(surface, axis, [from, to]);
    const breaks = [from, ...knots.filter((_, k) => k % Math.ceil(knots.length / (2 * STEPS)) === 0), to];
    const parts = Math.ceil(STEPS / (breaks.length - 1));
    const values = subdivide(breaks, parts);
    const [lengths, turns] = [values.map(() => 0), values.map(() => 0)];
    for (const across of subdivide(sideOf(box, axis ? 0 : 1), 2 * LINES).filter((_, k) => k % 2)) {
      let last: { point: Vec3; normal: Vec3; inside: boolean } | undefined;
      values.forEach((at, k) => {
        const u = axis ? across : at;
        const v = axis ? at : across;
        const { point, du, dv } = surfaceAt(surface, u, v);
        const here = { point, normal: cross(du, dv), inside: insideFace(region, u, v) };
        if (last) lengths[k] = Math.max(lengths[k], distance(last.point, point));
        if (last && (last.inside || here.inside)) turns[k] = Math.max(turns[k], angleBetween(last.normal, here.normal));
        last = here;
      });
    }
    return { values, lengths, turns, parts, length: lengths.reduce((a, b) => a + b) };
  });
  const size = Math.max(measured[0].length, measured[1].length);
  return measured.map(({ values, lengths, turns, parts, length }) => {
    let sum = 0;
    const bare = values.map((_, k) => (sum += turns[k] + (LENGTH_EFFORT * lengths[k]) / size + 1e-9));
    const sums = bare.map(
      (before, k) => before - bare[0] + k * Math.min(KNOT_EFFORT / parts, MOST_KNOT_EFFORT / bare.length),
    );
    let way = 0;
    return { values, sums, bare, lengths: lengths.map((step) => (way += step)), length };
  });
}
