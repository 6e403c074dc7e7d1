// Samples of a part of a face, spread by length, by the turn of the normal and by the knots, whatever its parameters.
import type { Samples } from '../../construct/forms/samples.js';
import { curveRange } from '../../geometry/curve.js';
import type { Derivatives } from '../../geometry/nurbs/evaluate.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { clamp, evenly, subdivide } from '../../geometry/parameters.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { boundsOf, normalAt, surfaceAt } from '../../geometry/surface.js';
import { AXES, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { findInterval } from '../../math/basis.js';
import { addScaled, angleBetween, cross, distance, dot, scale, type Vec3 } from '../../math/vec3.js';
import { faceBox, FaceRegion, insideFace, uvAt } from '../../topology/face-region.js';
import { LOOSE_ANGLE, SAMPLED_SHARE, type Arc, type FaceTask, type Region } from './face-task.js';

/** Steps along each parameter, and lines across it, by which the effort is measured. */
const [STEPS, LINES] = [32, 5];
/** The first samples are about so many inside, in at least so many rows each way. */
const [FIRST_SAMPLES, LEAST_ROWS] = [160, 6];
/** Samples along the border for each row, and along an edge that is to stay tangent. */
const [BORDER_DENSITY, TANGENT_DENSITY] = [2, 3];
const GOLDEN = (Math.sqrt(5) - 1) / 2;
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

export interface RegionSamples extends Samples {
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

/** The unit normal and the principal curvatures, or nothing where the derivatives are too near to parallel. */
function shapeOf({ du, dv, duu, duv, dvv }: Derivatives): { normal: Vec3; least: number; most: number } | undefined {
  const area = cross(du, dv);
  const squared = dot(area, area);
  const e = dot(du, du);
  const g = dot(dv, dv);
  if (!(squared > 1e-20 * e * g)) return undefined;
  const normal = scale(area, 1 / Math.sqrt(squared));
  const l = dot(duu, normal);
  const m = dot(duv, normal);
  const n = dot(dvv, normal);
  const mean = (2 * dot(du, dv) * m - e * n - g * l) / (2 * squared);
  const spread = Math.sqrt(Math.max(0, mean * mean - (l * n - m * m) / squared));
  return { normal, least: mean - spread, most: mean + spread };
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
  const totals = efforts.map(totalOf);
  const aspect = Math.sqrt(totals[0] / totals[1]);
  const rows = [aspect, 1 / aspect].map(
    (share) => 2 ** level * clamp(share * Math.sqrt(FIRST_SAMPLES), LEAST_ROWS, FIRST_SAMPLES / 4),
  );
  const [points, normals, border, tolerances, angles]: number[][] = [[], [], [], [], []];
  const bends: [number, number] = [0, 0];
  const add = (u: number, v: number, arc?: Arc): void => {
    const heldU = clamp(u, box.u0, box.u1);
    const heldV = clamp(v, box.v0, box.v1);
    const at = surfaceAt(surface, heldU, heldV);
    const { normal, least, most } = shapeOf(at) ?? { normal: normalAt(surface, heldU, heldV), least: 0, most: 0 };
    const blur = BLUR * ease * task.borderTolerance * Math.max(-least, most);
    const isNear = Math.abs(u - heldU) <= 2 * INSET * (box.u1 - box.u0) && Math.abs(v - heldV) <= 2 * INSET * (box.v1 - box.v0);
    const point = isNear ? addScaled(addScaled(at.point, at.du, u - heldU), at.dv, v - heldV) : surfaceAt(surface, u, v).point;
    points.push(point[0], point[1], point[2]);
    normals.push(normal[0], normal[1], normal[2]);
    border.push(arc ? 1 : 0);
    tolerances.push(arc ? task.borderTolerance : SAMPLED_SHARE * task.tolerance);
    angles.push(Math.min(WIDEST_ANGLE, Math.max(blur, ease * (arc ? arc.angle : LOOSE_ANGLE))));
    bends[0] = Math.min(bends[0], least);
    bends[1] = Math.max(bends[1], most);
  };
  const rowAt = (axis: Axis, at: number): number => (rows[axis] * lookUp(efforts[axis].values, efforts[axis].sums, at)) / totals[axis];

  const arcs = new Map<Arc, { first: number; ts: number[] }>();
  for (const arc of region.loops.flat().filter(({ collapsed }) => !collapsed)) {
    const steps = evenly(...curveRange(arc.pcurve), STEPS);
    const places = steps.map((t): Vec3 => {
      const uv = uvAt(arc.pcurve, t);
      return [rowAt(0, uv[0]), rowAt(1, uv[1]), 0];
    });
    let sum = 0;
    const sums = places.map((place, k) => (sum += k && distance(place, places[k - 1]) + 1e-9));
    const density = arc.angle < LOOSE_ANGLE / 2 ? TANGENT_DENSITY : BORDER_DENSITY;
    const ts = evenly(0, sum, Math.max(3 * 2 ** level, Math.ceil(density * sum))).map((at) => lookUp(sums, steps, at));
    [ts[0], ts[ts.length - 1]] = curveRange(arc.pcurve);
    arcs.set(arc, { first: border.length, ts });
    for (const t of ts) {
      const uv = uvAt(arc.pcurve, t);
      add(uv[0], uv[1], arc);
    }
  }
  // Rows are sheared by the golden ratio, so that no two samples share a parameter line, and denser ones are new.
  const inside = FaceRegion.of(region);
  const [countU, countV] = rows.map(Math.round);
  for (let i = 0; i < countU; i++) {
    for (let j = 0; j < countV; j++) {
      const u = lookUp(efforts[0].sums, efforts[0].values, ((i + (((j + 1) * GOLDEN) % 1)) * totals[0]) / countU);
      const v = lookUp(efforts[1].sums, efforts[1].values, ((j + (((i + 1) * GOLDEN) % 1)) * totals[1]) / countV);
      if (inside.winding(u, v) > 0) add(u, v);
    }
  }
  let denser: RegionSamples | undefined;
  return {
    points: new Float64Array(points),
    normals: new Float64Array(normals),
    border: new Uint8Array(border),
    tolerances: new Float64Array(tolerances),
    angles: new Float64Array(angles),
    denser: () => (denser ??= sampleRegion(task, region, efforts, ease, level + 1)),
    arcs,
    bends,
  };
}
