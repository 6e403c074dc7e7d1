// Samples of a part of a face, spread by length, by the turn of the normal and by the knots, whatever its parameters.
import type { GradedSamples } from '../../construct/forms/height/height-trial.js';
import { curveRange } from '../../geometry/curve.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { clamp, evenly, subdivide } from '../../geometry/parameters.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { boundsOf, normalAt, surfaceAt } from '../../geometry/surface.js';
import { AXES, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import { angleBetween, distance, type Vec3 } from '../../math/vec3.js';
import { contactOf, principalCurvatures } from '../../pn/contact.js';
import { faceBox, insideFace, uvAt } from '../../topology/face-region.js';
import { LOOSE_ANGLE, SAMPLED_SHARE, type Arc, type FaceTask, type Region } from './face-task.js';

/** Steps along each parameter, and lines across it, by which the effort is measured. */
const [STEPS, LINES] = [48, 7];
/** The first samples are about so many inside, in at least so many rows each way. */
const [FIRST_SAMPLES, LEAST_ROWS] = [220, 7];
/** The effort of a length as great as the region's, and of a knot, in radians of the normal's turn. */
const [LENGTH_EFFORT, KNOT_EFFORT] = [1, 0.03];
/** Normals are taken this share of the region inside its box, and so on its own side of a crease. */
const INSET = 1e-7;
/** A normal is not held closer than it turns within this many tolerances, which matters at singular points only. */
const BLUR = 0.02;
/** Even there it must not be missed by more than this, in radians. */
const WIDEST_ANGLE = 0.5;

/** How the work of fitting is spread along one parameter: `sums[k]` of it lies before `values[k]`. */
export interface Effort {
  readonly values: readonly number[];
  readonly sums: readonly number[];
  /** The longest parameter line. */
  readonly length: number;
}

export interface RegionSamples extends GradedSamples {
  /** For each arc that is not collapsed, its first sample and their parameters. */
  readonly arcs: ReadonlyMap<Arc, { readonly first: number; readonly ts: readonly number[] }>;
  /** The least and the greatest principal curvature. */
  readonly bends: readonly [number, number];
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
    const breaks = [from, ...knotsWithin(surface, axis, [from, to]), to];
    const parts = Math.ceil(STEPS / (breaks.length - 1));
    const values = subdivide(breaks, parts);
    const [lengths, turns] = [values.map(() => 0), values.map(() => 0)];
    for (const across of subdivide(sideOf(box, axis ? 0 : 1), 2 * LINES).filter((_, k) => k % 2)) {
      const places = values.map((at) => placeOn(axis, at, across));
      const points = places.map((uv) => surfaceAt(surface, ...uv).point);
      const normals = places.map((uv) => normalAt(surface, ...uv));
      for (let k = 1; k < values.length; k++) {
        lengths[k] = Math.max(lengths[k], distance(points[k - 1], points[k]));
        if (!insideFace(region, ...places[k - 1]) && !insideFace(region, ...places[k])) continue;
        turns[k] = Math.max(turns[k], angleBetween(normals[k - 1], normals[k]) || 0);
      }
    }
    return { values, lengths, turns, parts, length: lengths.reduce((a, b) => a + b) };
  });
  const size = Math.max(measured[0].length, measured[1].length);
  return measured.map(({ values, lengths, turns, parts, length }) => {
    let sum = 0;
    const sums = values.map(
      (_, k) => (sum += k && turns[k] + (LENGTH_EFFORT * lengths[k]) / size + KNOT_EFFORT / parts),
    );
    return { values, sums, length };
  });
}

/** @param ease A factor on every allowed angle. */
export function sampleRegion(
  task: FaceTask,
  region: Region,
  efforts: readonly Effort[],
  ease = 1,
  level = 0,
): RegionSamples {
  const { surface } = task;
  const box = innerBox(surface, region);
  const aspect = Math.sqrt(totalOf(efforts[0]) / totalOf(efforts[1]));
  const rows = [aspect, 1 / aspect].map(
    (share) => 2 ** level * clamp(Math.round(share * Math.sqrt(FIRST_SAMPLES)), LEAST_ROWS, FIRST_SAMPLES / 4),
  );
  const [points, normals, border, tolerances, angles]: number[][] = [[], [], [], [], []];
  const bends: [number, number] = [0, 0];
  const add = ([u, v]: UV, arc?: Arc): void => {
    const inside = [clamp(u, box.u0, box.u1), clamp(v, box.v0, box.v1)] as const;
    const at = surfaceAt(surface, ...inside);
    const [least, most] = principalCurvatures(contactOf(at, 1));
    const blur = Math.min(WIDEST_ANGLE, BLUR * ease * task.borderTolerance * Math.max(-least, most)) || 0;
    points.push(...(arc ? surfaceAt(surface, u, v) : at).point);
    normals.push(...normalAt(surface, ...inside));
    border.push(arc ? 1 : 0);
    tolerances.push(arc ? task.borderTolerance : SAMPLED_SHARE * task.tolerance);
    angles.push(Math.max(blur, Math.min(WIDEST_ANGLE, ease * (arc?.angle ?? LOOSE_ANGLE))));
    [bends[0], bends[1]] = [Math.min(bends[0], least || 0), Math.max(bends[1], most || 0)];
  };
  const rowOf = (uv: UV): Vec3 => {
    const [i, j] = efforts.map(
      (effort, axis) => (rows[axis] * lookUp(effort.values, effort.sums, uv[axis])) / totalOf(effort),
    );
    return [i, j, 0];
  };

  const arcs = new Map<Arc, { first: number; ts: number[] }>();
  for (const arc of region.loops.flat().filter(({ collapsed }) => !collapsed)) {
    const steps = evenly(...curveRange(arc.pcurve), STEPS);
    const places = steps.map((t) => rowOf(uvAt(arc.pcurve, t)));
    let sum = 0;
    const sums = places.map((place, k) => (sum += k && distance(place, places[k - 1]) + 1e-9));
    const ts = evenly(0, sum, Math.max(3 * 2 ** level, Math.ceil(2 * sum))).map((at) => lookUp(sums, steps, at));
    [ts[0], ts[ts.length - 1]] = curveRange(arc.pcurve);
    arcs.set(arc, { first: border.length, ts });
    for (const t of ts) add(uvAt(arc.pcurve, t), arc);
  }
  // Rows lie midway between those of the next level, so that denser samples are new ones.
  const [us, vs] = efforts.map((effort, axis) =>
    Array.from({ length: rows[axis] }, (_, k) =>
      lookUp(effort.sums, effort.values, ((k + 0.5) * totalOf(effort)) / rows[axis]),
    ),
  );
  for (const u of us) for (const v of vs) if (insideFace(region, u, v)) add([u, v]);
  let denser: RegionSamples | undefined;
  return {
    points: Float64Array.from(points),
    normals: Float64Array.from(normals),
    border: Uint8Array.from(border),
    tolerances: Float64Array.from(tolerances),
    angles: Float64Array.from(angles),
    denser: () => (denser ??= sampleRegion(task, region, efforts, ease, level + 1)),
    arcs,
    bends,
  };
}
